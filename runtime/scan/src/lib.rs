//! The scan engine: a [`stile_jit::Machine`] and a [`Plan`] in, scans out.
//!
//! [`Plc`] scans on the real clock and [`Simulation`] on a virtual one, both through the same scanner. Drivers reach the
//! variables only through the ports of a [`ProcessImage`]. This crate knows nothing of protocols, files or terminals.

mod image;
mod packing;
mod plc;
mod recorder;
mod scanner;
mod simulation;
mod status;
mod watchdog;

pub use image::{Change, Earlier, InputPort, OutputPort, ProcessImage, QueueFull, SharedPort};
pub use plc::Plc;
pub use scanner::{Plan, Task};
pub use simulation::Simulation;
pub use status::{State, Status, Timing};
