//! What systemd is told, if it has started the process.

use std::convert::Infallible;
use std::time::Duration;

use sd_notify::NotifyState;
use stile_control::Runtime;
use stile_scan::State;

fn notify(states: &[NotifyState<'_>]) {
    // If systemd does not hear, its own time limits act.
    let _ = sd_notify::notify(states);
}

/// Says that the PLC is up and in which state, and feeds the watchdog for as long as the scan thread answers.
pub async fn attend(runtime: &Runtime) -> Infallible {
    if std::env::var_os("NOTIFY_SOCKET").is_none() {
        return std::future::pending().await;
    }
    while runtime.state() == State::Starting {
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
    let (limit, mut told) = (sd_notify::watchdog_enabled(), runtime.state());
    notify(&[NotifyState::Ready, NotifyState::Status(&told.to_string())]);
    let pause = limit.map_or(Duration::MAX, |limit| limit / 4).min(Duration::from_secs(1));
    loop {
        if limit.is_some() && runtime.is_alive(pause).await {
            notify(&[NotifyState::Watchdog]);
        }
        if std::mem::replace(&mut told, runtime.state()) != told {
            notify(&[NotifyState::Status(&told.to_string())]);
        }
        tokio::time::sleep(pause).await;
    }
}

pub fn stopping() {
    notify(&[NotifyState::Stopping]);
}
