//! What one scan does, and when the next is due. Times are nanoseconds since the first scan.

use std::time::Duration;

use stile_ir::{CLOCK, CYCLE_TIME, FIRST_SCAN, Fault, Slot, WALL_CLOCK};
use stile_jit::Machine;

/// The time of day at which a virtual clock starts, so that a simulation always gives the same trace: 1 January 2024,
/// a Monday, at midnight.
const VIRTUAL_ORIGIN: i64 = 1_704_067_200 * 1_000_000_000;

/// What to run, and how often. Programs are indices into the compiled program's entries.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Run once, before the first scan.
    pub startup: Vec<usize>,
    /// The plant model, run before every scan.
    pub model: Vec<usize>,
    /// The most urgent first. At least one has a period.
    pub tasks: Vec<Task>,
    /// Values that variables take at the start, in place of their initial ones.
    pub presets: Vec<(Slot, u64)>,
}

#[derive(Clone, Debug)]
pub struct Task {
    pub name: String,
    /// More than zero. Without one, the task runs on its event alone.
    pub period: Option<Duration>,
    /// A BOOL whose rise runs the task once. While it is TRUE, the period does not.
    pub event: Option<Slot>,
    /// The longest that its programs may take in one scan.
    pub watchdog: Duration,
    pub programs: Vec<usize>,
}

impl Plan {
    /// Applies the presets to a machine that has not run yet.
    pub fn prepare(&self, machine: &mut Machine) {
        self.presets.iter().for_each(|&(slot, value)| slot.write(machine.arena_mut(), value));
    }
}

pub(crate) struct Scanner {
    plan: Plan,
    timers: Vec<Timer>,
    /// The time of the last scan.
    last: Option<i64>,
    /// The time of day at time 0, in nanoseconds since 1970.
    pub origin: i64,
    /// How many deadlines have gone by without a scan.
    pub missed: u64,
}

struct Timer {
    period: i64,
    due: i64,
    /// The time of its last scan.
    ran: Option<i64>,
    /// The value of its event when that was last looked at.
    was_on: bool,
    runs: u64,
    missed: u64,
}

/// Told what a scan is about to do.
pub(crate) trait Observer {
    /// The programs of this task, or the plant model or start-up programs on its behalf, come next.
    fn task(&mut self, _index: usize, _task: &Task) {}

    /// The plant model has run, and the tasks have not.
    fn inputs_ready(&mut self, _arena: &mut [u8]) {}
}

impl Scanner {
    pub fn new(plan: Plan) -> Self {
        let timer = |task: &Task| {
            let (period, due) = task.period.map_or((i64::MAX, i64::MAX), |period| (nanoseconds(period).max(1), 0));
            Timer { period, due, ran: None, was_on: false, runs: 0, missed: 0 }
        };
        Self { timers: plan.tasks.iter().map(timer).collect(), plan, last: None, origin: VIRTUAL_ORIGIN, missed: 0 }
    }

    #[inline]
    pub fn next_due(&self) -> i64 {
        self.timers.iter().map(|timer| timer.due).min().unwrap_or(i64::MAX)
    }

    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// For each task, how often it has run, and how many of its deadlines have gone by without that.
    pub fn counts(&self) -> impl Iterator<Item = [u64; 2]> {
        self.timers.iter().map(|timer| [timer.runs, timer.missed])
    }

    /// Goes on where another is. Tasks are known by their names. A new one has no first scan, and no new event has risen.
    pub fn take_over(&mut self, arena: &[u8], (old, old_arena): (&Self, &[u8])) {
        (self.last, self.missed) = (old.last, old.missed);
        let Some(last) = old.last else { return };
        for (timer, task) in self.timers.iter_mut().zip(&self.plan.tasks) {
            let own = old.plan.tasks.iter().position(|other| other.name.eq_ignore_ascii_case(&task.name));
            let (period, due) = (timer.period, (last - last % timer.period).saturating_add(timer.period));
            *timer = match own.map(|index| (&old.timers[index], is_on(&old.plan.tasks[index], old_arena))) {
                Some((own, old_is_on)) => {
                    let due = if own.period == period { own.due } else { due };
                    Timer { period, due, was_on: own.was_on || is_on(task, arena) && !old_is_on, ..*own }
                }
                None => Timer { period, due, ran: Some(last), was_on: true, runs: 0, missed: 0 },
            };
        }
    }

    /// Drops the deadlines before `now`.
    pub fn skip_to(&mut self, now: i64) {
        for timer in self.timers.iter_mut().filter(|timer| timer.due < now) {
            timer.due = (now - 1 - (now - 1) % timer.period).saturating_add(timer.period);
        }
    }

    /// Makes the next scan a first one again, after a STOP. The clock has gone on meanwhile.
    pub fn restart(&mut self, now: i64) {
        self.last = None;
        for timer in &mut self.timers {
            timer.ran = None;
            timer.due = if timer.period == i64::MAX { timer.due } else { now - now % timer.period };
        }
    }

    /// Sets the clocks that the programs see.
    #[inline]
    pub fn set_time(&self, machine: &mut Machine, time: i64) {
        CLOCK.write(machine.arena_mut(), time as u64);
        WALL_CLOCK.write(machine.arena_mut(), self.origin.saturating_add(time) as u64);
    }

    /// Runs every task that is due at `now`, once, however many of its deadlines have passed, and every task whose
    /// event has come by its turn.
    ///
    /// The programs see the latest of those deadlines as the time, not `now`. So a timer takes the same number of scans
    /// on a real plant as in a simulation, whatever the jitter.
    pub fn scan(&mut self, machine: &mut Machine, now: i64, observer: &mut impl Observer) -> Result<(), Fault> {
        let (mut time, mut first_due) = (0, None);
        for (index, timer) in self.timers.iter_mut().enumerate().filter(|(_, timer)| timer.due <= now) {
            if now - timer.due >= timer.period {
                let missed = (now - timer.due) / timer.period;
                timer.due += missed * timer.period;
                timer.missed += missed as u64;
                self.missed += missed as u64;
            }
            time = time.max(timer.due);
            first_due.get_or_insert(index);
        }
        self.set_time(machine, time);

        let last = self.last.replace(time);
        let first_due = first_due.unwrap_or_default();
        observer.task(first_due, &self.plan.tasks[first_due]);
        run(machine, &self.plan.model, last, time, 0)?;
        observer.inputs_ready(machine.arena_mut());
        if last.is_none() {
            run(machine, &self.plan.startup, None, time, 0)?;
        }
        for (index, (timer, task)) in self.timers.iter_mut().zip(&self.plan.tasks).enumerate() {
            let is_due = timer.due <= now;
            if is_due {
                timer.due = timer.due.saturating_add(timer.period);
            }
            let is_on = is_on(task, machine.arena());
            let was_on = std::mem::replace(&mut timer.was_on, is_on);
            if is_on && !was_on || is_due && !is_on {
                observer.task(index, task);
                timer.runs += 1;
                run(machine, &task.programs, timer.ran.replace(time), time, task.period.map_or(0, |_| timer.period))?;
            }
        }
        Ok(())
    }
}

#[inline]
fn is_on(task: &Task, arena: &[u8]) -> bool {
    task.event.is_some_and(|event| event.read(arena) != 0)
}

/// `last` is the time at which these programs last ran. Before there is one, their period is the cycle time.
#[inline]
fn run(machine: &mut Machine, programs: &[usize], last: Option<i64>, time: i64, period: i64) -> Result<(), Fault> {
    if programs.is_empty() {
        return Ok(());
    }
    machine.arena_mut()[FIRST_SCAN.offset as usize] = last.is_none().into();
    CYCLE_TIME.write(machine.arena_mut(), last.map_or(period, |last| time - last) as u64);
    programs.iter().try_for_each(|&program| machine.run(program))
}

pub(crate) fn nanoseconds(duration: Duration) -> i64 {
    duration.as_nanos().try_into().unwrap_or(i64::MAX)
}
