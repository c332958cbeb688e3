//! What is known at one point of a function. To forget is always safe, so each table is short and drops its oldest.

use super::range::Range;
use super::region::Region;
use super::values::{Id, Values};
use crate::Scalar;
use crate::code::Temp;

#[derive(Clone)]
pub(super) struct Recent<K, V, const MOST: usize>(Vec<(K, V)>);

impl<K, V, const MOST: usize> Default for Recent<K, V, MOST> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: Copy + PartialEq, V: Copy, const MOST: usize> Recent<K, V, MOST> {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (K, V)> {
        self.0.iter().copied()
    }

    pub fn get(&self, key: K) -> Option<V> {
        self.0.iter().rfind(|(own, _)| *own == key).map(|&(_, value)| value)
    }

    pub fn set(&mut self, key: K, value: V) {
        if let Some(at) = self.0.iter().rposition(|(own, _)| *own == key) {
            self.0.remove(at);
        } else if self.0.len() == MOST {
            self.0.drain(..MOST / 4);
        }
        self.0.push((key, value));
    }

    pub fn forget(&mut self, is_stale: impl Fn(&K) -> bool) {
        self.0.retain(|(key, _)| !is_stale(key));
    }

    /// Keeps what both tables have, as `join` makes it of the two.
    fn merge(&mut self, other: &Self, join: impl Fn(V, V) -> V) {
        self.0.retain_mut(|(key, value)| other.get(*key).map(|theirs| *value = join(*value, theirs)).is_some());
    }
}

pub(super) type Facts = Recent<Id, Range, 32>;

/// What a variable or a place in memory holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Value(Id),
    /// One value or another, depending on the way here.
    Within(Range),
}

impl Content {
    pub fn range(self, values: &Values, facts: &Facts) -> Range {
        match self {
            Self::Value(id) => values.range_given(id, facts),
            Self::Within(range) => range,
        }
    }
}

/// A place in memory: an address in terms of values, and the bytes that it may then cover.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub offset: u32,
    pub bytes: u32,
    pub base: Option<Id>,
    /// The count and the stride.
    pub index: Option<(Id, u32)>,
    pub region: Region,
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        (self.offset, self.bytes, self.base, self.index) == (other.offset, other.bytes, other.base, other.index)
    }
}

impl Cell {
    pub fn may_overlap(&self, other: &Self) -> bool {
        if (self.base, self.index) != (other.base, other.index) {
            return self.region.may_overlap(other.region);
        }
        self.offset < other.offset.saturating_add(other.bytes) && other.offset < self.offset.saturating_add(self.bytes)
    }
}

/// The contents of memory and of the temps that are set more than once.
#[derive(Clone, Default)]
pub(super) struct Contents {
    pub cells: Recent<(Cell, Scalar), Content, 24>,
    pub variables: Recent<Temp, Content, 64>,
}

#[derive(Clone, Default)]
pub(super) struct Knowledge {
    pub contents: Contents,
    pub facts: Facts,
}

impl Knowledge {
    /// Adds one more way to a point where ways meet.
    pub fn join_into(mut self, meeting: &mut Option<Self>, values: &Values) {
        if let Some(other) = meeting.take() {
            let either = |ours: Content, theirs: Content| match ours == theirs {
                true => ours,
                false => Content::Within(ours.range(values, &self.facts).join(theirs.range(values, &other.facts))),
            };
            self.contents.cells.merge(&other.contents.cells, either);
            // Each way knew its own bounds for an index.
            for (own, _) in &mut self.contents.cells.0 {
                let theirs =
                    other.contents.cells.iter().filter(|(key, _)| key == own).map(|((cell, _), _)| cell.region.end);
                own.0.region.end = theirs.fold(own.0.region.end, u32::max);
            }
            self.contents.variables.merge(&other.contents.variables, either);
            self.facts.merge(&other.facts, Range::join);
            self.facts.0.retain(|&(id, range)| range != Range::of(values.ty(id)));
        }
        *meeting = Some(self);
    }
}
