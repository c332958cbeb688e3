//! Rename. The project is checked with the new name first, and every name in it must still mean what it did.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, WorkspaceEdit};
use stile_project::Unit;
use stile_sema::{Meaning, Mention, Provided};
use stile_syntax::{Class, Code, Diagnostic, Lexemes, Span, fold_case, words};

use crate::view::View;
use crate::workspace::{Snapshot, is_library_copy};

/// The blocks that run because of their names.
const FIXED_BLOCKS: [&str; 4] = ["OB1", "OB35", "OB100", "FB_INIT"];
/// The pins that a call treats apart.
const FIXED_PINS: [&str; 3] = ["EN", "ENO", "RET_VAL"];

/// For each file, the start and the end of each word that changes.
type Places = BTreeMap<PathBuf, BTreeSet<(u32, u32)>>;

impl View<'_> {
    pub fn prepare_rename(&self, position: Position) -> Result<Range, String> {
        self.renameable(position).map(|(mention, _)| self.range(mention.span))
    }

    /// The name at the cursor, and its declaration.
    fn renameable(&self, position: Position) -> Result<(Mention, Span), String> {
        let mention = self.mention_at(position).ok_or("there is no name here that the project declares")?;
        let name = self.sources().slice(mention.span);
        match mention.declared {
            None => Err(format!("`{name}` is a part of the language")),
            Some(own) if self.is_library(own.file) || is_library_copy(self.path()) => {
                Err(format!("`{name}` belongs to the library"))
            }
            Some(own) if self.mentions().of(own).any(|kin| self.is_library(kin.span.file)) => {
                Err(format!("the library has `{name}` too"))
            }
            Some(_) if is_fixed(mention.meaning, name) => Err(format!("`{name}` has its role because of its name")),
            Some(declared) => Ok((mention, declared)),
        }
    }

    pub fn rename(&self, position: Position, new: &str) -> Result<WorkspaceEdit, String> {
        let (mention, declared) = self.renameable(position)?;
        let old = self.sources().slice(declared);
        self.vet(mention.meaning, old, new)?;
        // A plant model may be a project of its own, so that two projects share a file and each has more uses.
        let home = self.snapshot.path(declared.file);
        let mut units = BTreeSet::from([self.snapshot.unit.clone()]);
        units.extend(
            Unit::all_with(home, &self.workspace.buffers).into_iter().filter(|own| matches!(own, Unit::Project(_))),
        );
        let views: Vec<View> =
            units.iter().filter_map(|unit| View::of(self.workspace, self.workspace.snapshot(unit), home)).collect();
        let (mut places, mut buffers) = (Places::new(), self.workspace.buffers.clone());
        let mut changes: BTreeMap<PathBuf, Vec<_>> = BTreeMap::new();
        for view in &views {
            view.require_all_understood(old)?;
            for span in view.mentions().of(Span { file: view.file, ..declared }).map(|own| own.span) {
                let path = view.snapshot.path(span.file);
                if places.entry(path.to_owned()).or_default().insert((span.start, span.end)) {
                    changes.entry(path.to_owned()).or_default().push(view.edit(span, new));
                    buffers.entry(path.to_owned()).or_insert_with(|| view.sources().text(span.file).to_owned());
                }
            }
        }
        for (text, own) in buffers.iter_mut().filter_map(|(path, text)| Some((text, places.get(path)?))) {
            *text = replaced(text, own, new);
        }
        for view in &views {
            let after = Snapshot::of(&view.snapshot.unit, &buffers);
            require_no_new_mistake(&view.snapshot, &after, new)?;
            require_same_meanings(&view.snapshot, &after, &places, new)?;
        }
        let changes = changes.into_iter().filter_map(|(path, edits)| Some((self.workspace.uri(&path)?, edits)));
        Ok(WorkspaceEdit::new(changes.collect()))
    }

    fn vet(&self, meaning: Meaning, old: &str, new: &str) -> Result<(), String> {
        let key = fold_case(new);
        let is_outermost = match meaning {
            Meaning::Block(block) => self.model()[block].owner.is_none(),
            _ => matches!(meaning, Meaning::Type(_)),
        };
        let is_standard = || {
            let is_taken = |(name, what)| name == key && matches!(what, Provided::Type | Provided::Function(_));
            stile_sema::provided().any(is_taken) || crate::describe::library_names().any(|name| fold_case(name) == key)
        };
        let is_one_word = !new.is_empty() && new.chars().all(stile_syntax::is_in_name);
        if stile_syntax::reserved_words().any(|word| word == key) {
            Err(format!("`{new}` is a reserved word"))
        } else if !is_one_word || !new.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            Err(format!("`{new}` is not a name: use letters, digits and `_`, and start with a letter"))
        } else if is_fixed(meaning, new) {
            Err(format!("the name `{new}` would give it another role"))
        } else if is_outermost && key != fold_case(old) && is_standard() {
            Err(format!("that would hide the library's `{new}`"))
        } else {
            Ok(())
        }
    }

    /// After an error, a word may be a use that nobody has noted.
    fn require_all_understood(&self, name: &str) -> Result<(), String> {
        if let Some(file) = self.snapshot.analysis.unparsed {
            let cause = self.snapshot.early.iter().rfind(|own| own.span().is_some_and(|span| span.file == file));
            let cause = cause.map(|own| format!(": {}", told(&self.snapshot, own))).unwrap_or_default();
            return Err(format!("it can't be told which lists and mimics there are; first mend stile.toml{cause}"));
        }
        let Some(error) = self.snapshot.diagnostics().find(|own| own.is_error()) else { return Ok(()) };
        let (sources, key) = (self.sources(), fold_case(name));
        let mut known = BTreeSet::new();
        known.extend(self.mentions().all().iter().map(|own| (self.snapshot.path(own.span.file), own.span.start)));
        for file in sources.files().filter(|&file| !self.is_library(file)) {
            let text = sources.text(file);
            let pieces = match self.tree(file) {
                Some(_) => {
                    let names = Lexemes::of(text)
                        .all
                        .into_iter()
                        .filter(|own| matches!(own.class, Class::Name | Class::Prefix));
                    names.map(|own| own.bytes).collect()
                }
                None => Vec::from_iter(Some(0..text.len())),
            };
            let all = pieces
                .into_iter()
                .flat_map(|own| words(&text[own.clone()]).map(move |(at, word)| (own.start + at, word)));
            let mut unknown = all.filter(|&(at, word)| {
                fold_case(word) == key && !known.contains(&(self.snapshot.path(file), at as u32))
            });
            if let Some((at, _)) = unknown.next() {
                let place = short_place(&self.snapshot, Span::new(file, at..at));
                return Err(format!(
                    "it can't be told what `{name}` means at {place}; first mend this: {}",
                    told(&self.snapshot, error)
                ));
            }
        }
        match error.span() {
            None => Err(format!("first mend this: {}", error.message)),
            Some(_) => Ok(()),
        }
    }
}

fn replaced(text: &str, words: &BTreeSet<(u32, u32)>, new: &str) -> String {
    let (mut all, mut done) = (String::new(), 0);
    for &(start, end) in words {
        all.extend([&text[done.min(start as usize)..start as usize], new]);
        done = end as usize;
    }
    all + &text[done..]
}

fn is_fixed(meaning: Meaning, name: &str) -> bool {
    match meaning {
        Meaning::Block(_) => FIXED_BLOCKS.contains(&fold_case(name).as_str()),
        Meaning::Var(_) => FIXED_PINS.contains(&fold_case(name).as_str()),
        _ => false,
    }
}

fn short_place(snapshot: &Snapshot, span: Span) -> String {
    format!("{}:{}", snapshot.path(span.file).file_name().unwrap_or_default().display(), snapshot.sources.line(span))
}

fn told(snapshot: &Snapshot, diagnostic: &Diagnostic) -> String {
    let place = diagnostic.span().map(|span| format!(" ({})", short_place(snapshot, span)));
    format!("{}{}", diagnostic.message, place.unwrap_or_default())
}

fn require_no_new_mistake(before: &Snapshot, after: &Snapshot, new: &str) -> Result<(), String> {
    let key = |snapshot: &Snapshot, own: &Diagnostic| (own.code, own.span().map(|span| short_place(snapshot, span)));
    let mut old = HashMap::new();
    before.diagnostics().for_each(|own| *old.entry(key(before, own)).or_insert(0) += 1);
    let is_new = |own: &&Diagnostic| {
        let left = old.entry(key(after, own)).or_insert(0);
        *left -= 1;
        *left < 0
    };
    let mistake = after.diagnostics().filter(|own| own.is_error()).filter(is_new);
    // A clash is the cause of any others.
    let mistake = mistake.min_by_key(|own| own.code != Code::DeclaredTwice);
    mistake.map_or(Ok(()), |own| Err(format!("with the name `{new}`, {}", told(after, own))))
}

fn require_same_meanings(before: &Snapshot, after: &Snapshot, places: &Places, new: &str) -> Result<(), String> {
    // For each file, where each word that changes ends, and how far all that follows it has moved.
    let moves = |own: &BTreeSet<(u32, u32)>| {
        let step = |moved: &mut i64, &(start, end): &(u32, u32)| {
            *moved += new.len() as i64 - i64::from(end - start);
            Some((end, *moved))
        };
        own.iter().scan(0, step).collect::<Vec<_>>()
    };
    let moves: HashMap<&Path, _> = places.iter().map(|(path, own)| (path.as_path(), moves(own))).collect();
    let moved = |span: Span| {
        let own = moves.get(before.path(span.file)).map_or(&[][..], |own| own);
        let by = own[..own.partition_point(|&(end, _)| end <= span.start)].last().map_or(0, |&(_, by)| by);
        (before.sources.name(span.file), i64::from(span.start) + by)
    };
    let plain = |span: Span| (after.sources.name(span.file), i64::from(span.start));
    let now: HashMap<_, _> = after
        .analysis
        .model
        .index
        .mentions
        .all()
        .iter()
        .map(|own| (plain(own.span), own.declared.map(plain)))
        .collect();
    let then = before.analysis.model.index.mentions.all();
    let is_own =
        |own: &&Mention| before.path(own.span.file).is_absolute() || places.contains_key(before.path(own.span.file));
    let changed = then.iter().filter(is_own).find(|own| now.get(&moved(own.span)) != Some(&own.declared.map(moved)));
    // A call of a standard function is no mention, until a name of the project hides it.
    let captured = || {
        let known: BTreeSet<_> = then.iter().map(|own| moved(own.span)).collect();
        let is_new = |own: &&Mention| {
            own.declared.is_some_and(|own| places.contains_key(after.path(own.file)))
                && !known.contains(&plain(own.span))
        };
        after.analysis.model.index.mentions.all().iter().find(is_new).map(|own| (after, own.span))
    };
    match changed.map(|own| (before, own.span)).or_else(captured) {
        None => Ok(()),
        Some((snapshot, span)) => {
            let (word, place) = (snapshot.sources.slice(span), short_place(snapshot, span));
            Err(format!("with the name `{new}`, the `{word}` at {place} would mean something else"))
        }
    }
}
