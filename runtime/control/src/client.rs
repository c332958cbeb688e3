//! The asking end of the control socket.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;

use stile_syntax::Code;

use crate::store::folder::socket_in;
use crate::{Refusal, Reply, Request};

pub struct Client(BufReader<UnixStream>);

impl Client {
    pub fn connect(state: &Path) -> Result<Self, Refusal> {
        let shown = state.display();
        let stream = std::fs::File::open(state).and_then(|folder| UnixStream::connect(socket_in(state, &folder)));
        stream.map(|stream| Self(BufReader::new(stream))).map_err(|error| {
            let (message, advice) = match error.kind() {
                ErrorKind::NotFound | ErrorKind::ConnectionRefused => (
                    format!("no PLC is running with the state folder `{shown}`"),
                    "start one with `stile run`, go to its project's folder, or name its state folder with `--state`",
                ),
                ErrorKind::PermissionDenied => (
                    format!("this user may not operate the PLC in `{shown}`"),
                    "join the group that has that folder, and log in again",
                ),
                _ => {
                    (format!("the PLC in `{shown}` can't be reached: {error}"), "name its state folder with `--state`")
                }
            };
            Refusal::new(Code::NoPlc, message, advice)
        })
    }

    pub fn ask(&mut self, request: &Request) -> Reply {
        let mut exchange = || -> io::Result<Reply> {
            self.0.get_mut().write_all((serde_json::to_string(request)? + "\n").as_bytes())?;
            let mut line = String::new();
            self.0.read_line(&mut line)?;
            Ok(serde_json::from_str(&line)?)
        };
        exchange().unwrap_or_else(|error| {
            Err(match error.kind() {
                ErrorKind::InvalidData => mismatch(),
                _ => Refusal::new(
                    Code::NoPlc,
                    "the PLC has ended without an answer",
                    "see its log, or `stile ctl events`",
                ),
            })
        })
    }
}

pub(crate) fn mismatch() -> Refusal {
    Refusal::new(
        Code::NoPlc,
        "the PLC runs another version of Stile than this command",
        "use that version, or restart the PLC",
    )
}
