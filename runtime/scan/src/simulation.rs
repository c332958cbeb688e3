//! Scans on a virtual clock, which jumps to each deadline in turn.

use std::io;

use stile_ir::{CYCLE_TIME, Fault};
use stile_jit::{Machine, Wait};

use crate::Plan;
use crate::scanner::{Observer, Scanner};
use crate::watchdog::Patrol;

/// A test that has waited this often, and has this many scans behind it, is taken to wait for ever.
const ENDLESS: (u64, u64) = (1000, 50_000_000);

pub struct Simulation<'a> {
    machine: &'a mut Machine,
    scanner: Scanner,
    patrol: Patrol,
}

struct AfterModel<F>(F);

impl<F: FnMut(&mut [u8])> Observer for AfterModel<F> {
    fn inputs_ready(&mut self, arena: &mut [u8]) {
        self.0(arena);
    }
}

impl<'a> Simulation<'a> {
    /// Starts at time 0, on a machine whose variables have their initial values.
    pub fn new(machine: &'a mut Machine, plan: &Plan) -> io::Result<Self> {
        plan.prepare(machine);
        Ok(Self { patrol: Patrol::start(machine.alarm())?, machine, scanner: Scanner::new(plan.clone()) })
    }

    /// The time of the next scan, in nanoseconds.
    #[inline]
    pub fn next_scan(&self) -> i64 {
        self.scanner.next_due()
    }

    pub fn arena(&mut self) -> &mut [u8] {
        self.machine.arena_mut()
    }

    /// Runs the next scan. `after_model` may change the arena between the plant model and the tasks.
    pub fn step(&mut self, after_model: impl FnMut(&mut [u8])) -> Result<(), Fault> {
        self.patrol.beat();
        let ended = self.scanner.scan(self.machine, self.scanner.next_due(), &mut AfterModel(after_model));
        self.patrol.rest();
        ended
    }

    /// Runs the entry of a TEST block.
    pub fn run_test(self, entry: usize) -> Result<(), Fault> {
        let Self { machine, mut scanner, mut patrol } = self;
        let (mut now, mut waits, mut work) = (0_i64, 0, 0);
        scanner.set_time(machine, 0);
        patrol.beat();
        machine.run_test(entry, |machine, wait: Wait| {
            if wait.nanoseconds < 0 || waits > ENDLESS.0 && work > ENDLESS.1 {
                return Err(wait.refusal());
            }
            (now, waits, work) = (now.saturating_add(wait.nanoseconds), waits + 1, work + 1);
            while wait.scanning && scanner.next_due() < now {
                patrol.beat();
                work += 1;
                scanner.scan(machine, scanner.next_due(), &mut AfterModel(|_: &mut [u8]| {}))?;
            }
            if !wait.scanning {
                CYCLE_TIME.write(machine.arena_mut(), wait.nanoseconds as u64);
            }
            scanner.skip_to(now);
            scanner.set_time(machine, now);
            patrol.beat();
            Ok(())
        })
    }
}
