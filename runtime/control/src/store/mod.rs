//! The files in the state folder.

pub(crate) mod events;
pub(crate) mod folder;
pub(crate) mod programs;
pub(crate) mod retained;
pub(crate) mod vault;
