//! The reference interpreter: the plainest statement of what code means.
//!
//! It exists to be compared with. Tests run the same program here, unoptimised, and as native code, and demand the same
//! memory and the same faults. A plant never runs on it.

use crate::code::{Address, Expr, ExprKind, FunctionId, Label, Stmt};
use crate::{Fault, Program, Scalar, SiteId};

pub struct Interpreter<'a> {
    program: &'a Program,
    pub arena: Vec<u8>,
    /// How many more turns of loops may run before the watchdog's fault.
    pub fuel: u64,
}

/// Why the statements of a list did not run to their end.
enum Exit {
    Break(Label),
    Fault(Fault),
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, arena: program.image().to_vec(), fuel: u64::MAX }
    }

    /// Runs an entry's function.
    pub fn run(&mut self, function: FunctionId) -> Result<(), Fault> {
        self.call(function, &[]).map(|_| ())
    }

    fn call(&mut self, id: FunctionId, arguments: &[u64]) -> Result<u64, Fault> {
        let function = &self.program[id];
        let mut temps = vec![0; function.temps.len()];
        for (parameter, &argument) in function.parameters.iter().zip(arguments) {
            temps[parameter.index()] = argument;
        }
        if let Err(Exit::Fault(fault)) = self.list(&function.body, &mut temps) {
            return Err(fault);
        }
        Ok(function.result.map_or(0, |result| temps[result.index()]))
    }

    fn list(&mut self, body: &[Stmt], temps: &mut [u64]) -> Result<(), Exit> {
        body.iter().try_for_each(|stmt| self.stmt(stmt, temps))
    }

    fn stmt(&mut self, stmt: &Stmt, temps: &mut [u64]) -> Result<(), Exit> {
        match stmt {
            Stmt::Set(temp, value) => temps[temp.index()] = self.value(value, temps),
            Stmt::Store(address, value) => {
                let (at, bits) = (self.offset(address, temps), self.value(value, temps));
                value.ty.write(&mut self.arena[at..], bits);
            }
            Stmt::Copy { to, from, bytes } => {
                let (to, from) = (self.offset(to, temps), self.offset(from, temps));
                self.arena.copy_within(from..from + *bytes as usize, to);
            }
            Stmt::Zero { to, bytes } => {
                let to = self.offset(to, temps);
                self.arena[to..to + *bytes as usize].fill(0);
            }
            Stmt::If(condition, then, otherwise) => {
                self.list(if self.value(condition, temps) != 0 { then } else { otherwise }, temps)?
            }
            Stmt::Switch { value, arms, otherwise } => {
                let number = value.ty.integer(self.value(value, temps));
                let arm =
                    arms.iter().find(|(ranges, _)| ranges.iter().any(|&(low, high)| (low..=high).contains(&number)));
                self.list(arm.map_or(otherwise, |(_, body)| body), temps)?;
            }
            Stmt::Block(label, body) | Stmt::Loop(label, body) => loop {
                match self.list(body, temps) {
                    Ok(()) if matches!(stmt, Stmt::Loop(..)) => {}
                    Err(Exit::Break(target)) if target == *label => break,
                    ended => return ended,
                }
            },
            Stmt::Break(label) => return Err(Exit::Break(*label)),
            Stmt::OnFault { body, saves } => {
                let ended = self.list(body, temps);
                if let Err(Exit::Fault(_)) = ended {
                    self.list(saves, temps)?;
                }
                return ended;
            }
            Stmt::Text { routine, arguments, result } => {
                let arguments =
                    std::array::from_fn(|nth| arguments.get(nth).map_or(0, |argument| self.value(argument, temps)));
                let value = routine.run(&mut self.arena, arguments);
                result.iter().for_each(|result| temps[result.index()] = value);
            }
            Stmt::Call { function, arguments, result, .. } => {
                let arguments: Vec<u64> = arguments.iter().map(|argument| self.value(argument, temps)).collect();
                let value = self.call(*function, &arguments).map_err(Exit::Fault)?;
                result.iter().for_each(|result| temps[result.index()] = value);
            }
            Stmt::Check { holds, site, values } if self.value(holds, temps) == 0 => {
                return Err(self.fault(*site, values, temps));
            }
            Stmt::Poll { site, .. } if self.fuel == 0 => return Err(self.fault(*site, &[], temps)),
            Stmt::Poll { .. } => self.fuel -= 1,
            // There is no engine here to wait on.
            Stmt::Check { .. } | Stmt::Wait { .. } => {}
        }
        Ok(())
    }

    fn fault(&self, site: SiteId, evidence: &[Expr], temps: &[u64]) -> Exit {
        Exit::Fault(Fault {
            site,
            values: std::array::from_fn(|nth| evidence.get(nth).map_or(0, |value| self.value(value, temps))),
        })
    }

    fn value(&self, expr: &Expr, temps: &[u64]) -> u64 {
        let value = |operand: &Expr| self.value(operand, temps);
        debug_assert!(!expr.fits || self.fits(expr, temps), "a value wraps that is claimed to fit");
        match &expr.kind {
            ExprKind::Const(bits) => *bits,
            ExprKind::Temp(temp) => temps[temp.index()],
            // Only a pointer that has strayed from its variable can leave more there.
            ExprKind::Load(address) if expr.ty == Scalar::Bool => (self.arena[self.offset(address, temps)] & 1).into(),
            ExprKind::Load(address) => expr.ty.read(&self.arena[self.offset(address, temps)..]),
            ExprKind::Unary(op, operand) => op.apply(operand.ty, value(operand)),
            ExprKind::Binary(op, left, right) => op.apply(left.ty, value(left), value(right)),
            ExprKind::Convert(operand) => operand.ty.convert(value(operand), expr.ty),
            ExprKind::Select(condition, then, otherwise) => {
                // Both sides are read, as they are in native code.
                let (then, otherwise) = (value(then), value(otherwise));
                if value(condition) != 0 { then } else { otherwise }
            }
        }
    }

    /// Whether the sum of a node's operands lies within its type.
    fn fits(&self, expr: &Expr, temps: &[u64]) -> bool {
        let mut sum = 0;
        expr.operands(&mut |operand| sum += operand.ty.integer(self.value(operand, temps)));
        expr.ty.holds(sum)
    }

    fn offset(&self, address: &Address, temps: &[u64]) -> usize {
        let base = address.base.as_ref().map_or(0, |base| self.value(base, temps));
        let index = address.index.as_ref().map_or(0, |index| {
            let bytes = (self.value(&index.count, temps) - u64::from(index.first)) * u64::from(index.stride);
            debug_assert!(bytes <= index.most.into(), "an index is beyond what its address claims");
            bytes
        });
        (base + index + u64::from(address.offset)) as usize
    }
}
