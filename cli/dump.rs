//! `stile dump`.

use stile_jit::Listing;
use stile_project::Purpose;
use stile_syntax::{Code, closest, fold_case};

use crate::Outcome;
use crate::terminal::{self, Paths};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    paths: Paths,
    /// What to show
    #[arg(long, value_enum, default_value = "ir")]
    emit: Stage,
    /// Show only the code of this block
    #[arg(long, value_name = "NAME")]
    block: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// Stile's own intermediate code, optimised
    Ir,
    /// The same as Cranelift IR
    Clif,
    /// Instructions for this machine
    Asm,
    /// Instructions for a 64-bit ARM processor
    Aarch64,
    /// Each variable's place in memory
    Layout,
}

pub fn main(arguments: &Arguments) -> Outcome {
    let loaded = arguments.paths.load(Purpose::Control, None)?;
    let program = &loaded.project.program;
    let mut functions = program.all_functions();
    if let Some(name) = &arguments.block {
        let meant = closest(name, functions.iter().map(|&function| program[function].block.as_str()));
        functions.retain(|&function| fold_case(&program[function].block) == fold_case(name));
        if functions.is_empty() {
            let advice = meant.map_or("name a program, a function or a function block".to_owned(), |meant| {
                format!("did you mean `{meant}`?")
            });
            return Err(terminal::fail(
                Code::Undeclared,
                format!("the project has no block `{name}` with code"),
                advice,
            ));
        }
    }
    let listed = |listing| stile_jit::list(program, &functions, listing);
    let parts: Result<Vec<String>, _> = match arguments.emit {
        Stage::Ir => Ok(functions.iter().map(|&function| program.print(function, &loaded.report.sources)).collect()),
        Stage::Clif => listed(Listing::Clif),
        Stage::Asm => listed(Listing::Assembly),
        Stage::Aarch64 => listed(Listing::Aarch64),
        Stage::Layout => Ok(vec![program.print_layout()]),
    };
    let text = parts.map_err(terminal::cannot_start)?.join("\n");
    terminal::results(|out| out.write_all(text.as_bytes()).map(Ok))
}
