//! What a server answers to a command, whatever carries it.

use stile_scan::State;

use super::frame::{self, Frame, Location};
use crate::server::{Denial, Tables, Unit, ascii};

type EndCode = u16;

const BUSY: EndCode = 0x0204;
const UNKNOWN_COMMAND: EndCode = 0x0401;
const TOO_LONG: EndCode = 0x1001;
const TOO_SHORT: EndCode = 0x1002;
const COUNT_MISMATCH: EndCode = 0x1003;
const BAD_AREA: EndCode = 0x1101;
const BAD_START: EndCode = 0x1103;
const BAD_END: EndCode = 0x1104;
const REPLY_TOO_LONG: EndCode = 0x110B;
const BAD_PARAMETER: EndCode = 0x110C;
const READ_ONLY: EndCode = 0x2101;
const WRONG_MODE: EndCode = 0x2203;
const NO_ACCESS_RIGHT: EndCode = 0x3001;

fn end_code(denial: Denial) -> EndCode {
    match denial {
        Denial::NoPoint => BAD_START,
        Denial::ReadOnly => READ_ONLY,
        Denial::BadValue => BAD_PARAMETER,
        Denial::Stopped => WRONG_MODE,
        Denial::Busy => BUSY,
    }
}

/// There is no reply to what is no command, nor to one that asks for none.
pub(super) async fn reply_to(bytes: &[u8], tables: &Tables) -> Option<Vec<u8>> {
    let asked = Frame::parse(bytes).filter(|frame| !frame.is_reply)?;
    let (end, data) =
        data(asked.command, asked.body, tables).await.map_or_else(|end| (end, Vec::new()), |data| (0, data));
    let body = [&end.to_be_bytes()[..], &data].concat();
    asked.wants_reply.then(|| Frame { is_reply: true, to: asked.from, from: asked.to, body: &body, ..asked }.bytes())
}

async fn data(command: u16, parameters: &[u8], tables: &Tables) -> Result<Vec<u8>, EndCode> {
    let unit = tables.first_unit();
    match (command, parameters) {
        (frame::READ, _) => match block(parameters)? {
            (from, count, []) => read(unit, from, count),
            _ => Err(TOO_LONG),
        },
        (frame::WRITE, _) => {
            let (to, count, data) = block(parameters)?;
            let each = if to.is_bit { 1 } else { 2 };
            if data.len() > 2 * to.table.most_written() as usize {
                return Err(TOO_LONG);
            }
            write(unit, to, Some(data).filter(|data| data.len() == each * count).ok_or(COUNT_MISMATCH)?).await
        }
        (frame::FILL, _) => match block(parameters)? {
            (to, ..) if to.is_bit => Err(BAD_AREA),
            (to, count, word @ [_, _]) => write(unit, to, &word.repeat(count)).await,
            (.., rest) => Err(if rest.len() < 2 { TOO_SHORT } else { TOO_LONG }),
        },
        (frame::READ_SEVERAL, _) => read_several(unit, parameters),
        // Some clients leave out the program's number and the mode.
        (frame::RUN, [] | [0xFF, 0xFF] | [0xFF, 0xFF, 2 | 4]) => switch(tables, true),
        (frame::STOP, [] | [0xFF, 0xFF]) => switch(tables, false),
        (frame::CPU_DATA, [] | [0 | 1]) => Ok(cpu_data(unit.name(), parameters.first().copied())),
        (frame::RUN | frame::STOP | frame::CPU_DATA, _) => Err(BAD_PARAMETER),
        (frame::STATUS, []) => Ok(status(tables.context.state())),
        (frame::CLOCK, []) => Ok(clock()),
        (frame::STATUS | frame::CLOCK, _) => Err(TOO_LONG),
        _ => Err(UNKNOWN_COMMAND),
    }
}

/// A location and a count of words or bits that lie within their area, and what follows them.
fn block(parameters: &[u8]) -> Result<(Location, usize, &[u8]), EndCode> {
    let (&[area, high, low, bit, more, count], rest) = parameters.split_first_chunk().ok_or(TOO_SHORT)?;
    let (at, count) = (location([area, high, low, bit])?, usize::from(u16::from_be_bytes([more, count])));
    if usize::from(at.word) + words(at, count) > at.table.size() as usize {
        Err(BAD_END)
    } else {
        Ok((at, count, rest))
    }
}

fn location(bytes: [u8; 4]) -> Result<Location, EndCode> {
    let at = Location::parse(bytes);
    match at.table.size() {
        0 => Err(BAD_AREA),
        size if u32::from(at.word) >= size || at.bit >= if at.is_bit { 16 } else { 1 } => Err(BAD_START),
        _ => Ok(at),
    }
}

/// How many words so many words or bits take.
fn words(from: Location, count: usize) -> usize {
    if from.is_bit && count > 0 { (usize::from(from.bit) + count).div_ceil(16) } else { count }
}

/// The items of a reply: two bytes for a word, and one for a bit.
fn items(from: Location, count: usize, cells: &[u16]) -> Vec<u8> {
    match from.is_bit {
        true => (usize::from(from.bit)..).take(count).map(|bit| (cells[bit / 16] >> (bit % 16) & 1) as u8).collect(),
        false => cells.iter().flat_map(|cell| cell.to_be_bytes()).collect(),
    }
}

fn read(unit: Unit<'_>, from: Location, count: usize) -> Result<Vec<u8>, EndCode> {
    if count > from.table.most_read() as usize * if from.is_bit { 2 } else { 1 } {
        return Err(REPLY_TOO_LONG);
    }
    Ok(items(from, count, &unit.read(from.table, from.word, words(from, count) as u16).map_err(end_code)?))
}

fn read_several(unit: Unit<'_>, parameters: &[u8]) -> Result<Vec<u8>, EndCode> {
    let (asked @ [_, ..], []) = parameters.as_chunks() else { return Err(TOO_SHORT) };
    if asked.len() > frame::MOST_SEVERAL {
        return Err(TOO_LONG);
    }
    let all: Vec<Location> = asked.iter().copied().map(location).collect::<Result<_, _>>()?;
    let cells = unit.read_all(all.iter().map(|at| (at.table, at.word, 1))).map_err(end_code)?;
    Ok(all
        .into_iter()
        .zip(cells)
        .flat_map(|(at, cell)| [vec![at.bytes()[0]], items(at, 1, &[cell])].concat())
        .collect())
}

async fn write(unit: Unit<'_>, to: Location, data: &[u8]) -> Result<Vec<u8>, EndCode> {
    let mut cells: Vec<(u16, u16)> =
        data.as_chunks().0.iter().map(|&word| (u16::from_be_bytes(word), u16::MAX)).collect();
    if to.is_bit {
        cells = vec![(0, 0); words(to, data.len())];
        for (bit, &value) in (usize::from(to.bit)..).zip(data) {
            let (cell, mask) = &mut cells[bit / 16];
            *cell |= u16::from(Some(value).filter(|&value| value <= 1).ok_or(BAD_PARAMETER)?) << (bit % 16);
            *mask |= 1 << (bit % 16);
        }
    }
    unit.write(to.table, to.word, cells).await.map(|()| Vec::new()).map_err(end_code)
}

fn switch(tables: &Tables, to_run: bool) -> Result<Vec<u8>, EndCode> {
    if !tables.server.remote_control {
        return Err(NO_ACCESS_RIGHT);
    }
    let (status, before) = (&tables.context.status, tables.context.state());
    if !(if to_run { status.start() } else { status.stop() }) {
        return Err(WRONG_MODE);
    }
    if to_run == (before == State::Stop) {
        tables.say(if to_run { "a client has started the PLC" } else { "a client has stopped the PLC" });
    }
    Ok(Vec::new())
}

/// The model and the version, and then what a PLC says of its memory and its units. A client may ask for either half.
fn cpu_data(name: &str, half: Option<u8>) -> Vec<u8> {
    const FIRST_HALF: usize = 92;
    let padded = |text: &str| ascii(&format!("{text:20}"), 20);
    let mut data = [padded(&format!("Stile {name}")), padded(env!("CARGO_PKG_VERSION"))].concat();
    data.resize(158, 0);
    // The words of the D area, and the number of E banks.
    (data[83], data[86]) = (0x80, 13);
    match half {
        None => data,
        Some(0) => data[..FIRST_HALF].to_vec(),
        Some(_) => data[FIRST_HALF..].to_vec(),
    }
}

/// Whether it runs, its mode, its fatal errors, and an empty message.
fn status(state: State) -> Vec<u8> {
    const PROGRAM_ERROR: u8 = 0x02;
    let head = match state {
        State::Starting | State::Run => [1, 2, 0],
        State::Stop => [0, 0, 0],
        State::Fault => [0, 2, PROGRAM_ERROR],
    };
    [&head[..], &[0; 7], &[b' '; 16]].concat()
}

/// The machine's local time.
fn clock() -> Vec<u8> {
    let now = jiff::Zoned::now();
    let parts = [(now.year() % 100) as i8, now.month(), now.day(), now.hour(), now.minute(), now.second()];
    let all = parts.into_iter().chain([now.weekday().to_sunday_zero_offset()]);
    all.map(|number| (number.unsigned_abs() / 10) << 4 | (number.unsigned_abs() % 10)).collect()
}
