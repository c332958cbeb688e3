//! Puts the code of small functions in place of their calls. An instance's address then usually becomes a constant.

use crate::code::{Expr, Function, Label, Stmt, Temp};
use crate::visit;

/// A function of up to this weight is always inlined. A timer weighs about half of it.
const SMALL_WEIGHT: usize = 120;
/// A larger one is inlined if all its copies together weigh no more than this. Code that does not fit the processor's
/// caches runs slower than a call.
const MOST_COPIED_WEIGHT: usize = 3000;

pub(super) struct Inliner {
    /// For each function, how many calls of it there are in the source.
    calls: Vec<usize>,
    is_inlined: Vec<bool>,
}

impl Inliner {
    pub fn new(functions: &[Function]) -> Self {
        let mut calls = vec![0; functions.len()];
        for function in functions {
            visit::statements(&function.body, &mut |stmt| {
                if let Stmt::Call { function, .. } = stmt {
                    calls[function.index()] += 1;
                }
            });
        }
        Self { is_inlined: vec![false; calls.len()], calls }
    }

    pub fn is_called(&self, index: usize) -> bool {
        self.calls[index] > 0
    }

    /// Decides whether the calls of a function that are still to come get its code.
    pub fn offer(&mut self, index: usize, function: &Function) {
        let weight = visit::weight(&function.body);
        self.is_inlined[index] = weight <= SMALL_WEIGHT || weight * self.calls[index] <= MOST_COPIED_WEIGHT;
    }

    pub fn expand_calls(&self, function: &mut Function, callees: &[Function]) {
        let mut body = std::mem::take(&mut function.body);
        visit::statements_mut(&mut body, &mut |stmt| {
            let Stmt::Call { function: id, arguments, result, .. } = stmt else { return };
            if self.is_inlined[id.index()] {
                let code = expand(function, &callees[id.index()], std::mem::take(arguments), *result);
                *stmt = Stmt::Block(function.new_label(), code);
            }
        });
        function.body = body;
    }
}

fn expand(caller: &mut Function, callee: &Function, arguments: Vec<Expr>, result: Option<Temp>) -> Vec<Stmt> {
    let (first_temp, first_label) = (caller.temps.len() as u32, caller.labels);
    caller.temps.extend(&callee.temps);
    caller.labels += callee.labels;
    let mut renamed = |temp: Temp| Temp(first_temp + temp.0);

    let mut body = callee.body.clone();
    visit::rename_temps(&mut body, &mut renamed);
    visit::statements_mut(&mut body, &mut |stmt| {
        if let Stmt::Block(label, _) | Stmt::Loop(label, _) | Stmt::Break(label) = stmt {
            *label = Label(first_label + label.0);
        }
    });
    let passing =
        callee.parameters.iter().zip(arguments).map(|(&parameter, argument)| Stmt::Set(renamed(parameter), argument));
    let returning = result
        .zip(callee.result)
        .map(|(to, from)| Stmt::Set(to, Expr::temp(callee.temps[from.index()], renamed(from))));
    passing.chain(body).chain(returning).collect()
}
