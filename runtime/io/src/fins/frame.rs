//! A FINS frame, and the envelope that carries one over TCP.

use std::io;

use crate::Table;
use crate::stream::Stream;

pub(super) const READ: u16 = 0x0101;
pub(super) const WRITE: u16 = 0x0102;
pub(super) const FILL: u16 = 0x0103;
pub(super) const READ_SEVERAL: u16 = 0x0104;
pub(super) const RUN: u16 = 0x0401;
pub(super) const STOP: u16 = 0x0402;
pub(super) const CPU_DATA: u16 = 0x0501;
pub(super) const STATUS: u16 = 0x0601;
pub(super) const CLOCK: u16 = 0x0701;

/// The most addresses in one [`READ_SEVERAL`].
pub(super) const MOST_SEVERAL: usize = 167;
pub(super) const MOST_FRAME_BYTES: usize = 2012;
/// An area's code for its bits is that for its words without this bit.
const WORDS: u8 = 0x80;

/// A network, a node and a unit.
pub(super) type Place = [u8; 3];

pub(super) struct Frame<'a> {
    pub is_reply: bool,
    pub wants_reply: bool,
    pub to: Place,
    pub from: Place,
    /// The number that a reply shares with its command.
    pub sid: u8,
    pub command: u16,
    /// The parameters; or in a reply, the end code and the data.
    pub body: &'a [u8],
}

impl<'a> Frame<'a> {
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&[icf, _, _, dna, da1, da2, sna, sa1, sa2, sid, main, sub], body) = bytes.split_first_chunk()?;
        let (to, from, command) = ([dna, da1, da2], [sna, sa1, sa2], u16::from_be_bytes([main, sub]));
        Some(Self { is_reply: icf & 0x40 != 0, wants_reply: icf & 1 == 0, to, from, sid, command, body })
    }

    pub fn bytes(&self) -> Vec<u8> {
        let head = [if self.is_reply { 0xC0 } else { 0x80 }, 0, 2];
        [&head[..], &self.to, &self.from, &[self.sid], &self.command.to_be_bytes(), self.body].concat()
    }
}

/// A word, or one bit of it.
#[derive(Clone, Copy)]
pub(super) struct Location {
    pub table: Table,
    pub word: u16,
    pub is_bit: bool,
    pub bit: u8,
}

impl Location {
    pub fn parse([area, high, low, bit]: [u8; 4]) -> Self {
        Self { table: Table::Area(area | WORDS), word: u16::from_be_bytes([high, low]), is_bit: area & WORDS == 0, bit }
    }

    pub fn bytes(self) -> [u8; 4] {
        let code = if let Table::Area(code) = self.table { code } else { 0 };
        let [high, low] = self.word.to_be_bytes();
        [if self.is_bit { code & !WORDS } else { code }, high, low, self.bit]
    }
}

/// What goes in front on TCP: a kind, an error, and the contents.
pub(super) struct Envelope {
    pub kind: u32,
    pub error: u32,
    pub contents: Vec<u8>,
}

impl Envelope {
    /// The client's node, or 0 to ask for one.
    pub const HELLO: u32 = 0;
    /// The client's node, and the server's.
    pub const WELCOME: u32 = 1;
    pub const FRAME: u32 = 2;
    pub const COMPLAINT: u32 = 3;
    /// A PLC's test of an idle connection.
    pub const ALIVE: u32 = 6;

    pub const BAD_HEADER: u32 = 0x01;
    pub const TOO_LONG: u32 = 0x02;
    pub const UNSUPPORTED: u32 = 0x03;
    pub const NO_CONNECTION_FREE: u32 = 0x20;
    pub const ALREADY_CONNECTED: u32 = 0x21;
    pub const NODE_OUT_OF_RANGE: u32 = 0x23;
    pub const NODE_IN_USE: u32 = 0x24;
    pub const NO_NODE_FREE: u32 = 0x25;

    pub fn bytes(kind: u32, error: u32, contents: &[u8]) -> Vec<u8> {
        let head = [contents.len() as u32 + 8, kind, error].map(u32::to_be_bytes);
        [b"FINS", head.as_flattened(), contents].concat()
    }

    /// The next envelope, or else the error that its header deserves.
    pub async fn next(stream: &mut Stream) -> io::Result<Result<Self, u32>> {
        let number = |stream: &Stream, at: usize| u32::from_be_bytes([0, 1, 2, 3].map(|nth| stream.received[at + nth]));
        stream.receive_up_to(8).await?;
        let length = number(stream, 4) as usize;
        if !stream.received.starts_with(b"FINS") || length < 8 {
            return Ok(Err(Self::BAD_HEADER));
        }
        // A little over the limit is still a command, which gets an end code for its length.
        if length > 2 * MOST_FRAME_BYTES {
            return Ok(Err(Self::TOO_LONG));
        }
        stream.receive_up_to(8 + length).await?;
        let (kind, error) = (number(stream, 8), number(stream, 12));
        Ok(Ok(Self { kind, error, contents: stream.received.drain(..8 + length).skip(16).collect() }))
    }
}
