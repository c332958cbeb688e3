//! One file of a snapshot, as the editor sees it. Each kind of request adds its methods to this.

use std::path::Path;
use std::rc::Rc;

use lsp_types::{Location, Position, Range, TextEdit};
use stile_sema::{Access, Mention, Mentions, Model, Role};
use stile_syntax::{FileId, Sources, Span, ast};

use crate::workspace::{Snapshot, Workspace};

pub(crate) struct View<'a> {
    pub workspace: &'a Workspace,
    pub snapshot: Rc<Snapshot>,
    pub file: FileId,
}

impl<'a> View<'a> {
    pub fn of(workspace: &'a Workspace, snapshot: Rc<Snapshot>, path: &Path) -> Option<Self> {
        let file = snapshot.files_at(path).next()?;
        Some(Self { workspace, snapshot, file })
    }

    /// Of the project file, or of the one source where there is none.
    pub fn of_whole(workspace: &'a Workspace, snapshot: Rc<Snapshot>) -> Option<Self> {
        let file = snapshot.sources.files().next()?;
        Some(Self { workspace, snapshot, file })
    }

    pub fn sources(&self) -> &Sources {
        &self.snapshot.sources
    }

    pub fn model(&self) -> &Model {
        &self.snapshot.analysis.model
    }

    pub fn mentions(&self) -> &Mentions {
        &self.model().index.mentions
    }

    pub fn path(&self) -> &Path {
        self.snapshot.path(self.file)
    }

    pub fn text(&self) -> &str {
        self.sources().text(self.file)
    }

    /// There is none for the project file, its lists of points and its mimics.
    pub fn tree(&self, file: FileId) -> Option<&(ast::File, Role)> {
        self.snapshot.analysis.files.iter().find(|(tree, _)| tree.id == file)
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.tree(file).is_some_and(|&(_, role)| role == Role::Library)
    }

    pub fn offset(&self, position: Position) -> usize {
        self.workspace.encoding.offset(self.text(), position)
    }

    pub fn range(&self, span: Span) -> Range {
        self.workspace.encoding.range(self.sources(), span)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let uri = match self.is_library(span.file) {
            true => {
                let (name, text) = (self.sources().name(span.file), self.sources().text(span.file));
                self.workspace.uri(&stile_project::library_copy(name, text).ok()?)
            }
            false => self.workspace.uri(self.snapshot.path(span.file)),
        };
        Some(Location::new(uri?, self.range(span)))
    }

    pub fn edit(&self, span: Span, text: &str) -> TextEdit {
        // Finding the line end may take a search of the whole document, and a rename has thousands of edits with none.
        let line_end = if text.contains('\n') { self.workspace.line_end(self.snapshot.path(span.file)) } else { "" };
        TextEdit::new(self.range(span), text.replace('\n', line_end))
    }

    /// The innermost variable or part of one in whose path a word stands.
    pub fn access_around(&self, word: Span) -> Option<&Access> {
        const MOST_INDICES: usize = 16;
        let before = self.model().index.accesses_in(Span { start: 0, ..word }).rev();
        before.take(MOST_INDICES).find(|own| own.span.end >= word.end)
    }

    /// The name that the cursor is in, or right after.
    pub fn mention_at(&self, position: Position) -> Option<Mention> {
        let offset = self.offset(position);
        let at = |file| self.mentions().within(Span::new(file, offset..offset)).last().copied();
        self.snapshot.files_at(self.path()).find_map(at)
    }
}
