//! AND, OR and NOT of BOOLs: a rung's contacts, with no branch and about one instruction for each.
//!
//! The closed contacts of a series are joined by OR and inverted once. Where the processor can take an operand straight
//! from memory, a contact is read as 32 bits, which is the least that Cranelift does that for. Only the low bit counts.

use cranelift_codegen::ir::{InstBuilder, Value, types};
use stile_ir::code::{Address, Expr, ExprKind, Stmt, Temp};
use stile_ir::{BinaryOp, Scalar, UnaryOp};

use super::{Holder, Loose, Translator};

pub(super) fn is_logic(expr: &Expr) -> bool {
    expr.ty == Scalar::Bool
        && matches!(expr.kind, ExprKind::Unary(UnaryOp::Not, _) | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..))
}

/// Sorts the operands of a chain of `op` into those that count as they are and those that count inverted.
fn gather<'e>(expr: &'e Expr, op: BinaryOp, is_inverted: bool, terms: &mut [Vec<&'e Expr>; 2]) {
    match &expr.kind {
        ExprKind::Unary(UnaryOp::Not, inner) => gather(inner, op, !is_inverted, terms),
        ExprKind::Binary(own, left, right) if *own == if is_inverted { dual(op) } else { op } => {
            [left, right].into_iter().for_each(|operand| gather(operand, op, is_inverted, terms));
        }
        _ => terms[usize::from(is_inverted)].push(expr),
    }
}

fn dual(op: BinaryOp) -> BinaryOp {
    if op == BinaryOp::And { BinaryOp::Or } else { BinaryOp::And }
}

impl Translator<'_> {
    /// The BOOL is the low byte of the answer, which has 8 or 32 bits.
    pub(super) fn logic(&mut self, expr: &Expr) -> Value {
        let op = match &expr.kind {
            ExprKind::Binary(op, ..) => *op,
            ExprKind::Unary(_, inner) if matches!(inner.kind, ExprKind::Binary(BinaryOp::And, ..)) => BinaryOp::Or,
            _ => BinaryOp::And,
        };
        let mut terms = [Vec::new(), Vec::new()];
        gather(expr, op, false, &mut terms);
        let [plain, inverted] = terms;
        let inverted = self.chain(dual(op), inverted);
        match (self.chain(op, plain), inverted) {
            (Some(plain), Some(inverted)) if op == BinaryOp::And => {
                let (plain, inverted) = self.alike(plain, inverted);
                let open = self.b.ins().bnot(inverted);
                self.b.ins().band(plain, open)
            }
            (plain, Some(inverted)) => {
                let open = self.b.ins().bxor_imm_u(inverted, 1);
                self.join(op, plain, open)
            }
            (plain, None) => plain.unwrap_or_else(|| self.constant(Scalar::Bool, 0)),
        }
    }

    fn chain(&mut self, op: BinaryOp, terms: Vec<&Expr>) -> Option<Value> {
        // A load is only taken in by the instruction that directly follows it, and that must be one of 32 bits.
        let (mut wide, mut loads, mut narrow) = (None, Vec::new(), Vec::new());
        for term in terms {
            match &term.kind {
                ExprKind::Load(address) if self.memory.can_read_wide(address) => loads.push(address),
                _ => {
                    let value = self.loose(term).value;
                    match self.b.func.dfg.value_type(value) {
                        types::I32 => wide = Some(self.join(op, wide, value)),
                        _ => narrow.push(value),
                    }
                }
            }
        }
        for address in loads {
            let value = self.load(address, Scalar::U32);
            wide = Some(self.join(op, wide, value));
        }
        narrow.into_iter().fold(wide, |so_far, value| Some(self.join(op, so_far, value)))
    }

    fn join(&mut self, op: BinaryOp, so_far: Option<Value>, next: Value) -> Value {
        let Some(so_far) = so_far else { return next };
        let (a, b) = self.alike(so_far, next);
        if op == BinaryOp::And { self.b.ins().band(a, b) } else { self.b.ins().bor(a, b) }
    }

    fn alike(&mut self, a: Value, b: Value) -> (Value, Value) {
        if self.b.func.dfg.value_type(a) == self.b.func.dfg.value_type(b) {
            return (a, b);
        }
        (self.narrowed(a, types::I8), self.narrowed(b, types::I8))
    }

    /// Cranelift takes no load into the making of a value that is used twice. So if a rung's power has just been stored
    /// and is wanted again, that comes from memory.
    pub(super) fn read_back(&mut self, power: Temp, rung: &Expr, store: &Stmt, coil: &Address) {
        let is_its_store = matches!(store, Stmt::Store(_, value) if value.kind == ExprKind::Temp(power));
        let is_shared = self.reads[power.index()] > 1 && matches!(self.temps[power.index()], Holder::Value(_));
        let is_long = matches!(&rung.kind, ExprKind::Binary(_, left, right) if is_logic(left) || is_logic(right));
        if is_its_store && is_shared && is_logic(rung) && is_long && self.memory.reads_wide() && coil.fixed().is_some()
        {
            let value = self.load(coil, Scalar::Bool);
            self.set(power, Loose::rough(value));
        }
    }
}
