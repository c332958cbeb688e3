//! What the air station costs in processor time and memory, beside C programs that only wake up and poll.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::field::{Devices, libmodbus};
use crate::median;
use crate::process::{Plc, output, stile};

const TURNS: usize = 5;
/// The history is written every 5 s, so this has all that the station does.
const SPAN: Duration = Duration::from_secs(5);
const SETTLING: Duration = Duration::from_millis(1500);
const FREE_PORTS: &str = "--web 0 --endpoint 127.0.0.1:5020=0";

#[derive(Clone, Copy)]
struct Cost {
    percent: f64,
    megabytes: f64,
}

/// How long the threads of a process have run, in nanoseconds.
fn busy(process: u32) -> f64 {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).unwrap();
    let lines = threads.filter_map(|thread| std::fs::read_to_string(thread.unwrap().path().join("schedstat")).ok());
    lines.map(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap()).sum()
}

fn cost(process: u32) -> Cost {
    std::thread::sleep(SETTLING);
    let (before, start) = (busy(process), Instant::now());
    std::thread::sleep(SPAN);
    let percent = 100.0 * (busy(process) - before) / start.elapsed().as_nanos() as f64;
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    let peak = status.split_once("VmHWM:").expect("it has ended").1.split_whitespace().next().unwrap();
    Cost { percent, megabytes: peak.parse::<f64>().unwrap() / 1024.0 }
}

fn of_c(libmodbus: &Path, ports: &[String]) -> Cost {
    let mut child = Command::new(libmodbus).arg("idle").args(ports).spawn().unwrap();
    let cost = cost(child.id());
    child.kill().and_then(|()| child.wait()).unwrap();
    cost
}

fn of_stile(folder: &Path, arguments: &str) -> Cost {
    let plc = Plc::start(&mut stile(folder, arguments));
    cost(plc.0.id())
}

/// The plant is a process of its own, and does not count.
fn over_modbus(folder: &Path) -> Cost {
    let mut script = Command::new("sh");
    script.arg("air/run-with-plant.sh").args(FREE_PORTS.split(' ')).args(["--for", "1m"]).current_dir(folder);
    let mut shell = Plc::start(script.env("STILE", env!("CARGO_BIN_EXE_stile")).env("RACK_PORT", "0"));
    assert_eq!(shell.2.matches(": online").count(), 3, "{}", shell.2);
    let children = std::fs::read_to_string(format!("/proc/{0}/task/{0}/children", shell.0.id())).unwrap();
    let cost = cost(children.split_whitespace().last().unwrap().parse().unwrap());
    kill(Pid::from_raw(shell.0.id() as i32), Signal::SIGTERM).unwrap();
    shell.0.wait().unwrap();
    cost
}

/// The programs take turns, and each ratio is to the baseline of the same turn.
pub fn report(scratch: &Path) {
    let (folder, libmodbus) = (&scratch.join("station"), libmodbus(scratch));
    std::fs::create_dir_all(folder).unwrap();
    output(&mut stile(folder, "new air --from air-station"));
    std::fs::write(folder.join("empty.st"), "PROGRAM Main END_PROGRAM").unwrap();
    let rack = Devices::start(&libmodbus, 1);
    // Each with the row of its baseline.
    let rows: [(&str, usize, &dyn Fn() -> Cost); 5] = [
        ("C that only wakes up", 0, &|| of_c(&libmodbus, &[])),
        ("an empty program", 0, &|| of_stile(folder, "run empty.st")),
        ("the air station, with its model", 0, &|| of_stile(folder, &format!("run air --simulate {FREE_PORTS}"))),
        ("C that also reads the rack", 3, &|| of_c(&libmodbus, &rack.ports)),
        ("the air station, over Modbus TCP and RTU", 3, &|| over_modbus(folder)),
    ];
    let turns: Vec<[Cost; 5]> = (0..TURNS).map(|_| rows.map(|(.., measure)| measure())).collect();
    println!("\n{:44}{:>12}{:>7}{:>7}{:>7}{:>10}", "at 10 ms", "% of a core", "least", "most", "ratio", "peak MB");
    for (row, &(name, baseline, _)) in rows.iter().enumerate() {
        let shares = || turns.iter().map(|turn| turn[row].percent);
        let (share, least, most) = (median(shares()), shares().fold(f64::MAX, f64::min), shares().fold(0.0, f64::max));
        let ratio = median(turns.iter().map(|turn| turn[row].percent / turn[baseline].percent));
        let peak = turns.iter().map(|turn| turn[row].megabytes).fold(0.0, f64::max);
        println!("{name:44}{share:12.2}{least:7.2}{most:7.2}{ratio:7.1}{peak:10.0}");
    }
    assert_ne!(rack.finish(), "0", "the baseline has read nothing");
}
