//! `stile check`.

use stile_project::Purpose;

use crate::terminal::{self, Paths, count};
use crate::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    paths: Paths,
    /// Fail if there is a warning
    #[arg(long)]
    deny_warnings: bool,
}

pub fn main(arguments: &Arguments) -> Outcome {
    let loaded = arguments.paths.load(Purpose::Test, None)?;
    let program = &loaded.project.program;
    stile_jit::check(program).map_err(terminal::cannot_start)?;
    if loaded.warnings > 0 && arguments.deny_warnings {
        terminal::note(format_args!("{}, and --deny-warnings allows none", count(loaded.warnings, "warning")));
        return Err(Failure::Error);
    }
    let warnings =
        if loaded.warnings > 0 { format!(", with {}", count(loaded.warnings, "warning")) } else { String::new() };
    terminal::results(|out| writeln!(out, "{} compiles{warnings}", loaded.project.name).map(Ok))
}
