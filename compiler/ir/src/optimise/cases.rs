//! Moves the code that stands before a CASE into each of its arms, if it tests the same value.
//!
//! A sequence often drives its timers and outputs with `Step = 2` and then has a CASE on `Step`. In the arms those tests
//! are settled, so one decision is left of several.

use crate::code::{Expr, ExprKind, Function, Stmt};
use crate::visit;

/// How much weight a function may gain, before the copies are simplified.
const MOST_GROWTH: usize = 800;
/// How many statements before the CASE are looked at.
const MOST_STATEMENTS: usize = 24;

/// The answer is whether anything was moved.
pub(super) fn run(function: &mut Function) -> bool {
    let mut room = MOST_GROWTH;
    list(&mut function.body, &mut room);
    room < MOST_GROWTH
}

fn list(body: &mut Vec<Stmt>, room: &mut usize) {
    for mut stmt in std::mem::take(body) {
        stmt.bodies_mut(&mut |inner| list(inner, room));
        if let Stmt::Switch { value, arms, .. } = &stmt
            && let Some((start, growth)) = first_test(body, value, arms.len(), *room)
        {
            *room -= growth;
            let before = body.split_off(start);
            stmt.bodies_mut(&mut |arm| drop(arm.splice(..0, before.iter().cloned())));
        }
        body.push(stmt);
    }
}

/// The earliest statement of `before` that tests the selector and can move, with the weight that the copies add.
fn first_test(before: &[Stmt], selector: &Expr, copies: usize, room: usize) -> Option<(usize, usize)> {
    let ExprKind::Temp(temp) = selector.kind else { return None };
    let (mut growth, mut found) = (0, None);
    for (start, stmt) in before.iter().enumerate().rev().take(MOST_STATEMENTS) {
        let whole = std::slice::from_ref(stmt);
        growth += copies * visit::weight(whole);
        if growth > room || visit::any(whole, |stmt| stmt.written() == Some(temp) || matches!(stmt, Stmt::Loop(..))) {
            break;
        }
        visit::all_nodes(stmt, &mut |node| {
            if let ExprKind::Binary(op, left, right) = &node.kind
                && op.is_comparison()
                && **left == *selector
                && right.as_constant().is_some()
            {
                found = Some((start, growth));
            }
        });
    }
    found
}
