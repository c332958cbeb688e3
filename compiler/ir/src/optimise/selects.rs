//! Turns a small choice into straight code that works out both sides and keeps one.
//!
//! A branch that the processor guesses wrong costs as much as dozens of operations, and it is in the scan in which many
//! inputs change that it guesses wrong. Straight code takes the same time in every scan.

use super::region::{Frame, Region};
use crate::code::{Address, Expr, ExprKind, Function, Stmt, Temp};
use crate::{BinaryOp, Scalar};

/// The most operations and loads that both sides may have in all.
const MOST_WORK: usize = 8;
/// What it counts for to choose a value, and to store it on a side that did not.
const SELECT_WORK: usize = 1;
const STORE_WORK: usize = 3;
const MOST_STATEMENTS: usize = 8;

pub(super) fn run(function: &mut Function, frame: Frame) {
    let is_single = function.single_assignments();
    let mut body = std::mem::take(&mut function.body);
    Pass { function, frame, is_single }.list(&mut body, false);
    function.body = body;
}

struct Pass<'a> {
    function: &'a mut Function,
    frame: Frame,
    is_single: Vec<bool>,
}

#[derive(Clone, PartialEq)]
enum Target {
    Variable(Temp),
    Memory(Address, Region),
}

/// A choice on its way to straight code.
#[derive(Default)]
struct Draft {
    code: Vec<Stmt>,
    /// What is written, with its type and with the temp that has its last value on each side.
    targets: Vec<(Target, Scalar, [Option<Temp>; 2])>,
    work: usize,
}

impl Pass<'_> {
    fn list(&mut self, body: &mut [Stmt], in_case: bool) {
        for stmt in body {
            let inner = matches!(stmt, Stmt::Switch { .. }) || in_case && !matches!(stmt, Stmt::Loop(..));
            stmt.bodies_mut(&mut |body| self.list(body, inner));
            let Stmt::If(condition, then, otherwise) = stmt else { continue };
            let temps = self.function.temps.len();
            match self.straightened(condition, [then, otherwise], in_case) {
                Some(code) => *stmt = Stmt::Block(self.function.new_label(), code),
                None => self.function.temps.truncate(temps),
            }
        }
    }

    fn straightened(&mut self, condition: &Expr, sides: [&[Stmt]; 2], in_case: bool) -> Option<Vec<Stmt>> {
        let mut draft = Draft::default();
        (0..2).try_for_each(|side| self.add(&mut draft, side, sides[side]))?;
        let work = |(target, ty, values): &(Target, Scalar, [Option<Temp>; 2])| match target {
            // That is a sequence's next step. It seldom comes, and when it does the CASE is guessed wrong anyway.
            Target::Memory(..) if values.contains(&None) && in_case && ty.is_integer() => MOST_WORK + 1,
            Target::Memory(..) if values.contains(&None) => SELECT_WORK + STORE_WORK,
            _ => SELECT_WORK,
        };
        if draft.work + draft.targets.iter().map(work).sum::<usize>() > MOST_WORK {
            return None;
        }
        let chooser = self.function.new_temp(Scalar::Bool);
        draft.code.push(Stmt::Set(chooser, condition.clone()));
        for (target, ty, values) in draft.targets {
            let old = match &target {
                Target::Variable(variable) => Expr::temp(ty, *variable),
                Target::Memory(address, _) => Expr::load(ty, address.clone()),
            };
            let [then, otherwise] = values.map(|value| value.map_or(old.clone(), |temp| Expr::temp(ty, temp)));
            let value = Expr::temp(Scalar::Bool, chooser).select(then, otherwise);
            draft.code.push(match target {
                Target::Variable(variable) => Stmt::Set(variable, value),
                Target::Memory(address, _) => Stmt::Store(address, value),
            });
        }
        Some(draft.code)
    }

    fn add(&mut self, draft: &mut Draft, side: usize, body: &[Stmt]) -> Option<()> {
        if body.len() > MOST_STATEMENTS {
            return None;
        }
        body.iter().try_for_each(|stmt| {
            let (target, value) = match stmt {
                Stmt::Block(_, inner) => return self.add(draft, side, inner),
                Stmt::Set(temp, value) if self.is_single.get(temp.index()).is_none_or(|&is_single| is_single) => {
                    let value = self.early(draft, side, value)?;
                    draft.code.push(Stmt::Set(*temp, value));
                    return Some(());
                }
                Stmt::Set(variable, value) => (Target::Variable(*variable), value),
                Stmt::Store(to, value) => {
                    (Target::Memory(to.clone(), self.frame.safe_region(to, value.ty.bytes())?), value)
                }
                _ => return None,
            };
            let (ty, value) = (value.ty, self.early(draft, side, value)?);
            let temp = self.function.new_temp(ty);
            draft.code.push(Stmt::Set(temp, value));
            let nth = draft.find(&target, ty)?.unwrap_or_else(|| {
                draft.targets.push((target, ty, [None; 2]));
                draft.targets.len() - 1
            });
            draft.targets[nth].2[side] = Some(temp);
            Some(())
        })
    }

    /// An expression of one side, made to give the same value before any of the choice's writes.
    fn early(&self, draft: &mut Draft, side: usize, expr: &Expr) -> Option<Expr> {
        let mut can_run = true;
        expr.nodes(&mut |node| {
            draft.work += match node.kind {
                ExprKind::Const(_) | ExprKind::Temp(_) | ExprKind::Convert(_) => 0,
                ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, ..) => 5,
                _ => 1,
            };
            can_run &= self.frame.can_run_early(node);
        });
        if !can_run || draft.work > MOST_WORK {
            return None;
        }
        let mut expr = expr.clone();
        expr.nodes_mut(&mut |node| {
            let read = match &node.kind {
                ExprKind::Temp(temp) => Target::Variable(*temp),
                ExprKind::Load(address) => Target::Memory(address.clone(), self.frame.region(address, node.ty.bytes())),
                _ => return,
            };
            match draft.find(&read, node.ty) {
                Some(nth) => nth
                    .and_then(|nth| draft.targets[nth].2[side])
                    .into_iter()
                    .for_each(|temp| node.kind = ExprKind::Temp(temp)),
                None => can_run = false,
            }
        });
        can_run.then_some(expr)
    }
}

impl Draft {
    /// Which of the targets this is, if any. There is no answer if it may be a part of one.
    fn find(&self, wanted: &Target, ty: Scalar) -> Option<Option<usize>> {
        let same = self.targets.iter().position(|(target, own, _)| target == wanted && *own == ty);
        let may_meet = |(target, ..): &(Target, Scalar, _)| match (target, wanted) {
            (Target::Memory(_, a), Target::Memory(_, b)) => a.may_overlap(*b),
            _ => false,
        };
        (same.is_some() || !self.targets.iter().any(may_meet)).then_some(same)
    }
}
