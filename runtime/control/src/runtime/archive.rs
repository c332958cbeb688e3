//! The stored programs: which to start with, and keeping them on the disk.

use std::path::Path;

use stile_ir::Pins;

use super::alarms::Trouble;
use super::{Runtime, on_disk};
use crate::Refusal;
use crate::store::programs::{self, Programs, Stored, fingerprint};
use crate::store::vault::{Found, Vault};
use crate::version::{Site, Version};

pub(super) struct Archive {
    vault: Vault,
    pub programs: Programs,
    /// Whether the disk is yet to get them.
    pub is_due: bool,
    /// Whether the file is no good, and is to be kept when it is replaced.
    is_damaged: bool,
}

/// The program to start with.
pub(super) struct Choice {
    pub version: Version,
    pub archive: Archive,
    /// Why it is this one, if that is not plain.
    pub remark: Option<String>,
}

fn describe(Stored { origin, .. }: &Stored) -> String {
    let who = origin.by.as_ref().map(|user| format!(" by {user}")).unwrap_or_default();
    format!("the program that was loaded{who} from {} at {}", origin.from, origin.loaded)
}

pub(super) fn choose(site: &Site, folder: &Path, resumes: bool) -> Result<Choice, Refusal> {
    let (vault, read) = (programs::vault(folder), site.read());
    let seen = read.as_ref().ok().map(|bundle| fingerprint(bundle, site.purpose));
    let is_in_files = |stored: &Stored| seen == Some(fingerprint(&stored.files, site.purpose));
    let (stored, damage) = match Programs::read(&vault) {
        Found::Nothing => (None, None),
        Found::Latest(programs) => (Some(programs), None),
        Found::Previous(programs, problem) => {
            (Some(programs), Some(format!("{problem}, so this is the program of an earlier load")))
        }
        Found::Unusable(problem) => (None, Some(format!("{problem}, so this is the program in the files"))),
    };
    let is_damaged = damage.is_some();
    let mut doubt = damage.or_else(|| stored.as_ref()?.doubt.clone());
    if let Some(programs) = stored.clone().filter(|programs| resumes || seen.is_some() && programs.seen == seen) {
        let last = describe(&programs.current);
        if let Ok(version) = site.compile(programs.current.clone(), Pins::default()) {
            let remark = format!("this is {last}, and not that in the files; `stile ctl load` loads those");
            let remark = (!is_in_files(&programs.current)).then_some(remark);
            let archive = Archive { vault, programs: Programs { doubt, ..programs }, is_due: is_damaged, is_damaged };
            return Ok(Choice { version, archive, remark });
        }
        doubt = Some(format!("{last} does not compile now, so this is the one in the files"));
    }
    let (from, previous) = (stile_project::in_full(&site.paths), stored.map(|programs| programs.current));
    let last = previous.as_deref().filter(|last| doubt.is_none() && !is_in_files(last)).map(describe);
    let version = read.and_then(|bundle| site.compile(Stored::new(bundle, from, None), Pins::default()));
    let version = version.map_err(|Refusal(mut passages)| {
        passages.extend(
            last.iter().map(|last| format!("The files have changed since the last load. `--resume` runs {last}.")),
        );
        Refusal(passages)
    })?;
    let remark = match last {
        Some(last) => Some(format!(
            "the files have changed since the last load, so they run in place of {last}; `stile ctl rollback` returns to that"
        )),
        None => (resumes && previous.is_none() && !is_damaged)
            .then(|| "no program is stored yet, so this is the one in the files".to_owned()),
    };
    let is_due = resumes || previous.is_some() || is_damaged;
    let programs = Programs { current: version.stored.clone(), previous, seen, doubt };
    Ok(Choice { version, archive: Archive { vault, programs, is_due, is_damaged }, remark })
}

impl Runtime {
    /// The answer is whether the disk has them.
    pub(super) async fn store_programs(&self) -> bool {
        let mut archive = self.archive.lock().await;
        if archive.is_due {
            let (vault, programs, is_damaged) =
                (archive.vault.clone(), archive.programs.clone(), std::mem::take(&mut archive.is_damaged));
            let write = move || {
                if is_damaged {
                    // The doubt has been told, whether or not it can be kept.
                    let _ = vault.keep("damaged");
                }
                // The next start must not take what is there for the latest.
                programs.write(&vault).inspect_err(|_| vault.spoil())
            };
            archive.is_due = !self.note_write(Trouble::ProgramUnsaved, "the program", on_disk(write).await);
        }
        !archive.is_due
    }

    /// An operator has started the program that runs, and so vouches for it.
    pub(super) async fn end_doubt(&self) {
        if self.clear(Trouble::OtherProgram) {
            let mut archive = self.archive.lock().await;
            (archive.programs.doubt, archive.is_due) = (None, true);
            drop(archive);
            self.store_programs().await;
        }
    }
}
