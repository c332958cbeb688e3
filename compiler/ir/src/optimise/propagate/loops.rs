//! What holds at the head of a loop on every turn.
//!
//! One run can't know that, since it depends on the end of the turn. So a run assumes only what earlier ones proved,
//! and notes what it proves itself. Each run settles one more level of nested loops.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Pass;
use crate::code::{Expr, Label, Stmt, Temp};
use crate::optimise::knowledge::Content;
use crate::optimise::range::Range;
use crate::optimise::values::Id;
use crate::visit;

#[derive(Clone, Default, PartialEq)]
pub(in crate::optimise) struct Findings {
    courses: FxHashMap<(Label, Temp), Course>,
    /// The most turns that a loop can begin.
    pub turns: FxHashMap<Label, u64>,
}

/// What has become of a variable whenever its loop goes round again.
#[derive(Clone, Copy, PartialEq)]
struct Course {
    range: Range,
    /// What the turn has added to it, if that is always the same and never wraps.
    step: Option<i128>,
}

impl Course {
    fn at_head(self, entry: Range) -> Range {
        let both = entry.join(self.range);
        match self.step {
            Some(1..) => Range { low: entry.low, ..both },
            Some(_) => Range { high: entry.high, ..both },
            None => both,
        }
    }
}

impl Pass<'_> {
    pub(super) fn repeat(&mut self, label: Label, body: Vec<Stmt>) {
        match self.frame.written_by(&body) {
            Some(all) => self.contents.cells.forget(|(cell, _)| all.iter().any(|own| own.may_overlap(cell.region))),
            None => self.contents.cells.forget(|_| true),
        }
        let mut changed = FxHashSet::default();
        visit::statements(&body, &mut |stmt| changed.extend(stmt.written()));
        let known = self.contents.variables.iter().filter(|(variable, _)| changed.contains(variable));
        let entries: Vec<(Temp, Range)> =
            known.map(|(variable, content)| (variable, content.range(&self.values, &self.values.facts))).collect();

        let mut goes_round = false;
        let body = self.nested(|pass| {
            let heads: Vec<Id> = entries.iter().map(|&(variable, entry)| pass.head(label, variable, entry)).collect();
            pass.list(body);
            goes_round = pass.is_reached;
            for (&(variable, entry), head) in entries.iter().zip(heads).filter(|_| goes_round) {
                pass.note_course(label, variable, entry, head);
            }
        });
        let after = self.exits.remove(&label).and_then(|exit| exit.known);
        self.arrive(after);
        self.out.push(if goes_round { Stmt::Loop(label, body) } else { Stmt::Block(label, body) });
    }

    /// The value that a variable has at the start of a turn.
    fn head(&mut self, label: Label, variable: Temp, entry: Range) -> Id {
        let ty = self.function.temps[variable.index()];
        let course = self.findings.courses.get(&(label, variable));
        let head = self.capture(Expr::temp(ty, variable), course.map_or(Range::of(ty), |course| course.at_head(entry)));
        self.contents.variables.set(variable, Content::Value(head));
        head
    }

    fn note_course(&mut self, label: Label, variable: Temp, entry: Range, head: Id) {
        let Some(content) = self.contents.variables.get(variable).filter(|_| self.values.ty(head).is_integer()) else {
            return;
        };
        let sum = if let Content::Value(value) = content { self.values.as_exact_sum(value) } else { None };
        let step = sum.filter(|&(rest, step)| rest == head && step != 0).map(|(_, step)| step);
        let course = Course { range: content.range(&self.values, &self.values.facts), step };
        self.findings.courses.insert((label, variable), course);
        if let Some(step) = step {
            let Range { low, high } = course.at_head(entry);
            let turns = u64::try_from((high - low) / step.abs() + 1).unwrap_or(u64::MAX);
            self.findings.turns.entry(label).and_modify(|least| *least = turns.min(*least)).or_insert(turns);
        }
    }
}
