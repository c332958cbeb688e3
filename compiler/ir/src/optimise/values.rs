//! Value numbering. Two expressions with the same [`Id`] have the same value, wherever each stands.

use rustc_hash::FxHashMap;

use super::knowledge::Facts;
use super::range::Range;
use crate::{BinaryOp, Scalar, UnaryOp};

/// How far below a value the facts about its operands are looked for.
const MOST_DEPTH: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Const(u64),
    /// A value that was read, passed or returned.
    Opaque,
    Unary(UnaryOp, Id),
    Binary(BinaryOp, Id, Id),
    Convert(Id),
    Select(Id, Id, Id),
}

struct Entry {
    node: Node,
    ty: Scalar,
    /// What holds wherever the value exists.
    range: Range,
}

/// The values of a function, and the facts about them that hold at the point that has been reached.
#[derive(Default)]
pub(super) struct Values {
    entries: Vec<Entry>,
    ids: FxHashMap<(Node, Scalar), Id>,
    pub facts: Facts,
}

impl Values {
    pub fn node(&self, id: Id) -> Node {
        self.entries[id.0 as usize].node
    }

    pub fn ty(&self, id: Id) -> Scalar {
        self.entries[id.0 as usize].ty
    }

    pub fn is_constant(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Const(_))
    }

    /// The number that a constant of an integer type stands for.
    pub fn number(&self, id: Id) -> Option<i128> {
        match self.node(id) {
            Node::Const(bits) if !self.ty(id).is_real() => Some(self.ty(id).integer(bits)),
            _ => None,
        }
    }

    /// The two parts of a value that adds a constant, which may be negative even in an unsigned type.
    pub fn as_sum(&self, id: Id) -> Option<(Id, i128)> {
        let Node::Binary(BinaryOp::Add, rest, constant) = self.node(id) else { return None };
        let unused = 128 - self.ty(id).bits();
        Some((rest, self.number(constant)? << unused >> unused))
    }

    /// The same, if the sum is known not to wrap.
    pub fn as_exact_sum(&self, id: Id) -> Option<(Id, i128)> {
        self.as_sum(id).filter(|&(rest, step)| self.range(rest).plus(step).fits(self.ty(id)))
    }

    pub fn opaque(&mut self, ty: Scalar, range: Range) -> Id {
        self.entries.push(Entry { node: Node::Opaque, ty, range });
        Id(self.entries.len() as u32 - 1)
    }

    pub fn constant(&mut self, ty: Scalar, bits: u64) -> Id {
        self.intern(Node::Const(bits), ty)
    }

    /// A whole number in an integer type, wrapped if need be.
    pub fn integer(&mut self, ty: Scalar, number: i128) -> Id {
        self.constant(ty, ty.wrap(number as u64))
    }

    /// The value of this node just as it is.
    pub fn intern(&mut self, node: Node, ty: Scalar) -> Id {
        let next = Id(self.entries.len() as u32);
        let id = *self.ids.entry((node, ty)).or_insert(next);
        if id == next {
            let range = self.derive(node, ty, &|operand| self.entries[operand.0 as usize].range);
            self.entries.push(Entry { node, ty, range });
        }
        id
    }

    /// The value, as a constant if it can have only one here.
    pub fn settled(&mut self, id: Id) -> Id {
        match self.range(id).only() {
            Some(number) if !self.ty(id).is_real() => self.integer(self.ty(id), number),
            _ => id,
        }
    }

    pub fn range(&self, id: Id) -> Range {
        self.range_given(id, &self.facts)
    }

    pub fn range_given(&self, id: Id, facts: &Facts) -> Range {
        self.range_within(id, facts, MOST_DEPTH)
    }

    fn range_within(&self, id: Id, facts: &Facts, depth: u32) -> Range {
        let Entry { node, ty, mut range } = self.entries[id.0 as usize];
        if facts.is_empty() || range.only().is_some() {
            return range;
        }
        let is_logic = matches!(node, Node::Binary(op, ..) if ty == Scalar::Bool && !op.is_comparison());
        if depth > 0 && !is_logic {
            range = range.meet(self.derive(node, ty, &|operand| self.range_within(operand, facts, depth - 1)));
        }
        facts.get(id).map_or(range, |fact| range.meet(fact))
    }

    /// A node's range, from those of its operands.
    fn derive(&self, node: Node, ty: Scalar, range: &dyn Fn(Id) -> Range) -> Range {
        let is_whole = |id: Id| !self.ty(id).is_real();
        match node {
            _ if ty.is_real() => Range::of(ty),
            Node::Const(bits) => Range::exactly(ty.integer(bits)),
            Node::Unary(UnaryOp::Not, operand) if ty == Scalar::Bool => {
                Range::binary(BinaryOp::Eq, ty, range(operand), Range::exactly(0))
            }
            Node::Unary(UnaryOp::Abs, operand) => {
                let Range { low, high } = range(operand);
                Range { low: low.max(0), high: high.max(-low) }.wrapped(ty)
            }
            Node::Binary(op, a, b) if is_whole(a) && (self.ty(a) != Scalar::Bool || op.is_comparison()) => {
                Range::binary(op, self.ty(a), range(a), range(b))
            }
            Node::Convert(operand) if is_whole(operand) && ty != Scalar::Bool => range(operand).wrapped(ty),
            Node::Select(_, a, b) => range(a).join(range(b)),
            _ => Range::of(ty),
        }
    }

    /// Notes that a BOOL has this value from here on.
    pub fn assume(&mut self, condition: Id, holds: bool) {
        self.assume_within(condition, Range::exactly(holds.into()), 2 * MOST_DEPTH);
    }

    /// Notes that a value lies in a range from here on.
    pub fn assume_range(&mut self, id: Id, range: Range) {
        self.assume_within(id, range, MOST_DEPTH);
    }

    fn assume_within(&mut self, id: Id, range: Range, depth: u32) {
        let (ty, before) = (self.ty(id), self.range(id));
        let range = before.meet(range);
        if range == before {
            return;
        }
        let (holds, depth) = (range.low != 0, depth.checked_sub(1));
        match (self.node(id), depth) {
            (_, None) => {}
            (Node::Unary(UnaryOp::Not, operand), Some(depth)) if ty == Scalar::Bool => {
                return self.assume_within(operand, Range::exactly((!holds).into()), depth);
            }
            (Node::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b), Some(depth))
                if ty == Scalar::Bool && holds == (op == BinaryOp::And) =>
            {
                [a, b].into_iter().for_each(|operand| self.assume_within(operand, range, depth));
            }
            (Node::Binary(op, a, b), Some(depth)) if op.is_comparison() && !self.ty(a).is_real() => {
                let opposite = self.intern(Node::Binary(op.negated(), a, b), ty);
                self.facts.set(opposite, Range::exactly((!holds).into()));
                let (op, left, right) = (if holds { op } else { op.negated() }, self.range(a), self.range(b));
                self.assume_within(a, left.given(op, right), depth);
                self.assume_within(b, right.given(op.mirrored(), left), depth);
            }
            (Node::Convert(operand), Some(depth)) if self.keeps_number(operand, ty, range) => {
                self.assume_within(operand, range, depth);
            }
            (_, Some(depth)) => {
                if let Some((rest, step)) = self.as_sum(id).filter(|_| ty != Scalar::Bool) {
                    self.assume_within(rest, range.plus(-step).wrapped(ty), depth);
                }
            }
        }
        self.facts.set(id, range);
    }

    /// Whether an integer stands for the same number after its conversion to `to`, given the range of the result.
    fn keeps_number(&self, operand: Id, to: Scalar, result: Range) -> bool {
        let from = self.ty(operand);
        let has_no_sign = result.low >= 0 && result.high < 1 << (to.bits() - 1);
        from.is_integer()
            && to.is_integer()
            && (self.range(operand).fits(to) || from.bytes() <= to.bytes() && has_no_sign)
    }
}
