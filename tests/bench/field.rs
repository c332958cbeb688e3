//! Modbus TCP on loopback: the client with a hundred devices, and the server beside one made with libmodbus.

use std::io::{BufRead, BufReader, Lines};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::{gcc, median};

const DEVICES: usize = 100;
const SECONDS: u32 = 20;
/// Each device has 40 words and 30 bits to read, and 10 words and 20 bits to write. Its outputs change at every poll.
const PLANT: &str = "TYPE Unit : STRUCT
        Levels : ARRAY[0..39] OF INT; Switches : ARRAY[0..29] OF BOOL; Speeds : ARRAY[0..9] OF INT; Lamps : ARRAY[0..19] OF BOOL;
    END_STRUCT; END_TYPE
    VAR_GLOBAL Units : ARRAY[0..99] OF Unit; END_VAR
    PROGRAM Main VAR N, I : DINT; END_VAR
    FOR N := 0 TO 99 DO FOR I := 0 TO 9 DO
        Units[N].Speeds[I] := Units[N].Levels[4 * I];
        Units[N].Lamps[2 * I] := Units[N].Levels[I].0 OR Units[N].Switches[3 * I];
    END_FOR; END_FOR;
    END_PROGRAM";
pub const SERVED: &str = "PROGRAM Main VAR Table : ARRAY[0..124] OF INT; I : INT; END_VAR
    FOR I := 0 TO 124 DO Table[I] := I; END_FOR; END_PROGRAM";
pub const MAP: &str =
    "[[server]]\nprotocol = 'modbus-tcp'\nendpoint = '0'\nmap = [{ var = 'Table', at = 'holding:0' }]";

/// libmodbus, as so many devices.
pub struct Devices {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
    pub ports: Vec<String>,
}

impl Devices {
    pub fn start(libmodbus: &Path, count: usize) -> Self {
        let mut command = Command::new(libmodbus);
        command.args(["serve", &count.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let ports = lines.next().unwrap().unwrap().split_whitespace().map(str::to_owned).collect();
        Self { child, lines, ports }
    }

    /// The fewest polls that any of them has had.
    pub fn finish(mut self) -> String {
        assert!(self.child.wait().unwrap().success());
        self.lines.next().unwrap().unwrap()
    }
}

/// Builds `libmodbus.c`, and gives the program.
pub fn libmodbus(scratch: &Path) -> PathBuf {
    let libmodbus = scratch.join("libmodbus");
    let built = gcc(include_str!("libmodbus.c"), &libmodbus).args(["-lmodbus", "-pthread"]).status().unwrap();
    assert!(built.success(), "this part needs libmodbus-dev");
    libmodbus
}

pub fn report(scratch: &Path) {
    let libmodbus = libmodbus(scratch);
    polling(&libmodbus, &scratch.join("polling"));
    serving(&libmodbus, &scratch.join("serving"));
}

fn run(folder: &Path, program: &str, settings: &str, seconds: u32) -> Command {
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join("main.st"), program).unwrap();
    let task = "[[task]]\nname = 'main'\nperiod = '10ms'\nwatchdog = '10s'\nprograms = ['Main']\n";
    std::fs::write(folder.join("stile.toml"), [task, settings].concat()).unwrap();
    let mut stile = Command::new(env!("CARGO_BIN_EXE_stile"));
    stile.arg("run").arg(folder).arg(format!("--for={seconds}s"));
    stile
}

fn polling(libmodbus: &Path, folder: &Path) {
    println!("\n{SECONDS} s of a 10 ms task, with devices of 100 points that are polled every 100 ms");
    let device = |(nth, port): (usize, &String)| {
        format!(
            "[[device]]\nname = 'd{nth}'\nprotocol = 'modbus-tcp'\nendpoint = '127.0.0.1:{port}'\npoll = '100ms'
            read = [{{ var = 'Units[{nth}].Levels', at = 'input:0' }}, {{ var = 'Units[{nth}].Switches', at = 'discrete:0' }}]
            write = [{{ var = 'Units[{nth}].Speeds', at = 'holding:0', safe = 0 }}, {{ var = 'Units[{nth}].Lamps', at = 'coil:0' }}]\n"
        )
    };
    for count in [DEVICES, 0] {
        let devices = Devices::start(libmodbus, count);
        let settings: String = devices.ports.iter().enumerate().map(device).collect();
        let log = String::from_utf8(run(folder, PLANT, &settings, SECONDS).output().unwrap().stderr).unwrap();
        assert!(log.matches(": online").count() == count && !log.contains("offline"), "{log}");
        let scans = log.rsplit_once("scans: ").unwrap().1.trim();
        println!("{count:4} devices, each polled {:>3} times or more; scans: {scans}", devices.finish());
    }
}

fn serving(libmodbus: &Path, folder: &Path) {
    let mut stile = run(folder, SERVED, MAP, 600).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(stile.stderr.take().unwrap()).lines().map(Result::unwrap);
    let port = log.find_map(|line| Some(line.split_once("listening on 127.0.0.1:")?.1.to_owned())).unwrap();
    let baseline = Devices::start(libmodbus, 1);
    println!("\n{:30}{:>12}{:>12}{:>7}", "server, requests per second", "Stile", "libmodbus", "ratio");
    for (clients, registers) in [("1", "10"), ("1", "125"), ("32", "10"), ("32", "125")] {
        let rate = |port: &String| {
            let output = Command::new(libmodbus).args(["ask", port, clients, registers, "300"]).output().unwrap();
            assert!(output.status.success(), "{output:?}");
            String::from_utf8(output.stdout).unwrap().trim().parse::<f64>().unwrap()
        };
        let turns: Vec<[f64; 2]> = (0..11).map(|_| [&port, &baseline.ports[0]].map(rate)).collect();
        let [own, theirs] = [0, 1].map(|nth| median(turns.iter().map(|turn| turn[nth])));
        println!(
            "{:30}{own:12.0}{theirs:12.0}{:7.2}",
            format!("{clients:>2} reading {registers:>3} registers"),
            own / theirs
        );
    }
    baseline.finish();
    stile.kill().and_then(|()| stile.wait()).unwrap();
}
