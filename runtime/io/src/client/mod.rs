//! What every client does, whatever its protocol: it polls a device, and trades its points with the process image.

mod batch;
mod inputs;
mod line;
mod outputs;
mod poller;
mod probe;
mod problem;

mod reads;
mod round;
mod writes;

pub(crate) use line::Line;
pub(crate) use poller::Poller;
pub use probe::Probe;
pub(crate) use problem::{Failure, Problem};
