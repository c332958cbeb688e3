//! Machine values and the exact meaning of each operation on them.
//!
//! Constant folding and the reference interpreter both call these functions, and the native code is tested against
//! them. A value is a `u64`: an integer extended by its sign, a BOOL as 0 or 1, a real as its IEEE bits.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scalar {
    Bool,
    I8,
    I16,
    I32,
    I64,
    U8,
    U16,
    U32,
    U64,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
    Abs,
    Sqrt,
    /// A real without its fraction.
    Trunc,
    Ln,
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    /// Saturates at the largest number that the width can show.
    ToBcd,
    FromBcd,
    /// Whether each four bits are a decimal digit, as 0 or 1.
    IsBcd,
    SwapBytes,
}

/// Both operands have the operation's type, but for the count of a shift or rotation, which is any integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// An integer divided by zero gives 0 here. The fault is a check of its own, made before.
    Div,
    Mod,
    And,
    Or,
    Xor,
    Shl,
    /// Fills with zeros, also for a signed type.
    Shr,
    Rol,
    Ror,
    /// The left operand if it is the smaller, else the right; so a NaN on the left gives the right.
    Min,
    Max,
    Pow,
    Atan2,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Scalar {
    #[inline]
    pub fn bytes(self) -> u32 {
        match self {
            Self::Bool | Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    pub fn bits(self) -> u32 {
        self.bytes() * 8
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    pub fn is_integer(self) -> bool {
        !self.is_real() && self != Self::Bool
    }

    /// The unsigned integer of the same width.
    pub fn unsigned(self) -> Self {
        match self.bytes() {
            1 => Self::U8,
            2 => Self::U16,
            4 => Self::U32,
            _ => Self::U64,
        }
    }

    /// The least and the greatest value of an integer type.
    pub fn range(self) -> (i128, i128) {
        match self {
            Self::Bool => (0, 1),
            _ if self.is_signed() => (-(1 << (self.bits() - 1)), (1 << (self.bits() - 1)) - 1),
            _ => (0, (1 << self.bits()) - 1),
        }
    }

    pub fn holds(self, number: i128) -> bool {
        let (least, greatest) = self.range();
        (least..=greatest).contains(&number)
    }

    /// The value that has the low bits of `bits`.
    pub fn wrap(self, bits: u64) -> u64 {
        let unused = 64 - self.bits();
        if self.is_signed() { ((bits << unused) as i64 >> unused) as u64 } else { bits << unused >> unused }
    }

    /// The number that a value of an integer type stands for.
    pub fn integer(self, value: u64) -> i128 {
        if self.is_signed() { (value as i64).into() } else { value.into() }
    }

    /// The number that a value stands for, as nearly as an LREAL can give it.
    pub fn real(self, value: u64) -> f64 {
        match self {
            Self::F32 => f32::from_bits(value as u32).into(),
            Self::F64 => f64::from_bits(value),
            _ => self.integer(value) as f64,
        }
    }

    /// The value nearest to `number`. For an integer, ties go to even, the range saturates and NaN gives 0.
    pub fn nearest(self, number: f64) -> u64 {
        match self {
            Self::Bool => (number != 0.0).into(),
            Self::F32 => (number as f32).to_bits().into(),
            Self::F64 => number.to_bits(),
            _ => (number.round_ties_even() as i128).clamp(self.range().0, self.range().1) as u64,
        }
    }

    /// `value`, which has this type, as a value of the type `to`. Integers wrap.
    pub fn convert(self, value: u64, to: Self) -> u64 {
        match to {
            _ if to == self => value,
            _ if self.is_real() => to.nearest(self.real(value)),
            Self::Bool => (value != 0).into(),
            // By way of an LREAL, a 64-bit integer would be rounded twice.
            Self::F32 => (self.integer(value) as f32).to_bits().into(),
            Self::F64 => self.real(value).to_bits(),
            _ => to.wrap(value),
        }
    }

    /// Reads a value from the start of `memory`.
    #[inline]
    pub fn read(self, memory: &[u8]) -> u64 {
        let mut bytes = [0; 8];
        let size = self.bytes() as usize;
        bytes[..size].copy_from_slice(&memory[..size]);
        self.wrap(u64::from_le_bytes(bytes))
    }

    /// Writes a value to the start of `memory`.
    #[inline]
    pub fn write(self, memory: &mut [u8], value: u64) {
        let size = self.bytes() as usize;
        memory[..size].copy_from_slice(&value.to_le_bytes()[..size]);
    }
}

impl UnaryOp {
    pub fn apply(self, ty: Scalar, value: u64) -> u64 {
        let real = |function: fn(f64) -> f64| ty.nearest(function(ty.real(value)));
        let sign_bit = 1 << (ty.bits() - 1);
        let digits = 0..ty.bits() / 4;
        match self {
            Self::Not if ty == Scalar::Bool => value ^ 1,
            Self::Not => ty.wrap(!value),
            Self::Negate if ty.is_real() => value ^ sign_bit,
            Self::Negate => ty.wrap(value.wrapping_neg()),
            Self::Abs if ty.is_real() => value & !sign_bit,
            Self::Abs => ty.wrap(ty.integer(value).unsigned_abs() as u64),
            Self::Sqrt => real(f64::sqrt),
            Self::Trunc => real(f64::trunc),
            // `libm` gives the same bits on every machine, which the C library does not promise.
            Self::Ln => real(libm::log),
            Self::Log => real(libm::log10),
            Self::Exp => real(libm::exp),
            Self::Sin => real(libm::sin),
            Self::Cos => real(libm::cos),
            Self::Tan => real(libm::tan),
            Self::Asin => real(libm::asin),
            Self::Acos => real(libm::acos),
            Self::Atan => real(libm::atan),
            Self::ToBcd => {
                let number = value.min(10_u64.pow(digits.end) - 1);
                digits.map(|digit| (number / 10_u64.pow(digit) % 10) << (4 * digit)).sum()
            }
            Self::IsBcd => digits.into_iter().all(|digit| value >> (4 * digit) & 0xF < 10).into(),
            Self::SwapBytes => ty.wrap(value.swap_bytes() >> (64 - ty.bits())),
            Self::FromBcd => digits.map(|digit| (value >> (4 * digit) & 0xF) * 10_u64.pow(digit)).sum(),
        }
    }
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }

    pub fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::Shr | Self::Rol | Self::Ror)
    }

    /// The comparison that gives the same with its operands changed round.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Lt => Self::Gt,
            Self::Le => Self::Ge,
            Self::Gt => Self::Lt,
            Self::Ge => Self::Le,
            other => other,
        }
    }

    /// The comparison of integers that gives the opposite.
    pub fn negated(self) -> Self {
        match self {
            Self::Eq => Self::Ne,
            Self::Ne => Self::Eq,
            Self::Lt => Self::Ge,
            Self::Le => Self::Gt,
            Self::Gt => Self::Le,
            Self::Ge => Self::Lt,
            other => other,
        }
    }

    pub fn apply(self, ty: Scalar, left: u64, right: u64) -> u64 {
        use std::cmp::Ordering::{Equal, Greater, Less};
        // The basic operations on two REALs are exact enough in an LREAL that rounding again gives REAL's own result.
        let (x, y) = (ty.real(left), ty.real(right));
        let (a, b) = (ty.integer(left), ty.integer(right));
        let order = if ty.is_real() { x.partial_cmp(&y) } else { Some(a.cmp(&b)) };
        let (pattern, width) = (ty.unsigned().wrap(left), u64::from(ty.bits()));
        let rotated = |count: u64| ty.wrap(pattern << (count % width) | pattern >> (count.wrapping_neg() % width));
        match self {
            Self::Add if ty.is_real() => ty.nearest(x + y),
            Self::Sub if ty.is_real() => ty.nearest(x - y),
            Self::Mul if ty.is_real() => ty.nearest(x * y),
            Self::Div if ty.is_real() => ty.nearest(x / y),
            Self::Pow => ty.nearest(libm::pow(x, y)),
            Self::Atan2 => ty.nearest(libm::atan2(x, y)),
            Self::Add => ty.wrap(left.wrapping_add(right)),
            Self::Sub => ty.wrap(left.wrapping_sub(right)),
            Self::Mul => ty.wrap(left.wrapping_mul(right)),
            Self::Div => ty.wrap(a.checked_div(b).unwrap_or(0) as u64),
            Self::Mod => ty.wrap(a.checked_rem(b).unwrap_or(0) as u64),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Shl | Self::Shr if right >= width => 0,
            Self::Shl => ty.wrap(pattern << right),
            Self::Shr => ty.wrap(pattern >> right),
            Self::Rol => rotated(right),
            Self::Ror => rotated(right.wrapping_neg()),
            Self::Min if order == Some(Less) => left,
            Self::Max if order == Some(Greater) => left,
            Self::Min | Self::Max => right,
            Self::Eq => (order == Some(Equal)).into(),
            Self::Ne => (order != Some(Equal)).into(),
            Self::Lt => (order == Some(Less)).into(),
            Self::Le => matches!(order, Some(Less | Equal)).into(),
            Self::Gt => (order == Some(Greater)).into(),
            Self::Ge => matches!(order, Some(Greater | Equal)).into(),
        }
    }
}

macro_rules! shown_in_lower_case {
    ($($name:ty),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&format!("{self:?}").to_lowercase())
            }
        }
    )*};
}

shown_in_lower_case!(Scalar, UnaryOp, BinaryOp);
