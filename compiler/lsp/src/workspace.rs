//! The documents that are open, and the projects that they are parts of.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    PublishDiagnosticsParams, TextDocumentContentChangeEvent, TextDocumentIdentifier, TextDocumentItem, Uri,
    VersionedTextDocumentIdentifier,
};
use stile_project::{Analysis, Buffers, Bundle, Purpose, Report, Unit};
use stile_syntax::{Diagnostic, FileId, Sources};

use crate::text::{Encoding, normalised, path_of, uri_of};
use crate::view::View;

/// In a project with more text than this, the early diagnostics do not wait for the late ones.
const LARGE_BYTES: usize = 200_000;

/// A project at one moment, checked.
pub(crate) struct Snapshot {
    pub unit: Unit,
    bundle: Bundle,
    pub sources: Sources,
    pub analysis: Analysis,
    pub early: Vec<Diagnostic>,
    late: OnceCell<Vec<Diagnostic>>,
    /// The editor has had its early diagnostics.
    is_told: Cell<bool>,
}

impl Snapshot {
    pub fn of(unit: &Unit, buffers: &Buffers) -> Self {
        let mut report = Report::default();
        Self::check(unit, unit.read(buffers, &mut report), report)
    }

    fn check(unit: &Unit, bundle: Bundle, mut report: Report) -> Self {
        let analysis = Analysis::of(&bundle, Purpose::Test, &mut report);
        let (late, is_told) = Default::default();
        Self { unit: unit.clone(), bundle, early: report.take(), late, is_told, sources: report.sources, analysis }
    }

    /// Those for which the project must be compiled.
    pub fn late(&self) -> &[Diagnostic] {
        self.late.get_or_init(|| self.analysis.late_diagnostics(&self.bundle, &self.sources))
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.early.iter().chain(self.late())
    }

    /// A list of points is there once for each device that names it.
    pub fn files_at(&self, path: &Path) -> impl Iterator<Item = FileId> {
        self.sources.files().filter(move |&file| self.path(file) == path)
    }

    pub fn path(&self, file: FileId) -> &Path {
        Path::new(self.sources.name(file))
    }
}

#[derive(Default)]
pub(crate) struct Workspace {
    pub encoding: Encoding,
    documents: BTreeMap<PathBuf, TextDocumentItem>,
    pub buffers: Buffers,
    snapshots: RefCell<BTreeMap<Unit, Rc<Snapshot>>>,
    /// The last to be replaced. To free it takes a while, which can wait until its successor has been heard.
    retired: Cell<Option<Rc<Snapshot>>>,
    has_news: Cell<bool>,
    /// The documents whose present version the editor has not heard about.
    touched: BTreeSet<PathBuf>,
    /// The late diagnostics of each project, which stand until they have been worked out anew.
    late: BTreeMap<Unit, Vec<(PathBuf, lsp_types::Diagnostic)>>,
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Workspace {
    pub fn open(&mut self, document: TextDocumentItem) {
        let path = path_of(&document.uri);
        self.buffers.insert(path.clone(), normalised(&document.text));
        self.touched.insert(path.clone());
        self.documents.insert(path, document);
    }

    pub fn change(&mut self, new: &VersionedTextDocumentIdentifier, changes: Vec<TextDocumentContentChangeEvent>) {
        let Some(mut document) = self.documents.remove(&path_of(&new.uri)) else { return };
        for change in changes {
            let offsets =
                |range: lsp_types::Range| [range.start, range.end].map(|at| self.encoding.offset(&document.text, at));
            let [start, end] = change.range.map_or([0, document.text.len()], offsets);
            document.text.replace_range(start..end.max(start), &change.text);
        }
        self.open(TextDocumentItem { version: new.version, ..document });
    }

    pub fn close(&mut self, document: &TextDocumentIdentifier) {
        let path = path_of(&document.uri);
        self.documents.remove(&path);
        self.buffers.remove(&path);
    }

    /// As the editor spells it, if it has the file open.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| uri_of(path))
    }

    pub fn line_end(&self, path: &Path) -> &'static str {
        if self.documents.get(path).is_some_and(|document| document.text.contains("\r\n")) { "\r\n" } else { "\n" }
    }

    /// The files are read each time, since not every editor tells when they change. That is quick beside checking them.
    pub fn snapshot(&self, unit: &Unit) -> Rc<Snapshot> {
        let mut report = Report::default();
        let bundle = unit.read(&self.buffers, &mut report);
        if let Some(known) = self.snapshots.borrow().get(unit).filter(|known| known.bundle == bundle) {
            return known.clone();
        }
        let mut old = self.snapshots.borrow_mut().remove(unit);
        if let Some(Snapshot { analysis, sources, .. }) = old.as_mut().and_then(Rc::get_mut) {
            analysis.bequeath(sources, &mut report);
        }
        let snapshot = Rc::new(Snapshot::check(unit, bundle, report));
        self.snapshots.borrow_mut().insert(unit.clone(), snapshot.clone());
        self.retired.set(old);
        self.has_news.set(true);
        snapshot
    }

    pub fn view(&self, uri: &Uri) -> Option<View<'_>> {
        let path = path_of(uri);
        View::of(self, self.snapshot(Unit::all_with(&path, &self.buffers).first()?), &path)
    }

    /// Whether there may be diagnostics that have not been gathered.
    pub fn has_news(&self) -> bool {
        self.has_news.get()
    }

    /// The diagnostics of each file for which they have changed, and last those of each document that has.
    pub fn news(&mut self) -> Vec<PublishDiagnosticsParams> {
        let own = self.documents.keys().filter(|path| !is_library_copy(path));
        let units: BTreeSet<Unit> =
            own.filter_map(|path| Unit::all_with(path, &self.buffers).into_iter().next()).collect();
        let mut now: BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>> = BTreeMap::new();
        // Two projects may share a file.
        let mut known = HashSet::new();
        let (mut late_before, mut late_now, mut has_more) = (std::mem::take(&mut self.late), BTreeMap::new(), false);
        for view in units.iter().filter_map(|unit| View::of_whole(self, self.snapshot(unit))) {
            let Snapshot { unit, bundle, early, is_told, .. } = &*view.snapshot;
            let waits =
                !is_told.replace(true) && bundle.texts(Purpose::Test).map(str::len).sum::<usize>() > LARGE_BYTES;
            let late = if waits {
                late_before.remove(unit).unwrap_or_default()
            } else {
                view.diagnostics(view.snapshot.late())
            };
            late_now.insert(unit.clone(), late.clone());
            has_more |= waits;
            for (path, diagnostic) in view.diagnostics(early).into_iter().chain(late) {
                if known.insert((path.clone(), serde_json::json!(diagnostic).to_string())) {
                    now.entry(path).or_default().push(diagnostic);
                }
            }
        }
        self.snapshots.get_mut().retain(|unit, _| units.contains(unit));
        (self.late, self.has_news) = (late_now, has_more.into());
        let (touched, before) = (std::mem::take(&mut self.touched), std::mem::take(&mut self.published));
        let paths: BTreeSet<PathBuf> = now.keys().chain(before.keys()).chain(&touched).cloned().collect();
        let mut news = Vec::new();
        for path in paths {
            let Some(uri) = self.uri(&path).or_else(|| Some(before.get(&path)?.uri.clone())) else { continue };
            let version = self.documents.get(&path).map(|document| document.version);
            let own = PublishDiagnosticsParams::new(uri, now.remove(&path).unwrap_or_default(), version);
            if touched.contains(&path) || before.get(&path).is_none_or(|old| old.diagnostics != own.diagnostics) {
                news.push((touched.contains(&path), own.clone()));
            }
            if !own.diagnostics.is_empty() {
                self.published.insert(path, own);
            }
        }
        news.sort_by_key(|&(is_touched, _)| is_touched);
        news.into_iter().map(|(_, own)| own).collect()
    }

    pub fn tidy(&mut self) {
        self.retired.set(None);
    }
}

pub(crate) fn is_library_copy(path: &Path) -> bool {
    stile_project::library_folder().is_some_and(|folder| path.starts_with(folder))
}
