//! Scans on the real clock: the scan thread, and the watchdog's thread beside it.

use std::io;
use std::sync::atomic::Ordering;
use std::sync::mpsc::sync_channel;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use stile_jit::{Alarm, Machine};

use crate::clock::steady;
use crate::errand::locked;
use crate::scanner::nanoseconds;
use crate::watchdog::{Deadline, Verdict, sound};
use crate::{Engine, Errand, Plan, Stage, State, Status, Tuning};

/// Room for the deepest calls that the compiler allows. Only the pages that are used take memory.
const STACK_BYTES: usize = 64 << 20;
const ALARM_STEP: Duration = Duration::from_millis(1);
/// If the next scan is due sooner than this, errands wait until it is over.
const LEAST_SLACK_NANOSECONDS: i64 = 2_000_000;

/// The alarm of each machine that may be running, and the shortest limit among its tasks.
type Watched = Arc<Mutex<Vec<(Arc<Alarm>, Duration)>>>;

/// A running PLC. Dropping it stops it.
pub struct Plc {
    status: Arc<Status>,
    watched: Watched,
}

/// While this lasts, the watchdog can stop a machine.
pub struct Watch {
    watched: Watched,
    alarm: Arc<Alarm>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        locked(&self.watched).retain(|(alarm, _)| !Arc::ptr_eq(alarm, &self.alarm));
    }
}

impl Plc {
    /// The most tasks that a plan may have.
    pub const MOST_TASKS: usize = Deadline::MOST_TASKS;

    /// Scans at once, unless `status` says STOP. `on_change` is called, never on the scan thread, after each change of
    /// state. The answer also has the watch on the first machine, and what was refused of the tuning.
    pub fn start(
        stage: Stage,
        status: Arc<Status>,
        tuning: Tuning,
        on_change: impl Fn() + Send + 'static,
    ) -> io::Result<(Self, Watch, Vec<String>)> {
        let (plc, deadline) = (Self { status: status.clone(), watched: Watched::default() }, Arc::new(Deadline::new()));
        let watch = plc.watch(stage.machine(), stage.scanner.plan());
        let watchdog = Watchdog { deadline: deadline.clone(), status: status.clone(), watched: plc.watched.clone() };
        let ((tell, is_watched), (report, refusals)) = (sync_channel(1), sync_channel(1));
        thread::Builder::new().name("watchdog".to_owned()).spawn(move || {
            let _ = tell.send(tuning.apply_to_watchdog());
            watchdog.run(on_change);
        })?;
        let (is_watched, engine) = (is_watched.recv().unwrap_or(false), Engine::new(stage, status.clone(), deadline)?);
        let scans = Scans(status.clone());
        thread::Builder::new().name("scan".to_owned()).stack_size(STACK_BYTES).spawn(move || {
            let _ = report.send(tuning.apply_to_scan(is_watched));
            drop(report);
            scans.run(engine);
        })?;
        Ok((plc, watch, refusals.recv().unwrap_or_default()))
    }

    /// A machine must be watched before an errand lets it run.
    pub fn watch(&self, machine: &Machine, plan: &Plan) -> Watch {
        let (alarm, shortest) = (Arc::new(machine.alarm()), plan.tasks.iter().map(|task| task.watchdog).min());
        locked(&self.watched).push((alarm.clone(), shortest.unwrap_or(Duration::MAX)));
        self.status.watchdog_bell.ring();
        Watch { watched: self.watched.clone(), alarm }
    }

    /// Has the scan thread do `work` between two scans, in any state. That must neither wait, allocate nor free.
    pub fn send<T: Send + 'static>(&self, data: T, work: fn(&mut Engine, &mut T)) -> Errand<'_, T> {
        Errand::new(&self.status, data, work)
    }
}

impl Drop for Plc {
    fn drop(&mut self) {
        self.status.is_over.store(true, Ordering::SeqCst);
        self.status.close();
    }
}

/// The scan thread. It waits only for its next deadline, and allocates nothing once it has started.
struct Scans(Arc<Status>);

impl Scans {
    fn run(self, mut engine: Engine) {
        let (status, epoch, mut start) = (&self.0, steady(), 0);
        while !status.is_over.load(Ordering::SeqCst) {
            let ((state, starts), now) = (status.both(), steady() - epoch);
            if matches!(state, State::Stop | State::Fault) {
                status.errands.run(&mut engine);
                status.scan_bell.sleep(None);
                continue;
            }
            if std::mem::replace(&mut start, starts) != starts {
                engine.stage.scanner.restart(now);
            }
            let slack = engine.stage.scanner.next_due() - now;
            if slack <= 0 && engine.scan(epoch, now, state == State::Starting) && state == State::Starting {
                status.run(start);
            }
            if !(1..LEAST_SLACK_NANOSECONDS).contains(&slack) {
                status.errands.run(&mut engine);
            }
            if slack > 0 {
                status.scan_bell.sleep(epoch.checked_add(engine.stage.scanner.next_due()));
            }
        }
    }
}

impl Drop for Scans {
    /// However the thread ends, the outputs must not stay as they are.
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.fail();
        }
    }
}

struct Watchdog {
    deadline: Arc<Deadline>,
    status: Arc<Status>,
    watched: Watched,
}

impl Watchdog {
    fn run(self, on_change: impl Fn()) {
        let mut told = (State::Starting, 0);
        while !self.status.is_over.load(Ordering::SeqCst) {
            let state = self.status.both();
            if std::mem::replace(&mut told, state) != state {
                on_change();
            }
            // A task that starts while this thread sleeps can't be overdue before it wakes.
            let shortest = locked(&self.watched).iter().map(|&(_, limit)| limit).min();
            let latest = shortest.map(|limit| steady().saturating_add(nanoseconds(limit)));
            match self.deadline.judge() {
                Verdict::Fine(until) => self.status.watchdog_bell.sleep(until.into_iter().chain(latest).min()),
                Verdict::Overdue { task } => {
                    // The outputs come first: they must go safe even if the scan never returns.
                    *locked(&self.status.overran) = Some(task);
                    let alarms: Vec<Alarm> =
                        locked(&self.watched).iter().map(|(alarm, _)| Alarm::clone(alarm)).collect();
                    self.status.fail();
                    on_change();
                    sound(&alarms, ALARM_STEP);
                }
            }
        }
    }
}
