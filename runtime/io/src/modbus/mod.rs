//! Modbus, as a client and as a server.
//!
//! tokio-modbus decodes each request and reply, once its lengths have been checked here. The framing is Stile's own: the
//! crate has no ASCII, no time limits and no silence between frames, takes a late reply for the next one's, and panics
//! on some requests.

mod framing;
mod master;
mod mbap;
mod question;
mod service;
mod slave;

pub(crate) use master::Master;
pub(crate) use mbap::{Connection, serve_tcp};
pub(crate) use question::Question;
pub(crate) use slave::{serve_bus, serve_port};

/// The 16-bit number that starts at this byte.
fn word(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// A count of bytes, and then the cells: bits from the lowest of each byte up, or registers with their high byte first.
fn counted(cells: &[u16], are_bits: bool) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(1 + 2 * cells.len());
    bytes.push(0);
    match are_bits {
        true => {
            bytes.extend(cells.chunks(8).map(|bits| bits.iter().rfold(0, |all, &bit| all << 1 | u8::from(bit != 0))))
        }
        false => bytes.extend(cells.iter().flat_map(|cell| cell.to_be_bytes())),
    }
    bytes[0] = (bytes.len() - 1) as u8;
    bytes
}
