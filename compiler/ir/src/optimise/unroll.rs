//! Writes out the turns of a short, light loop one after the other. Its counter then becomes a constant in each.

use super::propagate::Findings;
use crate::code::{Expr, Function, Stmt};
use crate::visit;

const MOST_TURNS: u64 = 16;
/// The weight of all the turns together.
const MOST_WEIGHT: u64 = 400;

/// The answer is whether any loop was unrolled.
pub(super) fn run(function: &mut Function, findings: &Findings) -> bool {
    let mut is_changed = false;
    visit::statements_mut(&mut function.body, &mut |stmt| {
        let Stmt::Loop(label, turn) = stmt else { return };
        let Some(&turns) = findings.turns.get(label).filter(|&&turns| turns <= MOST_TURNS) else { return };
        // What is found of a loop goes by its label, so no loop may be copied.
        let is_innermost = !visit::any(turn, |stmt| matches!(stmt, Stmt::Loop(..)));
        let mut watched = None;
        visit::statements(turn, &mut |stmt| {
            watched = if let Stmt::Poll { site, .. } = stmt { Some(*site) } else { watched }
        });
        let Some(site) = watched.filter(|_| is_innermost && turns * visit::weight(turn) as u64 <= MOST_WEIGHT) else {
            return;
        };
        let is_heavy = |stmt: &Stmt| {
            stmt.runs_other_code()
                || matches!(stmt, Stmt::Copy { bytes: 1000.., .. } | Stmt::Zero { bytes: 1000.., .. })
        };
        if !visit::any(turn, is_heavy) {
            turn.retain(|stmt| !matches!(stmt, Stmt::Poll { .. }));
        }
        // The last turn never reaches its end. No way may lead on from there, since temps may not be set on it.
        let never = Stmt::Check { holds: Expr::bool(false), site, values: Vec::new() };
        *stmt = Stmt::Block(*label, (0..turns).flat_map(|_| turn.iter().cloned()).chain([never]).collect());
        is_changed = true;
    });
    is_changed
}
