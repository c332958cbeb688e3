//! How late scans begin, beside cyclictest, and how long an online change takes.

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::process::{Plc, output, project, status, stile};
use crate::workload::ladder;
use crate::{field, median};

const SECONDS: u32 = 4;
const TURNS: usize = 5;
/// The last bucket of cyclictest's histogram, in µs.
const MOST_LATE: usize = 50_000;

pub fn report(scratch: &Path) {
    let may_have_priority =
        Command::new("chrt").args(["-f", "81", "true"]).status().is_ok_and(|status| status.success());
    let priority = if may_have_priority { "[runtime]\npriority = 80\n" } else { "" };
    lateness(&scratch.join("lateness"), &field::libmodbus(scratch), priority);
    changing(&scratch.join("changing"), priority);
}

fn cyclictest(options: &str) -> Command {
    let mut command = Command::new("cyclictest");
    command.args(format!("--quiet --default-system --interval=1000 --histogram={MOST_LATE} {options}").split(' '));
    command
}

/// How often cyclictest woke up late by each number of µs.
fn histogram(printed: &str) -> Vec<f64> {
    let rows = printed.lines().filter(|line| !line.starts_with('#'));
    rows.filter_map(|line| line.split_whitespace().nth(1)?.parse().ok()).collect()
}

/// The median and the 99th percentile, in µs.
fn baseline_lateness(has_priority: bool) -> [f64; 2] {
    let policy = if has_priority { "--priority=80" } else { "--policy=other" };
    let counts = histogram(&output(&mut cyclictest(&format!("{policy} --duration={SECONDS}"))));
    [0.5, 0.99].map(|share| {
        let mut left = share * counts.iter().sum::<f64>();
        // It rounds down to whole µs.
        counts
            .iter()
            .position(|count| {
                left -= count;
                left <= 0.0
            })
            .unwrap() as f64
            + 0.5
    })
}

/// The two take turns. cyclictest's run beside a stopped PLC, so that it has the same load.
fn lateness(folder: &Path, libmodbus: &Path, priority: &str) {
    project(folder, field::SERVED, &format!("{}\n{priority}", field::MAP));
    let policy = if priority.is_empty() { "ordinary priority" } else { "SCHED_FIFO 80" };
    println!(
        "\n{:36}{:>8}{:>12}{:>7}{:>8}{:>12}{:>7}",
        format!("lateness in µs at 1 ms, {policy}"),
        "median",
        "cyclictest",
        "ratio",
        "p99",
        "cyclictest",
        "ratio"
    );
    for (name, clients) in [("idle", None), ("with 4 Modbus clients at full speed", Some("4"))] {
        let turn = |_| {
            let plc = Plc::start(&mut stile(folder, "run"));
            let milliseconds = (2000 * SECONDS + 300).to_string();
            let ask = |clients| {
                Command::new(libmodbus)
                    .args(["ask", &plc.1, clients, "125", &milliseconds])
                    .stdout(Stdio::null())
                    .spawn()
            };
            let load = clients.map(|clients| ask(clients).unwrap());
            std::thread::sleep(Duration::from_secs(SECONDS.into()));
            output(&mut stile(folder, "ctl stop"));
            let (own, theirs) = (status(folder), baseline_lateness(!priority.is_empty()));
            assert!(load.is_none_or(|mut load| load.wait().unwrap().success()));
            let [median, p99] = ["median", "p99"].map(|name| own["lateness_ns"][name].as_f64().unwrap() / 1e3);
            [median, theirs[0], p99, theirs[1]]
        };
        let turns: Vec<[f64; 4]> = (0..TURNS).map(turn).collect();
        let [a, b, c, d] = [0, 1, 2, 3].map(|nth| median(turns.iter().map(|turn| turn[nth])));
        println!("{name:44}{a:8.1}{b:12.1}{:7.2}{c:8.0}{d:12.0}{:7.2}", a / b, c / d);
    }
}

/// The baseline is cyclictest, at the same time, on the same core and with a higher priority. Stile can't hold that
/// up, so the periods that it misses are those that the machine has taken away.
fn changing(folder: &Path, priority: &str) {
    const LOADS: u32 = 100;
    let program = ladder("ladder", 1000).plc;
    project(folder, &program, &format!("{}cpu = 0\n", if priority.is_empty() { "[runtime]\n" } else { priority }));
    let _plc = Plc::start(&mut stile(folder, "run"));
    let policy = if priority.is_empty() { "--policy=other" } else { "--priority=90" };
    let beside = cyclictest(&format!("{policy} --affinity=0")).stdout(Stdio::piped()).spawn().unwrap();
    let (missed, start) = (|| status(folder)["overruns"].as_u64().unwrap(), Instant::now());
    let before = missed();
    let time = median((0..LOADS).map(|_| {
        let start = Instant::now();
        output(&mut stile(folder, "ctl load"));
        start.elapsed().as_secs_f64() * 1e3
    }));
    let (own, took) = (missed() - before, start.elapsed());
    kill(Pid::from_raw(beside.id() as i32), Signal::SIGINT).unwrap();
    let counts = histogram(&String::from_utf8(beside.wait_with_output().unwrap().stdout).unwrap());
    let theirs: f64 = counts.iter().enumerate().map(|(late, count)| (late / 1000) as f64 * count).sum();
    println!(
        "\n{LOADS} loads of 1,000 rungs at 1 ms: {time:.0} ms each; {own} scans missed in {took:.0?}, and {theirs} periods by cyclictest"
    );
}
