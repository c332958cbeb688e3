//! From values back to code: which temp holds a value, and the statements that put it in one.

use super::Pass;
use crate::code::{Expr, ExprKind, Stmt, Temp};
use crate::optimise::knowledge::Content;
use crate::optimise::range::Range;
use crate::optimise::values::{Id, Node};
use crate::{BinaryOp, UnaryOp};

#[derive(Clone, Copy)]
struct Holder {
    temp: Temp,
    /// When it was last wanted.
    used: u32,
}

/// For each value, a temp that is set to it on every way to here.
///
/// An opaque value keeps its first temp for good, since whatever leads to a use of it leads through that temp's
/// statement. Every other value can be worked out again from those.
#[derive(Default)]
pub(super) struct Holders {
    by_value: Vec<Option<Holder>>,
    /// What to put back when the lists that are open end.
    replaced: Vec<(Id, Option<Holder>)>,
    /// The number of the old code's statements so far, in the lists that are open.
    pub now: u32,
}

impl Holders {
    pub fn keep_for_good(&mut self, value: Id, temp: Temp) {
        *self.slot(value) = Some(Holder { temp, used: self.now });
    }

    fn replace(&mut self, value: Id, temp: Temp) {
        let holder = Holder { temp, used: self.now };
        let before = self.slot(value).replace(holder);
        self.replaced.push((value, before));
    }

    /// How many statements ago a temp with this value was last wanted.
    pub fn age(&mut self, value: Id) -> Option<u32> {
        let now = self.now;
        self.slot(value).map(|holder| now.saturating_sub(holder.used))
    }

    pub fn mark(&self) -> usize {
        self.replaced.len()
    }

    pub fn release(&mut self, mark: usize) {
        for (value, holder) in self.replaced.drain(mark..).rev() {
            self.by_value[value.0 as usize] = holder;
        }
    }

    fn slot(&mut self, value: Id) -> &mut Option<Holder> {
        let index = value.0 as usize;
        if index >= self.by_value.len() {
            self.by_value.resize(2 * index + 64, None);
        }
        &mut self.by_value[index]
    }
}

impl Pass<'_> {
    /// A constant or a temp with this value, after whatever statements that takes.
    pub(super) fn emit(&mut self, value: Id) -> Expr {
        let (ty, now) = (self.values.ty(value), self.holders.now);
        if let Some(holder) = self.holders.slot(value) {
            holder.used = now;
            return Expr::temp(ty, holder.temp);
        }
        let node = self.stepped(self.values.node(value));
        let mut operand = |id: Id| Box::new(self.emit(id));
        let kind = match node {
            Node::Const(bits) => return Expr::constant(ty, bits),
            Node::Opaque => return Expr::constant(ty, 0),
            // What uses it can take it in for nothing.
            Node::Unary(UnaryOp::Not, inner) => return Expr::new(ExprKind::Unary(UnaryOp::Not, operand(inner)), ty),
            Node::Unary(op, inner) => ExprKind::Unary(op, operand(inner)),
            Node::Binary(op, left, right) => ExprKind::Binary(op, operand(left), operand(right)),
            Node::Convert(inner) => ExprKind::Convert(operand(inner)),
            Node::Select(a, b, c) => ExprKind::Select(operand(a), operand(b), operand(c)),
        };
        let fits = match node {
            Node::Convert(inner) => {
                ty.is_integer() && self.values.ty(inner).is_integer() && self.values.range(inner).fits(ty)
            }
            _ => ty.is_signed() && self.values.as_exact_sum(value).is_some(),
        };
        Expr::temp(ty, self.hold(value, Expr { kind, ty, fits }))
    }

    /// Whether a value can be had here with no work.
    pub(super) fn is_held(&mut self, value: Id) -> bool {
        match self.values.node(value) {
            Node::Const(_) => true,
            Node::Unary(UnaryOp::Not, inner) => self.is_held(inner),
            _ => self.holders.age(value).is_some(),
        }
    }

    /// The value that a variable or a cell is known to have if that is held, or else its range.
    ///
    /// One that was worked out in a list which has ended is read afresh. Building on it would mean working it out again.
    pub(super) fn at_hand(&mut self, known: Option<Content>) -> Result<Id, Option<Range>> {
        match known {
            Some(Content::Value(value)) if self.is_held(value) => Ok(value),
            _ => Err(known.map(|known| known.range(&self.values, &self.values.facts))),
        }
    }

    /// A value with no known past for what [`Self::emit`] once gave.
    pub(super) fn adopt(&mut self, held: &Expr, range: Range) -> Id {
        match &held.kind {
            ExprKind::Temp(temp) => {
                let value = self.values.opaque(held.ty, range);
                self.holders.keep_for_good(value, *temp);
                value
            }
            ExprKind::Unary(op, inner) => {
                let inner = self.adopt(inner, Range::of(held.ty));
                self.values.unary(*op, inner)
            }
            _ => self.capture(held.clone(), range),
        }
    }

    /// Puts a value, which `expr` gives here, in a new temp.
    pub(super) fn hold(&mut self, value: Id, expr: Expr) -> Temp {
        let temp = self.new_temp(expr);
        self.holders.replace(value, temp);
        temp
    }

    /// The value that a load or a variable has here, of which only the range is known.
    pub(super) fn capture(&mut self, expr: Expr, range: Range) -> Id {
        let value = self.values.opaque(expr.ty, range);
        let temp = self.new_temp(expr);
        self.holders.keep_for_good(value, temp);
        value
    }

    fn new_temp(&mut self, expr: Expr) -> Temp {
        let temp = self.function.new_temp(expr.ty);
        self.out.push(Stmt::Set(temp, expr));
        temp
    }

    /// A test of a counter that has just been stepped, made on its new value. The old one then needs no register.
    fn stepped(&mut self, node: Node) -> Node {
        let Node::Binary(op, old, end) = node else { return node };
        let Some((_, Content::Value(new))) = self.contents.variables.iter().next_back() else { return node };
        let sum = Some(new).filter(|_| op.is_comparison()).and_then(|new| self.values.as_exact_sum(new));
        let (Some((_, step)), ty) = (sum.filter(|&(rest, _)| rest == old), self.values.ty(old)) else { return node };
        match (self.values.number(end), op, step) {
            (Some(end), ..) if ty.holds(end + step) => Node::Binary(op, new, self.values.integer(ty, end + step)),
            (None, BinaryOp::Ge, 1) => Node::Binary(BinaryOp::Gt, new, end),
            (None, BinaryOp::Le, -1) => Node::Binary(BinaryOp::Lt, new, end),
            _ => node,
        }
    }
}
