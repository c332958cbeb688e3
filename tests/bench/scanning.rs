//! Scan time beside C's, with calm inputs and with stormy ones.
//!
//! The two take turns of about a millisecond on one core, so that whatever else the machine does slows both alike.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use fastrand::Rng;
use nix::sched::{CpuSet, sched_getcpu, sched_setaffinity};
use nix::unistd::Pid;
use stile_jit::Machine;
use stile_project::Project;
use stile_scan::Simulation;

use crate::workload::Workload;
use crate::{gcc, load, median, slots};

/// How many scans' inputs the table has. That is more than a processor can learn by heart.
pub const FRAMES: usize = 1024;
/// `X` and then `A`.
const FRAME_BYTES: usize = 256 + 2 * 64;
const TURNS: usize = 600;

pub fn report(workloads: &[Workload], scratch: &Path) {
    let mut core = CpuSet::new();
    core.set(sched_getcpu().unwrap()).unwrap();
    sched_setaffinity(Pid::from_raw(0), &core).unwrap();
    println!("\n{:12}{:^27}{:^27}", "scanning", "calm inputs", "stormy inputs");
    println!("{:12}{}", "", format!("{:>10}{:>10}{:>7}", "Stile ns", "C ns", "ratio").repeat(2));
    let mut product = [1.0; 2];
    for workload in workloads {
        let binary = scratch.join(workload.name);
        assert!(gcc(&workload.c, &binary).status().expect("the benchmark needs gcc").success());
        let project = load(&workload.plc, Duration::from_millis(1), scratch);
        print!("{:12}", workload.name);
        for (is_stormy, product) in [false, true].into_iter().zip(&mut product) {
            let turns = race(&project, &binary, &frames(is_stormy));
            let ratio = median(turns.iter().map(|(stile, c)| stile / c));
            let (stile, c) = (median(turns.iter().map(|turn| turn.0)), median(turns.iter().map(|turn| turn.1)));
            print!("{stile:10.0}{c:10.0}{ratio:7.2}");
            *product *= ratio;
        }
        println!();
    }
    let [calm, stormy] = product.map(|product: f64| product.powf(1.0 / workloads.len() as f64));
    println!("{:22}{calm:17.2}{stormy:27.2}", "geometric mean");
}

/// Calm inputs change one bit and one analog value from scan to scan. Stormy ones are all drawn anew.
fn frames(is_stormy: bool) -> Vec<[u8; FRAME_BYTES]> {
    let (mut random, mut frame) = (Rng::with_seed(1), [0; FRAME_BYTES]);
    let next = |nth: usize| {
        let (bit, word) = (random.usize(..256), random.usize(..64));
        let is_all = is_stormy || nth == 0;
        for (at, input) in frame[..256].iter_mut().enumerate() {
            *input ^= u8::from(if is_all { random.bool() } else { at == bit });
        }
        for at in (0..64).filter(|&at| is_all || at == word) {
            frame[256 + 2 * at..][..2].copy_from_slice(&random.u16(..10_000).to_le_bytes());
        }
        frame
    };
    (0..FRAMES).map(next).collect()
}

/// The nanoseconds per scan of Stile and of C, in each turn. Both must end with the same outputs.
fn race(project: &Project, binary: &Path, frames: &[[u8; FRAME_BYTES]]) -> Vec<(f64, f64)> {
    let table = binary.with_extension("inputs");
    std::fs::write(&table, frames.as_flattened()).unwrap();
    let mut c = Command::new(binary).arg(table).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut orders, mut answers) = (c.stdin.take().unwrap(), BufReader::new(c.stdout.take().unwrap()));

    let bytes = |name: &str| {
        let variable = project.program.symbols().find(name).ok().unwrap();
        let start = slots(&variable)[0].offset as usize;
        start..start + variable.size() as usize
    };
    let inputs = bytes("X").start..bytes("A").end;
    let mut machine = Machine::new(&project.program).unwrap();
    let mut simulation = Simulation::new(&mut machine, &project.plan).unwrap();
    let (mut frames, mut scans) = (frames.iter().cycle(), 20);
    let turn = |_| {
        let start = Instant::now();
        for frame in frames.by_ref().take(scans) {
            simulation.step(|arena| arena[inputs.clone()].copy_from_slice(frame)).unwrap();
        }
        let stile = start.elapsed().as_nanos() as f64 / scans as f64;
        let mut answer = String::new();
        writeln!(orders, "{scans}").unwrap();
        answers.read_line(&mut answer).unwrap();
        let c = answer.trim().parse::<f64>().unwrap() / scans as f64;
        scans = (1e6 / c).max(20.0) as usize;
        (stile, c)
    };
    let turns = (0..TURNS).map(turn).collect();

    drop(orders);
    let mut theirs = Vec::new();
    answers.read_to_end(&mut theirs).unwrap();
    assert!(c.wait().unwrap().success());
    let ours = ["Y", "Q"].map(|name| simulation.arena()[bytes(name)].to_vec()).concat();
    assert!(ours == theirs && ours.iter().any(|&byte| byte != 0), "{}: the outputs differ", binary.display());
    turns
}
