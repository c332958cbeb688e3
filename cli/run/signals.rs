//! The signals that would otherwise end or freeze the process with its outputs on.

use std::task::Poll;

use nix::sys::signal::Signal::{self, *};
use stile_control::Console;
use stile_io::Severity;
use tokio::signal::unix::{self, SignalKind};

use super::screen::Printer;

const ENDINGS: [Signal; 11] =
    [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM, SIGXCPU, SIGPWR, SIGIO];

pub struct Signals {
    endings: Vec<(unix::Signal, Signal)>,
    suspend: unix::Signal,
}

impl Signals {
    pub fn listen() -> std::io::Result<Self> {
        let listen = |signal: Signal| unix::signal(SignalKind::from_raw(signal as i32));
        // A file that may not grow is an alarm, as a full disk is. The handler stays when its stream is dropped.
        drop(listen(SIGXFSZ)?);
        // Under `nohup`, the plant is to go on after its operator has logged out.
        let wanted = ENDINGS.into_iter().filter(|&signal| signal != SIGHUP || !is_ignored(signal));
        let endings = wanted.map(|signal| Ok((listen(signal)?, signal))).collect::<std::io::Result<_>>()?;
        Ok(Self { endings, suspend: listen(SIGTSTP)? })
    }

    /// Waits for a signal to stop, and names it.
    pub async fn next(&mut self, printer: &Printer) -> &'static str {
        std::future::poll_fn(|context| {
            while self.suspend.poll_recv(context) == Poll::Ready(Some(())) {
                let line = "Ctrl-Z is ignored, since a suspended PLC would leave its outputs on; Ctrl-C stops it";
                printer.log(Severity::Warning, line);
            }
            match self
                .endings
                .iter_mut()
                .find_map(|(stream, signal)| stream.poll_recv(context).is_ready().then_some(*signal))
            {
                Some(SIGINT) => Poll::Ready("Ctrl-C"),
                Some(signal) => Poll::Ready(signal.as_str()),
                None => Poll::Pending,
            }
        })
        .await
    }
}

fn is_ignored(signal: Signal) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal as i32 - 1) & 1 == 1)
}
