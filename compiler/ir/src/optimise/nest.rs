//! Puts the expression of a temp that is read once in the place of that read.
//!
//! Native code can then take a whole rung in at once, and a value that only one branch needs is worked out there.

use crate::code::{Expr, ExprKind, Function, Stmt};
use crate::visit;

/// The passes recurse over expressions, so a long chain stays in pieces.
const MOST_DEPTH: u32 = 48;

pub(super) fn run(function: &mut Function) {
    let mut planner = Planner {
        reads: function.read_counts(),
        is_single: function.single_assignments(),
        origins: vec![None; function.temps.len()],
        is_moved: vec![false; function.temps.len()],
        now: Moment::default(),
        loops: 0,
    };
    planner.list(&function.body);
    substitute(&mut function.body, &planner.is_moved, &mut vec![None; function.temps.len()]);
}

/// Between two statements with the same count, nothing of that kind has been written.
#[derive(Clone, Copy, Default)]
struct Moment {
    memory_writes: u32,
    variable_writes: u32,
    /// Tells the innermost loop from all others.
    in_loop: u32,
}

/// Where a temp was set, and what its expression depends on.
#[derive(Clone, Copy, Default)]
struct Origin {
    moment: Moment,
    reads_memory: bool,
    reads_variables: bool,
    depth: u32,
}

struct Planner {
    reads: Vec<u32>,
    is_single: Vec<bool>,
    origins: Vec<Option<Origin>>,
    is_moved: Vec<bool>,
    now: Moment,
    loops: u32,
}

impl Planner {
    fn list(&mut self, body: &[Stmt]) {
        for stmt in body {
            let mut own = Origin { moment: self.now, ..Origin::default() };
            visit::all_nodes(stmt, &mut |node| self.take_in(node, &mut own));
            match stmt.written() {
                Some(temp) if !self.is_single[temp.index()] => self.now.variable_writes += 1,
                Some(temp) if self.reads[temp.index()] == 1 && matches!(stmt, Stmt::Set(..)) => {
                    self.origins[temp.index()] = Some(own);
                }
                _ => {}
            }
            let is_store = matches!(stmt, Stmt::Store(..) | Stmt::Copy { .. } | Stmt::Zero { .. });
            self.now.memory_writes += u32::from(is_store || stmt.runs_other_code());
            let outer = self.now.in_loop;
            if let Stmt::Loop(..) = stmt {
                self.loops += 1;
                self.now.in_loop = self.loops;
            }
            stmt.bodies(&mut |inner| self.list(inner));
            self.now.in_loop = outer;
        }
    }

    fn take_in(&mut self, node: &Expr, own: &mut Origin) {
        match node.kind {
            ExprKind::Load(_) => own.reads_memory = true,
            ExprKind::Temp(temp) if !self.is_single[temp.index()] => own.reads_variables = true,
            ExprKind::Temp(temp) => {
                let Some(origin) = self.origins[temp.index()].filter(|origin| self.is_unchanged(origin)) else {
                    return;
                };
                self.is_moved[temp.index()] = true;
                own.reads_memory |= origin.reads_memory;
                own.reads_variables |= origin.reads_variables;
                own.depth = own.depth.max(origin.depth + 1);
            }
            _ => {}
        }
    }

    fn is_unchanged(&self, origin: &Origin) -> bool {
        origin.depth < MOST_DEPTH
            && origin.moment.in_loop == self.now.in_loop
            && (!origin.reads_memory || origin.moment.memory_writes == self.now.memory_writes)
            && (!origin.reads_variables || origin.moment.variable_writes == self.now.variable_writes)
    }
}

fn substitute(body: &mut Vec<Stmt>, is_moved: &[bool], moving: &mut [Option<Expr>]) {
    body.retain_mut(|stmt| {
        visit::all_nodes_mut(stmt, &mut |node| {
            if let ExprKind::Temp(temp) = node.kind
                && let Some(expr) = moving[temp.index()].take()
            {
                *node = expr;
            }
        });
        stmt.bodies_mut(&mut |inner| substitute(inner, is_moved, moving));
        let Stmt::Set(temp, expr) = stmt else { return true };
        if is_moved[temp.index()] {
            moving[temp.index()] = Some(std::mem::replace(expr, Expr::bool(false)));
        }
        !is_moved[temp.index()]
    });
    body.shrink_to_fit();
}
