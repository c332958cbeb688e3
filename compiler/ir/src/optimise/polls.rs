//! Takes the look at the watchdog out of loops whose whole work is known to be small.

use super::propagate::Findings;
use crate::code::{Function, Stmt};
use crate::visit;

/// The most work, in weight, that a loop may do unwatched. It takes some tens of microseconds.
const MOST_WORK: u64 = 200_000;
/// A loop that does more than this looks once, at its start, so that a long row of them is watched too.
const MOST_WORK_WITHOUT_A_LOOK: u64 = 200;

pub(super) fn run(function: &mut Function, findings: &Findings) {
    list(&mut function.body, findings);
    visit::statements_mut(&mut function.body, &mut |stmt| {
        let Stmt::OnFault { body, saves } = stmt else { return };
        // Before the loop starts there is nothing to save, and after that perhaps no fault.
        let looks = usize::from(matches!(body.first(), Some(Stmt::Poll { .. })));
        if !visit::any(&body[looks..], Stmt::can_fault) {
            saves.clear();
        }
    });
}

fn list(body: &mut Vec<Stmt>, findings: &Findings) {
    for mut stmt in std::mem::take(body) {
        let is_counted = matches!(stmt, Stmt::Loop(label, _) if findings.turns.contains_key(&label));
        match is_counted.then(|| work(&stmt, findings)).flatten().filter(|&work| work <= MOST_WORK) {
            Some(work) => {
                let mut outermost = None;
                stmt.bodies_mut(&mut |turn| remove_polls(turn, &mut outermost));
                body.extend(outermost.filter(|_| work > MOST_WORK_WITHOUT_A_LOOK));
            }
            None => stmt.bodies_mut(&mut |inner| list(inner, findings)),
        }
        body.push(stmt);
    }
}

/// A bound on what the statement does, if it has one.
fn work(stmt: &Stmt, findings: &Findings) -> Option<u64> {
    let mut own = 1;
    visit::all_nodes(stmt, &mut |node| own += if node.is_slow() { 100 } else { 1 });
    let mut inner = Some(0_u64);
    stmt.bodies(&mut |body| {
        inner = inner.and_then(|sum| body.iter().try_fold(sum, |sum, stmt| sum.checked_add(work(stmt, findings)?)));
    });
    match stmt {
        _ if stmt.runs_other_code() => None,
        Stmt::Copy { bytes, .. } | Stmt::Zero { bytes, .. } => Some(own + u64::from(*bytes)),
        Stmt::Loop(label, _) => inner?.checked_mul(*findings.turns.get(label)?),
        _ => inner?.checked_add(own),
    }
}

/// `last` gets the last of them, which is the one that closes the outermost loop.
fn remove_polls(body: &mut Vec<Stmt>, last: &mut Option<Stmt>) {
    body.retain_mut(|stmt| {
        stmt.bodies_mut(&mut |inner| remove_polls(inner, last));
        let is_poll = matches!(stmt, Stmt::Poll { .. });
        if is_poll {
            *last = Some(stmt.clone());
        }
        !is_poll
    });
}
