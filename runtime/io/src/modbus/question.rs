//! A client's request, and what counts as an answer to it.

use tokio_modbus::bytes::Bytes;
use tokio_modbus::{ExceptionCode, Response};

use super::{counted, word};
use crate::client::{Failure, Problem};
use crate::{Address, Table};

pub(super) const EXCEPTION: u8 = 0x80;
pub(super) const IDENTIFY: u8 = 43;
/// The kind of function 43 that reads a device's identification.
pub(super) const IDENTITY: u8 = 14;

/// A function code with its data.
pub(crate) struct Question(pub(super) Vec<u8>);

impl Question {
    fn new(function: u8, words: &[u16]) -> Self {
        Self([function].into_iter().chain(words.iter().flat_map(|word| word.to_be_bytes())).collect())
    }

    pub fn read(from: Address, count: u16) -> Self {
        let function = match from.table {
            Table::Coil => 1,
            Table::Discrete => 2,
            Table::Input => 4,
            Table::Holding | Table::Area(_) => 3,
        };
        Self::new(function, &[from.number, count])
    }

    /// Function 5 or 6 if there is one cell and `several` is not asked for, else 15 or 16.
    pub fn write(to: Address, cells: &[u16], several: bool) -> Self {
        let are_bits = to.table.holds_bits();
        match *cells {
            [bit] if are_bits && !several => Self::new(5, &[to.number, if bit == 0 { 0 } else { 0xFF00 }]),
            [cell] if !several => Self::new(6, &[to.number, cell]),
            _ => {
                let head = Self::new(if are_bits { 15 } else { 16 }, &[to.number, cells.len() as u16]);
                Self([head.0, counted(cells, are_bits)].concat())
            }
        }
    }

    /// Function 22, which gives the bits in `mask` their values in `bits`.
    pub fn write_bits(to: Address, mask: u16, bits: u16) -> Self {
        Self::new(22, &[to.number, !mask, bits])
    }

    /// Asks for the vendor, the product and the version.
    pub fn identify() -> Self {
        Self(vec![IDENTIFY, IDENTITY, 1, 0])
    }

    /// Whether its reply has values, and nothing to show which addresses they are from.
    pub fn is_read(&self) -> bool {
        self.0[0] <= 4
    }

    fn quantity(&self) -> usize {
        word(&self.0, 3).unwrap_or(0).into()
    }

    /// How long the answer is that starts with these bytes, as far as they tell. There is none if no answer starts so.
    pub(super) fn answer_length(&self, start: &[u8]) -> Option<usize> {
        let echo = |length: usize| start.iter().zip(&self.0[..length]).all(|(a, b)| a == b).then_some(length);
        let data = |count: usize| start.get(1).is_none_or(|&own| usize::from(own) == count).then_some(2 + count);
        match (self.0[0], start.first()) {
            (_, None) => Some(2),
            (asked, Some(&function)) if function == asked | EXCEPTION => Some(2),
            (asked, Some(&function)) if function != asked => None,
            (1 | 2, _) => data(self.quantity().div_ceil(8)),
            (3 | 4, _) => data(2 * self.quantity()),
            (22, _) => echo(7),
            (IDENTIFY, _) => {
                let objects = 0..start.get(6).copied().unwrap_or(0);
                Some(objects.fold(7, |end, _| end + 2 + start.get(end + 1).map_or(0, |&length| usize::from(length))))
            }
            _ => echo(5),
        }
    }

    pub(super) fn is_answered_by(&self, reply: &[u8]) -> bool {
        self.answer_length(reply) == Some(reply.len())
    }

    /// The cells in an answer. One to a write has none.
    pub fn cells(&self, answer: Vec<u8>) -> Result<Vec<u16>, Failure> {
        Ok(match decoded(answer)? {
            Response::ReadCoils(bits) | Response::ReadDiscreteInputs(bits) => {
                bits.into_iter().take(self.quantity()).map(u16::from).collect()
            }
            Response::ReadInputRegisters(cells) | Response::ReadHoldingRegisters(cells) => cells,
            _ => Vec::new(),
        })
    }

    /// What an answer to [`Self::identify`] says, each with its name.
    pub fn identity(answer: Vec<u8>) -> Result<Vec<(&'static str, String)>, Failure> {
        let Response::ReadDeviceIdentification(identity) = decoded(answer)? else { return Ok(Vec::new()) };
        let named = identity.device_id_objects.iter().filter_map(|object| {
            let name = *["vendor", "product", "version"].get(usize::from(object.id))?;
            Some((name, String::from_utf8_lossy(&object.value).into_owned()))
        });
        Ok(named.collect())
    }
}

fn decoded(answer: Vec<u8>) -> Result<Response, Failure> {
    let &[EXCEPTION..=u8::MAX, code] = &answer[..] else {
        return Response::try_from(Bytes::from(answer)).map_err(|_| Problem::garbled().into());
    };
    let problem = |text: String| Problem { code: code.into(), text };
    Err(match ExceptionCode::new(code) {
        ExceptionCode::GatewayPathUnavailable | ExceptionCode::GatewayTargetDevice => {
            Failure::Lost(problem("its gateway can't reach it".to_owned()))
        }
        known => Failure::Refused(problem(format!("exception {code:02X}, {}", known.to_string().to_lowercase()))),
    })
}
