//! Other people's implementations, which `scripts/test` installs, and a serial line to reach them over.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use super::{Scratch, eventually, root};

/// The command for a script in `tests/peers`.
pub fn peer(script: &str, arguments: &[&str]) -> Command {
    let folder = root().join("tests/peers");
    let mut command =
        Command::new(if script.ends_with(".py") { folder.join(".venv/bin/python") } else { "node".into() });
    command.arg(folder.join(script)).args(arguments).env("PYTHONDONTWRITEBYTECODE", "1");
    command
}

/// A process that ends with the test.
pub struct Background(Child);

impl Background {
    pub fn start(command: &mut Command) -> Self {
        let started = command.stdout(Stdio::piped()).spawn();
        Self(started.unwrap_or_else(|error| panic!("{command:?} did not start; scripts/test installs it: {error}")))
    }

    pub fn first_line(&mut self) -> String {
        BufReader::new(self.0.stdout.take().unwrap()).lines().next().expect("it ended with no word").unwrap()
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

/// Two ptys, joined as by a cable.
pub struct Cable {
    pub ends: [String; 2],
    socat: Option<Background>,
    _folder: Scratch,
}

impl Cable {
    pub fn new() -> Self {
        let folder = Scratch::new(&[]);
        let ends = ["a", "b"].map(|name| folder.path().join(name).display().to_string());
        let mut cable = Self { ends, socat: None, _folder: folder };
        cable.plug_in();
        cable
    }

    pub fn plug_in(&mut self) {
        let addresses = self.ends.clone().map(|end| format!("pty,rawer,link={end}"));
        self.socat = Some(Background::start(Command::new("socat").args(addresses)));
        eventually("socat had made its ptys", || self.ends.iter().all(|end| std::fs::exists(end).unwrap()));
    }

    /// Both ports vanish, as an adapter's does.
    pub fn unplug(&mut self) {
        self.ends.iter().for_each(|end| std::fs::remove_file(end).unwrap());
        self.socat = None;
    }

    /// The end that Stile is not given.
    pub fn far_end(&self) -> File {
        File::options().read(true).write(true).open(&self.ends[1]).unwrap()
    }
}
