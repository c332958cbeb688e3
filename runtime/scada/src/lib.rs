//! A running PLC in, its supervision out: alarms, history, records, users, and the HTTP API with its page.
//!
//! Each has threads of its own, so that neither a disk nor a client can hold up another of them, the drivers or the scan.
//! This crate prints nothing.

mod access;
mod ageing;
mod alarms;
mod database;
mod history;
mod journal;
mod reading;
mod supervisor;
mod web;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use access::{Role, Users};
pub use supervisor::{Admitted, Supervisor};

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Milliseconds since 1970, as all times here are.
fn now() -> i64 {
    jiff::Timestamp::now().as_millisecond()
}

fn milliseconds(time: std::time::Duration) -> i64 {
    time.as_millis().try_into().unwrap_or(i64::MAX)
}
