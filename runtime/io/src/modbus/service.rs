//! What a server answers to a function code and its data, whatever carries them.

use tokio_modbus::bytes::Bytes;
use tokio_modbus::{ExceptionCode, Request};

use super::question::{EXCEPTION, IDENTIFY, IDENTITY};
use super::{counted, word};
use crate::Table;
use crate::server::{Denial, Unit};

/// Of the kinds of identification: one object by itself.
const ONE_OBJECT: u8 = 4;
/// That the basic objects are there, and can be read one by one too.
const CONFORMITY: u8 = 0x81;

pub(super) fn exception(function: u8, code: ExceptionCode) -> Vec<u8> {
    vec![function | EXCEPTION, code.into()]
}

impl From<Denial> for ExceptionCode {
    fn from(denial: Denial) -> Self {
        match denial {
            Denial::NoPoint | Denial::ReadOnly => Self::IllegalDataAddress,
            Denial::BadValue => Self::IllegalDataValue,
            Denial::Stopped => Self::ServerDeviceFailure,
            Denial::Busy => Self::ServerDeviceBusy,
        }
    }
}

/// `pdu` has at least a function code.
pub(super) async fn answer(unit: Unit<'_>, pdu: Vec<u8>) -> Vec<u8> {
    let function = pdu[0];
    match data(unit, pdu.into()).await {
        Ok(data) => [&[function], &data[..]].concat(),
        Err(code) => exception(function, code),
    }
}

async fn data(unit: Unit<'_>, pdu: Bytes) -> Result<Vec<u8>, ExceptionCode> {
    vet(&pdu)?;
    if pdu[0] == IDENTIFY {
        return identity(unit.name(), pdu[2], pdu[3]);
    }
    let read = |table: Table, first, count| Ok(counted(&unit.read(table, first, count)?, table.holds_bits()));
    let write = |table, first, cells: Vec<u16>| {
        unit.write(table, first, cells.into_iter().map(|cell| (cell, u16::MAX)).collect())
    };
    match Request::try_from(pdu.clone()).map_err(|_| ExceptionCode::IllegalDataValue)? {
        Request::ReadCoils(first, count) => return read(Table::Coil, first, count),
        Request::ReadDiscreteInputs(first, count) => return read(Table::Discrete, first, count),
        Request::ReadInputRegisters(first, count) => return read(Table::Input, first, count),
        Request::ReadHoldingRegisters(first, count) => return read(Table::Holding, first, count),
        Request::WriteSingleCoil(at, bit) => write(Table::Coil, at, vec![bit.into()]).await?,
        Request::WriteSingleRegister(at, cell) => write(Table::Holding, at, vec![cell]).await?,
        Request::WriteMultipleCoils(first, bits) => {
            write(Table::Coil, first, bits.iter().map(|&bit| bit.into()).collect()).await?;
        }
        Request::WriteMultipleRegisters(first, cells) => write(Table::Holding, first, cells.into()).await?,
        Request::MaskWriteRegister(at, kept, bits) => {
            unit.write(Table::Holding, at, vec![(bits, !kept)]).await?;
            return Ok(pdu[1..].to_vec());
        }
        Request::ReadWriteMultipleRegisters(first, count, at, cells) => {
            // If the read would be refused, nothing is written.
            read(Table::Holding, first, count)?;
            write(Table::Holding, at, cells.into()).await?;
            return read(Table::Holding, first, count);
        }
        _ => return Err(ExceptionCode::IllegalFunction),
    }
    Ok(pdu[1..5].to_vec())
}

/// Lets through only what tokio-modbus can decode, and gives the right exception for the rest.
fn vet(pdu: &[u8]) -> Result<(), ExceptionCode> {
    let [address, quantity, write_address, write_quantity] =
        [1, 3, 5, 7].map(|at| u32::from(word(pdu, at).unwrap_or(0)));
    let carries = |at: usize, bytes: u32| {
        pdu.get(at).map(|&count| u32::from(count)) == Some(bytes) && pdu.len() == at + 1 + bytes as usize
    };
    let (is_sound, quantity, most) = match pdu[0] {
        1 | 2 => (pdu.len() == 5, quantity, Table::Coil.most_read()),
        3 | 4 => (pdu.len() == 5, quantity, Table::Holding.most_read()),
        5 => (pdu.len() == 5 && matches!(quantity, 0 | 0xFF00), 1, 1),
        6 => (pdu.len() == 5, 1, 1),
        15 => (carries(5, quantity.div_ceil(8)), quantity, Table::Coil.most_written()),
        16 => (carries(5, quantity * 2), quantity, Table::Holding.most_written()),
        22 => (pdu.len() == 7, 1, 1),
        23 => (
            carries(9, write_quantity * 2) && (1..=121).contains(&write_quantity),
            quantity,
            Table::Holding.most_read(),
        ),
        IDENTIFY if pdu.get(1) == Some(&IDENTITY) => (matches!(pdu, [_, _, 1..=ONE_OBJECT, _]), 1, 1),
        _ => return Err(ExceptionCode::IllegalFunction),
    };
    if !is_sound || !(1..=most).contains(&quantity) {
        return Err(ExceptionCode::IllegalDataValue);
    }
    let end = (address + quantity).max(if pdu[0] == 23 { write_address + write_quantity } else { 0 });
    if end > Table::Holding.size() { Err(ExceptionCode::IllegalDataAddress) } else { Ok(()) }
}

/// The vendor, the product and the version, from `first` on.
fn identity(product: &str, kind: u8, first: u8) -> Result<Vec<u8>, ExceptionCode> {
    let objects = ["Stile", product, env!("CARGO_PKG_VERSION")];
    let wanted = match (kind, usize::from(first) < objects.len()) {
        (ONE_OBJECT, true) => first..first + 1,
        (ONE_OBJECT, false) => return Err(ExceptionCode::IllegalDataAddress),
        (_, is_known) => (if is_known { first } else { 0 })..objects.len() as u8,
    };
    let mut data = vec![IDENTITY, kind, CONFORMITY, 0, 0, wanted.len() as u8];
    for id in wanted {
        let text = crate::server::ascii(objects[usize::from(id)], 100);
        data.extend([id, text.len() as u8].into_iter().chain(text));
    }
    Ok(data)
}
