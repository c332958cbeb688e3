//! Follows values forward through a function, and writes its code anew with what is known at each point.
//!
//! Constants are folded, a stored value is not read back, nothing is worked out twice, and a check or a branch whose
//! outcome follows from the ranges of its operands is dropped. Every value of the new code is in a temp of its own;
//! [`super::sweep`] and [`super::nest`] make trees of them again.

mod access;
mod emit;
mod loops;

use rustc_hash::FxHashMap;

use super::knowledge::{Content, Contents, Facts, Knowledge};
use super::range::Range;
use super::region::Frame;
use super::values::{Id, Values};
use crate::arena::FIRST_FREE;
use crate::code::{Expr, ExprKind, Function, Label, Ranges, Stmt, Temp};
use crate::{Scalar, visit};
use emit::Holders;
pub(super) use loops::Findings;

/// `findings` has what earlier runs on this function proved of its loops, and gets what this one does. The run that
/// `is_last` gives addresses the form that is quickest, in place of the one that tells most about them.
pub(super) fn run(function: &mut Function, frame: Frame, findings: &mut Findings, is_last: bool) {
    let mut is_single = function.single_assignments();
    function.result.iter().for_each(|result| is_single[result.index()] = false);
    // What is saved at a fault is taken from the temps as they stand, so those must still be set.
    visit::statements(&function.body, &mut |stmt| {
        let Stmt::OnFault { saves, .. } = stmt else { return };
        saves
            .iter()
            .for_each(|save| save.reads(&mut |temp| is_single[temp.index()] &= function.parameters.contains(&temp)));
    });
    let body = std::mem::take(&mut function.body);
    let mut pass = Pass {
        singles: vec![None; is_single.len()],
        is_single,
        function,
        frame,
        findings,
        is_last,
        values: Values::default(),
        contents: Contents::default(),
        holders: Holders::default(),
        instance: None,
        exits: FxHashMap::default(),
        is_reached: true,
        out: Vec::new(),
    };
    pass.take_parameters();
    pass.list(body);
    function.body = pass.out;
}

struct Pass<'a> {
    function: &'a mut Function,
    frame: Frame,
    findings: &'a mut Findings,
    is_last: bool,
    /// For each of the old code's temps, whether it is set in one place. The others are called variables here.
    is_single: Vec<bool>,
    /// The value of each of those, and how the new code had it where it was set.
    singles: Vec<Option<(Id, Expr)>>,
    values: Values,
    contents: Contents,
    holders: Holders,
    instance: Option<Id>,
    /// The ends of the enclosing blocks and loops that something leads to.
    exits: FxHashMap<Label, Exit>,
    is_reached: bool,
    /// The statements of the innermost list so far.
    out: Vec<Stmt>,
}

#[derive(Default)]
struct Exit {
    known: Option<Knowledge>,
    ways: u32,
}

impl Pass<'_> {
    fn take_parameters(&mut self) {
        for parameter in self.function.parameters.clone() {
            let instance = self.frame.instance.filter(|&(instance, _)| instance == parameter);
            let range = instance.map(|(_, bytes)| Range {
                low: FIRST_FREE.into(),
                high: self.frame.limit.saturating_sub(bytes).max(FIRST_FREE + 1).into(),
            });
            self.define(parameter, range);
            self.instance =
                self.instance.or(range.and(self.singles[parameter.index()].as_ref()).map(|(value, _)| *value));
        }
    }

    fn list(&mut self, body: Vec<Stmt>) {
        for stmt in body {
            if !self.is_reached {
                return;
            }
            self.holders.now += 1;
            self.stmt(stmt);
        }
    }

    fn stmt(&mut self, stmt: Stmt) {
        match stmt {
            Stmt::Set(temp, value) => {
                let value = self.value(&value);
                self.set(temp, value);
            }
            Stmt::Store(to, value) => self.store(&to, &value),
            Stmt::Copy { to, from, bytes } => {
                let from = self.cell(&from, bytes);
                let (from, to) = (self.address(&from), self.overwrite(&to, bytes));
                self.out.push(Stmt::Copy { to, from, bytes });
            }
            Stmt::Zero { to, bytes } => {
                let to = self.overwrite(&to, bytes);
                self.out.push(Stmt::Zero { to, bytes });
            }
            Stmt::If(condition, then, otherwise) => self.choice(&condition, then, otherwise),
            Stmt::Switch { value, arms, otherwise } => self.switch(&value, arms, otherwise),
            Stmt::Block(label, body) => self.block(label, body),
            Stmt::Loop(label, body) => self.repeat(label, body),
            Stmt::Break(label) => {
                self.leave(label);
                self.out.push(stmt);
            }
            Stmt::OnFault { body, saves } if saves.is_empty() => self.list(body),
            Stmt::OnFault { body, saves } => {
                let body = self.nested(|pass| pass.list(body));
                self.out.push(Stmt::OnFault { body, saves });
            }
            Stmt::Check { holds, site, values } => {
                let holds = self.value(&holds);
                if self.values.number(holds) != Some(1) {
                    let values = values.iter().map(|value| self.rewritten(value)).collect();
                    let check = Stmt::Check { holds: self.emit(holds), site, values };
                    self.out.push(check);
                    self.values.assume(holds, true);
                    self.is_reached = self.values.number(holds).is_none();
                }
            }
            Stmt::Poll { .. } => self.out.push(stmt),
            mut call @ (Stmt::Call { .. } | Stmt::Text { .. } | Stmt::Wait { .. }) => {
                call.exprs_mut(&mut |argument| *argument = self.rewritten(argument));
                self.contents.cells.forget(|_| true);
                call.written().into_iter().for_each(|result| self.define(result, None));
                self.out.push(call);
            }
        }
    }

    fn rewritten(&mut self, expr: &Expr) -> Expr {
        let value = self.value(expr);
        self.emit(value)
    }

    fn value(&mut self, expr: &Expr) -> Id {
        match &expr.kind {
            ExprKind::Const(bits) => self.values.constant(expr.ty, *bits),
            ExprKind::Temp(temp) => {
                let value = self.read(*temp, expr.ty);
                self.values.settled(value)
            }
            ExprKind::Load(address) => self.load(address, expr.ty),
            ExprKind::Unary(op, operand) => {
                let operand = self.value(operand);
                self.values.unary(*op, operand)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.values.binary(*op, left, right)
            }
            ExprKind::Convert(operand) => {
                let operand = self.value(operand);
                self.values.convert(operand, expr.ty)
            }
            ExprKind::Select(condition, then, otherwise) => {
                let (condition, then, otherwise) = (self.value(condition), self.value(then), self.value(otherwise));
                self.values.select(condition, then, otherwise)
            }
        }
    }

    fn read(&mut self, temp: Temp, ty: Scalar) -> Id {
        if !self.is_single[temp.index()] {
            let known = self.contents.variables.get(temp);
            let value = self
                .at_hand(known)
                .unwrap_or_else(|range| self.capture(Expr::temp(ty, temp), range.unwrap_or(Range::of(ty))));
            self.contents.variables.set(temp, Content::Value(value));
            return value;
        }
        // Before it is set, only a choice that will not take it reads it.
        let Some((mut value, held)) = self.singles[temp.index()].clone() else { return self.values.constant(ty, 0) };
        if !self.is_held(value) {
            value = self.adopt(&held, self.values.range_given(value, &Facts::default()));
            self.singles[temp.index()] = Some((value, held));
        }
        value
    }

    fn set(&mut self, temp: Temp, value: Id) {
        // Worked out here even for a temp that goes away, or it might sink into a loop.
        let held = self.emit(value);
        if self.is_single[temp.index()] {
            self.singles[temp.index()] = Some((value, held));
        } else {
            self.out.push(Stmt::Set(temp, held));
            self.contents.variables.set(temp, Content::Value(value));
        }
    }

    /// Notes that a temp gets a value from elsewhere.
    fn define(&mut self, temp: Temp, range: Option<Range>) {
        let ty = self.function.temps[temp.index()];
        if self.is_single[temp.index()] {
            let value = self.values.opaque(ty, range.unwrap_or(Range::of(ty)));
            self.holders.keep_for_good(value, temp);
            self.singles[temp.index()] = Some((value, Expr::temp(ty, temp)));
        } else {
            self.contents.variables.forget(|&variable| variable == temp);
        }
    }

    fn choice(&mut self, condition: &Expr, then: Vec<Stmt>, otherwise: Vec<Stmt>) {
        let condition = self.value(condition);
        if let Some(known) = self.values.number(condition) {
            return self.list(if known != 0 { then } else { otherwise });
        }
        let (test, before, mut after) = (self.emit(condition), self.depart(), None);
        let then = self.arm(before.clone(), &mut after, then, |values| values.assume(condition, true));
        let otherwise = self.arm(before, &mut after, otherwise, |values| values.assume(condition, false));
        self.arrive(after);
        self.out.push(Stmt::If(test, then, otherwise));
    }

    fn switch(&mut self, value: &Expr, mut arms: Vec<(Ranges, Vec<Stmt>)>, otherwise: Vec<Stmt>) {
        let selector = self.value(value);
        let possible = self.values.range(selector);
        arms.retain_mut(|(ranges, _)| {
            ranges.retain(|&(low, high)| possible.overlaps(Range { low, high }));
            !ranges.is_empty()
        });
        if arms.is_empty() || possible.only().is_some() {
            return self.list(arms.pop().map_or(otherwise, |(_, body)| body));
        }
        let (value, before, mut after) = (self.emit(selector), self.depart(), None);
        for (ranges, body) in &mut arms {
            let hull = ranges.iter().map(|&(low, high)| Range { low, high }).reduce(Range::join).unwrap_or(possible);
            *body = self
                .arm(before.clone(), &mut after, std::mem::take(body), |values| values.assume_range(selector, hull));
        }
        let otherwise = self.arm(before, &mut after, otherwise, |_| {});
        self.arrive(after);
        self.out.push(Stmt::Switch { value, arms, otherwise });
    }

    /// The new code for one way through a choice. What is known at its end joins `after`.
    fn arm(
        &mut self,
        before: Knowledge,
        after: &mut Option<Knowledge>,
        body: Vec<Stmt>,
        assume: impl FnOnce(&mut Values),
    ) -> Vec<Stmt> {
        self.arrive(Some(before));
        assume(&mut self.values);
        let body = self.nested(|pass| pass.list(body));
        if self.is_reached {
            self.depart().join_into(after, &self.values);
        }
        body
    }

    fn block(&mut self, label: Label, body: Vec<Stmt>) {
        let (start, mark) = (self.out.len(), self.holders.mark());
        self.list(body);
        let reaches_end = self.is_reached;
        self.leave(label);
        let Some(Exit { known, ways }) = self.exits.remove(&label) else { return };
        self.arrive(known);
        let ends_in_break = self.out.pop_if(|last| matches!(last, Stmt::Break(own) if *own == label)).is_some();
        // If only its end leads on, the statements stay where they are, as part of the enclosing list.
        if ways > 1 || !(ends_in_break || reaches_end) {
            self.holders.release(mark);
            let body = self.out.split_off(start);
            self.out.push(Stmt::Block(label, body));
        }
    }

    /// Collects what `build` emits. The temps that it sets may not be used afterwards.
    fn nested(&mut self, build: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        let (start, mark, now) = (self.out.len(), self.holders.mark(), self.holders.now);
        build(self);
        self.holders.now = now;
        self.holders.release(mark);
        self.out.split_off(start)
    }

    /// Ends the way here, and takes what is known to the end of the block with this label.
    fn leave(&mut self, label: Label) {
        if self.is_reached {
            let (known, exit) = (self.depart(), self.exits.entry(label).or_default());
            known.join_into(&mut exit.known, &self.values);
            exit.ways += 1;
        }
    }

    fn depart(&mut self) -> Knowledge {
        self.is_reached = false;
        Knowledge { contents: std::mem::take(&mut self.contents), facts: std::mem::take(&mut self.values.facts) }
    }

    fn arrive(&mut self, knowledge: Option<Knowledge>) {
        self.is_reached = knowledge.is_some();
        Knowledge { contents: self.contents, facts: self.values.facts } = knowledge.unwrap_or_default();
    }
}
