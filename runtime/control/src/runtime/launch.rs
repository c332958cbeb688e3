//! The start of a runtime: which program it runs, with which values, and in which state.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use stile_io::{Drivers, Handover, Severity};
use stile_ir::Pins;
use stile_project::{Purpose, Start};
use stile_scan::{Plc, ProcessImage, Stage, Status};
use stile_syntax::Code;
use tokio::sync::{Notify, RwLock};

use super::alarms::Trouble;
use super::retention::Saver;
use super::states::Mode;
use super::{Archive, Console, Current, Logger, Runtime};
use crate::store::events::Events;
use crate::store::folder::{Folder, files_in};
use crate::store::programs::{self, Programs, Stored, fingerprint};
use crate::store::vault::Found;
use crate::version::{Site, Version};
use crate::{Refusal, socket};

pub struct Launch {
    pub paths: Vec<PathBuf>,
    /// By default, `.stile` in the project's folder.
    pub state: Option<PathBuf>,
    pub is_simulated: bool,
    /// Whether a stored program runs even if the files have changed since it was loaded.
    pub resumes: bool,
    /// Each endpoint, or device's name, with the one that takes its place.
    pub endpoints: Vec<(String, String)>,
    pub console: Arc<dyn Console>,
}

/// The program to start with.
struct Choice {
    version: Version,
    archive: Archive,
    /// Why it is this one, if that is not plain.
    remark: Option<String>,
    /// Why it may not be the one that was last loaded.
    doubt: Option<String>,
}

impl Launch {
    /// Starts the PLC, once each device has answered or failed to. If `interrupted` ends first, with a reason, the devices
    /// get their safe values and there is no runtime.
    pub async fn start(self, interrupted: impl Future<Output = &'static str>) -> Result<Option<Arc<Runtime>>, Refusal> {
        let purpose = if self.is_simulated { Purpose::Simulate } else { Purpose::Control };
        let home = stile_project::home(&self.paths);
        let state = self.state.unwrap_or_else(|| home.join(".stile"));
        let (site, files) = (
            Site { paths: self.paths, purpose, folder: home, endpoints: self.endpoints },
            files_in(&state, self.is_simulated),
        );
        // A folder is made only for a project that compiles.
        let taken = state.is_dir().then(|| Folder::take(&state, self.is_simulated)).transpose()?;
        let Choice { version, archive, remark, doubt } = choose(&site, &files, self.resumes)?;
        version.warnings.iter().for_each(|warning| self.console.print(warning));
        if let (Some(misfit), None) = (version.misfits.first(), &version.stored.origin.by) {
            return Err(Refusal::new(Code::BadSetting, "an `--endpoint` does not fit this project", misfit));
        }
        let (folder, listener) = taken.map_or_else(|| Folder::take(&state, self.is_simulated), Ok)?;
        let logger =
            Arc::new(Logger { console: self.console, events: Events::open(&files).map_err(Refusal::of_system)? });
        remark.iter().for_each(|remark| logger.say(Severity::Warning, None, remark));

        let (project, mut code) = (&version.project, version.code(Vec::new())?);
        let (saver, trouble) = Saver::restore(&files, &version, code.machine.arena_mut(), &logger);
        let (status, mode) = (Arc::new(Status::default()), Mode::read(&files));
        let stop = match project.operation.start {
            _ if matches!(trouble, Some((Trouble::NoRetainedData, _))) => Some("it has no retained data"),
            _ if doubt.is_some() => Some("this may not be the program that was last loaded; `stile ctl start` runs it"),
            Start::Stop => Some("the project starts so; `stile ctl start` runs it"),
            Start::Last if !mode.was_running() => Some("it was not left in RUN; `stile ctl start` runs it"),
            Start::Run | Start::Last => None,
        };
        if stop.is_some() {
            status.stop();
        }
        let lockout = matches!(trouble, Some((Trouble::NoRetainedData, _))).then(|| status.hold());

        let sink = logger.clone();
        let drivers = Drivers::new(status.clone(), Arc::new(move |severity, line| sink.say(severity, None, &line)));
        let mut image = ProcessImage::default();
        drivers.commit(version.prepare(&drivers, &mut image, code.machine.arena(), Handover::First).await?);
        if self.is_simulated && project.plan.model.is_empty() {
            logger.say(
                Severity::Warning,
                None,
                "there is no program under model/, so nothing stands in for the devices",
            );
        }
        tokio::select! {
            () = drivers.first_answers() => {}
            reason = interrupted => {
                logger.say(Severity::Info, None, &format!("STOP: {reason}; the outputs take their safe values"));
                drivers.stop().await;
                logger.events.flush().await;
                return Ok(None);
            }
        }

        let (changed, tuning) = (Arc::new(Notify::new()), project.operation.tuning);
        let (wake_drivers, wake_runtime) = (drivers.waker(), changed.clone());
        let on_change = move || {
            wake_drivers();
            wake_runtime.notify_one();
        };
        let stage = Stage::new(code, project.program.outline(), project.plan.clone(), image);
        let (plc, watch, refusals) = match Plc::start(stage, status.clone(), tuning, on_change) {
            Ok(started) => started,
            Err(cause) => {
                drivers.stop().await;
                return Err(Refusal::of_system(cause));
            }
        };
        let version = Arc::new(version);
        let runtime = Arc::new(Runtime {
            site,
            folder,
            logger,
            alarms: Mutex::default(),
            status,
            plc,
            tuning,
            drivers,
            latest: Mutex::new(version.clone()),
            current: RwLock::new(Current { version, forces: Vec::new(), _watch: watch }),
            changing: tokio::sync::Mutex::default(),
            archive: archive.into(),
            saver: saver.into(),
            lockout: Mutex::new(lockout),
            told: Mutex::default(),
            mode: mode.into(),
            changed,
        });
        let untuned = refusals.into_iter().enumerate().map(|(nth, text)| (Trouble::Untuned(nth), text));
        for (trouble, text) in trouble.into_iter().chain(doubt.map(|text| (Trouble::OtherProgram, text))).chain(untuned)
        {
            runtime.raise(trouble, text);
        }
        stop.into_iter().for_each(|reason| runtime.tell_stop(reason));
        tokio::spawn(runtime.clone().follow_state());
        tokio::spawn(runtime.clone().keep_saving());
        tokio::spawn(socket::serve(listener, runtime.clone()));
        Ok(Some(runtime))
    }
}

fn choose(site: &Site, files: &Path, resumes: bool) -> Result<Choice, Refusal> {
    let (vault, read) = (programs::vault(files), site.read());
    let seen = read.as_ref().ok().map(|bundle| fingerprint(bundle, site.purpose));
    let (stored, mut doubt) = match Programs::read(&vault) {
        Found::Nothing => (None, None),
        Found::Latest(programs) => (Some(programs), None),
        Found::Previous(programs, problem) => {
            (Some(programs), Some(format!("{problem}, so this is the program of an earlier load")))
        }
        Found::Unusable(problem) => (None, Some(format!("{problem}, so this is the program in the files"))),
    };
    let describe = |Stored { origin, .. }: &Stored| {
        let who = origin.by.as_ref().map(|user| format!(" by {user}")).unwrap_or_default();
        format!("the program that was loaded{who} from {} at {}", origin.from, origin.loaded)
    };
    let is_damaged = doubt.is_some();
    let archive = |programs, is_due| {
        if is_damaged {
            // It is kept if that can be done, and the doubt is told either way.
            let _ = vault.set_aside("", "damaged");
        }
        Archive { vault: vault.clone(), programs, is_due }
    };
    if let Some(programs) = stored.clone().filter(|programs| resumes || seen.is_some() && programs.seen == seen) {
        match site.compile(programs.current.clone(), Pins::default()) {
            Ok(version) => {
                let differs = seen != Some(fingerprint(&programs.current.files, site.purpose));
                let remark = format!(
                    "this is {}, and not that in the files; `stile ctl load` loads those",
                    describe(&programs.current)
                );
                return Ok(Choice {
                    version,
                    archive: archive(programs, is_damaged),
                    remark: differs.then_some(remark),
                    doubt,
                });
            }
            Err(_) => {
                doubt = Some(format!(
                    "{} does not compile now, so this is the one in the files",
                    describe(&programs.current)
                ))
            }
        }
    }
    let from = stile_project::in_full(&site.paths);
    let version = read.and_then(|bundle| site.compile(Stored::new(bundle, from, None), Pins::default()));
    let previous = stored.map(|programs| programs.current);
    let version = version.map_err(|Refusal(mut passages)| {
        let hint = |last| format!("The files have changed since the last load. `--resume` runs {}.", describe(last));
        passages.extend(previous.as_deref().filter(|_| doubt.is_none()).map(hint));
        Refusal(passages)
    })?;
    let is_other = |last: &&Stored| doubt.is_none() && seen != Some(fingerprint(&last.files, site.purpose));
    let remark = previous.as_deref().filter(is_other).map(|last| {
        format!("the files have changed since the last load, so they run in place of {}; `stile ctl rollback` returns to that", describe(last))
    });
    let is_due = resumes || previous.is_some() || is_damaged;
    let programs = Programs { current: version.stored.clone(), previous, seen };
    Ok(Choice { version, archive: archive(programs, is_due), remark, doubt })
}
