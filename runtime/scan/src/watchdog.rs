//! The watchdogs: threads that stop a scan which does not end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use stile_jit::Alarm;

use crate::clock::steady;
use crate::scanner::nanoseconds;

/// Raises the alarm step by step, so that of several nested loops the outermost that still goes round is stopped.
pub(crate) fn sound(alarms: &[Alarm], pause: Duration) {
    for step in 1..=Alarm::STEPS {
        alarms.iter().for_each(|alarm| alarm.set(step));
        if step < Alarm::STEPS {
            thread::sleep(pause);
        }
    }
}

/// The time by which the running task must end, on the real clock.
pub(crate) struct Deadline {
    /// Microseconds on the steady clock, above the index of the task; or one of the two constants.
    packed: AtomicU64,
}

pub(crate) enum Verdict {
    /// The running task, if there is one, is not overdue before this time on the steady clock.
    Fine(Option<i64>),
    Overdue {
        task: usize,
    },
}

impl Deadline {
    const IDLE: u64 = 0;
    const MISSED: u64 = u64::MAX;
    const TASK_BITS: u32 = 10;
    pub const MOST_TASKS: usize = 1 << Self::TASK_BITS;

    pub fn new() -> Self {
        Self { packed: AtomicU64::new(Self::IDLE) }
    }

    pub fn start(&self, task: usize, limit: Duration) {
        let microseconds = steady().saturating_add(nanoseconds(limit)) as u64 / 1000 + 1;
        self.replace(microseconds << Self::TASK_BITS | (task % Self::MOST_TASKS) as u64);
    }

    /// Ends the scan. The answer is whether it was in time.
    pub fn finish(&self) -> bool {
        self.replace(Self::IDLE)
    }

    /// Lets scans be in time again.
    pub fn forgive(&self) {
        self.packed.store(Self::IDLE, Ordering::SeqCst);
    }

    fn replace(&self, new: u64) -> bool {
        self.packed.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |old| (old != Self::MISSED).then_some(new)).is_ok()
    }

    /// Judges the running task. Either this or [`Self::finish`] wins, so a scan is never both published and overdue.
    pub fn judge(&self) -> Verdict {
        let packed = self.packed.load(Ordering::SeqCst);
        if packed == Self::IDLE || packed == Self::MISSED {
            return Verdict::Fine(None);
        }
        let end = ((packed >> Self::TASK_BITS) as i64).saturating_mul(1000);
        if steady() >= end
            && self.packed.compare_exchange(packed, Self::MISSED, Ordering::SeqCst, Ordering::SeqCst).is_ok()
        {
            return Verdict::Overdue { task: packed as usize % Self::MOST_TASKS };
        }
        Verdict::Fine(Some(end))
    }
}

/// The watchdog of a simulation, in which a scan takes no time. It acts only on one that shows no sign of ending.
///
/// It counts its own wake-ups instead of reading a clock, so a machine that is busy or suspended does not trip it.
pub(crate) struct Patrol {
    shared: Arc<Pulse>,
    beats: u64,
    thread: Option<JoinHandle<()>>,
    alarm: Alarm,
}

#[derive(Default)]
struct Pulse {
    /// Changes with each scan, and is 0 while no code runs.
    beat: AtomicU64,
    over: AtomicBool,
}

impl Patrol {
    const ROUND: Duration = Duration::from_millis(100);
    const ROUNDS_ALLOWED: u32 = 35;

    pub fn start(alarm: Alarm) -> std::io::Result<Self> {
        let shared = Arc::new(Pulse::default());
        let (pulse, own_alarm) = (shared.clone(), alarm.clone());
        let thread = thread::Builder::new().name("watchdog".to_owned()).spawn(move || {
            let (mut last, mut rounds) = (0, 0);
            while !pulse.over.load(Ordering::SeqCst) && rounds < Self::ROUNDS_ALLOWED {
                thread::park_timeout(Self::ROUND);
                let beat = pulse.beat.load(Ordering::Relaxed);
                (last, rounds) = (beat, if beat != 0 && beat == last { rounds + 1 } else { 0 });
            }
            if rounds == Self::ROUNDS_ALLOWED {
                sound(&[own_alarm], Self::ROUND);
            }
        })?;
        Ok(Self { shared, beats: 0, thread: Some(thread), alarm })
    }

    /// Notes that fresh code is about to run.
    #[inline]
    pub fn beat(&mut self) {
        self.beats += 1;
        self.shared.beat.store(self.beats, Ordering::Relaxed);
    }

    /// Notes that no code runs, as while a trace waits for its reader.
    #[inline]
    pub fn rest(&self) {
        self.shared.beat.store(0, Ordering::Relaxed);
    }
}

impl Drop for Patrol {
    fn drop(&mut self) {
        self.shared.over.store(true, Ordering::SeqCst);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            // The thread has nothing to report, and nothing in it panics.
            let _ = thread.join();
        }
        self.alarm.set(0);
    }
}
