//! The operations of the IR as Cranelift instructions, with guards wherever an instruction would trap or differ.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64};
use cranelift_codegen::ir::{InstBuilder, Value, types};
use stile_ir::code::{Expr, ExprKind};
use stile_ir::{BinaryOp, Scalar, UnaryOp};

use super::{Loose, Symbol, Translator, memory_type, register_type};
use crate::helpers::{Helper, binary_code, unary_code};

impl Translator<'_> {
    pub(super) fn constant(&mut self, ty: Scalar, bits: u64) -> Value {
        match (ty, register_type(ty)) {
            (Scalar::F32, _) => self.b.ins().f32const(Ieee32::with_bits(bits as u32)),
            (Scalar::F64, _) => self.b.ins().f64const(Ieee64::with_bits(bits)),
            (_, register) => self.b.ins().iconst(register, (ty.wrap(bits) & u64::MAX >> (64 - register.bits())) as i64),
        }
    }

    pub(super) fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Loose {
        let ty = operand.ty;
        if let (UnaryOp::Not | UnaryOp::Negate, false) = (op, ty.is_real()) {
            let value = self.loose(operand).value;
            return Loose::rough(if op == UnaryOp::Not { self.b.ins().bnot(value) } else { self.b.ins().ineg(value) });
        }
        let value = self.value(operand);
        Loose::rough(match op {
            UnaryOp::Negate => self.b.ins().fneg(value),
            UnaryOp::Abs if ty.is_real() => self.b.ins().fabs(value),
            UnaryOp::Abs if ty.is_signed() => self.b.ins().iabs(value),
            UnaryOp::Abs => value,
            UnaryOp::SwapBytes if ty.bytes() == 1 => value,
            UnaryOp::SwapBytes => {
                let bits = self.bits_of(value, ty);
                let swapped = self.b.ins().bswap(bits);
                let low = self.b.ins().ushr_imm_u(swapped, i64::from(64 - ty.bits()));
                self.with_bits(ty, low).value
            }
            UnaryOp::Sqrt => self.b.ins().sqrt(value),
            UnaryOp::Trunc => self.b.ins().trunc(value),
            _ => self.by_helper(Helper::Unary, unary_code(op, ty), ty, [value, value]),
        })
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Loose {
        use BinaryOp::*;
        let ty = left.ty;
        if op.is_shift() {
            return self.shift(op, left, right);
        }
        // A load that comes last can be a part of the instruction.
        let (a, b) = if let ExprKind::Load(_) = left.kind {
            let b = self.loose(right);
            (self.loose(left), b)
        } else {
            (self.loose(left), self.loose(right))
        };
        if ty.is_real() {
            return Loose::exact(self.real_binary(op, ty, a.value, b.value));
        }
        if ty != Scalar::Bool && matches!(op, Add | Sub | Mul | And | Or | Xor) {
            return self.modular(op, ty, a, b, right);
        }
        let (a, b) = (self.tidied(a, ty), self.tidied(b, ty));
        let (signed, ins) = (ty.is_signed(), self.b.ins());
        let order = |condition: IntCC| if signed { condition } else { condition.unsigned() };
        Loose::exact(match op {
            Div | Mod => return Loose { value: self.divide(op, a, b, right), is_exact: op == Mod || !signed },
            Min if signed => ins.smin(a, b),
            Min => ins.umin(a, b),
            Max if signed => ins.smax(a, b),
            Max => ins.umax(a, b),
            Eq => ins.icmp(IntCC::Equal, a, b),
            Ne => ins.icmp(IntCC::NotEqual, a, b),
            Lt => ins.icmp(order(IntCC::SignedLessThan), a, b),
            Le => ins.icmp(order(IntCC::SignedLessThanOrEqual), a, b),
            Gt => ins.icmp(order(IntCC::SignedGreaterThan), a, b),
            Ge => ins.icmp(order(IntCC::SignedGreaterThanOrEqual), a, b),
            Pow | Atan2 => self.by_helper(Helper::Binary, binary_code(op, ty), ty, [a, b]),
            _ => self.modular(op, ty, Loose::exact(a), Loose::exact(b), right).value,
        })
    }

    /// An operation whose low bits depend only on the low bits of its operands.
    fn modular(&mut self, op: BinaryOp, ty: Scalar, a: Loose, b: Loose, right: &Expr) -> Loose {
        let (both, ins) = (a.is_exact && b.is_exact, self.b.ins());
        let (value, is_exact) = match (op, right.as_constant()) {
            (BinaryOp::Add, _) => (ins.iadd(a.value, b.value), false),
            (BinaryOp::Sub, _) => (ins.isub(a.value, b.value), false),
            (BinaryOp::Mul, Some(power)) if power.is_power_of_two() => {
                (ins.ishl_imm_u(a.value, i64::from(power.ilog2())), false)
            }
            (BinaryOp::Mul, _) => (ins.imul(a.value, b.value), false),
            (BinaryOp::And, _) => (ins.band(a.value, b.value), both || !ty.is_signed() && (a.is_exact || b.is_exact)),
            (BinaryOp::Or, _) => (ins.bor(a.value, b.value), both),
            _ => (ins.bxor(a.value, b.value), both),
        };
        Loose { value, is_exact }
    }

    fn real_binary(&mut self, op: BinaryOp, ty: Scalar, a: Value, b: Value) -> Value {
        let ins = self.b.ins();
        match op {
            BinaryOp::Add => ins.fadd(a, b),
            BinaryOp::Sub => ins.fsub(a, b),
            BinaryOp::Mul => ins.fmul(a, b),
            BinaryOp::Div => ins.fdiv(a, b),
            BinaryOp::Eq => ins.fcmp(FloatCC::Equal, a, b),
            BinaryOp::Ne => ins.fcmp(FloatCC::NotEqual, a, b),
            BinaryOp::Lt => ins.fcmp(FloatCC::LessThan, a, b),
            BinaryOp::Le => ins.fcmp(FloatCC::LessThanOrEqual, a, b),
            BinaryOp::Gt => ins.fcmp(FloatCC::GreaterThan, a, b),
            BinaryOp::Ge => ins.fcmp(FloatCC::GreaterThanOrEqual, a, b),
            BinaryOp::Min | BinaryOp::Max => {
                // Cranelift makes one instruction of exactly this form.
                let (low, high) = if op == BinaryOp::Min { (a, b) } else { (b, a) };
                let takes_left = ins.fcmp(FloatCC::LessThan, low, high);
                self.b.ins().select(takes_left, a, b)
            }
            _ => self.by_helper(Helper::Binary, binary_code(op, ty), ty, [a, b]),
        }
    }

    fn shift(&mut self, op: BinaryOp, shifted: &Expr, count: &Expr) -> Loose {
        let ty = shifted.ty;
        let (a, by) = (self.loose(shifted), self.value(count));
        let moved = match op {
            BinaryOp::Shl => Loose::rough(self.b.ins().ishl(a.value, by)),
            BinaryOp::Shr => {
                let pattern = self.tidied(Loose { is_exact: a.is_exact && !ty.is_signed(), ..a }, ty.unsigned());
                Loose { value: self.b.ins().ushr(pattern, by), is_exact: !ty.is_signed() }
            }
            _ => {
                let own = self.narrowed(a.value, memory_type(ty));
                let turned = if op == BinaryOp::Rol { self.b.ins().rotl(own, by) } else { self.b.ins().rotr(own, by) };
                return Loose::exact(self.extended(turned, ty, register_type(ty)));
            }
        };
        if count.as_constant().is_some_and(|known| known < ty.bits().into()) {
            return moved;
        }
        // The instructions take the count modulo the width, where the language wants 0.
        let is_within = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, by, i64::from(ty.bits()));
        let register = self.b.func.dfg.value_type(moved.value);
        let zero = self.b.ins().iconst(register, 0);
        Loose { value: self.b.ins().select(is_within, moved.value, zero), ..moved }
    }

    fn by_helper(&mut self, helper: Helper, code: i64, ty: Scalar, operands: [Value; 2]) -> Value {
        let code = self.b.ins().iconst(types::I64, code);
        let [a, b] = operands.map(|operand| self.bits_of(operand, ty));
        let bits = self.call(Symbol::Helper(helper), &[code, a, b])[0];
        self.with_bits(ty, bits).value
    }
}
