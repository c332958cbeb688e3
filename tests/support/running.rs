//! A `stile run` in the background, and a bare Modbus client to talk to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// Long enough for a busy machine. It only bounds how long a failing test takes.
const PATIENCE: Duration = Duration::from_secs(30);

/// Waits until `holds` does.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

pub struct Running {
    child: Child,
    log: Arc<Mutex<String>>,
    reader: Option<JoinHandle<()>>,
}

impl Running {
    pub fn start(folder: &Path, arguments: &str) -> Self {
        Self::of(&mut super::command(folder, &format!("run --for 5m {arguments}")))
    }

    pub fn of(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (stderr, log) = (child.stderr.take().unwrap(), Arc::new(Mutex::new(String::new())));
        let shared = log.clone();
        let reader = std::thread::spawn(move || {
            BufReader::new(stderr).lines().for_each(|line| shared.lock().unwrap().push_str(&(line.unwrap() + "\n")));
        });
        Self { child, log, reader: Some(reader) }
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) {
        eventually(&format!("the log said {text:?}"), || self.log().contains(text));
    }

    /// The port of each server, once the PLC is running.
    #[track_caller]
    pub fn ports(&self) -> Vec<u16> {
        self.wait_for("RUN: ");
        self.log().lines().filter_map(|line| line.split_once("listening on 127.0.0.1:")?.1.parse().ok()).collect()
    }

    #[track_caller]
    pub fn client(&self) -> Client {
        Client::connect(self.ports()[0])
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// Sends a signal, and gives the exit status.
    #[track_caller]
    pub fn stop(&mut self, signal: &str) -> i32 {
        self.signal(signal);
        eventually("the process ended", || self.child.try_wait().unwrap().is_some());
        self.reader.take().unwrap().join().unwrap();
        self.child.wait().unwrap().code().unwrap_or(-1)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // A script must get the chance to end what it has started.
        if std::thread::panicking() && matches!(self.child.try_wait(), Ok(None)) {
            self.signal("TERM");
            std::thread::sleep(Duration::from_secs(3));
        }
        let _ = self.child.kill().and_then(|()| self.child.wait());
        if std::thread::panicking() {
            let _ = writeln!(std::io::stderr(), "the PLC's log:\n{}", self.log());
        }
    }
}

/// It sends any bytes at all, which a library would refuse to.
pub struct Client(pub TcpStream);

impl Client {
    pub fn connect(port: u16) -> Self {
        let stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(stream)
    }

    /// Sends a function code with its data, and gives the reply's.
    pub fn ask(&mut self, request: &[u8]) -> Vec<u8> {
        let length = (request.len() as u16 + 1).to_be_bytes();
        self.0.write_all(&[&[0x12, 0x34, 0, 0, length[0], length[1], 9], request].concat()).unwrap();
        let mut header = [0; 7];
        self.0.read_exact(&mut header).unwrap();
        assert_eq!((&header[..5], header[6]), (&[0x12, 0x34, 0, 0, 0][..], 9));
        let mut reply = vec![0; usize::from(header[5]) - 1];
        self.0.read_exact(&mut reply).unwrap();
        reply
    }

    #[track_caller]
    pub fn holding(&mut self, first: u16, count: u8) -> Vec<u16> {
        let [high, low] = first.to_be_bytes();
        let reply = self.ask(&[3, high, low, 0, count]);
        assert_eq!(reply[..2], [3, 2 * count]);
        reply[2..].chunks(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect()
    }

    #[track_caller]
    pub fn set(&mut self, register: u8, value: u16) {
        let request = [&[6, 0, register], &value.to_be_bytes()[..]].concat();
        assert_eq!(self.ask(&request), request);
    }
}
