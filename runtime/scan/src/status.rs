//! What any thread may know of a running PLC, without waiting for the scan.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::Thread;
use std::time::Duration;

use stile_ir::Fault;

use crate::clock::Bell;
use crate::errand::{Errands, locked};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    /// No scan has ended since the start, so there are no outputs to send.
    Starting,
    Run,
    /// Outputs have their safe values.
    Stop,
    /// A scan went wrong. Outputs have their safe values.
    Fault,
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Starting | Self::Stop => "STOP",
            Self::Run => "RUN",
            Self::Fault => "FAULT",
        })
    }
}

/// How long scans have taken, from reading the inputs to writing the outputs.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    pub scans: u64,
    pub last: Duration,
    pub mean: Duration,
    pub longest: Duration,
    /// Deadlines that went by without a scan.
    pub missed: u64,
}

#[derive(Default)]
pub struct Status {
    /// The state in the lowest two bits, and above them how often the PLC has been started again.
    state: AtomicU32,
    /// How many reasons there are why it may not be started.
    holds: AtomicU32,
    /// Whether the threads are to end.
    pub(crate) is_over: AtomicBool,
    pub(crate) errands: Errands,
    pub(crate) has_operator_write: AtomicBool,
    /// What the scan's and the watchdog's threads sleep on. Both must hear of a change of state.
    pub(crate) scan_bell: Bell,
    pub(crate) watchdog_bell: Bell,
    /// The one that reads what sentries tell.
    lookout: OnceLock<Thread>,
    /// Set once the scan that went wrong has returned.
    pub(crate) fault: Mutex<Option<Option<Fault>>>,
    pub(crate) overran: Mutex<Option<usize>>,
    scans: AtomicU64,
    last: AtomicU64,
    total: AtomicU64,
    longest: AtomicU64,
    missed: AtomicU64,
}

pub struct Hold(Arc<Status>);

impl Drop for Hold {
    fn drop(&mut self) {
        self.0.holds.fetch_sub(1, Ordering::SeqCst);
    }
}

impl Status {
    pub fn state(&self) -> State {
        self.both().0
    }

    /// How often the PLC has gone from STOP to RUN.
    pub fn starts(&self) -> u32 {
        self.both().1
    }

    pub(crate) fn both(&self) -> (State, u32) {
        unpacked(self.state.load(Ordering::SeqCst))
    }

    /// Ends the scans, after the one under way. The answer is whether the PLC is then in STOP.
    pub fn stop(&self) -> bool {
        self.change(|state, starts| (state != State::Fault).then_some((State::Stop, starts)))
    }

    /// Has the scans go on from STOP, with the variables as they are. The answer is whether the PLC is not left stopped.
    pub fn start(&self) -> bool {
        self.change(|state, starts| match state {
            _ if self.holds.load(Ordering::SeqCst) > 0 => None,
            State::Stop => Some((State::Starting, starts.wrapping_add(1))),
            State::Starting | State::Run => Some((state, starts)),
            State::Fault => None,
        })
    }

    /// Stops the PLC, and keeps it from being started for as long as the answer lasts.
    pub fn hold(self: &Arc<Self>) -> Hold {
        self.close();
        Hold(self.clone())
    }

    /// Stops the PLC for good.
    pub fn close(&self) {
        self.holds.fetch_add(1, Ordering::SeqCst);
        self.stop();
    }

    /// Where the program stopped, if it did. After the watchdog has acted, there is no answer until the scan returns.
    pub fn fault(&self) -> Option<Option<Fault>> {
        *locked(&self.fault)
    }

    /// The index of the task that the watchdog caught.
    pub fn overran(&self) -> Option<usize> {
        *locked(&self.overran)
    }

    /// Whether a server's client has changed a retained variable since this was last asked.
    pub fn take_operator_write(&self) -> bool {
        self.has_operator_write.swap(false, Ordering::Relaxed)
    }

    pub fn timing(&self) -> Timing {
        let [scans, last, total, longest, missed] = [&self.scans, &self.last, &self.total, &self.longest, &self.missed]
            .map(|count| count.load(Ordering::Relaxed));
        let [last, mean, longest] = [last, total / scans.max(1), longest].map(Duration::from_nanos);
        Timing { scans, last, mean, longest, missed }
    }

    /// Has this thread unparked whenever a sentry has news. Only the first call counts.
    pub fn post_lookout(&self, thread: Thread) {
        self.lookout.get_or_init(|| thread).unpark();
    }

    pub fn wake_lookout(&self) {
        self.lookout.get().into_iter().for_each(Thread::unpark);
    }

    /// Goes from FAULT to STOP.
    pub(crate) fn recover(&self) {
        (*locked(&self.fault), *locked(&self.overran)) = (None, None);
        self.change(|_, starts| Some((State::Stop, starts)));
    }

    /// Goes to FAULT, from which only a reset leads back.
    pub(crate) fn fail(&self) {
        self.change(|_, starts| Some((State::Fault, starts)));
    }

    /// Goes to RUN after the first scan of this start, unless the PLC has been stopped meanwhile.
    pub(crate) fn run(&self, start: u32) {
        self.change(|state, starts| ((state, starts) == (State::Starting, start)).then_some((State::Run, starts)));
    }

    fn change(&self, next: impl Fn(State, u32) -> Option<(State, u32)>) -> bool {
        let next = |old| Some(unpacked(old)).and_then(|(state, starts)| next(state, starts));
        let packed = |old| next(old).map(|(state, starts)| starts << 2 | state as u32);
        let is_done = self.state.fetch_update(Ordering::SeqCst, Ordering::SeqCst, packed).is_ok();
        self.scan_bell.ring();
        self.watchdog_bell.ring();
        is_done
    }

    pub(crate) fn count_scan(&self, nanoseconds: u64, missed: u64) {
        self.scans.fetch_add(1, Ordering::Relaxed);
        self.last.store(nanoseconds, Ordering::Relaxed);
        self.total.fetch_add(nanoseconds, Ordering::Relaxed);
        self.longest.fetch_max(nanoseconds, Ordering::Relaxed);
        self.missed.store(missed, Ordering::Relaxed);
    }
}

fn unpacked(both: u32) -> (State, u32) {
    ([State::Starting, State::Run, State::Stop, State::Fault][both as usize % 4], both >> 2)
}
