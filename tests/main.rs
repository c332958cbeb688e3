//! All of Stile's integration tests, as one binary.
//!
//! To add a test of the language, of a diagnostic, of a ladder element's code or of an optimisation, add a source file
//! to `language/`, `diagnostics/`, `elements/` or `optimiser/`.

#![allow(clippy::unwrap_used, clippy::panic, reason = "this is how a test fails")]

mod commands;
mod devices;
mod docs;
mod limits;
mod plants;
mod property;
mod server;
mod snapshots;
mod support;
mod tasks;
