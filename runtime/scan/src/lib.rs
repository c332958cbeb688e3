//! The scan engine: a [`stile_jit::Machine`] and a [`Plan`] in, scans out.
//!
//! [`Plc`] scans on the real clock and [`Simulation`] on a virtual one, both through the same scanner. Drivers reach the
//! variables only through the ports of a [`ProcessImage`], and operators through an [`Errand`]. This crate knows
//! nothing of protocols, files or terminals.

mod clock;
mod engine;
mod errand;
mod image;
mod keeper;
mod packing;
mod plc;
mod recorder;
mod scanner;
mod sentry;
mod simulation;
mod spread;
mod status;
mod tuning;
mod watchdog;

pub use engine::{Engine, Forced, Stage};
pub use errand::Errand;
pub use image::{Change, Earlier, InputPort, OutputPort, ProcessImage, QueueFull, SharedPort};
pub use keeper::Snapshot;
pub use plc::{Plc, Watch};
pub use scanner::{Plan, Task};
pub use sentry::{Bound, Limit, Lookout, News, Rule, Sentry};
pub use simulation::Simulation;
pub use spread::Spread;
pub use status::{Hold, State, Status, Timing};
pub use tuning::Tuning;
