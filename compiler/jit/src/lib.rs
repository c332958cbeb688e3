//! A [`stile_ir::Program`] in, a [`Machine`] out: IR → Cranelift → native code, with the arena that it works on.
//!
//! Native code never traps: it records a fault and returns. This crate sees only the IR, does no I/O, and knows nothing
//! of tasks or clocks. All of its `unsafe` code is in the `machine` module.

mod compile;
mod helpers;
#[allow(unsafe_code)]
mod machine;
mod target;
mod translate;

pub use compile::{Error, Listing, check, list};
pub use machine::{Alarm, Machine, Wait};
