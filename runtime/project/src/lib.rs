//! Paths in, a [`Project`] out: the compiled program, with its tasks, devices and servers from `stile.toml`.
//!
//! This is the one crate that reads files. It runs nothing and prints nothing: what is wrong goes into a [`Report`].

mod channels;
mod devices;
mod files;
mod health;
mod input;
mod load;
mod point_list;
mod points;
mod reader;
mod servers;
mod settings;
mod sheet;
mod tasks;
mod watch;

pub use input::Script;
pub use load::{Options, Project, Purpose, Report, compile};
pub use settings::parse_duration;
pub use watch::Shown;
