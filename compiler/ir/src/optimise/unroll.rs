//! Writes out the turns of a short, light loop one after the other. Its counter then becomes a constant in each.

use super::propagate::Findings;
use crate::code::{Function, Stmt};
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
        if is_innermost && turns * visit::weight(turn) as u64 <= MOST_WEIGHT {
            if !visit::any(turn, Stmt::runs_other_code) {
                turn.retain(|stmt| !matches!(stmt, Stmt::Poll { .. }));
            }
            *stmt = Stmt::Block(*label, (0..turns).flat_map(|_| turn.iter().cloned()).collect());
            is_changed = true;
        }
    });
    is_changed
}
