//! Builds values in their simplest form. A constant stands on the right, and as far out in a sum as it can.

use super::range::Range;
use super::values::{Id, Node, Values};
use crate::BinaryOp::{self, *};
use crate::{Scalar, UnaryOp};

impl Values {
    pub fn unary(&mut self, op: UnaryOp, operand: Id) -> Id {
        let ty = self.ty(operand);
        match (op, self.node(operand)) {
            (_, Node::Const(bits)) => self.constant(ty, op.apply(ty, bits)),
            (UnaryOp::Not, Node::Unary(UnaryOp::Not, inner)) => inner,
            (UnaryOp::Not, Node::Binary(test, a, b)) if test.is_comparison() && !self.ty(a).is_real() => {
                self.made(Node::Binary(test.negated(), a, b), ty)
            }
            (UnaryOp::Abs, _) if !ty.is_real() && self.range(operand).low >= 0 => operand,
            _ => self.made(Node::Unary(op, operand), ty),
        }
    }

    pub fn binary(&mut self, op: BinaryOp, a: Id, b: Id) -> Id {
        let operands = self.ty(a);
        let ty = if op.is_comparison() { Scalar::Bool } else { operands };
        let simpler = match (self.node(a), self.node(b)) {
            (Node::Const(x), Node::Const(y)) => Some(self.constant(ty, op.apply(operands, x, y))),
            (_, Node::Const(divisor)) if op == Div && ty.is_real() => self.by_reciprocal(a, ty.real(divisor)),
            // For reals, even `x + 0` is not always `x`.
            _ if operands.is_real() => None,
            (Node::Const(_), _) if op.is_comparison() => Some(self.binary(op.mirrored(), b, a)),
            (Node::Const(_), _) if matches!(op, Add | Mul | And | Or | Xor | Min | Max) => Some(self.binary(op, b, a)),
            _ if op.is_comparison() => self.comparison(op, a, b),
            _ => self.identity(op, a, b).or_else(|| self.arithmetic(op, a, b)),
        };
        simpler.unwrap_or_else(|| self.made(Node::Binary(op, a, b), ty))
    }

    pub fn convert(&mut self, operand: Id, to: Scalar) -> Id {
        let from = self.ty(operand);
        match self.node(operand) {
            _ if from == to => return operand,
            Node::Const(bits) => return self.constant(to, from.convert(bits, to)),
            _ if !from.is_integer() || !to.is_integer() => {}
            // Only the low bits count, or the step in between changed nothing.
            Node::Convert(inner)
                if self.ty(inner).is_integer() && (to.bytes() <= from.bytes() || self.range(inner).fits(from)) =>
            {
                return self.convert(inner, to);
            }
            _ => {
                // So `A[I - 1]` is the element before `A[I]`.
                if let Some((rest, step)) =
                    self.as_sum(operand).filter(|_| to.bytes() == from.bytes() && from.is_signed() && to == Scalar::U32)
                {
                    let unsigned = self.convert(rest, to);
                    return self.with(Add, unsigned, step);
                }
                // So `I := I + 1` on an INT is a step of `I`, like any other.
                if let Some((rest, step)) = self.as_sum(operand)
                    && matches!(self.node(rest), Node::Convert(_))
                    && to.bytes() < from.bytes()
                {
                    let narrow = self.convert(rest, to);
                    return self.with(Add, narrow, step);
                }
            }
        }
        self.made(Node::Convert(operand), to)
    }

    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let ty = self.ty(then);
        match (self.node(condition), self.number(then), self.number(otherwise)) {
            (Node::Const(0), ..) => otherwise,
            (Node::Const(_), ..) => then,
            _ if then == otherwise => then,
            _ if then == condition || otherwise == condition => {
                let [yes, no] = [1, 0].map(|bit| self.constant(ty, bit));
                let known = |arm: Id, there: Id| if arm == condition { there } else { arm };
                self.select(condition, known(then, yes), known(otherwise, no))
            }
            (Node::Unary(UnaryOp::Not, opposite), ..) => self.select(opposite, otherwise, then),
            (_, Some(fixed), _) if ty == Scalar::Bool => self.unless(condition, true, fixed != 0, otherwise),
            (_, _, Some(fixed)) if ty == Scalar::Bool => self.unless(condition, false, fixed != 0, then),
            (Node::Binary(op, a, b), ..) if [(a, b), (b, a)].contains(&(then, otherwise)) => {
                match if a == then { op } else { op.mirrored() } {
                    Lt => self.binary(Min, then, otherwise),
                    Gt => self.binary(Max, then, otherwise),
                    // Of reals, two that are equal may differ in their sign.
                    Le if !ty.is_real() => self.binary(Min, then, otherwise),
                    Ge if !ty.is_real() => self.binary(Max, then, otherwise),
                    _ => self.made(Node::Select(condition, then, otherwise), ty),
                }
            }
            _ => self.made(Node::Select(condition, then, otherwise), ty),
        }
    }

    /// `a op number`.
    pub fn with(&mut self, op: BinaryOp, a: Id, number: i128) -> Id {
        let b = self.integer(if op.is_shift() { Scalar::U32 } else { self.ty(a) }, number);
        self.binary(op, a, b)
    }

    fn made(&mut self, node: Node, ty: Scalar) -> Id {
        let id = self.intern(node, ty);
        self.settled(id)
    }

    /// The BOOL `other`, unless `condition` is `when`, which gives `fixed`.
    fn unless(&mut self, condition: Id, when: bool, fixed: bool, other: Id) -> Id {
        let gate = if when == fixed { condition } else { self.unary(UnaryOp::Not, condition) };
        self.binary(if fixed { Or } else { And }, gate, other)
    }

    /// A division by a power of two rounds exactly as the multiplication does.
    fn by_reciprocal(&mut self, dividend: Id, divisor: f64) -> Option<Id> {
        let is_power = divisor.to_bits() << 12 == 0 && (1e-30..1e30).contains(&divisor.abs());
        let ty = self.ty(dividend);
        is_power.then(|| {
            let reciprocal = self.constant(ty, ty.nearest(1.0 / divisor));
            self.binary(Mul, dividend, reciprocal)
        })
    }

    fn comparison(&mut self, op: BinaryOp, a: Id, b: Id) -> Option<Id> {
        if a == b {
            return Some(self.constant(Scalar::Bool, matches!(op, Eq | Le | Ge).into()));
        }
        let narrow = |id: Id| match self.node(id) {
            Node::Convert(inner) if self.ty(inner).is_integer() && Range::of(self.ty(inner)).fits(self.ty(id)) => {
                Some(inner)
            }
            _ => None,
        };
        match (narrow(a), narrow(b), self.number(b)) {
            (Some(x), Some(y), _) if self.ty(x) == self.ty(y) => Some(self.binary(op, x, y)),
            (Some(x), _, Some(number)) if self.ty(x).holds(number) => Some(self.with(op, x, number)),
            (_, _, Some(number)) if self.ty(a) == Scalar::Bool && matches!(op, Eq | Ne) => {
                Some(if (op == Eq) == (number != 0) { a } else { self.unary(UnaryOp::Not, a) })
            }
            (_, _, Some(number)) => {
                let (rest, step) = self.as_exact_sum(a).filter(|&(_, step)| self.ty(a).holds(number - step))?;
                Some(self.with(op, rest, number - step))
            }
            _ => None,
        }
    }

    /// The operand that an operation on integers or BOOLs leaves as it is.
    fn identity(&mut self, op: BinaryOp, a: Id, b: Id) -> Option<Id> {
        let ty = self.ty(a);
        let ones = ty.integer(UnaryOp::Not.apply(ty, 0));
        let is_within = |most: i128| self.range(a).low >= 0 && self.range(a).high <= most;
        match (op, self.number(b)) {
            (And | Or | Min | Max, _) if a == b => Some(a),
            (Add | Sub | Or | Xor | Shl | Shr | Rol | Ror, Some(0)) | (Mul | Div, Some(1)) => Some(a),
            (And | Mul, Some(0)) => Some(b),
            (And, Some(all)) if all == ones => Some(a),
            (Or, Some(all)) if all == ones => Some(b),
            (And, Some(mask)) if (mask + 1).count_ones() == 1 && is_within(mask) => Some(a),
            (Mod, Some(divisor)) if is_within(divisor - 1) => Some(a),
            (Min | Max, _) => {
                let (left, right) = (self.range(a), self.range(b));
                let (less, more) = if left.high <= right.low { (a, b) } else { (b, a) };
                (left.high <= right.low || right.high <= left.low).then_some(if op == Min { less } else { more })
            }
            _ => None,
        }
    }

    fn arithmetic(&mut self, op: BinaryOp, a: Id, b: Id) -> Option<Id> {
        let ty = self.ty(a);
        if ty == Scalar::Bool {
            return if op == And { self.between(a, b).or_else(|| self.between(b, a)) } else { None };
        }
        match (op, self.number(b)) {
            (Sub, Some(number)) => Some(self.with(Add, a, -number)),
            (Add, Some(number)) => self.as_sum(a).map(|(rest, step)| self.with(Add, rest, step + number)),
            (Add, None) => {
                let (other, (rest, step)) = self.as_sum(b).map(|sum| (a, sum))?;
                let sum = self.binary(Add, other, rest);
                Some(self.with(Add, sum, step))
            }
            (Div | Mod, _) if ty.is_signed() && self.range(a).low >= 0 && self.range(b).low >= 0 => {
                let (a, b) = (self.convert(a, ty.unsigned()), self.convert(b, ty.unsigned()));
                let unsigned = self.binary(op, a, b);
                Some(self.convert(unsigned, ty))
            }
            (Div, Some(power)) if !ty.is_signed() && power.count_ones() == 1 => {
                Some(self.with(Shr, a, power.ilog2().into()))
            }
            (Mod, Some(power)) if !ty.is_signed() && power.count_ones() == 1 => Some(self.with(And, a, power - 1)),
            _ => None,
        }
    }

    /// `x >= low AND x <= high` as one unsigned comparison.
    fn between(&mut self, above: Id, below: Id) -> Option<Id> {
        let (Node::Binary(lower @ (Ge | Gt), x, low), Node::Binary(upper @ (Le | Lt), same, high)) =
            (self.node(above), self.node(below))
        else {
            return None;
        };
        let (low, high) = (self.number(low)? + i128::from(lower == Gt), self.number(high)? - i128::from(upper == Lt));
        (x == same && self.ty(x).bytes() >= 4 && low <= high).then(|| {
            let unsigned = self.convert(x, self.ty(x).unsigned());
            let distance = self.with(Add, unsigned, -low);
            self.with(Le, distance, high - low)
        })
    }
}
