//! The field drivers: [`Device`]s that Stile polls and [`Server`]s that others poll, over Modbus and FINS.
//!
//! `client` and `server` hold what is the same for every protocol; `modbus` and `fins` hold the frames. The drivers run
//! on tokio, and reach the program only through the ports of the process image. Each puts the safe values in place by
//! itself whenever the PLC is not in RUN, so that does not depend on the scan thread. This crate knows nothing of source
//! text or of the project file.

mod address;
mod client;
mod config;
mod drivers;
mod encoding;
mod fins;
mod modbus;
mod padding;
#[allow(unsafe_code)]
mod rs485;
mod serial;
mod server;
mod stream;

pub use address::{Address, Table};
pub use client::Probe;
pub use config::{Channel, Device, Health, Input, Mapping, OnLoss, Output, Point, Protocol, Route, Safe, Server};
pub use drivers::{CannotListen, Drivers, Handover, Link, Log, Prepared, Severity};
pub use encoding::{Encoding, Format, Order};
pub use serial::Serial;
pub use stream::Traffic;
