//! What the scan thread owns, and what an errand may do to it. Nothing here allocates or frees.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use stile_ir::{CLOCK, Outline, Slot, Transfer, Verdict};
use stile_jit::Machine;

use crate::clock::{Calendar, steady};
use crate::errand::locked;
use crate::keeper::Keeper;
use crate::scanner::{Observer, Scanner};
use crate::spread::Tally;
use crate::watchdog::Deadline;
use crate::{Plan, ProcessImage, Sentry, Snapshot, Spread, State, Status, Task};

/// A machine, with the values that its code keeps some slots at.
pub struct Forced {
    pub machine: Machine,
    pub values: Vec<(Slot, u64)>,
}

impl Forced {
    fn impose(&mut self) {
        self.values.iter().for_each(|&(slot, value)| slot.write(self.machine.arena_mut(), value));
    }
}

/// All that belongs to one version of the program.
pub struct Stage {
    pub(crate) code: Forced,
    pub(crate) scanner: Scanner,
    image: ProcessImage,
    keeper: Keeper,
    sentry: Sentry,
}

impl Stage {
    /// `outline` is that of the machine's program.
    pub fn new(code: Forced, outline: &Outline, plan: Plan, image: ProcessImage, sentry: Sentry) -> Self {
        let mut keeper = Keeper::new(outline);
        keeper.take(code.machine.arena());
        Self { code, scanner: Scanner::new(plan), image, keeper, sentry }
    }

    pub fn machine(&self) -> &Machine {
        &self.code.machine
    }
}

pub struct Engine {
    pub(crate) stage: Stage,
    status: Arc<Status>,
    deadline: Arc<Deadline>,
    /// Whether a fault has left the retained variables as no scan ended with them.
    is_torn: bool,
    calendar: Calendar,
    scan_time: Tally,
    lateness: Tally,
}

impl Observer for &Deadline {
    fn task(&mut self, index: usize, task: &Task) {
        self.start(index, task.watchdog);
    }
}

impl Engine {
    pub(crate) fn new(stage: Stage, status: Arc<Status>, deadline: Arc<Deadline>) -> std::io::Result<Self> {
        let (scan_time, lateness) = (Tally::new()?, Tally::new()?);
        Ok(Self { stage, status, deadline, is_torn: false, calendar: Calendar::default(), scan_time, lateness })
    }

    /// One scan, which starts `now` on the scan clock, whose 0 is `epoch` on the steady one. The answer is whether it
    /// ended well.
    pub(crate) fn scan(&mut self, epoch: i64, now: i64, is_first: bool) -> bool {
        let late = now - self.stage.scanner.next_due();
        self.take_writes();
        let Stage { code, scanner, image, keeper, sentry } = &mut self.stage;
        // The time of day may be set while the PLC runs; the scan clock never is.
        scanner.origin = self.calendar.origin(epoch, now);
        image.read(code.machine.arena_mut());
        code.impose();
        let ended = scanner.scan(&mut code.machine, now, &mut &*self.deadline);
        if !self.deadline.finish() || ended.is_err() {
            self.is_torn = true;
            *locked(&self.status.fault) = Some(ended.err());
            self.status.fail();
            return false;
        }
        image.write(code.machine.arena());
        keeper.after_scan(code.machine.arena());
        if sentry.after_scan(code.machine.arena_mut(), is_first) {
            self.status.wake_lookout();
        }
        let took = (steady() - epoch - now) as u64;
        self.status.count_scan(took, scanner.missed);
        self.scan_time.count(took);
        // A first scan has no deadline.
        if !is_first {
            self.lateness.count(late as u64);
        }
        true
    }

    fn take_writes(&mut self) {
        let Stage { code, image, keeper, .. } = &mut self.stage;
        let mut is_retained = false;
        image.take_writes(code.machine.arena_mut(), |slot| is_retained = is_retained || keeper.may_hold(slot));
        if is_retained {
            self.status.has_operator_write.store(true, Ordering::Relaxed);
        }
    }

    /// Brings in what clients have written since the last scan.
    fn catch_up(&mut self) {
        if !self.is_torn {
            self.take_writes();
            self.stage.code.impose();
        }
    }

    /// Gives each slot its value. The answer is the state then.
    pub fn read(&mut self, values: &mut [(Slot, u64)]) -> State {
        self.catch_up();
        values.iter_mut().for_each(|(slot, value)| *value = slot.read(self.stage.machine().arena()));
        self.status.state()
    }

    /// After a fault, the retained variables first go back to the last scan that ended, so that the setting which
    /// caused it can be mended.
    pub fn write(&mut self, values: &[(Slot, u64)]) {
        if std::mem::take(&mut self.is_torn) {
            self.stage.keeper.put_back(self.stage.code.machine.arena_mut());
        }
        self.catch_up();
        values.iter().for_each(|&(slot, value)| slot.write(self.stage.code.machine.arena_mut(), value));
        self.stage.keeper.take(self.stage.code.machine.arena());
    }

    /// Fills a snapshot that has the right size.
    pub fn snapshot(&mut self, snapshot: &mut Snapshot) {
        self.catch_up();
        let Stage { code, keeper, .. } = &mut self.stage;
        if !self.is_torn {
            keeper.take(code.machine.arena());
        }
        snapshot.bytes.iter_mut().zip(&keeper.copy.bytes).for_each(|(byte, own)| *byte = *own);
        snapshot.clock = keeper.copy.clock;
    }

    /// The times that scans have taken, and how late they have begun.
    pub fn spreads(&self) -> [Spread; 2] {
        [self.scan_time.spread(), self.lateness.spread()]
    }

    /// For each task, how often it has run, and how many of its deadlines have gone by without that.
    pub fn counts(&self) -> impl Iterator<Item = [u64; 2]> {
        self.stage.scanner.counts()
    }

    /// Carries the variables over to a memory that does not run.
    pub fn preview(&mut self, transfer: &Transfer, to: &mut [u8], verdicts: &mut [Verdict]) {
        self.catch_up();
        transfer.apply(self.stage.machine().arena(), to, verdicts);
    }

    /// Trades its code for another of the same program, whose variables take so many `bytes`. What is `carried` goes from
    /// one slot beyond them to another. The answer is whether it has: after a fault it does not.
    pub fn recode(&mut self, code: &mut Forced, bytes: usize, carried: &[(Slot, Slot)]) -> bool {
        if self.status.state() == State::Fault {
            return false;
        }
        self.catch_up();
        let (from, to) = (self.stage.machine().arena(), code.machine.arena_mut());
        to[..bytes].copy_from_slice(&from[..bytes]);
        carried.iter().for_each(|(old, new)| new.write(to, old.read(from)));
        code.impose();
        std::mem::swap(&mut self.stage.code, code);
        true
    }

    /// Trades its stage for `next`, which goes on where that is. The answer is whether it has: it does not after a
    /// fault, nor if a verdict is worse than the one that is `accepted`.
    pub fn change(
        &mut self,
        next: &mut Stage,
        transfer: &Transfer,
        verdicts: &mut [Verdict],
        accepted: &[Verdict],
    ) -> bool {
        if self.status.state() == State::Fault {
            return false;
        }
        next.image.take_first_inputs(next.code.machine.arena_mut());
        self.preview(transfer, next.code.machine.arena_mut(), verdicts);
        if verdicts.iter().zip(accepted).any(|(verdict, accepted)| verdict > accepted) {
            return false;
        }
        next.image.put_fresh_inputs(next.code.machine.arena_mut());
        self.install(next);
        true
    }

    /// Trades its stage for `next`, which starts anew, and goes from FAULT to STOP. The PLC must not be running.
    pub fn reset(&mut self, next: &mut Stage) {
        next.image.read(next.code.machine.arena_mut());
        self.install(next);
        self.is_torn = false;
        self.deadline.forgive();
        self.status.recover();
    }

    fn install(&mut self, next: &mut Stage) {
        CLOCK.write(next.code.machine.arena_mut(), CLOCK.read(self.stage.machine().arena()));
        next.code.impose();
        next.scanner.take_over(next.code.machine.arena(), (&self.stage.scanner, self.stage.machine().arena()));
        next.sentry.take_over(&self.stage.sentry);
        next.image.show(next.code.machine.arena());
        next.keeper.take(next.code.machine.arena());
        std::mem::swap(&mut self.stage, next);
    }
}
