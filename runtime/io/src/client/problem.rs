//! What can go wrong with a request.

use std::io::{self, ErrorKind};

use tokio::time::Instant;
use tokio::time::error::Elapsed;

use crate::Device;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    /// What the program sees: the device's own code, or one of the negative ones here.
    pub code: i16,
    /// The same in plain words.
    pub text: String,
}

impl Problem {
    pub const SILENT: i16 = -1;
    const UNREACHABLE: i16 = -2;
    pub const CLOSED: i16 = -3;
    const GARBLED: i16 = -4;
    const BAD_VALUE: i16 = -5;

    pub fn silent(device: &Device) -> Self {
        Self { code: Self::SILENT, text: format!("no answer within {:?}", device.timeout) }
    }

    pub fn unreachable(text: String) -> Self {
        Self { code: Self::UNREACHABLE, text }
    }

    pub fn closed() -> Self {
        Self { code: Self::CLOSED, text: "it closed the connection".to_owned() }
    }

    pub fn garbled() -> Self {
        Self::garbled_as("its reply did not fit the request")
    }

    pub fn garbled_as(text: &str) -> Self {
        Self { code: Self::GARBLED, text: text.to_owned() }
    }

    pub fn bad_value(text: String) -> Self {
        Self { code: Self::BAD_VALUE, text }
    }

    /// The outcome of an exchange that had a time limit. A frame that makes no sense is `InvalidData`.
    pub fn of_exchange<T>(outcome: Result<io::Result<T>, Elapsed>, device: &Device) -> Result<T, Self> {
        outcome.map_err(|_| Self::silent(device))?.map_err(|error| match error.kind() {
            ErrorKind::InvalidData => Self::garbled(),
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => Self::closed(),
            _ => Self::unreachable(crate::stream::unreachable(&device.channel.endpoint, &error)),
        })
    }

    /// The same, with the request that was refused.
    pub fn of_refusal(self, request: impl std::fmt::Display) -> Self {
        Self { text: format!("it refuses to {request} ({})", self.text), ..self }
    }
}

#[derive(Debug)]
pub(crate) enum Failure {
    /// The device answered, and said no.
    Refused(Problem),
    /// There was no answer that can be trusted.
    Lost(Problem),
    /// A late reply may still come, so no values can be taken before this time.
    Unsettled(Instant),
    /// The PLC's state has changed, and the outputs must follow at once.
    Overtaken,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Lost(problem)
    }
}
