//! How late scans begin, beside cyclictest; how long an online change takes; and what the air station costs.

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
    station(&scratch.join("station"));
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

/// How long a thread has run, in nanoseconds. One that has ended counts as none.
fn busy(thread: &Path) -> f64 {
    let line = std::fs::read_to_string(thread.join("schedstat"));
    line.map_or(0.0, |line| line.split(' ').next().unwrap().parse().unwrap())
}

/// The share of a core, in percent, that this thread takes to do nothing but wake up every 10 ms.
fn waking(seconds: u64) -> f64 {
    let own = Path::new("/proc/thread-self");
    let (before, start) = (busy(own), Instant::now());
    (0..100 * seconds).for_each(|_| std::thread::sleep(Duration::from_millis(10)));
    100.0 * (busy(own) - before) / start.elapsed().as_nanos() as f64
}

/// The baseline is a thread that only wakes up, at the same period.
fn station(folder: &Path) {
    const SECONDS: u64 = 15;
    std::fs::create_dir_all(folder).unwrap();
    output(&mut stile(folder, "new air --from air-station"));
    std::fs::write(folder.join("empty.st"), "PROGRAM Main END_PROGRAM").unwrap();
    println!("\n{:44}{:>12}{:>7}{:>10}", "at 10 ms", "% of a core", "ratio", "peak MB");
    let baseline = waking(SECONDS);
    println!("{:44}{baseline:12.2}", "a thread that only wakes up");
    let cost = |name: &str, id: &str| {
        let total = || -> f64 {
            let threads = std::fs::read_dir(format!("/proc/{id}/task")).unwrap();
            threads.map(|thread| busy(&thread.unwrap().path())).sum()
        };
        let before = total();
        std::thread::sleep(Duration::from_secs(SECONDS));
        let status = std::fs::read_to_string(format!("/proc/{id}/status")).unwrap();
        let peak: f64 = status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap();
        let share = (total() - before) / SECONDS as f64 / 1e7;
        println!("{name:44}{share:12.2}{:7.1}{:10.0}", share / baseline, peak / 1024.0);
    };
    for (name, arguments) in [
        ("an empty program", "run empty.st"),
        ("the air station, with its model", "run air --simulate --web 0 --endpoint 127.0.0.1:5020=0"),
    ] {
        let plc = Plc::start(&mut stile(folder, arguments));
        cost(name, &plc.0.id().to_string());
    }
    let mut script = Command::new("sh");
    script.args([
        "air/run-with-plant.sh",
        "--web",
        "0",
        "--endpoint",
        "127.0.0.1:5020=0",
        "--for",
        &format!("{}s", SECONDS + 1),
    ]);
    let mut shell =
        Plc::start(script.current_dir(folder).env("STILE", env!("CARGO_BIN_EXE_stile")).env("RACK_PORT", "0"));
    let children = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", shell.0.id())).unwrap();
    cost("the air station, over Modbus TCP and RTU", children.split_whitespace().last().unwrap());
    shell.0.wait().unwrap();
}
