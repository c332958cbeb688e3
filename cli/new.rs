//! `stile new`.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use stile_syntax::Code;

use crate::{Outcome, terminal};

/// Each file under `ladder/`, by its path from there.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/plants.rs"));

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to make; if it exists, it must be empty
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The project to start from
    #[arg(long, value_name = "PROJECT", default_value = "motor-starter")]
    #[arg(value_parser = PossibleValuesParser::new(projects()))]
    from: String,
}

pub fn main(Arguments { folder, from }: &Arguments) -> Outcome {
    let shown = folder.display();
    // Hidden entries aside, so that a project can be started in a fresh git repository.
    let is_taken = folder
        .read_dir()
        .is_ok_and(|mut entries| entries.any(|entry| entry.is_ok_and(|entry| !is_hidden(&entry.path()))));
    if is_taken {
        return Err(terminal::fail(
            Code::Unreadable,
            format!("`{shown}` is not empty"),
            "name a new folder, so that nothing is overwritten",
        ));
    }
    copy(from, folder).map_err(|cause| {
        terminal::fail(
            Code::Unreadable,
            format!("`{shown}` can't be written: {cause}"),
            "name a folder that you may write",
        )
    })?;
    let path = if shown.to_string().contains(' ') { format!("'{shown}'") } else { shown.to_string() };
    terminal::results(|out| {
        writeln!(out, "Made {path} from {from}. Try:\n\n    stile test {path}\n    stile run {path} --simulate").map(Ok)
    })
}

fn projects() -> BTreeSet<&'static str> {
    FILES.iter().filter_map(|(path, _)| Some(path.split_once('/')?.0)).collect()
}

fn copy(project: &str, to: &Path) -> io::Result<()> {
    for (path, contents) in FILES {
        let Ok(target) = Path::new(path).strip_prefix(project).map(|within| to.join(within)) else { continue };
        target.parent().into_iter().try_for_each(std::fs::create_dir_all)?;
        std::fs::write(target, contents)?;
    }
    Ok(())
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}
