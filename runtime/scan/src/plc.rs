//! Scans on the real clock: the scan thread, and the watchdog's thread beside it.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::thread::{self, Thread};
use std::time::{Duration, Instant, UNIX_EPOCH};

use stile_jit::{Alarm, Machine};

use crate::scanner::{Observer, Scanner, nanoseconds};
use crate::watchdog::{Deadline, Verdict, sound};
use crate::{Plan, ProcessImage, State, Status, Task};

/// Room for the deepest calls that the compiler allows. Only the pages that are used take memory.
const STACK_BYTES: usize = 64 << 20;
const ALARM_STEP: Duration = Duration::from_millis(1);

/// A running PLC. Dropping it stops it.
pub struct Plc {
    status: Arc<Status>,
}

impl Plc {
    /// The most tasks that a plan may have.
    pub const MOST_TASKS: usize = Deadline::MOST_TASKS;

    /// Starts scanning at once. `on_change` is called, never on the scan thread, after each change in `status`'s state
    /// and when the last scan is over.
    pub fn start(
        machine: Machine,
        plan: Plan,
        image: ProcessImage,
        status: Arc<Status>,
        on_change: impl Fn() + Send + 'static,
    ) -> io::Result<Self> {
        let deadline = Arc::new(Deadline::new());
        let watchdog = Watchdog {
            deadline: deadline.clone(),
            status: status.clone(),
            alarm: machine.alarm(),
            tasks: plan.tasks.clone(),
        };
        let watchdog =
            thread::Builder::new().name("watchdog".to_owned()).spawn(move || watchdog.run(on_change))?.thread().clone();
        let limits = plan.tasks.iter().map(|task| task.watchdog).collect();
        let scans = Scans { deadline, limits, status: status.clone(), watchdog: watchdog.clone() };
        let scan = thread::Builder::new().name("scan".to_owned()).stack_size(STACK_BYTES);
        let scanning = scan.spawn(move || scans.run(machine, Scanner::new(plan), image))?.thread().clone();
        status.threads.get_or_init(|| [scanning, watchdog]).iter().for_each(Thread::unpark);
        Ok(Self { status })
    }
}

impl Drop for Plc {
    fn drop(&mut self) {
        self.status.is_closed.store(true, Ordering::SeqCst);
        self.status.stop();
    }
}

/// The scan thread. It waits only for its next deadline, and takes no lock and allocates nothing once it has started.
struct Scans {
    deadline: Arc<Deadline>,
    limits: Vec<Duration>,
    status: Arc<Status>,
    watchdog: Thread,
}

impl Observer for Scans {
    fn task(&mut self, index: usize) {
        self.deadline.start(index, self.limits[index]);
    }
}

impl Scans {
    fn run(mut self, mut machine: Machine, mut scanner: Scanner, mut image: ProcessImage) {
        let (epoch, mut start) = (Instant::now(), 0);
        while !self.status.is_closed.load(Ordering::SeqCst) {
            let ((state, starts), instant) = (self.status.both(), Instant::now());
            let now = nanoseconds(instant - epoch);
            match state {
                State::Fault => return,
                State::Stop => {
                    thread::park();
                    continue;
                }
                _ if std::mem::replace(&mut start, starts) != starts => scanner.restart(now),
                _ => {}
            }
            if now < scanner.next_due() {
                thread::park_timeout(Duration::from_nanos((scanner.next_due() - now) as u64));
                continue;
            }
            // The time of day may be set while the PLC runs; the scan clock never is.
            scanner.origin = nanoseconds(UNIX_EPOCH.elapsed().unwrap_or_default()) - now;
            image.read(machine.arena_mut(), instant);
            let ended = scanner.scan(&mut machine, now, &mut self);
            let in_time = self.deadline.finish();
            if let Err(fault) = ended {
                self.status.fault.get_or_init(|| fault);
            }
            if ended.is_err() || !in_time {
                return self.status.fail();
            }
            image.write(machine.arena());
            self.status.count_scan((nanoseconds(epoch.elapsed()) - now) as u64, scanner.missed);
            if state == State::Starting {
                self.status.run(start);
            }
        }
    }
}

impl Drop for Scans {
    /// However the thread ends, the outputs must not stay as they are.
    fn drop(&mut self) {
        if thread::panicking() {
            self.status.fail();
        }
        self.status.scanning_ended.store(true, Ordering::SeqCst);
        self.watchdog.unpark();
    }
}

struct Watchdog {
    deadline: Arc<Deadline>,
    status: Arc<Status>,
    alarm: Alarm,
    tasks: Vec<Task>,
}

impl Watchdog {
    fn run(self, on_change: impl Fn()) {
        // A task that starts while this thread sleeps can't be overdue before it wakes.
        let longest_sleep = self.tasks.iter().map(|task| task.watchdog).min().unwrap_or(Duration::MAX);
        let mut told = (State::Starting, 0);
        while !self.status.scanning_ended() {
            let state = self.status.both();
            if std::mem::replace(&mut told, state) != state {
                on_change();
            }
            match self.deadline.judge() {
                Verdict::Fine(left) => thread::park_timeout(left.map_or(longest_sleep, |left| left.min(longest_sleep))),
                Verdict::Overdue { task } => {
                    // The outputs come first: they must go safe even if the scan never returns.
                    self.status.overran.get_or_init(|| self.tasks[task].clone());
                    self.status.fail();
                    on_change();
                    sound(&self.alarm, ALARM_STEP);
                }
            }
        }
        on_change();
    }
}
