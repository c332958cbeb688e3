//! How a variable's value is laid out in 16-bit registers. A bit counts as one register that holds 0 or 1.

use stile_ir::{Scalar, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bit,
    Integer {
        registers: u32,
        signed: bool,
    },
    /// Four decimal digits in each register.
    Bcd {
        registers: u32,
    },
    F32,
    F64,
}

impl Format {
    /// Each format's name in a project file.
    pub const NAMES: [(&str, Format); 15] = [
        ("bool", Self::Bit),
        ("u16", Self::Integer { registers: 1, signed: false }),
        ("i16", Self::Integer { registers: 1, signed: true }),
        ("u32", Self::Integer { registers: 2, signed: false }),
        ("i32", Self::Integer { registers: 2, signed: true }),
        ("u48", Self::Integer { registers: 3, signed: false }),
        ("i48", Self::Integer { registers: 3, signed: true }),
        ("u64", Self::Integer { registers: 4, signed: false }),
        ("i64", Self::Integer { registers: 4, signed: true }),
        ("bcd16", Self::Bcd { registers: 1 }),
        ("bcd32", Self::Bcd { registers: 2 }),
        ("bcd48", Self::Bcd { registers: 3 }),
        ("bcd64", Self::Bcd { registers: 4 }),
        ("f32", Self::F32),
        ("f64", Self::F64),
    ];

    /// The format that holds a variable of this type in whole registers.
    pub fn of(ty: Scalar) -> Self {
        match ty {
            Scalar::F32 => Self::F32,
            Scalar::F64 => Self::F64,
            _ => Self::Integer { registers: ty.bytes().div_ceil(2), signed: ty.is_signed() },
        }
    }

    pub fn cells(self) -> u32 {
        match self {
            Self::Bit => 1,
            Self::Integer { registers, .. } | Self::Bcd { registers } => registers,
            Self::F32 => 2,
            Self::F64 => 4,
        }
    }

    fn range(self) -> (i128, i128) {
        let bits = 16 * self.cells();
        match self {
            Self::Bit => (0, 1),
            Self::Bcd { .. } => (0, 10_i128.pow(bits / 4) - 1),
            Self::Integer { signed: true, .. } => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            _ => (0, (1 << bits) - 1),
        }
    }
}

/// The order of bytes on the wire. With neither swap it is `ABCD`: the most significant byte first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Order {
    swap_registers: bool,
    swap_bytes: bool,
}

impl Order {
    pub const NAMES: [(&str, Order); 4] = [
        ("ABCD", Order { swap_registers: false, swap_bytes: false }),
        ("CDAB", Order { swap_registers: true, swap_bytes: false }),
        ("BADC", Order { swap_registers: false, swap_bytes: true }),
        ("DCBA", Order { swap_registers: true, swap_bytes: true }),
    ];

    /// `CDAB`, as in an Omron PLC.
    pub const LOW_WORD_FIRST: Self = Self { swap_registers: true, swap_bytes: false };

    /// The same, with the two bytes of each register the other way round.
    pub fn flipped(self) -> Self {
        Self { swap_bytes: !self.swap_bytes, ..self }
    }

    /// Turns `ABCD` into this order, or this order into `ABCD`.
    fn apply(self, mut cells: Cells) -> Cells {
        let registers = &mut cells.all[..cells.count];
        if self.swap_registers {
            registers.reverse();
        }
        if self.swap_bytes {
            registers.iter_mut().for_each(|register| *register = register.swap_bytes());
        }
        cells
    }
}

/// The registers of one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cells {
    all: [u16; 4],
    count: usize,
}

impl Cells {
    fn new(count: usize, nth: impl Fn(usize) -> u16) -> Self {
        Self { all: std::array::from_fn(|at| if at < count { nth(at) } else { 0 }), count }
    }
}

impl std::ops::Deref for Cells {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.all[..self.count]
    }
}

/// The variable is the number on the wire times `scale`, plus `offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Encoding {
    pub format: Format,
    pub order: Order,
    pub scale: f64,
    pub offset: f64,
}

/// The outcome of a conversion. A number that does not fit is clamped, never wrapped.
#[derive(Debug, PartialEq)]
pub struct Fitted<T> {
    pub value: T,
    pub clamped: bool,
}

/// Whole numbers stay exact for as long as nothing scales them.
#[derive(Clone, Copy)]
enum Number {
    Whole(i128),
    Real(f64),
}

impl Number {
    fn real(self) -> f64 {
        match self {
            Self::Whole(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }

    fn within(self, (least, greatest): (i128, i128)) -> Fitted<i128> {
        let whole = match self {
            Self::Whole(whole) => whole,
            Self::Real(real) => real.round_ties_even() as i128,
        };
        let value = whole.clamp(least, greatest);
        Fitted { value, clamped: value != whole || self.real().is_nan() }
    }

    /// The bits of the nearest real of the type `ty`. A finite number stays finite.
    fn as_real(self, ty: Scalar) -> Fitted<u64> {
        let (real, greatest) = (self.real(), if ty == Scalar::F32 { f32::MAX.into() } else { f64::MAX });
        let clamped = real.is_finite() && real.abs() > greatest;
        Fitted { value: ty.nearest(if clamped { greatest.copysign(real) } else { real }), clamped }
    }
}

impl Encoding {
    /// A format with no scaling, in the order `ABCD`.
    pub fn plain(format: Format) -> Self {
        Self { format, order: Order::default(), scale: 1.0, offset: 0.0 }
    }

    /// The registers for a variable's value.
    pub fn encode(&self, ty: Scalar, value: u64) -> Fitted<Cells> {
        let count = self.format.cells() as usize;
        let laid_out = |bits: u64| self.order.apply(Cells::new(count, |nth| (bits >> (16 * (count - 1 - nth))) as u16));
        if self.keeps_bits_of(ty) {
            return Fitted { value: laid_out(value), clamped: false };
        }
        let mut number = if ty.is_real() { Number::Real(ty.real(value)) } else { Number::Whole(ty.integer(value)) };
        if self.is_scaled() {
            let steps = number.real() - self.offset;
            number = Number::Real(self.steps_per_unit().map_or(steps / self.scale, |count| steps * count));
        }
        let Fitted { value: bits, clamped } = match self.format {
            Format::F32 => number.as_real(Scalar::F32),
            Format::F64 => number.as_real(Scalar::F64),
            format => {
                let Fitted { value, clamped } = number.within(format.range());
                let is_bcd = matches!(format, Format::Bcd { .. });
                Fitted {
                    value: if is_bcd { UnaryOp::ToBcd.apply(Scalar::U64, value as u64) } else { value as u64 },
                    clamped,
                }
            }
        };
        Fitted { value: laid_out(bits), clamped }
    }

    /// The variable's value for as many registers as the format takes. There is none for BCD with a digit above 9, nor
    /// for a NaN in a type that has no such value.
    pub fn decode(&self, ty: Scalar, registers: &[u16]) -> Option<Fitted<u64>> {
        let cells = self.order.apply(Cells::new(registers.len(), |nth| registers[nth]));
        let bits = cells.iter().fold(0, |bits, &register| bits << 16 | u64::from(register));
        let unused = 64 - 16 * self.format.cells();
        let mut number = match self.format {
            Format::F32 => Number::Real(Scalar::F32.real(bits)),
            Format::F64 => Number::Real(Scalar::F64.real(bits)),
            Format::Integer { signed: true, .. } => Number::Whole(((bits << unused) as i64 >> unused).into()),
            Format::Bcd { .. } if UnaryOp::IsBcd.apply(Scalar::U64, bits) == 0 => return None,
            Format::Bcd { .. } => Number::Whole(UnaryOp::FromBcd.apply(Scalar::U64, bits).into()),
            _ => Number::Whole(bits.into()),
        };
        if self.is_scaled() {
            let steps = number.real();
            number =
                Number::Real(self.steps_per_unit().map_or(steps * self.scale, |count| steps / count) + self.offset);
        }
        Some(match ty {
            Scalar::F32 | Scalar::F64 => number.as_real(ty),
            _ if number.real().is_nan() => return None,
            Scalar::Bool => Fitted { value: (number.real() != 0.0).into(), clamped: false },
            _ => {
                let Fitted { value, clamped } = number.within(ty.range());
                Fitted { value: value as u64, clamped }
            }
        })
    }

    /// Whether the bits on the wire are those of a variable of this type, in some order.
    pub(crate) fn keeps_bits_of(&self, ty: Scalar) -> bool {
        ty.is_integer() && ty.bytes() >= 2 && self.format == Format::of(ty) && !self.is_scaled()
    }

    fn is_scaled(&self) -> bool {
        self.scale != 1.0 || self.offset != 0.0
    }

    /// 10 for a scale of 0.1. Dividing by that gives 7.3 for 73, where multiplying by 0.1 gives 7.300000000000001.
    fn steps_per_unit(&self) -> Option<f64> {
        Some((1.0 / self.scale).round()).filter(|count| count.is_finite() && 1.0 / count == self.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const I16: Format = Format::Integer { registers: 1, signed: true };
    const U16: Format = Format::Integer { registers: 1, signed: false };

    fn exact<T>(value: T) -> Fitted<T> {
        Fitted { value, clamped: false }
    }

    fn clamped<T>(value: T) -> Fitted<T> {
        Fitted { value, clamped: true }
    }

    impl Encoding {
        fn encoded(&self, ty: Scalar, value: u64) -> Fitted<Vec<u16>> {
            let Fitted { value, clamped } = self.encode(ty, value);
            Fitted { value: value.to_vec(), clamped }
        }

        fn decoded(&self, ty: Scalar, registers: &[u16]) -> Fitted<u64> {
            self.decode(ty, registers).unwrap()
        }
    }

    #[test]
    fn bcd_has_a_digit_in_each_four_bits_and_no_other_values() {
        let encoding = Encoding { order: Order::LOW_WORD_FIRST, ..Encoding::plain(Format::Bcd { registers: 2 }) };
        assert_eq!(encoding.encoded(Scalar::I32, 12_345_678), exact(vec![0x5678, 0x1234]));
        assert_eq!(encoding.decoded(Scalar::I32, &[0x5678, 0x1234]), exact(12_345_678));
        assert_eq!(encoding.encoded(Scalar::I32, 100_000_000), clamped(vec![0x9999, 0x9999]));
        assert_eq!(encoding.encoded(Scalar::I32, -1_i64 as u64), clamped(vec![0, 0]));
        assert_eq!(encoding.decode(Scalar::I32, &[0x00A0, 0]), None);
        assert_eq!(Encoding::plain(Format::F32).decode(Scalar::I32, &[0x7FC0, 0]), None);
    }

    #[test]
    fn each_order_lays_out_the_bytes_as_its_name_says() {
        let expected = [[0x0A0B, 0x0C0D], [0x0C0D, 0x0A0B], [0x0B0A, 0x0D0C], [0x0D0C, 0x0B0A]];
        for ((name, order), registers) in Order::NAMES.into_iter().zip(expected) {
            let encoding = Encoding { order, ..Encoding::plain(Format::of(Scalar::U32)) };
            assert_eq!(encoding.encoded(Scalar::U32, 0x0A0B_0C0D), exact(registers.to_vec()), "{name}");
            assert_eq!(encoding.decoded(Scalar::U32, &registers), exact(0x0A0B_0C0D), "{name}");
        }
    }

    #[test]
    fn tenths_come_out_as_written() {
        let encoding = Encoding { scale: 0.1, ..Encoding::plain(U16) };
        assert_eq!(encoding.decoded(Scalar::F64, &[73]), exact(7.3_f64.to_bits()));
        assert_eq!(encoding.encoded(Scalar::F32, 7.3_f32.to_bits().into()), exact(vec![73]));
    }

    #[test]
    fn wide_integers_keep_their_sign_and_every_bit() {
        let encoding = Encoding::plain(Format::Integer { registers: 3, signed: true });
        assert_eq!(encoding.decoded(Scalar::I64, &[0xFFFF, 0xFFFF, 0xFFFE]), exact(-2_i64 as u64));
        assert_eq!(Encoding::plain(Format::of(Scalar::U64)).decoded(Scalar::U64, &[0xFFFF; 4]), exact(u64::MAX));
    }

    #[test]
    fn what_does_not_fit_is_clamped() {
        assert_eq!(Encoding::plain(U16).encoded(Scalar::I16, -5_i64 as u64), clamped(vec![0]));
        assert_eq!(Encoding::plain(I16).encoded(Scalar::I32, 70_000), clamped(vec![32_767]));
        assert_eq!(Encoding::plain(I16).encoded(Scalar::F64, f64::NAN.to_bits()), clamped(vec![0]));
        assert_eq!(Encoding::plain(U16).decoded(Scalar::I16, &[40_000]), clamped(32_767));
    }
}
