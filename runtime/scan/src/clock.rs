//! The scan thread's clocks, and its sleep. Times are in nanoseconds.
//!
//! After a sleep, each page of code that is touched costs more than a small program's whole scan. So what is done for
//! every scan goes straight to the kernel, and not by way of std and libc.

use std::num::NonZeroU32;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::UNIX_EPOCH;

use rustix::thread::futex::{self, Flags};
use rustix::time::{ClockId, Timespec, clock_gettime};

use crate::scanner::nanoseconds;

const SECOND: i64 = 1_000_000_000;

/// The time on a clock that is never set.
#[inline]
pub(crate) fn steady() -> i64 {
    let Timespec { tv_sec, tv_nsec } = clock_gettime(ClockId::Monotonic);
    tv_sec * SECOND + tv_nsec
}

/// The time of day, which runs as the steady clock does until it is set.
#[derive(Default)]
pub(crate) struct Calendar {
    /// The time of day at 0 on the scan clock.
    origin: i64,
    /// The time on the scan clock from which that must be found out again.
    expiry: i64,
}

impl Calendar {
    /// How soon a scan sees that the time of day has been set.
    const LASTS: i64 = SECOND / 10;

    /// The time of day at `epoch` on the steady clock, which was so long before `now`.
    #[inline]
    pub fn origin(&mut self, epoch: i64, now: i64) -> i64 {
        if now >= self.expiry {
            self.origin = nanoseconds(UNIX_EPOCH.elapsed().unwrap_or_default()) - (steady() - epoch);
            self.expiry = now + Self::LASTS;
        }
        self.origin
    }
}

/// Wakes one thread that sleeps on it. If that is not asleep, its next sleep ends at once.
#[derive(Default)]
pub(crate) struct Bell(AtomicU32);

impl Bell {
    const QUIET: u32 = 0;
    const RUNG: u32 = 1;

    pub fn ring(&self) {
        if self.0.swap(Self::RUNG, Ordering::SeqCst) == Self::QUIET {
            // It fails only for a bad address.
            let _ = futex::wake(&self.0, Flags::PRIVATE, 1);
        }
    }

    /// Sleeps until it rings, or until a time on the [`steady`] clock. A signal may end the sleep sooner.
    #[inline]
    pub fn sleep(&self, until: Option<i64>) {
        let until = until.map(|time| Timespec { tv_sec: time / SECOND, tv_nsec: time % SECOND });
        // However it ends, the caller looks at what there is to do.
        let _ = futex::wait_bitset(&self.0, Flags::PRIVATE, Self::QUIET, until.as_ref(), NonZeroU32::MAX);
        self.0.swap(Self::QUIET, Ordering::SeqCst);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sleep_lasts_until_its_time_and_a_ring_ends_only_one() {
        let (bell, far) = (Bell::default(), steady() + 60 * SECOND);
        bell.ring();
        bell.ring();
        bell.sleep(Some(far));
        assert!(steady() < far, "a ring before the sleep was lost");
        let soon = steady() + SECOND / 50;
        bell.sleep(Some(soon));
        assert!(steady() >= soon);
    }

    #[test]
    fn no_ring_is_lost() {
        let (bells, turn, far) = ([Bell::default(), Bell::default()], AtomicU32::new(0), steady() + 60 * SECOND);
        let play = |side: usize| {
            for own in (side as u32..4000).step_by(2) {
                while turn.load(Ordering::SeqCst) != own {
                    bells[side].sleep(Some(far));
                    assert!(steady() < far, "turn {own} never came");
                }
                turn.store(own + 1, Ordering::SeqCst);
                bells[1 - side].ring();
            }
        };
        std::thread::scope(|scope| {
            scope.spawn(|| play(0));
            play(1);
        });
    }
}
