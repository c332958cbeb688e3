//! The benchmark: `cargo bench`, or `cargo bench -- PART…` for some of its parts or workloads.
//!
//! Each figure stands beside a baseline from the same run. docs/performance.md has the method.

#![allow(
    clippy::unwrap_used,
    clippy::expect_used,
    clippy::panic,
    clippy::print_stdout,
    reason = "it reports by printing, and fails by panicking"
)]

mod compiling;
mod editing;
mod engine;
mod field;
mod process;
mod scanning;
mod station;
mod supervision;
mod timing;
#[path = "../support/web.rs"]
#[allow(dead_code, reason = "the tests use the rest")]
mod web;
mod workload;

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use stile_ir::{Slot, Variable};
use stile_project::{Options, Project, Purpose, Report};

fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let is_wanted = |name: &str| named.is_empty() || named.iter().any(|own| own == name);
    let mut workloads = workload::all();
    let parts = ["scanning", "compiling", "engine", "field", "timing", "station", "lsp", "supervision"]
        .into_iter()
        .chain(workloads.iter().map(|workload| workload.name));
    let parts: Vec<&str> = parts.collect();
    assert!(named.iter().all(|name| parts.contains(&name.as_str())), "the parts are {}", parts.join(", "));

    let scratch = tempfile::tempdir().unwrap();
    if is_wanted("compiling") {
        compiling::report(scratch.path());
    }
    if is_wanted("engine") {
        engine::report(scratch.path());
    }
    if is_wanted("field") {
        field::report(scratch.path());
    }
    if is_wanted("timing") {
        timing::report(scratch.path());
    }
    if is_wanted("station") {
        station::report(scratch.path());
    }
    if is_wanted("lsp") {
        editing::report(scratch.path());
    }
    if is_wanted("supervision") {
        supervision::report(scratch.path());
    }
    // Last, since it ties the process to one core.
    workloads.retain(|workload| is_wanted("scanning") || is_wanted(workload.name));
    if !workloads.is_empty() {
        scanning::report(&workloads, scratch.path());
    }
}

fn load(source: &str, period: Duration, scratch: &Path) -> Project {
    let (file, mut report) = (scratch.join("workload.st"), Report::default());
    std::fs::write(&file, source).unwrap();
    let project = Project::load(&[file], Options { purpose: Purpose::Control, period: Some(period) }, &mut report);
    project.unwrap_or_else(|| panic!("{}", report.take()[0].render(&report.sources, false)))
}

/// The command that builds a workload's C. Like Stile, it may not fuse a multiplication with an addition.
fn gcc(source: &str, binary: &Path) -> Command {
    let file = binary.with_extension("c");
    std::fs::write(&file, source).unwrap();
    let mut command = Command::new("gcc");
    command.args(["-O2", "-ffp-contract=off", &format!("-DFRAMES={}", scanning::FRAMES), "-o"]).arg(binary).arg(file);
    command
}

fn slots(variable: &Variable) -> Vec<Slot> {
    variable.slots().chain(variable.parts().flat_map(|part| slots(&part))).collect()
}

fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
