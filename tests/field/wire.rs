//! Frames, made from the protocols' descriptions alone.

pub fn bytes(hex: &str) -> Vec<u8> {
    let digits: Vec<u32> = hex.chars().filter_map(|digit| digit.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}

pub fn rtu(contents: &[u8]) -> Vec<u8> {
    let step = |crc: u16, _| if crc & 1 == 1 { crc >> 1 ^ 0xA001 } else { crc >> 1 };
    let crc = contents.iter().fold(0xFFFF, |crc, &byte| (0..8).fold(crc ^ u16::from(byte), step));
    [contents, &crc.to_le_bytes()].concat()
}

pub fn ascii(contents: &[u8]) -> Vec<u8> {
    let sum = contents.iter().fold(0_u8, |sum, &byte| sum.wrapping_sub(byte));
    format!(":{}\r\n", contents.iter().chain([&sum]).map(|byte| format!("{byte:02X}")).collect::<String>()).into()
}

/// What FINS puts in front on TCP.
pub fn envelope(kind: u8, error: u8, contents: &[u8]) -> Vec<u8> {
    [b"FINS", &(contents.len() as u32 + 8).to_be_bytes()[..], &[0, 0, 0, kind, 0, 0, 0, error], contents].concat()
}

pub fn take(stream: &mut impl std::io::Read, count: usize) -> Option<Vec<u8>> {
    let mut bytes = vec![0; count];
    stream.read_exact(&mut bytes).ok().map(|()| bytes)
}

/// The next envelope's kind, error and contents.
pub fn take_envelope(stream: &mut impl std::io::Read) -> Option<(u8, u8, Vec<u8>)> {
    let head = take(stream, 16)?;
    Some((head[11], head[15], take(stream, usize::from(u16::from_be_bytes([head[6], head[7]])) - 8)?))
}
