//! The optimiser. Each pass over a function has a file; `values`, `range`, `algebra`, `knowledge` and `region` serve them.
//!
//! No pass changes what is in memory at the end of a scan or at a fault, nor where a fault falls.

mod algebra;
mod cases;
mod hoist;
mod inline;
mod knowledge;
mod nest;
mod polls;
mod propagate;
mod range;
mod region;
mod registers;
mod selects;
mod split;
mod sweep;
mod unroll;
mod values;

use crate::arena::LIMIT;
use crate::code::{Function, Stmt};
use crate::{Program, in_parallel, visit};
use inline::Inliner;
use propagate::Findings;
use region::Frame;

/// The most runs that are spent on the ranges in a function's loops.
const MOST_RUNS: usize = 6;

impl Program {
    pub fn optimise(&mut self) {
        let limit = LIMIT.read(&self.image) as u32;
        let mut inliner = Inliner::new(&self.functions);
        let (mut parts, first_part) = (Vec::new(), self.functions.len());
        // Lowering put each function after its callees, but for some that it reaches through an interface.
        for next in 0..first_part {
            let (callees, rest) = self.functions.split_at_mut(next);
            let function = &mut rest[0];
            inliner.expand_calls(function, callees);
            let is_whole = !split::run(function, &mut parts, first_part);
            if is_whole && inliner.is_called(next) {
                simplify(function, limit, &mut Findings::default());
                function.renumber();
                inliner.offer(next, function);
            }
        }
        self.functions.append(&mut parts);
        let weight = self.functions.iter().map(|function| visit::weight(&function.body)).sum();
        in_parallel(self.functions.iter_mut().collect(), weight, |function| finish(function, limit));
    }
}

fn simplify(function: &mut Function, limit: u32, findings: &mut Findings) {
    let frame = Frame::new(function, limit);
    selects::run(function, frame);
    rewrite(function, frame, findings, false);
}

fn rewrite(function: &mut Function, frame: Frame, findings: &mut Findings, is_last: bool) {
    propagate::run(function, frame, findings, is_last);
    sweep::run(function, frame);
    nest::run(function);
}

/// What is done to a function once all its callers have taken their copies of it.
fn finish(function: &mut Function, limit: u32) {
    let (frame, mut findings) = (Frame::new(function, limit), Findings::default());
    simplify(function, limit, &mut findings);
    if cases::run(function) {
        simplify(function, limit, &mut findings);
    }
    if visit::any(&function.body, |stmt| matches!(stmt, Stmt::Loop(..))) {
        registers::run(function, frame);
        for _ in 0..MOST_RUNS {
            let before = findings.clone();
            simplify(function, limit, &mut findings);
            if findings == before && !unroll::run(function, &findings) {
                break;
            }
        }
        polls::run(function, &findings);
        hoist::run(function, frame);
        rewrite(function, frame, &mut findings, true);
    }
    function.renumber();
}
