//! `stile ctl`: variables, states and the event log.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;

use super::{Plant, device, task};
use crate::support::{Device, Running, eventually};

const PROGRAM: &str = "TYPE Gear : (Low, High); Tide : (High, Low); END_TYPE VAR_GLOBAL CONSTANT Most : INT := 9; END_VAR
    VAR_GLOBAL Starts : INT; END_VAR ORGANIZATION_BLOCK OB100 Starts := Starts + 1; END_ORGANIZATION_BLOCK
    PROGRAM Main VAR Scans : DINT; Trouble, Zero, Level : INT; Speed : REAL; Box : Gear; Name : STRING(8); Pair : ARRAY[1..2] OF INT;
        Motor : BOOL; Wait : TIME;
    END_VAR
    Scans := Scans + 1; Motor := TRUE;
    IF Trouble = 1 THEN Trouble := 1 / Zero; END_IF;
    WHILE Trouble = 2 DO Scans := Scans + 1; END_WHILE;
    END_PROGRAM";
const POINTS: &str = "read = [{ var = 'Level', at = 'input:0' }]\nwrite = [{ var = 'Motor', at = 'coil:0' }, { var = 'Pair[1]', at = 'holding:0', safe = 7 }]";

#[test]
fn variables_are_read_and_set_by_their_paths() {
    let rack = Device::start();
    let plant = Plant::start(PROGRAM, &device(rack.port, POINTS));
    for (path, value) in [("Speed", "-2.5"), ("Main.Box", "High"), ("Pair[2]", "-7"), ("Wait", "T#1s500ms")] {
        assert_eq!(plant.ctl(&format!("set {path} {value}")), "");
        assert_eq!(plant.ctl(&format!("get {path}")), format!("{value}\n"));
    }
    plant.set_text("set", "Name", "a b, 'c'");
    assert_eq!(plant.ctl("get Name Pair"), "Name = a b, 'c'\nMain.Pair[1] = 0\nMain.Pair[2] = -7\n");
    let watched = plant.ctl("watch Name Speed --for 300ms");
    assert!(
        watched.starts_with("time,Name,Speed\n")
            && watched.ends_with(",\"a b, 'c'\",-2.5\n")
            && watched.lines().count() == 2,
        "{watched}"
    );
    assert!(plant.ctl("watch Scans --for 500ms --every 10ms").lines().count() > 2);
    plant.refuses("get Sped", "did you mean `Speed`?");
    plant.refuses("set Pair[1] 40000", "from -32768 to 32767");
    plant.ctl("set Box gear#Low");
    for deed in ["set Box Tide#High", "force Box Tide.High", "set Pair[2] Nonsense#1"] {
        plant.refuses(deed, "write the variable's type, or leave it out");
    }
    assert_eq!(plant.get("Box Pair[2]"), "Low -7");
    plant.refuses("set Most 1", "is a constant");
    plant.refuses("set Pair 1", "not a single value");
    plant.refuses("set Level 1", "gets its value from the device `rack`");
}

#[test]
fn an_endless_loop_a_fault_a_stop_and_a_signal_each_leave_the_device_safe() {
    let rack = Device::start();
    let mut plant = Plant::new(PROGRAM, &(task("2ms").replace("20s", "2s") + &device(rack.port, POINTS)));
    plant.run("", "RUN: ");
    let expect = |wanted| {
        eventually(&format!("the rack had {wanted:?}"), || {
            wanted == {
                let own = rack.state();
                (own.coils[0], own.holding[0])
            }
        })
    };
    expect((true, 0));
    assert_eq!(plant.ctl("stop"), "STOP\n");
    expect((false, 7));
    let scans = plant.get("Scans");
    assert_eq!(plant.get("Motor Pair[1] Scans"), format!("FALSE 7 {scans}"));
    assert_eq!(plant.ctl("start"), "RUN\n");
    assert_eq!(plant.get("Starts"), "2");
    for (trouble, fault) in [(1, "FAULT at main.st:7"), (2, "FAULT at main.st:8")] {
        expect((true, 0));
        plant.ctl(&format!("set Trouble {trouble}"));
        expect((false, 7));
        eventually("the status had the fault", || {
            plant.status()["fault"].as_str().is_some_and(|text| text.starts_with(fault))
        });
        plant.refuses("start", "in FAULT");
        plant.ctl("reset");
        assert!(plant.status()["state"] == "STOP" && plant.status()["fault"].is_null());
        assert_eq!(plant.get("Trouble Scans Starts"), "0 0 0");
        plant.ctl("start");
    }
    expect((true, 0));
    assert_eq!(plant.end(), 0);
    expect((false, 7));
    assert_eq!(rack.state().connections, 1);
}

#[test]
fn the_status_has_the_times_and_counts_overruns_without_making_them_up() {
    let plant = Plant::start(PROGRAM, "");
    plant.signal("STOP");
    std::thread::sleep(std::time::Duration::from_millis(300));
    plant.signal("CONT");
    plant.settle();
    let status = plant.status();
    for times in [&status["scan_time_ns"], &status["lateness_ns"]] {
        let [min, mean, p99, max] = ["min", "mean", "p99", "max"].map(|name| times[name].as_u64().unwrap());
        assert!(0 < min && min <= mean && min <= p99 && mean <= max && p99 <= max, "{times}");
    }
    assert!(
        status["tasks"][0]["overruns"].as_u64() >= Some(140) && status["tasks"][0]["period_ns"] == 2_000_000,
        "{status}"
    );
    assert!(plant.ctl("status").starts_with("RUN "));
}

#[test]
fn the_socket_is_private_and_its_folder_has_one_runtime() {
    let mut plant = Plant::start(PROGRAM, "");
    assert_eq!(plant.state_file("control").metadata().unwrap().permissions().mode() & 0o777, 0o660);
    let second = plant.project.stile("run --for 1s --simulate");
    assert!(second.status == 1 && second.stderr.contains("another PLC is running"), "{second:?}");
    let mut stranger = BufReader::new(UnixStream::connect(plant.state_file("control")).unwrap());
    stranger.get_mut().write_all(b"\xFF{\n").unwrap();
    assert!(stranger.lines().next().unwrap().unwrap().contains("another version"));

    let far = format!("--state {}", "long/".repeat(40));
    let other = Running::start(plant.project.path(), &far);
    other.wait_for("RUN: ");
    plant.ctl(&format!("set Speed 3 {far}"));
    assert_eq!([plant.get("Speed"), plant.get(&format!("Speed {far}"))], ["0.0", "3.0"]);
    plant.running = None;
    plant.refuses("status", "no PLC is running");
}

#[test]
fn the_event_log_has_each_deed_outlasts_a_kill_and_is_bounded() {
    let mut plant = Plant::start(PROGRAM, "");
    for deed in ["set Speed 2", "force Zero 0", "unforce", "stop", "start", "load .", "set Trouble 1"] {
        plant.ctl(deed);
    }
    plant.wait_for("FAULT");
    plant.ctl("reset");
    plant.running = None;
    let offline = plant.ctl("events");
    let mut rest = &offline[..];
    let user = &format!(" {}: ", nix::unistd::User::from_uid(nix::unistd::getuid()).unwrap().unwrap().name);
    for part in [
        "RUN: ",
        user,
        "set Main.Speed to `2.0`, from `0.0`",
        "force Main.Zero",
        "unforce",
        ": stop",
        "STOP",
        ": start",
        "RUN",
        ": load ",
        "FAULT",
        ": reset",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place in\n{offline}")).1;
    }

    // A full file, whose last line is torn.
    let (file, old) = (plant.state_file("events"), include_str!("samples/events-1"));
    let line = old.lines().last().unwrap().to_owned() + "\n";
    std::fs::write(&file, [old, &line.repeat(4997), &line[..30]].concat()).unwrap();
    std::fs::write(
        plant.state_file("events.previous"),
        "stile events 1\n".to_owned() + &line.replace("stop", "ancient"),
    )
    .unwrap();
    plant.run("", "RUN: ");
    assert!(plant.ctl("events --last 9999").contains("ancient"));
    plant.ctl("stop");
    plant.end();
    let events = plant.ctl("events --last 9999 --json");
    assert!(events.starts_with(old.split_once('\n').unwrap().1) && !events.contains("ancient"));
    assert_eq!([events.lines().count(), std::fs::read_to_string(file).unwrap().lines().count()], [5004, 5]);
}
