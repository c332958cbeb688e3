//! From paths to a project that is ready to run.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::time::Duration;

use stile_io::{Device, Health, Server};
use stile_ir::{Program, Role};
use stile_scan::Plan;
use stile_syntax::{Code, Diagnostic, FileId, Sources, Span, ast, fold_case};

use crate::reader::Reader;
use crate::settings::{self, Settings};
use crate::{Shown, channels, files, point_list};

/// What a project is loaded for. That decides which of its files count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// To drive real devices: no plant model, and no tests.
    Control,
    /// To run against the plant model.
    Simulate,
    /// With everything.
    Test,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub purpose: Purpose,
    /// The period of the default task.
    pub period: Option<Duration>,
}

/// The files that have been read, and what is wrong with them.
#[derive(Default)]
pub struct Report {
    pub sources: Sources,
    diagnostics: Vec<Diagnostic>,
    /// The warnings that pragmas silence, and where.
    allowed: HashMap<(Code, FileId), Vec<Span>>,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Takes out the diagnostics so far, in the order of the files and their lines.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.retain(|diagnostic| {
            let Some(at) = diagnostic.span() else { return true };
            let spans = self.allowed.get(&(diagnostic.code, at.file));
            !spans.is_some_and(|spans| spans.iter().any(|span| (span.start..span.end).contains(&at.start)))
        });
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| (span.file, span.start)));
        diagnostics.dedup();
        diagnostics
    }
}

pub struct Project {
    pub name: String,
    /// Optimised.
    pub program: Program,
    pub plan: Plan,
    /// Whether the project declares its own tasks, so that there is no default one.
    pub declares_tasks: bool,
    /// None where the plant model stands in for them.
    pub devices: Vec<Device>,
    /// Each with the place that gives its endpoint.
    pub servers: Vec<(Server, Span)>,
    pub shown: Vec<Shown>,
}

impl Project {
    /// Reads, checks and compiles a project as far as the IR. There is none if the report has an error.
    pub fn load(paths: &[PathBuf], options: Options, report: &mut Report) -> Option<Self> {
        let found = files::find(paths, report);
        let settings_file = found.project_file.as_ref().and_then(|path| files::read(path, report));
        let folder = found.project_file.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let settings = settings_file.map_or(Some(Settings::default()), |file| {
            let mut settings = settings::parse(file, report)?;
            point_list::include(&mut settings, file, folder, report);
            Some(settings)
        });
        let last_role = match options.purpose {
            Purpose::Control => Role::Project,
            Purpose::Simulate => Role::Model,
            Purpose::Test => Role::Test,
        };
        let wanted: Vec<_> = found.sources.iter().filter(|(_, role)| *role <= last_role).collect();
        let sources: Vec<_> =
            wanted.iter().filter_map(|(path, role)| Some((files::read(path, report)?, *role))).collect();
        if sources.len() < wanted.len() || found.sources.is_empty() {
            return None;
        }
        let language = stile_sema::Options {
            unsigned_time: settings.as_ref().is_some_and(|settings| settings.language.unsigned_time),
            used_elsewhere: settings.iter().flat_map(Settings::names).collect(),
            ..Default::default()
        };
        let mut program = compile(&sources, language, last_role == Role::Test, report)?;
        let settings = settings?;
        program.optimise();
        let name = settings.name.clone().unwrap_or_else(|| name_from(paths));
        let project =
            Self::configure(name, program, &settings, (settings_file.unwrap_or_default(), folder), options, report);
        (!report.has_errors()).then_some(project)
    }

    /// Has whatever uses the endpoint `old`, or that of the device with this name, use `new`. The error says what would do.
    pub fn redirect(&mut self, old: &str, new: &str) -> Result<(), String> {
        let named = self.devices.iter().find(|device| fold_case(&device.name) == fold_case(old));
        let old = named.map_or(old, |device| &device.channel.endpoint).to_owned();
        let devices = self.devices.iter_mut().map(|device| &mut device.channel);
        let (own, others): (Vec<_>, Vec<_>) = devices
            .chain(self.servers.iter_mut().map(|(server, _)| &mut server.channel))
            .partition(|own| own.endpoint == old);
        if own.is_empty() {
            let all: BTreeSet<&str> = others.iter().map(|channel| channel.endpoint.as_str()).collect();
            return Err(match all.is_empty() {
                true => "no device or server is in use here".to_owned(),
                false => format!("name a device, or {}", stile_syntax::list(all, "or")),
            });
        }
        own.into_iter().try_for_each(|channel| channels::redirect(channel, new)).map_err(str::to_owned)
    }

    fn configure(
        name: String,
        program: Program,
        settings: &Settings,
        (file, folder): (FileId, &Path),
        options: Options,
        report: &mut Report,
    ) -> Self {
        let mut reader = Reader { file, folder, program: &program, report };
        let mut plan = reader.plan(&settings.task, options.period);
        let mut fed = Default::default();
        let mut devices = reader.devices(&settings.device, &plan, &mut fed);
        let server = |server: &settings::Server| {
            let place = reader.span(server.endpoint.as_ref().unwrap_or(&server.protocol));
            Some((reader.server(server, &name, &devices, &fed)?, place))
        };
        let servers = settings.server.iter().filter_map(server).collect();
        let shown = settings.status.show.iter().filter_map(|entry| reader.shown(entry, &devices)).collect();
        if options.purpose != Purpose::Control {
            // A device that the plant model stands in for answers, until the model or a test says otherwise.
            let answering = |Device { health, .. }| {
                health.online.zip(Some(1)).into_iter().chain(health.state.zip(Some(Health::ONLINE)))
            };
            plan.presets = devices.drain(..).flat_map(answering).collect();
        }
        let declares_tasks =
            !settings.task.is_empty() || program.configuration().is_some_and(|(_, tasks)| !tasks.is_empty());
        Self { name, program, plan, declares_tasks, devices, servers, shown }
    }
}

/// Compiles files that are already among the report's sources, with the standard library, to unoptimised IR.
pub fn compile(
    files: &[(FileId, Role)],
    language: stile_sema::Options,
    with_tests: bool,
    report: &mut Report,
) -> Option<Program> {
    let (library, within_reach) = stile_stdlib::needed_by(files.iter().map(|&(file, _)| report.sources.text(file)));
    let library: Vec<_> =
        library.into_iter().map(|(name, text)| (report.sources.add(name, text), Role::Library)).collect();
    let mut diagnostics = Vec::new();
    let parse = |&(file, role): &(FileId, Role)| {
        let mut tree = stile_syntax::parse(&report.sources, file, &mut diagnostics);
        let keeps_tests = with_tests && role != Role::Library;
        tree.items.retain(|item| {
            keeps_tests || !matches!(item, ast::Item::Block(block) if block.kind == ast::BlockKind::Test)
        });
        tree.allowed.iter().for_each(|&(code, span)| report.allowed.entry((code, file)).or_default().push(span));
        (tree, role)
    };
    let trees: Vec<_> = library.iter().chain(files).map(parse).collect();
    let model =
        stile_sema::check(&report.sources, &trees, stile_sema::Options { within_reach, ..language }, &mut diagnostics);
    drop(trees);
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    report.diagnostics.append(&mut diagnostics);
    is_sound.then(|| stile_ir::lower(&model, &report.sources).map_err(|refusal| report.add(refusal)).ok()).flatten()
}

/// The name of the first folder or file.
fn name_from(paths: &[PathBuf]) -> String {
    let path = paths.first().and_then(|path| path.canonicalize().ok()).unwrap_or_default();
    let named = if path.extension().is_some_and(|extension| extension == "toml") {
        path.parent().unwrap_or(&path)
    } else {
        &path
    };
    named.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}
