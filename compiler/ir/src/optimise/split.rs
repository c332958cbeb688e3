//! Moves stretches of a long body into functions of their own. The time to compile one function grows faster than its
//! length, so many short ones compile much sooner than one long one.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Expr, Function, FunctionId, Stmt, Temp};
use crate::visit;

/// The weight at which a stretch is long enough.
const PART_WEIGHT: usize = 1500;

/// Adds the new functions to `parts`, the first of which will have the number `first_part`. The answer is whether
/// the body was long.
pub(super) fn run(function: &mut Function, parts: &mut Vec<Function>, first_part: usize) -> bool {
    if visit::weight(&function.body) <= 2 * PART_WEIGHT {
        return false;
    }
    let mut mentions = vec![0_usize; function.temps.len()];
    function.parameters.iter().chain(&function.result).for_each(|temp| mentions[temp.index()] += 1);
    each_mention(&function.body, &mut |temp, _| mentions[temp.index()] += 1);
    let mut body = std::mem::take(&mut function.body);
    let before = parts.len();
    Splitter { whole: function, mentions, parts, first_part, before }.list(&mut body);
    function.body = body;
    function.renumber();
    true
}

struct Splitter<'a> {
    whole: &'a Function,
    /// How often the whole function sets or reads each temp.
    mentions: Vec<usize>,
    parts: &'a mut Vec<Function>,
    first_part: usize,
    /// How many of `parts` are those of other functions.
    before: usize,
}

impl Splitter<'_> {
    fn list(&mut self, body: &mut Vec<Stmt>) {
        if visit::weight(body) <= PART_WEIGHT {
            return;
        }
        body.iter_mut().for_each(|stmt| stmt.bodies_mut(&mut |inner| self.list(inner)));
        let mut rest = std::mem::take(body).into_iter();
        while rest.len() > 0 {
            match self.stretch(rest.as_slice()) {
                Some(length) => body.push(self.move_out(rest.by_ref().take(length).collect())),
                None => body.extend(rest.next()),
            }
        }
    }

    /// How many of the first statements make a good part: one that no `Break` leaves, and that sets no temp which other
    /// code mentions.
    fn stretch(&self, statements: &[Stmt]) -> Option<usize> {
        let mut seen: FxHashMap<Temp, usize> = FxHashMap::default();
        let mut shared: FxHashSet<Temp> = FxHashSet::default();
        let (mut weight, mut best) = (0, None);
        for (length, stmt) in (1..).zip(statements) {
            let stmt = std::slice::from_ref(stmt);
            if leaves(stmt) || weight > 2 * PART_WEIGHT || weight > PART_WEIGHT && best.is_some() {
                break;
            }
            weight += visit::weight(stmt);
            each_mention(stmt, &mut |temp, is_set| {
                let count = seen.entry(temp).or_default();
                *count += 1;
                if *count == self.mentions[temp.index()] {
                    shared.remove(&temp);
                } else if is_set {
                    shared.insert(temp);
                }
            });
            if shared.is_empty() && weight > PART_WEIGHT / 8 {
                best = Some(length);
            }
        }
        best
    }

    /// Makes a function of `body`, and gives the call that takes its place.
    fn move_out(&mut self, body: Vec<Stmt>) -> Stmt {
        let (mut read, mut set) = (BTreeSet::new(), BTreeSet::new());
        each_mention(&body, &mut |temp, is_set| {
            self.mentions[temp.index()] -= 1;
            if is_set { &mut set } else { &mut read }.insert(temp);
        });
        let parameters: Vec<Temp> = read.difference(&set).copied().collect();
        parameters.iter().for_each(|temp| self.mentions[temp.index()] += 1);
        let Function { name, block, from_library, labels, temps, instance, .. } = self.whole;
        let arguments = parameters.iter().map(|&temp| Expr::temp(temps[temp.index()], temp)).collect();
        let name = format!("{name} (part {})", self.parts.len() - self.before + 1);
        let mut part = Function {
            name,
            block: block.clone(),
            from_library: *from_library,
            instance: instance.filter(|(instance, _)| parameters.contains(instance)),
            parameters,
            labels: *labels,
            body,
            ..Function::default()
        };
        part.adopt_temps(temps);
        self.parts.push(part);
        Stmt::Call {
            function: FunctionId((self.first_part + self.parts.len() - 1) as u32),
            arguments,
            result: None,
            span: Default::default(),
        }
    }
}

/// Visits each mention of a temp, with whether it sets the temp.
fn each_mention(body: &[Stmt], visit: &mut impl FnMut(Temp, bool)) {
    visit::statements(body, &mut |stmt| {
        stmt.reads(&mut |temp| visit(temp, false));
        stmt.written().into_iter().for_each(|temp| visit(temp, true));
    });
}

/// Whether a `Break` in `body` goes to a label outside it.
fn leaves(body: &[Stmt]) -> bool {
    let mut open = FxHashSet::default();
    visit::statements(body, &mut |stmt| match stmt {
        Stmt::Break(label) => drop(open.insert(*label)),
        Stmt::Block(label, _) | Stmt::Loop(label, _) => drop(open.remove(label)),
        _ => {}
    });
    !open.is_empty()
}
