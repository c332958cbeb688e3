//! The projects under `ladder/`, as a user gets them from `stile new`.

use std::process::Command;

use crate::support::{Cable, Finished, Running, Scratch, entries, eventually, root};

/// A copy of a project, made by the binary alone, far from the repository.
fn copy(name: &str) -> Scratch {
    let scratch = Scratch::new(&[]);
    scratch.stile(&format!("new . --from {name}")).success();
    scratch
}

/// Gives a project file other ports, and limits that a busy machine won't trip.
fn adapt(scratch: &Scratch, file: &str, ports: &[(u16, u16)]) {
    let text = std::fs::read_to_string(scratch.path().join(file)).unwrap();
    let text = ports
        .iter()
        .fold(text, |text, (old, new)| text.replace(&format!("127.0.0.1:{old}\""), &format!("127.0.0.1:{new}\"")));
    let patient = |line: &str| match line {
        "[[task]]" => "[[task]]\nwatchdog = '20s'\n".to_owned(),
        _ if line.starts_with("timeout = ") => "timeout = '10s'\n".to_owned(),
        _ => format!("{line}\n"),
    };
    scratch.write(file, text.lines().map(patient).collect::<String>());
}

#[test]
fn each_project_is_free_of_warnings_and_passes_its_tests() {
    for project in entries("ladder") {
        let scratch = copy(project.file_name().unwrap().to_str().unwrap());
        scratch.stile("check --deny-warnings").success();
        let report = scratch.stile("test").success();
        assert!(report.starts_with("ok ") && report.ends_with(" passed, 0 failed\n"), "{report}");
    }
}

#[test]
fn the_station_holds_its_pressure_for_two_hours() {
    let trace = copy("air-station").stile("sim --for 2h --every 100 --watch Station.Pressure").success();
    let pressures: Vec<f64> =
        trace.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect();
    assert_eq!(pressures.len(), 7200);
    let (lowest, highest) =
        pressures.iter().fold((f64::MAX, f64::MIN), |(low, high), &bar| (low.min(bar), high.max(bar)));
    assert!((5.8..6.5).contains(&lowest) && (7.4..7.6).contains(&highest), "from {lowest} to {highest} bar");
}

/// Runs an `mbpoll` command line against the server on `port`, and gives the values that it read.
fn mbpoll(line: &str, port: u16) -> Vec<u16> {
    let line = line.replace("5020", &port.to_string()).replacen("mbpoll", "mbpoll -o 10", 1);
    let output = Finished::of(Command::new("sh").args(["-c", &line])).success();
    output.lines().filter_map(|line| line.strip_prefix('[')?.split_whitespace().nth(1)?.parse().ok()).collect()
}

/// Works the station with the README's own commands.
fn operate(port: u16) {
    let readme = std::fs::read_to_string(root().join("README.md")).unwrap();
    let lines: Vec<&str> = readme.lines().filter(|line| line.starts_with("mbpoll ")).collect();
    let [read_pressure, press, release, acknowledge] = lines[..] else {
        panic!("the README's commands have changed: {lines:?}")
    };
    let expect = |what, state, lead_runs| {
        let read = |options| mbpoll(&format!("mbpoll -p 5020 -0 -1 {options} 127.0.0.1"), port);
        eventually(what, || read("-t 4 -r 4") == [state] && read("-t 1 -r 0") == [lead_runs]);
    };
    expect("the lead compressor ran", 0, 1);
    let pressure = mbpoll(read_pressure, port);
    assert!(matches!(pressure[..], [550..=760]), "{pressure:?}");
    mbpoll(press, port);
    expect("the station stopped", 2, 0);
    let outputs = mbpoll("mbpoll -p 5020 -0 -1 -t 1 -r 0 -c 23 127.0.0.1", port);
    assert_eq!(outputs, [0; 23], "every machine is off, and every valve is shut");
    mbpoll(release, port);
    expect("it waited for an acknowledge", 4, 0);
    mbpoll(acknowledge, port);
    expect("it ran again", 0, 1);
}

#[test]
fn mbpoll_reads_and_stops_the_simulated_station() {
    let station = copy("air-station");
    adapt(&station, "stile.toml", &[(5020, 0)]);
    let mut plc = Running::start(station.path(), "--simulate");
    operate(plc.ports()[0]);
    assert_eq!(plc.stop("INT"), 0);
}

/// Starts a project against its model, with the script that its README gives.
fn run_with_plant(project: &Scratch) -> Running {
    let mut script = Command::new("sh");
    script.args(["run-with-plant.sh", "--for", "5m"]).current_dir(project.path());
    Running::of(script.env("STILE", env!("CARGO_BIN_EXE_stile")).env("RACK_PORT", "0"))
}

#[test]
fn one_command_runs_the_station_against_its_model_in_a_second_process() {
    let station = copy("air-station");
    adapt(&station, "stile.toml", &[(5020, 0)]);
    adapt(&station, "model/plant/stile.toml", &[]);
    let mut plc = run_with_plant(&station);
    operate(plc.ports()[0]);
    assert_eq!(plc.stop("TERM"), 0);
    let log = plc.log();
    assert!(log.contains("device compressor2: online") && !log.contains("offline") && !log.contains("NOT"), "{log}");
}

#[test]
fn the_loss_of_the_rack_stops_the_station() {
    let (station, cable) = (copy("air-station"), Cable::new());
    adapt(&station, "stile.toml", &[(5020, 0)]);
    adapt(&station, "model/plant/stile.toml", &[(5021, 0)]);
    let [near, far] = &cable.ends;
    let mut plant = Running::start(station.path(), &format!("model/plant --endpoint /dev/ttyUSB1={far}"));
    let rack = plant.ports()[0];
    let plc = Running::start(station.path(), &format!("--endpoint compressor1={near} --endpoint rack={rack}"));
    let mut client = plc.client();
    eventually("the station ran", || client.holding(4, 1) == [0]);
    assert_eq!(plant.stop("TERM"), 0);
    eventually("the loss of the rack stopped the station", || client.holding(4, 1) == [3]);
}
