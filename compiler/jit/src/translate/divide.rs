//! Division of integers. By a constant it is a multiplication, by the method of Granlund and Montgomery.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use stile_ir::code::Expr;
use stile_ir::{BinaryOp, Scalar};

use super::{Translator, register_type};

/// The least `shift`, and its `factor`, for which `n * factor >> (bits + shift)` is `n / divisor` for each `n` below
/// `2 ^ magnitude`. The factor has up to `magnitude + 1` bits.
fn reciprocal(divisor: u64, bits: u32, magnitude: u32) -> (u128, u32) {
    let (divisor, mut shift) = (u128::from(divisor), 0);
    loop {
        let below_power = u128::MAX >> (128 - bits - shift);
        let factor = below_power / divisor + 1;
        let error = divisor - 1 - below_power % divisor;
        if error < 1 << (bits + shift - magnitude) {
            return (factor, shift);
        }
        shift += 1;
    }
}

impl Translator<'_> {
    pub(super) fn divide(&mut self, op: BinaryOp, a: Value, b: Value, divisor: &Expr) -> Value {
        let known = divisor.as_constant().map(|bits| divisor.ty.integer(bits));
        let Some(known @ 2..) = known else { return self.divide_guarded(op, a, b, divisor.ty) };
        let quotient = match divisor.ty.is_signed() {
            true => self.signed_quotient(a, known as u64),
            false => self.unsigned_quotient(a, known as u64),
        };
        if op == BinaryOp::Div {
            return quotient;
        }
        let whole = match known.count_ones() {
            1 => self.b.ins().ishl_imm_u(quotient, i64::from(known.ilog2())),
            _ => self.b.ins().imul(quotient, b),
        };
        self.b.ins().isub(a, whole)
    }

    fn unsigned_quotient(&mut self, a: Value, divisor: u64) -> Value {
        let register = self.b.func.dfg.value_type(a);
        let (factor, shift) = reciprocal(divisor, register.bits(), register.bits());
        let fits = factor >> register.bits() == 0;
        if register == types::I32 {
            let wide = self.b.ins().uextend(types::I64, a);
            let product = self.b.ins().imul_imm_u(wide, i64::from(factor as u32));
            let mut high = self.b.ins().ushr_imm_u(product, i64::from(if fits { 32 + shift } else { 32 }));
            if !fits {
                let sum = self.b.ins().iadd(high, wide);
                high = self.b.ins().ushr_imm_u(sum, i64::from(shift));
            }
            return self.b.ins().ireduce(register, high);
        }
        let factor = self.constant(Scalar::U64, factor as u64);
        let high = self.b.ins().umulhi(a, factor);
        if fits {
            return self.b.ins().ushr_imm_u(high, i64::from(shift));
        }
        // The factor's top bit adds `a` once more, and half of that sum does not overflow.
        let gap = self.b.ins().isub(a, high);
        let half = self.b.ins().ushr_imm_u(gap, 1);
        let mean = self.b.ins().iadd(half, high);
        self.b.ins().ushr_imm_u(mean, i64::from(shift) - 1)
    }

    fn signed_quotient(&mut self, a: Value, divisor: u64) -> Value {
        let register = self.b.func.dfg.value_type(a);
        let bits = register.bits();
        let sign = self.b.ins().sshr_imm_u(a, i64::from(bits - 1));
        if divisor.is_power_of_two() {
            let bias = self.b.ins().ushr_imm_u(sign, i64::from(bits - divisor.ilog2()));
            let biased = self.b.ins().iadd(a, bias);
            return self.b.ins().sshr_imm_u(biased, i64::from(divisor.ilog2()));
        }
        let (factor, shift) = reciprocal(divisor, bits, bits - 1);
        let floor = if register == types::I32 {
            let wide = self.b.ins().sextend(types::I64, a);
            let product = self.b.ins().imul_imm_u(wide, factor as i64);
            let high = self.b.ins().sshr_imm_u(product, i64::from(32 + shift));
            self.b.ins().ireduce(register, high)
        } else {
            let signed_factor = self.constant(Scalar::I64, factor as u64);
            let mut high = self.b.ins().smulhi(a, signed_factor);
            if factor >> 63 != 0 {
                high = self.b.ins().iadd(high, a);
            }
            self.b.ins().sshr_imm_u(high, i64::from(shift))
        };
        self.b.ins().isub(floor, sign)
    }

    /// The instructions trap on a divisor of 0, and on the least number over -1. Both go another way.
    fn divide_guarded(&mut self, op: BinaryOp, a: Value, b: Value, ty: Scalar) -> Value {
        let (usual, special, join) = (self.b.create_block(), self.b.create_block(), self.b.create_block());
        let result = self.b.append_block_param(join, register_type(ty));
        let next = if ty.is_signed() { self.b.ins().iadd_imm_s(b, 1) } else { b };
        let is_usual = self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, next, i64::from(ty.is_signed()));
        self.b.ins().brif(is_usual, usual, &[], special, &[]);
        self.enter(usual);
        let exact = match (op, ty.is_signed()) {
            (BinaryOp::Div, true) => self.b.ins().sdiv(a, b),
            (BinaryOp::Div, false) => self.b.ins().udiv(a, b),
            (_, true) => self.b.ins().srem(a, b),
            (_, false) => self.b.ins().urem(a, b),
        };
        self.b.ins().jump(join, &[exact.into()]);
        self.b.set_cold_block(special);
        self.enter(special);
        // Times 0 gives the 0 that is wanted, and times -1 is the same as over -1.
        let other = if op == BinaryOp::Div { self.b.ins().imul(a, b) } else { self.constant(ty, 0) };
        self.b.ins().jump(join, &[other.into()]);
        self.enter(join);
        result
    }
}
