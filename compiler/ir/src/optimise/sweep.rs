//! Drops what has no effect: a temp that nothing reads, a write that is written over unseen, an empty choice.

use super::region::{Frame, Region};
use crate::code::{ExprKind, Function, Stmt, Temp};
use crate::visit;

/// How many of the coming writes are kept in mind.
const MOST_COMING: usize = 16;

pub(super) fn run(function: &mut Function, frame: Frame) {
    let reads = function.read_counts();
    Sweep { frame, reads, is_single: function.single_assignments() }.list(&mut function.body);
}

struct Sweep {
    frame: Frame,
    reads: Vec<u32>,
    is_single: Vec<bool>,
}

/// What is certain to be written before anything can see it.
#[derive(Default)]
struct Coming {
    regions: Vec<Region>,
    variables: Vec<Temp>,
}

impl Sweep {
    fn list(&mut self, body: &mut Vec<Stmt>) {
        let mut coming = Coming::default();
        // From the end, so that what only a dropped statement read goes too.
        let is_kept: Vec<bool> = body.iter_mut().rev().map(|stmt| self.keeps(stmt, &mut coming)).collect();
        let mut is_kept = is_kept.into_iter().rev();
        body.retain(|_| is_kept.next().unwrap_or(true));
    }

    fn keeps(&mut self, stmt: &mut Stmt, coming: &mut Coming) -> bool {
        stmt.bodies_mut(&mut |inner| self.list(inner));
        let is_needed = match stmt {
            Stmt::Set(temp, _) if self.is_single[temp.index()] => self.reads[temp.index()] > 0,
            Stmt::Set(temp, _) => self.reads[temp.index()] > 0 && is_news(&mut coming.variables, *temp),
            Stmt::Store(to, value) => {
                self.frame.safe_region(to, value.ty.bytes()).is_none_or(|region| is_news(&mut coming.regions, region))
            }
            Stmt::If(_, then, otherwise) if then.is_empty() && otherwise.is_empty() => false,
            Stmt::Switch { arms, otherwise, .. } if otherwise.is_empty() && arms.iter().all(|arm| arm.1.is_empty()) => {
                false
            }
            // Control may leave here, if only by a fault, and memory must then be right.
            _ => {
                *coming = Coming::default();
                return true;
            }
        };
        if !is_needed {
            stmt.reads(&mut |temp| self.reads[temp.index()] -= 1);
            return false;
        }
        visit::all_nodes(stmt, &mut |node| match &node.kind {
            ExprKind::Temp(temp) => coming.variables.retain(|variable| variable != temp),
            ExprKind::Load(address) => {
                let read = self.frame.region(address, node.ty.bytes());
                coming.regions.retain(|region| !region.may_overlap(read));
            }
            _ => {}
        });
        true
    }
}

/// Adds a write to those that are coming. The answer is whether it was not among them.
fn is_news<T: PartialEq>(coming: &mut Vec<T>, written: T) -> bool {
    if coming.contains(&written) {
        return false;
    }
    if coming.len() == MOST_COMING {
        coming.remove(0);
    }
    coming.push(written);
    true
}
