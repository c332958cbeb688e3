//! Expressions. Calls and checks inside one become statements that stand before it.

use stile_sema::Type;
use stile_sema::typed::{self, ExprKind, System};

use super::builder::Builder;
use crate::code::{Address, Expr, Stmt};
use crate::fault::Cause;
use crate::{BinaryOp, CLOCK, CYCLE_TIME, FIRST_SCAN, Scalar, WALL_CLOCK};

impl Builder<'_, '_> {
    pub fn value(&mut self, expr: &typed::Expr) -> Expr {
        let ty = self.scalar(expr.ty);
        match &expr.kind {
            ExprKind::Const(value) => Expr::constant(ty, *value),
            ExprKind::Read(place) => {
                let location = self.location(place);
                self.fetch(&location, place.ty)
            }
            ExprKind::Unary(op, operand) => self.value(operand).unary(*op),
            ExprKind::Convert(operand) => self.value(operand).convert(ty),
            ExprKind::Binary(op, left, right) => {
                let (mut a, mut b) = self.pair(left, right);
                if *op == BinaryOp::Div && !ty.is_real() && b.as_constant().is_none_or(|divisor| divisor == 0) {
                    (a, b) = (self.pin(a), self.pin(b));
                    let holds = b.clone().binary(BinaryOp::Ne, Expr::number(ty, 0));
                    self.check(holds, expr.span, Cause::Division { ty, divisor: right.span }, vec![a.clone()]);
                }
                self.operate(*op, a, b, left.ty)
            }
            ExprKind::Lazy { decisive, left, right } => {
                let left = self.value(left);
                match decisive {
                    true => self.and_then(left.not(), |builder| builder.value(right).not()).not(),
                    false => self.and_then(left, |builder| builder.value(right)),
                }
            }
            ExprKind::Chain(op, operands) => {
                let values: Vec<Expr> = self.values(operands).into_iter().map(|value| self.pin(value)).collect();
                values.windows(2).fold(Expr::bool(true), |all, pair| {
                    all.and(self.operate(*op, pair[0].clone(), pair[1].clone(), operands[0].ty))
                })
            }
            ExprKind::Choose { selector, choices } => self.choose(selector, choices),
            ExprKind::Call(call) => self.call(call).result,
            ExprKind::Power => self.power.clone(),
            ExprKind::Outcome(outcome) => self.outcome(*outcome),
            ExprKind::System(system) => {
                let slot = match system {
                    System::Clock => CLOCK,
                    System::CycleTime => CYCLE_TIME,
                    System::WallClock => WALL_CLOCK,
                    System::FirstScan => FIRST_SCAN,
                };
                Expr::load(slot.scalar, Address::at(slot.offset))
            }
            ExprKind::Text(codes) => self.text_literal(codes, expr.ty, expr.span),
            ExprKind::OnText(op, operands) => self.on_text(*op, operands, expr),
            ExprKind::AddressOf(place) => self.address_of(place),
            ExprKind::Attempt(source, kinds) => self.attempt(source, kinds),
            ExprKind::Within(operand) => self.within(operand, expr).convert(ty),
            ExprKind::Bound { array, dimension, upper } => {
                let bounds = self.location(array).address().plus(4 + 8 * dimension);
                let (low, length) = (Expr::load(ty, bounds.clone()), Expr::load(ty, bounds.plus(4)));
                if *upper { low.binary(BinaryOp::Add, length).binary(BinaryOp::Sub, Expr::number(ty, 1)) } else { low }
            }
            ExprKind::Integer(_) | ExprKind::Real(..) => Expr::constant(ty, 0),
        }
    }

    /// The operand, after a check that it is in the subrange that is the type of `checked`.
    fn within(&mut self, operand: &typed::Expr, checked: &typed::Expr) -> Expr {
        let value = self.value(operand);
        let (ty, value) = (value.ty, self.pin(value));
        let &Type::Subrange { low, high, .. } = self.model.ty(checked.ty) else { return value };
        let (first, last) = (low.max(ty.range().0), high.min(ty.range().1));
        let against = |op, bound| value.clone().binary(op, Expr::number(ty, bound));
        let holds = Expr::bool(first <= last).and(against(BinaryOp::Ge, first)).and(against(BinaryOp::Le, last));
        self.check(holds, checked.span, Cause::Range { ty, range: (low, high) }, vec![value.clone()]);
        value
    }

    fn pair(&mut self, left: &typed::Expr, right: &typed::Expr) -> (Expr, Expr) {
        let held = self.hold_value(left);
        let right = self.value(right);
        (self.release(vec![held]).swap_remove(0), right)
    }

    /// `first AND second`, where `second` is worked out only if `first` is TRUE, should that make any difference.
    pub fn and_then(&mut self, first: Expr, second: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (mut then, second) = self.nested(second);
        if then.is_empty() {
            return first.and(second);
        }
        let both = self.variable(Scalar::Bool);
        then.push(Stmt::Set(both, second));
        self.emit_if(first, then, vec![Stmt::Set(both, Expr::bool(false))]);
        self.pin(Expr::temp(Scalar::Bool, both))
    }

    fn choose(&mut self, selector: &typed::Expr, choices: &[typed::Expr]) -> Expr {
        let nth = match self.scalar(selector.ty) {
            Scalar::Bool => self.value(selector),
            _ => self.checked_index(selector, (0, choices.len() as i64 - 1), None),
        };
        let nth = self.pin(nth);
        let picks = |number: usize| match nth.ty {
            Scalar::Bool => nth.clone(),
            ty => nth.clone().binary(BinaryOp::Eq, Expr::number(ty, number as i128)),
        };
        let arms: Vec<_> = choices.iter().map(|choice| self.nested(|builder| builder.value(choice))).collect();
        if arms.iter().any(|(work, _)| !work.is_empty()) {
            // What is not chosen is not worked out, so `SEL(N = 0, 10 / N, 0)` does not fault.
            let ty = arms[0].1.ty;
            let chosen = self.variable(ty);
            let mut arms: Vec<_> = (0..)
                .zip(arms)
                .map(|(number, (mut work, value))| {
                    work.push(Stmt::Set(chosen, value));
                    (vec![(number, number)], work)
                })
                .collect();
            let otherwise = arms.swap_remove(0).1;
            self.emit(Stmt::Switch { value: nth.convert(Scalar::U32), arms, otherwise });
            return self.pin(Expr::temp(ty, chosen));
        }
        let values = arms.into_iter().map(|(_, value)| value).enumerate();
        let chosen = values.reduce(|(_, earlier), (number, choice)| (number, picks(number).select(choice, earlier)));
        chosen.map_or(nth, |(_, value)| value)
    }
}
