//! A client's command, and what its reply means.

use super::frame::{self, Location};
use crate::Address;
use crate::client::{Failure, Problem};

/// From this many equal words on, a block is filled and not written.
const LEAST_FILLED: usize = 8;
/// The bits of an end code that are about the command. Two of the others tell of the CPU's own troubles.
const VERDICT: u16 = 0x7F3F;

const END_CODES: [(u16, &str); 15] = [
    (0x0205, "no answer from the node"),
    (0x0401, "unknown command"),
    (0x1001, "command too long"),
    (0x1002, "command too short"),
    (0x1003, "the count does not match the data"),
    (0x1101, "no such area"),
    (0x1103, "bad start address"),
    (0x1104, "bad end address"),
    (0x110B, "reply too long"),
    (0x110C, "bad parameter"),
    (0x2002, "protected"),
    (0x2101, "read-only"),
    (0x2102, "protected"),
    (0x2203, "not in this mode"),
    (0x3001, "no access right"),
];

pub(crate) struct Command {
    pub(super) code: u16,
    pub(super) parameters: Vec<u8>,
}

fn location(at: Address) -> [u8; 4] {
    Location { table: at.table, word: at.number, is_bit: at.bit.is_some(), bit: at.bit.unwrap_or(0) }.bytes()
}

impl Command {
    pub const MOST_SEVERAL: usize = frame::MOST_SEVERAL;

    fn at(code: u16, at: Address, count: usize, data: impl IntoIterator<Item = u8>) -> Self {
        Self { code, parameters: location(at).into_iter().chain((count as u16).to_be_bytes()).chain(data).collect() }
    }

    pub fn read(from: Address, count: u16) -> Self {
        Self::at(frame::READ, from, count.into(), [])
    }

    pub fn read_several(words: &[Address]) -> Self {
        Self { code: frame::READ_SEVERAL, parameters: words.iter().copied().flat_map(location).collect() }
    }

    /// Writes words; or, if the address has a bit, a row of bits from there on.
    pub fn write(to: Address, cells: &[u16]) -> Self {
        match cells {
            _ if to.bit.is_some() => Self::at(frame::WRITE, to, cells.len(), cells.iter().map(|&bit| bit as u8)),
            [first, rest @ ..] if cells.len() >= LEAST_FILLED && rest.iter().all(|cell| cell == first) => {
                Self::at(frame::FILL, to, cells.len(), first.to_be_bytes())
            }
            _ => Self::at(frame::WRITE, to, cells.len(), cells.iter().flat_map(|cell| cell.to_be_bytes())),
        }
    }

    /// To the MONITOR mode, in which a PLC runs and still takes writes; or else to PROGRAM.
    pub fn switch(to_run: bool) -> Self {
        match to_run {
            true => Self { code: frame::RUN, parameters: vec![0xFF, 0xFF, 2] },
            false => Self { code: frame::STOP, parameters: vec![0xFF, 0xFF] },
        }
    }

    /// The commands that ask a PLC about itself.
    pub fn enquiries() -> [Self; 3] {
        // The first half of the CPU's data has its model and version.
        [(frame::CPU_DATA, vec![0]), (frame::STATUS, vec![]), (frame::CLOCK, vec![])]
            .map(|(code, parameters)| Self { code, parameters })
    }

    /// Whether this end code and data can be the reply.
    pub(super) fn is_answered_by(&self, body: &[u8]) -> bool {
        let Some((&end, data)) = body.split_first_chunk() else { return false };
        match (self.code, &self.parameters[..]) {
            _ if u16::from_be_bytes(end) & VERDICT != 0 || end[0] >= 0x80 => true,
            (frame::READ, &[.., high, low]) => data.len() == 2 * usize::from(u16::from_be_bytes([high, low])),
            (frame::READ_SEVERAL, asked) => {
                4 * data.len() == 3 * asked.len() && data.iter().step_by(3).eq(asked.iter().step_by(4))
            }
            (frame::CPU_DATA, _) => data.len() >= 40,
            (frame::STATUS, _) => data.len() >= 6,
            (frame::CLOCK, _) => data.len() >= 6,
            _ => data.is_empty(),
        }
    }

    /// The words in a reply. One to a write has none.
    pub fn cells(&self, reply: &[u8]) -> Result<Vec<u16>, Failure> {
        let each = if self.code == frame::READ_SEVERAL { 3 } else { 2 };
        Ok(data(reply)?.chunks_exact(each).map(|item| u16::from_be_bytes([item[each - 2], item[each - 1]])).collect())
    }

    /// What the reply to one of [`Self::enquiries`] says, each with its name.
    pub fn facts(&self, reply: &[u8]) -> Result<Vec<(&'static str, String)>, Failure> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).replace('\0', " ").trim().to_owned();
        Ok(match (self.code, data(reply)?) {
            (frame::CPU_DATA, data) => vec![("model", text(&data[..20])), ("version", text(&data[20..40]))],
            (frame::STATUS, &[_, mode, a, b, c, d, ..]) => {
                let mode = [(0, "PROGRAM"), (2, "MONITOR"), (4, "RUN")].into_iter().find(|&(code, _)| code == mode);
                let errors = format!("fatal {a:02X}{b:02X}, others {c:02X}{d:02X}");
                vec![("mode", mode.map_or("unknown", |(_, name)| name).to_owned()), ("errors", errors)]
            }
            (_, &[year, month, day, hour, minute, second, ..]) => {
                vec![("clock", format!("20{year:02X}-{month:02X}-{day:02X} {hour:02X}:{minute:02X}:{second:02X}"))]
            }
            _ => Vec::new(),
        })
    }
}

/// What follows the end code, if that says that the command succeeded.
fn data(reply: &[u8]) -> Result<&[u8], Failure> {
    let (&end, data) = reply.split_first_chunk().ok_or_else(Problem::garbled)?;
    let (code, is_from_relay) = (u16::from_be_bytes(end) & VERDICT, end[0] >= 0x80);
    let meaning = END_CODES.iter().find(|&&(known, _)| known == code).map(|(_, meaning)| format!(", {meaning}"));
    let text = format!("end code {code:04X}{}", meaning.unwrap_or_default());
    match code >> 8 {
        0 if code == 0 && !is_from_relay => Ok(data),
        // The errors of the nodes and the networks on the way.
        kind if is_from_relay || matches!(kind, 1..=3 | 5) => {
            Err(Failure::Lost(Problem { code: code as i16, text: format!("FINS can't reach it ({text})") }))
        }
        _ => Err(Failure::Refused(Problem { code: code as i16, text })),
    }
}
