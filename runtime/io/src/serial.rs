//! A serial port's settings, and its timing.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use tokio_serial::{ClearBuffer, DataBits, ErrorKind, Parity, SerialPort, SerialStream, StopBits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Serial {
    baud: u32,
    pub data_bits: u8,
    /// `N`, `E` or `O`.
    parity: char,
    stop_bits: u8,
    pub rs485: bool,
}

impl FromStr for Serial {
    /// What to write instead.
    type Err = &'static str;

    /// `19200 8N1`, with any spaces, commas or dashes between its parts.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const FORM: &str =
            "write the baud rate, 7 or 8 bits, N, E or O for the parity, and 1 or 2 stop bits: `19200 8N1`";
        let (baud, frame) = text.trim().split_once(|c: char| !c.is_ascii_digit()).ok_or(FORM)?;
        let frame: Vec<char> = frame.to_uppercase().chars().filter(|c| c.is_alphanumeric()).collect();
        let (Ok(baud @ 50..=12_000_000), &[data @ ('7' | '8'), parity @ ('N' | 'E' | 'O'), stop @ ('1' | '2')]) =
            (baud.parse(), &frame[..])
        else {
            return Err(FORM);
        };
        Ok(Self { baud, data_bits: data as u8 - b'0', parity, stop_bits: stop as u8 - b'0', rs485: false })
    }
}

impl fmt::Display for Serial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}{}", self.baud, self.data_bits, self.parity, self.stop_bits)
    }
}

impl Serial {
    /// How long so many characters take on the line.
    pub(crate) fn time_for(self, characters: usize) -> Duration {
        let bits = 1 + self.data_bits + u8::from(self.parity != 'N') + self.stop_bits;
        Duration::from_secs(u64::from(bits) * characters as u64) / self.baud
    }

    /// The silence that parts two RTU frames: three and a half characters, or 1.75 ms on a fast line.
    pub(crate) fn silence(self) -> Duration {
        if self.baud > 19_200 { Duration::from_micros(1750) } else { self.time_for(7) / 2 }
    }

    /// Opens a port for this process alone. The error says why not, in plain words.
    pub(crate) fn open(self, path: &str) -> Result<SerialStream, String> {
        let parity = match self.parity {
            'E' => Parity::Even,
            'O' => Parity::Odd,
            _ => Parity::None,
        };
        let builder = tokio_serial::new(path, self.baud)
            .data_bits(if self.data_bits == 7 { DataBits::Seven } else { DataBits::Eight })
            .parity(parity)
            .stop_bits(if self.stop_bits == 2 { StopBits::Two } else { StopBits::One });
        let port = SerialStream::open(&builder).map_err(|error| match error.kind() {
            ErrorKind::Io(std::io::ErrorKind::NotFound) => format!("there is no serial port {path}"),
            ErrorKind::Io(std::io::ErrorKind::PermissionDenied) => {
                format!("this user may not open {path}; add it to the port's group, which is usually dialout")
            }
            ErrorKind::NoDevice => format!("{path} is in use by another program, or unplugged ({error})"),
            _ => format!("{path} can't be opened as a serial port at {self}: {error}"),
        })?;
        if self.rs485 {
            crate::rs485::enable(&port).map_err(|error| {
                format!("{path} has no RS-485 mode ({error}); a USB adapter switches by itself, and needs no `rs485`")
            })?;
        }
        // What came while it was closed is old.
        port.clear(ClearBuffer::All).map_err(|error| format!("{path} can't be cleared: {error}"))?;
        Ok(port)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_silence_follows_the_settings() {
        let silence = |text: &str| text.parse::<Serial>().map(|serial| serial.silence().as_micros());
        assert_eq!(silence("9600 8E1"), Ok(4010));
        assert_eq!(silence("19200,8,n,1"), Ok(1822));
        assert_eq!(silence("115200-8N2"), Ok(1750));
        assert!(
            ["", "9600", "9600 9N1", "0 8N1", "8N1 9600", "9600 8N1x"].into_iter().all(|bad| silence(bad).is_err())
        );
    }
}
