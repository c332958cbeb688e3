//! Works out before a loop what is the same on each of its turns.

use rustc_hash::FxHashSet;

use super::region::{Frame, Region};
use crate::code::{Expr, ExprKind, Function, Stmt, Temp};
use crate::{Scalar, visit};

/// Each takes a register for the whole loop.
const MOST_HOISTED: usize = 6;

pub(super) fn run(function: &mut Function, frame: Frame) {
    let mut body = std::mem::take(&mut function.body);
    visit::statements_mut(&mut body, &mut |stmt| {
        let Stmt::Loop(_, turn) = stmt else { return };
        // Across a call, a value would only be kept in memory again.
        let Some(written) = frame.written_by(turn) else { return };
        let mut changed = FxHashSet::default();
        visit::statements(turn, &mut |stmt| changed.extend(stmt.written()));
        let mut hoister = Hoister { function, frame, written, changed, hoisted: Vec::new() };
        visit::statements_mut(turn, &mut |stmt| match stmt {
            // Its evidence is only worked out if it fails.
            Stmt::Check { holds, .. } => hoister.expr(holds),
            _ => stmt.exprs_mut(&mut |expr| hoister.expr(expr)),
        });
        let mut code = hoister.hoisted;
        if !code.is_empty() {
            let label = function.new_label();
            code.push(std::mem::replace(stmt, Stmt::Break(label)));
            *stmt = Stmt::Block(label, code);
        }
    });
    function.body = body;
}

struct Hoister<'a> {
    function: &'a mut Function,
    frame: Frame,
    written: Vec<Region>,
    changed: FxHashSet<Temp>,
    hoisted: Vec<Stmt>,
}

impl Hoister<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if self.hoisted.len() == MOST_HOISTED {
            return;
        }
        let is_work = match &expr.kind {
            ExprKind::Const(_) | ExprKind::Temp(_) | ExprKind::Load(_) => false,
            ExprKind::Convert(operand) => operand.ty.is_real() || expr.ty.is_real(),
            // A test is one instruction with its branch, whether or not its outcome is at hand.
            _ => expr.ty != Scalar::Bool,
        };
        if is_work && self.is_invariant(expr) {
            let temp = self.function.new_temp(expr.ty);
            self.hoisted.push(Stmt::Set(temp, std::mem::replace(expr, Expr::temp(expr.ty, temp))));
        } else {
            expr.operands_mut(&mut |operand| self.expr(operand));
        }
    }

    fn is_invariant(&self, expr: &Expr) -> bool {
        let mut is_invariant = self.frame.can_run_early(expr)
            && match &expr.kind {
                ExprKind::Temp(temp) => !self.changed.contains(temp),
                ExprKind::Load(address) => {
                    let read = self.frame.region(address, expr.ty.bytes());
                    !self.written.iter().any(|region| region.may_overlap(read))
                }
                _ => true,
            };
        expr.operands(&mut |operand| is_invariant = is_invariant && self.is_invariant(operand));
        is_invariant
    }
}
