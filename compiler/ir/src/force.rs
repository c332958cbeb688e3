//! Forcing: a copy of a program in which each write that may reach a forced variable is undone at once.

use crate::code::{Address, Expr, Function, FunctionId, Stmt};
use crate::{BinaryOp, Program, Scalar, Slot, visit};

/// With more slots than this, a write to an address that is worked out is followed by one call that restores them all.
const MOST_IN_LINE: usize = 4;

impl Program {
    /// Has these slots keep their values whatever the program writes. It must not have been optimised yet, and whoever
    /// runs it must give the slots their values before each scan.
    pub fn force(&mut self, forced: &[(Slot, u64)]) {
        let mut forced = forced.to_vec();
        forced.retain(|(slot, _)| end(*slot) as usize <= self.image.len());
        forced.sort_by_key(|(slot, _)| slot.offset);
        let Some(last) = forced.iter().map(|(slot, _)| end(*slot)).max() else { return };
        let all = FunctionId(self.functions.len() as u32);
        for function in &mut self.functions {
            let mut body = std::mem::take(&mut function.body);
            visit::statements_mut(&mut body, &mut |stmt| {
                let Some((start, bytes)) = written(stmt) else { return };
                let first = function.new_temp(Scalar::U64);
                let reaches = |start: &Expr, (low, high): (u32, u32)| {
                    let before_end = start.clone().binary(BinaryOp::Lt, number(high));
                    before_end.and(start.clone().binary(BinaryOp::Add, bytes.clone()).binary(BinaryOp::Gt, number(low)))
                };
                let is_known = start.as_constant().and(bytes.as_constant()).is_some();
                let held = if is_known { start.clone() } else { Expr::temp(Scalar::U64, first) };
                let mut after = Vec::new();
                if is_known || forced.len() <= MOST_IN_LINE {
                    for own in &forced {
                        match reaches(&held, (own.0.offset, end(own.0))) {
                            known if known.as_constant() == Some(0) => {}
                            condition => after.push(Stmt::If(condition, vec![store(own)], Vec::new())),
                        }
                    }
                } else {
                    let call =
                        Stmt::Call { function: all, arguments: Vec::new(), result: None, span: Default::default() };
                    after.push(Stmt::If(reaches(&held, (forced[0].0.offset, last)), vec![call], Vec::new()));
                }
                if !after.is_empty() {
                    let before = [Stmt::Set(first, start), stmt.clone()];
                    *stmt = Stmt::Block(function.new_label(), before.into_iter().chain(after).collect());
                }
            });
            function.body = body;
        }
        let (name, body) = ("the forces".to_owned(), forced.iter().map(store).collect());
        self.functions.push(Function { name, from_library: true, body, ..Function::default() });
    }
}

fn end(slot: Slot) -> u32 {
    slot.offset.saturating_add(slot.scalar.bytes())
}

fn number(number: u32) -> Expr {
    Expr::number(Scalar::U64, number.into())
}

fn store(&(slot, value): &(Slot, u64)) -> Stmt {
    Stmt::Store(Address::at(slot.offset), Expr::constant(slot.scalar, slot.scalar.wrap(value)))
}

/// Where a statement writes, and how many bytes at most.
fn written(stmt: &Stmt) -> Option<(Expr, Expr)> {
    let at = |to: &Address, bytes: u32| Some((to.clone().value().convert(Scalar::U64), number(bytes)));
    match stmt {
        Stmt::Store(to, value) => at(to, value.ty.bytes()),
        Stmt::Copy { to, bytes, .. } | Stmt::Zero { to, bytes } => at(to, *bytes),
        // A string's capacity is above its offset, and may come from memory that the statement writes.
        Stmt::Text { arguments, result: None, .. } => {
            let most = arguments
                .first()?
                .as_constant()
                .map_or(u32::MAX, |text| ((text >> 32) as u32).saturating_add(1).saturating_mul(2));
            Some((arguments[0].clone().convert(Scalar::U32).convert(Scalar::U64), number(most)))
        }
        _ => None,
    }
}
