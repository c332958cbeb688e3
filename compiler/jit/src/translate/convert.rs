//! Conversions: between the IR's types, and between the forms that a value has in registers and in memory.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value, types};
use stile_ir::code::{Expr, ExprKind};
use stile_ir::{Scalar, UnaryOp};

use super::{Loose, Translator, memory_type, register_type};

impl Translator<'_> {
    /// `fits` says that an integer is known to be within the range of `to`.
    pub(super) fn convert(&mut self, operand: &Expr, to: Scalar, fits: bool) -> Loose {
        let (from, register) = (operand.ty, register_type(to));
        if from.is_integer() && to.is_integer() && to.bytes() <= from.bytes() {
            let Loose { value, is_exact } = self.loose(operand);
            let is_exact = fits && (is_exact || from.bytes() >= 4);
            let is_half = is_exact && from.bytes() == 8 && to == Scalar::U32;
            return Loose {
                value: if is_half { self.low_half(value) } else { self.narrowed(value, register) },
                is_exact,
            };
        }
        if let (ExprKind::Unary(UnaryOp::Trunc, real), true) = (&operand.kind, to.is_integer()) {
            let real = self.value(real);
            return Loose::exact(self.truncate(real, to));
        }
        let value = self.value(operand);
        Loose::exact(match (from.is_real(), to.is_real()) {
            _ if from == to => value,
            (true, _) if to == Scalar::Bool => {
                let zero = self.constant(from, 0);
                self.b.ins().fcmp(FloatCC::NotEqual, value, zero)
            }
            _ if to == Scalar::Bool => self.b.ins().icmp_imm_u(IntCC::NotEqual, value, 0),
            (true, true) if to == Scalar::F64 => self.b.ins().fpromote(register, value),
            (true, true) => self.b.ins().fdemote(register, value),
            (true, false) => {
                let whole = self.b.ins().nearest(value);
                self.truncate(whole, to)
            }
            (false, true) if from == Scalar::U64 => self.b.ins().fcvt_from_uint(register, value),
            (false, true) => {
                let signed =
                    self.extended(value, from, if Scalar::I32.holds(from.range().1) { types::I32 } else { types::I64 });
                self.b.ins().fcvt_from_sint(register, signed)
            }
            (false, false) => {
                let is_exact = fits || to.holds(from.range().0);
                return Loose { value: self.extended(value, from, register), is_exact };
            }
        })
    }

    fn truncate(&mut self, real: Value, to: Scalar) -> Value {
        let register = register_type(to);
        if matches!(to, Scalar::U32 | Scalar::U64) {
            return self.b.ins().fcvt_to_uint_sat(register, real);
        }
        let wide = self.b.ins().fcvt_to_sint_sat(register, real);
        if to.bytes() >= 4 {
            return wide;
        }
        let (least, greatest) = (self.constant(to, to.range().0 as u64), self.constant(to, to.range().1 as u64));
        let raised = self.b.ins().smax(wide, least);
        self.b.ins().smin(raised, greatest)
    }

    /// The value in its [`register_type`], with no rubbish in it.
    pub(super) fn tidied(&mut self, loose: Loose, ty: Scalar) -> Value {
        if loose.is_exact || ty.bytes() >= 4 {
            return loose.value;
        }
        let own = self.narrowed(loose.value, memory_type(ty));
        // Checks are dropped on the word that a BOOL is 0 or 1, so no byte that a stray pointer left may be more.
        if ty == Scalar::Bool { self.b.ins().band_imm_u(own, 1) } else { self.extended(own, ty, register_type(ty)) }
    }

    /// The low bits of an integer, which may have no more than those already.
    pub(super) fn narrowed(&mut self, value: Value, to: Type) -> Value {
        if self.b.func.dfg.value_type(value) == to { value } else { self.b.ins().ireduce(to, value) }
    }

    /// A value of the type `ty` in a register that is at least as wide.
    pub(super) fn extended(&mut self, value: Value, ty: Scalar, to: Type) -> Value {
        match ty.is_signed() {
            _ if self.b.func.dfg.value_type(value) == to => value,
            true => self.b.ins().sextend(to, value),
            false => self.b.ins().uextend(to, value),
        }
    }

    /// A value in the 64-bit form that the IR gives it.
    pub(super) fn bits(&mut self, expr: &Expr) -> Value {
        let value = self.value(expr);
        self.bits_of(value, expr.ty)
    }

    pub(super) fn bits_of(&mut self, mut value: Value, ty: Scalar) -> Value {
        if ty.is_real() {
            value = self.b.ins().bitcast(memory_type(ty.unsigned()), MemFlagsData::new(), value);
        }
        self.extended(value, ty, types::I64)
    }

    /// The value that has this 64-bit form.
    pub(super) fn with_bits(&mut self, ty: Scalar, bits: Value) -> Loose {
        if !ty.is_real() {
            return Loose::rough(self.narrowed(bits, register_type(ty)));
        }
        let narrow = self.narrowed(bits, memory_type(ty.unsigned()));
        Loose::exact(self.b.ins().bitcast(memory_type(ty), MemFlagsData::new(), narrow))
    }
}
