//! The frames of a serial line: RTU, which is binary with a CRC, and ASCII, which is lines of hex digits with a sum.

use super::question::{IDENTIFY, Question};
use crate::Protocol;

const CRC: crc::Crc<u16> = crc::Crc::<u16>::new(&crc::CRC_16_MODBUS);
/// More bytes than this that make no frame are rubbish. The longest frame, in ASCII, has 513.
const MOST_KEPT: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Rtu,
    Ascii,
}

/// A unit, and a function code with its data.
pub(super) type Frame = (u8, Vec<u8>);

impl Framing {
    pub fn of(protocol: Protocol) -> Self {
        if protocol == Protocol::ModbusAscii { Self::Ascii } else { Self::Rtu }
    }

    pub fn encode(self, unit: u8, pdu: &[u8]) -> Vec<u8> {
        let bytes = [&[unit], pdu].concat();
        match self {
            Self::Rtu => [&bytes[..], &CRC.checksum(&bytes).to_le_bytes()].concat(),
            Self::Ascii => {
                let digits: String =
                    bytes.iter().chain([&sum(&bytes).wrapping_neg()]).map(|byte| format!("{byte:02X}")).collect();
                format!(":{digits}\r\n").into_bytes()
            }
        }
    }

    /// The first answer of `unit` to the question among the bytes, and where it ends. Noise before it is skipped.
    pub fn find_answer(self, bytes: &[u8], unit: u8, question: &Question) -> Option<(Vec<u8>, usize)> {
        if self == Self::Ascii {
            let is_answer = |((from, pdu), _): &(Frame, usize)| *from == unit && question.is_answered_by(pdu);
            return lines(bytes).find(is_answer).map(|((_, pdu), end)| (pdu, end));
        }
        for start in (0..bytes.len()).filter(|&start| bytes[start] == unit) {
            let Some(length) = question.answer_length(&bytes[start + 1..]) else { continue };
            // While an answer is still coming, what looks like a frame in its data is none.
            let end = start + length + 3;
            if let Some((_, pdu)) = checked(bytes.get(start..end)?) {
                return Some((pdu, end));
            }
        }
        None
    }

    /// Whether there is a reply of `unit` to any read among the bytes.
    pub fn has_values_from(self, bytes: &[u8], unit: u8) -> bool {
        match self {
            Self::Ascii => lines(bytes).any(|((from, pdu), _)| from == unit && pdu[0] <= 4),
            Self::Rtu => (0..bytes.len()).any(|start| match bytes[start..] {
                [from, 1..=4, count, ..] if from == unit => {
                    bytes.get(start..start + 5 + usize::from(count)).and_then(checked).is_some()
                }
                _ => false,
            }),
        }
    }

    /// Takes a whole request from the front of the bytes.
    pub fn take_first(self, bytes: &mut Vec<u8>) -> Option<Frame> {
        let (frame, end) = match self {
            Self::Ascii => lines(bytes).next()?,
            Self::Rtu => request_length(bytes).and_then(|end| Some((checked(bytes.get(..end)?)?, end)))?,
        };
        bytes.drain(..end);
        Some(frame)
    }

    /// Takes the request that ends the bytes, now that the line is silent. What came before it is noise, or the reply
    /// of another unit. A frame of no known form counts only if it is all of the last `burst` bytes.
    ///
    /// With no request there the bytes stay, since a USB adapter hands a frame over in pieces.
    pub fn take_last(self, bytes: &mut Vec<u8>, burst: usize) -> Option<Frame> {
        let is_whole = |&start: &usize| match request_length(&bytes[start..]) {
            // A frame without its last byte passes the check too, if that byte is 0.
            Some(length) if start + length == bytes.len() + 1 => false,
            length => length == Some(bytes.len() - start) || start + burst == bytes.len(),
        };
        let mut starts = (0..bytes.len()).filter(|_| self == Self::Rtu).filter(is_whole);
        starts.find_map(|start| checked(&bytes[start..])).inspect(|_| bytes.clear())
    }
}

/// Drops the oldest bytes, if there are more than any frame has.
pub(super) fn trim(bytes: &mut Vec<u8>) {
    bytes.drain(..bytes.len().saturating_sub(MOST_KEPT));
}

/// The length of the RTU request that starts with these bytes, if its function is known and they tell.
fn request_length(bytes: &[u8]) -> Option<usize> {
    Some(match *bytes.get(1)? {
        1..=6 => 8,
        15 | 16 => 9 + usize::from(*bytes.get(6)?),
        22 => 10,
        23 => 13 + usize::from(*bytes.get(10)?),
        IDENTIFY => 7,
        _ => return None,
    })
}

/// The contents of an RTU frame, if its CRC is right.
fn checked(frame: &[u8]) -> Option<Frame> {
    let (contents, crc) = frame.split_last_chunk()?;
    let [unit, pdu @ ..] = contents else { return None };
    (!pdu.is_empty() && CRC.checksum(contents).to_le_bytes() == *crc).then(|| (*unit, pdu.to_vec()))
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// Each sound ASCII frame among the bytes, and where it ends.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (Frame, usize)> {
    let decoded = |line: &[u8]| {
        let digits = line[line.iter().rposition(|&byte| byte == b':')? + 1..].strip_suffix(b"\r\n")?;
        let (pairs, []) = digits.as_chunks::<2>() else { return None };
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let contents = pairs.iter().map(|&[high, low]| Some((digit(high)? << 4 | digit(low)?) as u8));
        let contents: Vec<u8> = contents.collect::<Option<_>>()?;
        let [unit, ref pdu @ .., _] = contents[..] else { return None };
        (!pdu.is_empty() && sum(&contents) == 0).then(|| (unit, pdu.to_vec()))
    };
    let mut end = 0;
    bytes.split_inclusive(|&byte| byte == b'\n').filter_map(move |line| {
        end += line.len();
        Some((decoded(line)?, end))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Address;

    #[test]
    fn an_ascii_frame_has_the_standard_s_sum() {
        assert_eq!(Framing::Ascii.encode(0x11, &[3, 0, 0x6B, 0, 3]), b":1103006B00037E\r\n");
    }

    #[test]
    fn a_request_in_pieces_or_after_noise_is_found_once_it_is_whole() {
        for framing in [Framing::Rtu, Framing::Ascii] {
            for value in 0..=u8::MAX {
                let pdu = vec![16, 0, 1, 0, 1, 2, 7, value];
                let (mut bytes, mut found) = (vec![5, 3, 2, 0xFF], Vec::new());
                for byte in framing.encode(5, &pdu) {
                    bytes.push(byte);
                    let burst = bytes.len() - 4;
                    found.extend(framing.take_first(&mut bytes).or_else(|| framing.take_last(&mut bytes, burst)));
                }
                assert_eq!(found, [(5, pdu)]);
            }
        }
    }

    #[test]
    fn no_damage_to_an_answer_passes_or_panics() {
        let question = Question::read(Address::modbus("holding:0").unwrap(), 3);
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..100_000 {
            let framing = [Framing::Rtu, Framing::Ascii][round % 2];
            let pdu: Vec<u8> = [3, 6].into_iter().chain((0..6).map(|_| random.u8(..))).collect();
            let mut bytes = framing.encode(9, &pdu);
            assert_eq!(framing.find_answer(&bytes, 9, &question), Some((pdu.clone(), bytes.len())));
            let at = random.usize(..bytes.len());
            if random.bool() {
                bytes[at] ^= 1 << random.u8(..8)
            } else {
                bytes.truncate(at)
            }
            // A hex digit may change its case.
            assert!(framing.find_answer(&bytes, 9, &question).is_none_or(|(found, _)| found == pdu));

            let alphabet = [9, 3, 6, 15, 16, 23, 43, 0x83, 0, 0xFF, b':', b'0', b'F', b'\r', b'\n'];
            let mut noise: Vec<u8> =
                (0..random.usize(..40)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            framing.find_answer(&noise, 9, &Question::identify());
            framing.has_values_from(&noise, 9);
            framing.take_first(&mut noise);
            framing.take_last(&mut noise, at);
        }
    }
}
