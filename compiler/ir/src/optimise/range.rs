//! Intervals of whole numbers: all the values that an expression can have.

use crate::{BinaryOp, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    /// Every value of the type. Nothing is ever known of a real's range.
    pub fn of(ty: Scalar) -> Self {
        let (low, high) = ty.range();
        Self { low, high }
    }

    pub fn exactly(number: i128) -> Self {
        Self { low: number, high: number }
    }

    pub fn only(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn fits(self, ty: Scalar) -> bool {
        ty.holds(self.low) && ty.holds(self.high)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    pub fn join(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// What is in both. Ranges that contradict each other belong to code that can't run, where any answer will do.
    pub fn meet(self, other: Self) -> Self {
        if !self.overlaps(other) {
            return self;
        }
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn plus(self, number: i128) -> Self {
        Self { low: self.low + number, high: self.high + number }
    }

    /// The values that these numbers become in the type.
    pub fn wrapped(self, ty: Scalar) -> Self {
        let low = ty.integer(ty.wrap(self.low as u64));
        let high = self.high.checked_sub(self.low).and_then(|width| low.checked_add(width));
        high.filter(|&high| ty.holds(high)).map_or(Self::of(ty), |high| Self { low, high })
    }

    /// The range of an operation on integers of the type `ty`.
    pub fn binary(op: BinaryOp, ty: Scalar, a: Self, b: Self) -> Self {
        use BinaryOp::*;
        let between = |low, high| Self { low, high };
        let corners = |apply: fn(i128, i128) -> Option<i128>| {
            let all = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
            let all = all.into_iter().map(|(x, y)| apply(x, y).map(Self::exactly));
            all.reduce(|x, y| Some(x?.join(y?))).flatten().map_or(Self::of(ty), |range| range.wrapped(ty))
        };
        let verdict = |always: bool, never: bool| between(always.into(), (!never).into());
        let is_count = b.low >= 0 && b.high < ty.bits().into();
        match op {
            Add => between(a.low + b.low, a.high + b.high).wrapped(ty),
            Sub => between(a.low - b.high, a.high - b.low).wrapped(ty),
            Mul => corners(i128::checked_mul),
            Div if b.low > 0 => corners(i128::checked_div),
            Mod => {
                let most = (b.low.abs().max(b.high.abs()) - 1).max(0);
                between(a.low.clamp(-most, 0), a.high.clamp(0, most))
            }
            And if a.low >= 0 && b.low >= 0 => between(0, a.high.min(b.high)),
            And if a.low >= 0 => between(0, a.high),
            And if b.low >= 0 => between(0, b.high),
            Or | Xor if a.low >= 0 && b.low >= 0 => {
                between(0, (a.high.max(b.high) as u128 + 1).next_power_of_two() as i128 - 1)
            }
            Shl if a.low >= 0 && is_count => corners(|x, count| x.checked_mul(1 << count)),
            Shr if a.low >= 0 && is_count => corners(|x, count| Some(x >> count)),
            Shr if a.low >= 0 => between(0, a.high),
            Min => between(a.low.min(b.low), a.high.min(b.high)),
            Max => between(a.low.max(b.low), a.high.max(b.high)),
            Eq => verdict(a.only().is_some() && a == b, !a.overlaps(b)),
            Ne => verdict(!a.overlaps(b), a.only().is_some() && a == b),
            Lt => verdict(a.high < b.low, a.low >= b.high),
            Le => verdict(a.high <= b.low, a.low > b.high),
            Gt => Self::binary(Lt, ty, b, a),
            Ge => Self::binary(Le, ty, b, a),
            _ => Self::of(ty),
        }
    }

    /// What is left of this range if `self op other` is TRUE.
    pub fn given(self, op: BinaryOp, other: Self) -> Self {
        self.meet(match op {
            BinaryOp::Eq => other,
            BinaryOp::Ne if other.only() == Some(self.low) => Self { low: self.low + 1, ..self },
            BinaryOp::Ne if other.only() == Some(self.high) => Self { high: self.high - 1, ..self },
            BinaryOp::Lt => Self { high: other.high - 1, ..self },
            BinaryOp::Le => Self { high: other.high, ..self },
            BinaryOp::Gt => Self { low: other.low + 1, ..self },
            BinaryOp::Ge => Self { low: other.low, ..self },
            _ => self,
        })
    }
}

#[cfg(test)]
mod tests {
    use BinaryOp::*;

    use super::*;

    /// Short ranges at the type's edges and around 0, and the type's whole range.
    fn ranges(ty: Scalar) -> Vec<Range> {
        let Range { low, high } = Range::of(ty);
        let starts = [low, -9, -2, 0, 1, 6, 100, high - 3].into_iter();
        let all = starts.flat_map(|low| [0, 3].map(|more| Range { low, high: low + more }));
        all.filter(|range| range.fits(ty)).chain([Range::of(ty)]).collect()
    }

    #[test]
    fn every_result_lies_in_the_range_that_is_claimed() {
        let ops = [Add, Sub, Mul, Div, Mod, And, Or, Xor, Shl, Shr, Rol, Min, Max, Eq, Ne, Lt, Le, Gt, Ge];
        for (ty, op) in [Scalar::I8, Scalar::U8].into_iter().flat_map(|ty| ops.map(|op| (ty, op))) {
            for (a, b) in ranges(ty).into_iter().flat_map(|a| ranges(ty).into_iter().map(move |b| (a, b))) {
                let (claimed, left) = (Range::binary(op, ty, a, b), a.given(op, b));
                for (x, y) in (a.low..=a.high).flat_map(|x| (b.low..=b.high).map(move |y| (x, y))) {
                    let result = ty.integer(op.apply(ty, x as u64, y as u64));
                    assert!(claimed.overlaps(Range::exactly(result)), "{x} {op} {y} in {ty} is outside {claimed:?}");
                    assert!(result == 0 || left.overlaps(Range::exactly(x)), "{x} {op} {y} holds, outside {left:?}");
                }
            }
        }
    }
}
