//! The log, and under it on a terminal the live status.
//!
//! A thread of its own does the writing. A terminal that is paused, or a pipe that is full, must never hold up the
//! drivers, so lines are dropped before anything waits.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use console::{Term, truncate_str};
use nix::sys::signal::{SigSet, Signal};
use stile_control::Console;
use stile_io::Severity;

use crate::terminal::TIME_OF_EVENT;

const QUEUE_LENGTH: usize = 4096;
/// How long the exit waits for the last lines to be written.
const LAST_LINES: Duration = Duration::from_secs(2);

enum Message {
    Print(String),
    /// Replaces the live status.
    Show(Vec<String>),
    Finish,
}

pub struct Screen {
    queue: SyncSender<Message>,
    finished: Receiver<()>,
    is_live: bool,
}

impl Screen {
    pub fn start() -> io::Result<Self> {
        let is_live = io::stdout().is_terminal()
            && io::stderr().is_terminal()
            && std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        let ((queue, messages), (done, finished)) = (sync_channel(QUEUE_LENGTH), sync_channel(1));
        std::thread::Builder::new().name("screen".to_owned()).spawn(move || {
            // Or the terminal could suspend the whole process for writing from the background.
            let _ = SigSet::from(Signal::SIGTTOU).thread_block();
            write_all(&messages);
            drop(done);
        })?;
        Ok(Self { queue, finished, is_live })
    }

    pub fn is_live(&self) -> bool {
        self.is_live
    }

    pub fn printer(&self) -> Printer {
        Printer { queue: self.queue.clone(), is_journal: is_journal() }
    }

    pub fn show(&self, lines: Vec<String>) {
        let _ = self.queue.try_send(Message::Show(lines));
    }

    pub fn finish(self) {
        let _ = self.queue.try_send(Message::Finish);
        let _ = self.finished.recv_timeout(LAST_LINES);
    }
}

#[derive(Clone)]
pub struct Printer {
    queue: SyncSender<Message>,
    is_journal: bool,
}

impl Console for Printer {
    /// The journal has its own times, and takes the priority from the start of a line.
    fn log(&self, severity: Severity, line: &str) {
        let start = match severity {
            _ if !self.is_journal => format!("{} ", jiff::Zoned::now().strftime(TIME_OF_EVENT)),
            Severity::Info => "<6>".to_owned(),
            Severity::Warning => "<4>".to_owned(),
            Severity::Error => "<3>".to_owned(),
        };
        self.print(&(start + line));
    }

    fn print(&self, passage: &str) {
        let _ = self.queue.try_send(Message::Print(passage.to_owned()));
    }
}

/// Whether standard error is the stream that systemd has said goes to its journal.
fn is_journal() -> bool {
    let own = nix::sys::stat::fstat(io::stderr()).map(|own| format!("{}:{}", own.st_dev, own.st_ino));
    own.is_ok_and(|own| std::env::var("JOURNAL_STREAM") == Ok(own))
}

fn write_all(messages: &Receiver<Message>) {
    let mut status: Vec<String> = Vec::new();
    let mut drawn = 0;
    for message in messages {
        // Back up to the first line of the status. Each line is then written over, which does not flicker.
        let up = if drawn > 0 { format!("\r\x1b[{drawn}A") } else { String::new() };
        let mut text = match message {
            Message::Finish => return,
            Message::Show(lines) => {
                status = lines;
                up
            }
            Message::Print(line) => {
                if drawn > 0 {
                    write_status(&format!("{up}\x1b[J"));
                }
                crate::terminal::note(line);
                String::new()
            }
        };
        if drawn > 0 || !status.is_empty() {
            let (rows, columns) = Term::stdout().size();
            drawn = status.len().min(usize::from(rows).saturating_sub(1));
            for line in &status[..drawn] {
                text.push_str(&format!("{}\x1b[K\n", truncate_str(line, usize::from(columns).saturating_sub(1), "…")));
            }
            write_status(&(text + "\x1b[J"));
        }
    }
}

fn write_status(text: &str) {
    let mut out = io::stdout().lock();
    // If the terminal has gone, the PLC hears of that by a signal.
    let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
}
