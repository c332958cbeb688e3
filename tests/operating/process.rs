//! The process and the system around it: the allocator, the clock, the scheduler and systemd.

use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use super::{Plant, device, server, task};
use crate::support::{Device, Running, eventually};

#[test]
fn the_scan_thread_never_calls_the_allocator() {
    let program = "PROGRAM Main VAR RETAIN Sum : REAL; Name : STRING; END_VAR VAR Level, Trouble, Zero : INT; Flip : BOOL; Delay : TON; END_VAR
        Sum := Sum + SIN(Sum + 1.0); Name := CONCAT(TO_STRING(Sum), TO_STRING(WALL_CLOCK())); Flip := NOT Flip;
        Delay(IN := Flip, PT := T#1s); IF Trouble = 1 THEN Trouble := 1 / Zero; END_IF;
        Row.Text := Name; IF Flip THEN LOG_RECORD(Row); END_IF;
        END_PROGRAM
        TYPE Entry : STRUCT Text : STRING; END_STRUCT; END_TYPE VAR_GLOBAL Row : Entry; END_VAR";
    let watched = "[[alarm]]\nname = 'A'\nwhen = \"Flip AND Name <> '' AND Sum > Level\"\n[[alarm]]\nname = 'B'\nvar = 'Sum'\nabove = 0.5\n\
        [history]\nlog = [{ var = 'Sum', period = '100ms' }]\n";
    let rack = Device::start();
    let points =
        device(rack.port, "read = [{ var = 'Level', at = 'input:0' }]\nwrite = [{ var = 'Flip', at = 'coil:0' }]");
    let mut plant =
        Plant::new(program, &(task("1ms") + &points + &server("{ var = 'Trouble', at = '40001' }") + watched));
    let spy = plant.spied(0);
    let calls = || {
        [0, 8].map(|at| {
            let mut bytes = [0; 8];
            spy.read_exact_at(&mut bytes, at).unwrap();
            i64::from_le_bytes(bytes)
        })
    };
    let before = calls();
    for deed in ["status", "get Name", "set Sum 1", "force Level 3", "stop", "start"] {
        plant.ctl(deed);
    }
    plant.load(&program.replace("Sum : REAL; Name : STRING", "New : INT; Sum : LREAL; Name : STRING(99)"), "");
    plant.client().set(0, 1);
    plant.wait_for("FAULT");
    ["set Sum 2", "reset", "start", "rollback --yes"].iter().for_each(|deed| drop(plant.ctl(deed)));
    plant.settle();
    let after = calls();
    assert!(before[0] > 0, "its start has not been seen");
    assert!(after[0] == before[0] && after[1] > before[1], "{before:?} to {after:?}");
}

#[test]
fn setting_the_time_of_day_disturbs_no_timer() {
    let program =
        "PROGRAM Main VAR Long : TON; Day, Ms : LINT; END_VAR Long(IN := TRUE, PT := T#1h); Ms := TO_LINT(Long.ET);
        Day := TO_LINT(WALL_CLOCK()) / 86400000000000; END_PROGRAM";
    let mut plant = Plant::new(program, &task("2ms"));
    let (spy, mut last) = (plant.spied(0), 0);
    let today = plant.number("Day");
    for days in [400, -400_i64] {
        spy.write_all_at(&(days * 86_400).to_le_bytes(), 16).unwrap();
        eventually("the program saw the new date", || (plant.number("Day") - today - days).abs() <= 1);
        plant.settle();
        let elapsed = plant.number("Ms");
        assert!((last + 1..300_000).contains(&elapsed), "{elapsed} after {last}");
        last = elapsed;
    }
}

#[test]
fn tasks_run_from_every_100_microseconds_to_on_an_event() {
    let program =
        "VAR_GLOBAL Fast, Hourly, Events : DINT; Trip : BOOL; END_VAR PROGRAM Main Fast := Fast + 1; END_PROGRAM
        PROGRAM Slow Hourly := Hourly + 1; END_PROGRAM PROGRAM OnTrip Events := Events + 1; END_PROGRAM";
    let others = [("Slow", "period = '12h'"), ("OnTrip", "event = 'Trip'")]
        .map(|(name, when)| format!("[[task]]\nname = '{name}'\n{when}\nwatchdog = '20s'\nprograms = ['{name}']\n"));
    let mut plant = Plant::new(program, &(task("100us") + &others.concat()));
    plant.run("", "RUN: ");
    for value in ["TRUE", "FALSE", "TRUE"] {
        plant.ctl(&format!("set Trip {value}"));
        plant.settle();
    }
    assert!(plant.get("Hourly Events") == "1 2" && plant.number("Fast") > 9);
}

/// What `/proc` says of the scan thread.
fn scan_thread(plant: &Plant, file: &str) -> String {
    let threads = std::fs::read_dir(format!("/proc/{}/task", plant.id())).unwrap().map(|entry| entry.unwrap().path());
    let read = |thread: &std::path::Path, file: &str| std::fs::read_to_string(thread.join(file)).unwrap_or_default();
    threads.filter(|thread| read(thread, "comm") == "scan\n").map(|thread| read(&thread, file)).collect()
}

#[test]
fn the_scheduler_is_asked_as_configured_and_a_refusal_is_told() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let cpu = status.split_once("Cpus_allowed_list:\t").unwrap().1.split(['-', ',', '\n']).next().unwrap();
    let settings = |cpu: &str| format!("[runtime]\npriority = 5\ncpu = {cpu}\nlock_memory = true");
    let mut plant = Plant::start("PROGRAM Main END_PROGRAM", &settings(cpu));
    let (alarms, own) = (plant.status()["alarms"].to_string(), scan_thread(&plant, "status"));
    assert!(own.contains(&format!("Cpus_allowed_list:\t{cpu}\n")));
    // Whether this user may is not known. What is not done must be told.
    let stat = scan_thread(&plant, "stat");
    assert_eq!(stat.split(' ').skip(39).take(2).eq(["5", "1"]), !alarms.contains("`priority = 5`"), "{stat} {alarms}");
    assert_eq!(
        own.lines().any(|line| line.split_whitespace().eq(["VmLck:", "0", "kB"])),
        alarms.contains("`lock_memory`"),
        "{own} {alarms}"
    );

    plant.running = None;
    plant.project.write("stile.toml", task("2ms") + &settings("1000"));
    let drop_rights = if nix::unistd::geteuid().is_root() { "setpriv --bounding-set=-sys_nice,-ipc_lock" } else { "" };
    let line =
        format!("exec prlimit --rtprio=0 --memlock=65536 {drop_rights} {} run --for 5m", env!("CARGO_BIN_EXE_stile"));
    plant.running = Some(Running::of(Command::new("sh").args(["-c", &line]).current_dir(plant.project.path())));
    ["LimitRTPRIO=6", "`cpu = 1000` is not a core", "LimitMEMLOCK=infinity", "RUN: "]
        .iter()
        .for_each(|text| plant.wait_for(text));
}

#[test]
fn systemd_is_told_when_it_is_ready_and_fed_only_while_the_scans_end() {
    let program = "PROGRAM Main VAR Hang : BOOL; N : DINT; END_VAR WHILE Hang DO N := N + 1; END_WHILE; END_PROGRAM";
    let mut plant = Plant::new(program, &task("2ms").replace("20s", "4s"));
    let [address, journal] = ["notify", "journal"].map(|name| plant.project.path().join(name));
    let socket = UnixDatagram::bind(&address).unwrap();
    let line = format!(
        ": >{0}; WATCHDOG_PID=$$ JOURNAL_STREAM=$(stat -c %d:%i {0}) exec {1} run --for 5m 2>>{0}",
        journal.display(),
        env!("CARGO_BIN_EXE_stile")
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &line])
        .current_dir(plant.project.path())
        .env("NOTIFY_SOCKET", address)
        .env("WATCHDOG_USEC", "400000");
    plant.running = Some(Running::of(&mut shell));
    let next = |seconds| {
        let mut bytes = [0; 256];
        socket.set_read_timeout(Some(Duration::from_secs(seconds))).unwrap();
        socket.recv(&mut bytes).ok().map(|count| String::from_utf8_lossy(&bytes[..count]).into_owned())
    };
    let hears = |wanted: &str| eventually(&format!("systemd heard {wanted}"), || next(30).unwrap().contains(wanted));
    assert_eq!(next(30).unwrap(), "READY=1\nSTATUS=RUN\n");
    hears("WATCHDOG=1");
    plant.ctl("set Hang TRUE");
    eventually("it was no longer fed", || next(1).is_none());
    hears("STATUS=FAULT");
    hears("WATCHDOG=1");
    plant.signal("TERM");
    hears("STOPPING=1");
    assert_eq!(plant.end(), 3);
    let journal = std::fs::read_to_string(journal).unwrap();
    assert!(journal.starts_with("<6>RUN: ") && journal.contains("\n<3>FAULT at main.st:1"), "{journal}");
}
