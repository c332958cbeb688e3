//! The part of an outline that outlasts a restart.

use std::collections::HashMap;

use super::value::{Meaning, Value};
use super::{Form, Keeping, Outline, Part, Record, Traits};

struct Pruner<'a> {
    from: &'a Outline,
    least: Keeping,
    is_packed: bool,
    to: Outline,
    /// What each form has become, under each way of being kept, and whether that is all of it.
    known: HashMap<(usize, Keeping), Option<(usize, bool)>>,
}

impl Outline {
    /// The variables that are kept at least as `least` says, where they are. No address or constant is among them.
    pub fn retained(&self, least: Keeping) -> Self {
        self.pruned(least, false)
    }

    /// All that is retained, in a memory of its own with no room for anything else.
    pub fn packed(&self) -> Self {
        self.pruned(Keeping::Retain, true)
    }

    fn pruned(&self, least: Keeping, is_packed: bool) -> Self {
        let mut pruner = Pruner { from: self, least, is_packed, to: Self::default(), known: HashMap::new() };
        let (mut parts, _) = pruner.parts(&self.parts, Keeping::Never);
        let size = if is_packed { pruner.pack(&mut parts) } else { self.size };
        Self { parts, size, ..pruner.to }
    }
}

impl Pruner<'_> {
    fn parts(&mut self, all: &[Part], outer: Keeping) -> (Vec<Part>, bool) {
        let (mut parts, mut is_all) = (Vec::new(), true);
        for part in all {
            let keeping = Keeping::of_part(part.keeping, outer);
            let kept = if part.traits.is_constant { None } else { self.form(part.form, keeping) };
            is_all &= kept.is_some_and(|(_, is_all)| is_all);
            let own = |(form, _)| Part {
                form,
                keeping: Some(keeping),
                address: None,
                traits: Traits::default(),
                ..part.clone()
            };
            parts.extend(kept.map(own));
        }
        (parts, is_all)
    }

    /// Puts the parts one after the other, and gives their size.
    fn pack(&self, parts: &mut [Part]) -> u32 {
        let place = |offset: u32, part: &mut Part| {
            part.offset = offset;
            offset.saturating_add(self.to.size_of(part.form))
        };
        parts.iter_mut().fold(0, place)
    }

    fn form(&mut self, form: usize, keeping: Keeping) -> Option<(usize, bool)> {
        if let Some(&known) = self.known.get(&(form, keeping)) {
            return known;
        }
        let pruned = match &self.from.forms[form] {
            Form::Value(Value { meaning: Meaning::Address, .. }) => None,
            Form::Array { bounds, element } => (self.form(*element, keeping))
                .map(|(element, is_all)| (Form::Array { bounds: bounds.clone(), element }, is_all)),
            Form::Record(record) => {
                let (mut parts, is_all) = self.parts(&record.parts, keeping);
                let is_whole = record.is_whole && is_all;
                let size = if self.is_packed && !is_whole { self.pack(&mut parts) } else { record.size };
                let (name, is_block, is_union, kinds) =
                    (record.name.clone(), record.is_block, record.is_union, Vec::new());
                (!parts.is_empty()).then_some((
                    Form::Record(Record { name, size, is_block, is_union, kinds, is_whole, parts }),
                    is_whole,
                ))
            }
            single => (keeping >= self.least).then(|| (single.clone(), true)),
        };
        let known = pruned.map(|(form, is_all)| {
            self.to.forms.push(form);
            (self.to.forms.len() - 1, is_all)
        });
        *self.known.entry((form, keeping)).or_insert(known)
    }
}
