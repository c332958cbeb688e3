//! Constructors of expressions, which work out at once whatever is already known.

use crate::code::{Address, Expr, ExprKind, Temp};
use crate::{BinaryOp, Scalar, UnaryOp};

impl Expr {
    pub(crate) fn new(kind: ExprKind, ty: Scalar) -> Self {
        Self { kind, ty, fits: false }
    }

    pub(crate) fn constant(ty: Scalar, value: u64) -> Self {
        Self::new(ExprKind::Const(value), ty)
    }

    /// A whole number in an integer type, wrapped if need be.
    pub(crate) fn number(ty: Scalar, number: i128) -> Self {
        Self::constant(ty, ty.wrap(number as u64))
    }

    pub(crate) fn bool(value: bool) -> Self {
        Self::constant(Scalar::Bool, value.into())
    }

    pub fn temp(ty: Scalar, temp: Temp) -> Self {
        Self::new(ExprKind::Temp(temp), ty)
    }

    pub(crate) fn load(ty: Scalar, address: Address) -> Self {
        Self::new(ExprKind::Load(address), ty)
    }

    pub fn as_constant(&self) -> Option<u64> {
        match self.kind {
            ExprKind::Const(value) => Some(value),
            _ => None,
        }
    }

    pub(crate) fn not(self) -> Self {
        self.unary(UnaryOp::Not)
    }

    pub(crate) fn and(self, other: Self) -> Self {
        self.binary(BinaryOp::And, other)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        self.binary(BinaryOp::Or, other)
    }

    pub(crate) fn unary(self, op: UnaryOp) -> Self {
        let ty = self.ty;
        match self.kind {
            ExprKind::Const(value) => Self::constant(ty, op.apply(ty, value)),
            ExprKind::Unary(UnaryOp::Not, inner) if op == UnaryOp::Not => *inner,
            _ => Self::new(ExprKind::Unary(op, Box::new(self)), ty),
        }
    }

    pub(crate) fn binary(self, op: BinaryOp, right: Self) -> Self {
        use BinaryOp::*;
        let operands = self.ty;
        let ty = if op.is_comparison() { Scalar::Bool } else { operands };
        let ones = UnaryOp::Not.apply(operands, 0);
        match (op, self.as_constant(), right.as_constant()) {
            (_, Some(a), Some(b)) => Self::constant(ty, op.apply(operands, a, b)),
            // For reals, even `x + 0` is not always `x`.
            _ if operands.is_real() => Self::new(ExprKind::Binary(op, Box::new(self), Box::new(right)), ty),
            (Add | Sub | Or | Xor | Shl | Shr, _, Some(0)) | (Mul | Div, _, Some(1)) | (And | Mul, Some(0), _) => self,
            (Add | Or | Xor, Some(0), _) | (Mul, Some(1), _) | (And | Mul, _, Some(0)) => right,
            (And, _, Some(all)) | (Or, Some(all), _) if all == ones => self,
            (And, Some(all), _) | (Or, _, Some(all)) if all == ones => right,
            _ => Self::new(ExprKind::Binary(op, Box::new(self), Box::new(right)), ty),
        }
    }

    pub(crate) fn convert(self, to: Scalar) -> Self {
        let through = self.ty;
        match self.kind {
            _ if through == to => self,
            ExprKind::Const(value) => Self::constant(to, through.convert(value, to)),
            // Only the low bits count, and the step in between kept them.
            ExprKind::Convert(inner)
                if [inner.ty, through, to].into_iter().all(Scalar::is_integer) && to.bytes() <= through.bytes() =>
            {
                inner.convert(to)
            }
            _ => Self::new(ExprKind::Convert(Box::new(self)), to),
        }
    }

    pub(crate) fn select(self, then: Self, otherwise: Self) -> Self {
        match self.as_constant() {
            Some(0) => otherwise,
            Some(_) => then,
            None => {
                let ty = then.ty;
                Self::new(ExprKind::Select(Box::new(self), Box::new(then), Box::new(otherwise)), ty)
            }
        }
    }
}
