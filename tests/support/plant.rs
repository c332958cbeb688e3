//! A small project, run by the real binary and worked through `stile ctl`.

use std::fs::File;
use std::ops::Deref;
use std::process::Command;

use super::{Finished, Running, Scratch, command, eventually, root};

/// A project of one source file, and the PLC that runs it.
pub struct Plant {
    pub running: Option<Running>,
    pub project: Scratch,
    pub settings: String,
}

impl Deref for Plant {
    type Target = Running;

    fn deref(&self) -> &Running {
        self.running.as_ref().unwrap()
    }
}

/// The watchdog is generous, since the machine may be busy.
pub fn task(period: &str) -> String {
    format!("[[task]]\nname = 'main'\nperiod = '{period}'\nwatchdog = '20s'\nprograms = ['Main']\n")
}

pub fn server(map: &str) -> String {
    format!("[[server]]\nprotocol = 'modbus-tcp'\nendpoint = '0'\nwritable = true\nmap = [{map}]\n")
}

pub fn device(port: u16, points: &str) -> String {
    format!(
        "[[device]]\nname = 'rack'\nprotocol = 'modbus-tcp'\nendpoint = '{port}'\npoll = '5ms'\ntimeout = '20s'\n{points}\n"
    )
}

impl Plant {
    pub fn new(program: &str, settings: &str) -> Self {
        let project = Scratch::new(&[("main.st", program), ("stile.toml", settings)]);
        Self { running: None, project, settings: settings.to_owned() }
    }

    pub fn start(program: &str, settings: &str) -> Self {
        let mut plant = Self::new(program, &(task("2ms") + settings));
        plant.run("", "RUN: ");
        plant
    }

    /// Starts the process, after a kill if it runs, and waits for its log to say so much.
    #[track_caller]
    pub fn run(&mut self, arguments: &str, sign: &str) {
        self.running = None;
        self.running = Some(Running::start(self.project.path(), arguments));
        self.wait_for(sign);
    }

    /// Starts the process with `spy.c` in it and its clock so many `days` ahead, and gives the file of that.
    pub fn spied(&mut self, days: i64) -> File {
        let [library, numbers] = ["spy.so", "numbers"].map(|name| self.project.path().join(name));
        let source = root().join("tests/support/spy.c");
        Finished::of(Command::new("cc").args(["-shared", "-fPIC", "-O1", "-o"]).arg(&library).arg(source)).success();
        std::fs::write(&numbers, [0, 0, days * 86_400].map(i64::to_le_bytes).concat()).unwrap();
        let mut run = command(self.project.path(), "run --for 5m");
        self.running = Some(Running::of(run.env("LD_PRELOAD", library).env("SPY", &numbers)));
        self.wait_for("RUN: ");
        File::options().read(true).write(true).open(numbers).unwrap()
    }

    #[track_caller]
    pub fn end(&mut self) -> i32 {
        self.running.as_mut().unwrap().stop("TERM")
    }

    pub fn try_ctl(&self, arguments: &str) -> Finished {
        self.project.stile(&format!("ctl {arguments}"))
    }

    #[track_caller]
    pub fn ctl(&self, arguments: &str) -> String {
        self.try_ctl(arguments).success()
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, message: &str) {
        let finished = self.try_ctl(arguments);
        assert!(finished.status == 1 && finished.stderr.contains(message), "{arguments}: {finished:?}");
    }

    /// The values of one moment, between spaces.
    #[track_caller]
    pub fn get(&self, paths: &str) -> String {
        let lines = self.ctl(&format!("get {paths}"));
        lines.lines().map(|line| line.split_once(" = ").map_or(line, |(_, value)| value)).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn number(&self, path: &str) -> i64 {
        self.get(path).parse().unwrap()
    }

    #[track_caller]
    pub fn expect(&self, paths: &str, values: &str) {
        eventually(&format!("{paths} were {values}, and not {}", self.get(paths)), || self.get(paths) == values);
    }

    pub fn status(&self) -> serde_json::Value {
        serde_json::from_str(&self.ctl("status --json")).unwrap()
    }

    /// Waits for two whole scans.
    pub fn settle(&self) {
        let scans = || self.status()["scans"].as_u64().unwrap();
        let before = scans();
        eventually("it had scanned on", || scans() > before + 2);
    }

    /// Writes another version to a folder of its own, and gives the arguments that load it.
    pub fn version(&self, program: &str, settings: Option<&str>) -> &'static str {
        self.project.write(".next/main.st", program);
        self.project.write(".next/stile.toml", settings.map_or(self.settings.clone(), |own| task("2ms") + own));
        "load .next"
    }

    #[track_caller]
    pub fn load(&self, program: &str, options: &str) -> String {
        self.ctl(&format!("{} {options}", self.version(program, None)))
    }

    pub fn state_file(&self, name: &str) -> std::path::PathBuf {
        self.project.path().join(".stile").join(name)
    }

    pub fn set_text(&self, verb: &str, path: &str, text: &str) {
        Finished::of(command(self.project.path(), &format!("ctl {verb} {path}")).arg(text)).success();
    }
}
