//! `stile completions` and `stile manual`, which a package is made with.

use std::path::PathBuf;

use clap::CommandFactory;
use stile_syntax::Code;

use crate::{Outcome, terminal};

#[derive(clap::Args)]
pub struct Completions {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

#[derive(clap::Args)]
pub struct Manual {
    /// The folder to write the pages to
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

pub fn completions(arguments: &Completions) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::Arguments::command(), "stile", &mut script);
    terminal::results(|out| out.write_all(&script).map(Ok))
}

pub fn manual(Manual { folder }: &Manual) -> Outcome {
    let written =
        std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(crate::Arguments::command(), folder));
    written.map_err(|cause| {
        terminal::fail(
            Code::Unreadable,
            format!("`{}` can't be written: {cause}", folder.display()),
            "name a folder that you may write",
        )
    })
}
