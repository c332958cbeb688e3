//! The type of a single value, and how one is turned into another's.

use serde::{Deserialize, Serialize};
use stile_sema::{Elementary, Model, Type, TypeId};
use stile_syntax::fold_case;
use stile_syntax::literal::{narrow, widen};
use stile_syntax::time::Tells;

use crate::Scalar;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Value {
    pub name: String,
    #[serde(with = "StoredScalar")]
    pub scalar: Scalar,
    pub meaning: Meaning,
    /// That of a subrange.
    range: Option<(i128, i128)>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Scalar", rename_all = "lowercase")]
enum StoredScalar {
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

/// Those of time have the nanoseconds in one step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Meaning {
    Number,
    Character,
    Enumeration(Vec<(String, u64)>),
    Duration(u32),
    Date(u32),
    TimeOfDay(u32),
    DateAndTime(u32),
    /// A reading of the scan clock.
    Instant,
    Address,
}

impl Value {
    pub fn of(model: &Model, ty: TypeId) -> Option<Self> {
        let name = model.type_name(ty);
        let meaning = match model.ty(ty) {
            &Type::Subrange { base, low, high } => {
                return Some(Self { name, range: Some((low, high)), ..Self::of(model, base)? });
            }
            Type::Enum(enumeration) => Meaning::Enumeration(enumeration.values.clone()),
            Type::Elementary(Elementary::Char | Elementary::Wchar) => Meaning::Character,
            Type::Elementary(elementary) => elementary.temporal().map_or(Meaning::Number, |temporal| {
                let meaning = match temporal.tells {
                    Tells::Duration => Meaning::Duration,
                    Tells::Date => Meaning::Date,
                    Tells::TimeOfDay => Meaning::TimeOfDay,
                    Tells::DateAndTime => Meaning::DateAndTime,
                };
                meaning(temporal.tick() as u32)
            }),
            _ => Meaning::Address,
        };
        Some(Self { name, scalar: model.scalar(ty)?, meaning, range: None })
    }

    pub fn plain(name: &str, scalar: Scalar, meaning: Meaning) -> Self {
        Self { name: name.to_owned(), scalar, meaning, range: None }
    }

    /// Whether a program may well keep an address in it.
    pub fn may_be_address(&self) -> bool {
        self.meaning == Meaning::Address
            || self.meaning == Meaning::Number && matches!(self.scalar, Scalar::U32 | Scalar::U64)
    }

    /// Whether each of its values has the same bits in `new`.
    pub fn is_kept_by(&self, new: &Self) -> bool {
        let holds_all = new.range.is_none_or(|(low, high)| self.range.is_some_and(|own| low <= own.0 && own.1 <= high));
        let is_alike = match (&self.meaning, &new.meaning) {
            (Meaning::Enumeration(own), Meaning::Enumeration(theirs)) => own.iter().all(|value| theirs.contains(value)),
            (Meaning::Address, Meaning::Address) => fold_case(&self.name) == fold_case(&new.name),
            (own, theirs) => own == theirs,
        };
        self.scalar == new.scalar && holds_all && is_alike
    }
}

/// Turns the values of one type into those of another. It allocates nothing once it is made.
pub(super) struct Conversion {
    pub from: Scalar,
    pub to: Scalar,
    rule: Rule,
    range: (i128, i128),
}

enum Rule {
    /// With the step of each side.
    Scale(u32, u32),
    /// Each old value that has a new one.
    Table(Vec<(u64, u64)>),
    Character,
}

impl Conversion {
    /// There is none between values that mean different things.
    pub fn between(old: &Value, new: &Value) -> Option<Self> {
        use Meaning::*;
        let rule = match (&old.meaning, &new.meaning) {
            (Number | Enumeration(_), Number) => Rule::Scale(1, 1),
            (Enumeration(own), Enumeration(theirs)) => {
                let find = |name: &str| theirs.iter().find(|(other, _)| fold_case(other) == fold_case(name));
                Rule::Table(own.iter().filter_map(|(name, value)| Some((*value, find(name)?.1))).collect())
            }
            (Number, Enumeration(theirs)) if old.scalar.is_integer() => {
                let fitting = theirs.iter().filter(|(_, value)| old.scalar.holds(new.scalar.integer(*value)));
                Rule::Table(fitting.map(|&(_, value)| (value, value)).collect())
            }
            (Duration(from), Duration(to))
            | (Date(from), Date(to) | DateAndTime(to))
            | (TimeOfDay(from), TimeOfDay(to))
            | (DateAndTime(from), DateAndTime(to)) => Rule::Scale(*from, *to),
            (Character, Character) => Rule::Character,
            _ => return None,
        };
        Some(Self { from: old.scalar, to: new.scalar, rule, range: new.range.unwrap_or(new.scalar.range()) })
    }

    /// The nearest new value, and whether it is the very same. There is none if the type has nothing near.
    pub fn apply(&self, value: u64) -> Option<(u64, bool)> {
        let Self { from, to, range, .. } = *self;
        let whole = |number: i128, is_exact| (range.0..=range.1).contains(&number).then_some((number as u64, is_exact));
        match self.rule {
            Rule::Table(ref pairs) => pairs.iter().find(|&&(old, _)| old == value).map(|&(_, new)| (new, true)),
            Rule::Character => {
                recoded(value as u16, from == Scalar::U16, to == Scalar::U16).map(|code| (code.into(), true))
            }
            Rule::Scale(..) if to.is_real() => {
                let (new, real) = (from.convert(value, to), from.real(value));
                let is_exact = match from.is_real() {
                    true => to.real(new) == real || real.is_nan(),
                    false => to.real(new) as i128 == from.integer(value),
                };
                (to.real(new).is_finite() || !real.is_finite()).then_some((new, is_exact))
            }
            Rule::Scale(..) if from.is_real() => {
                let real = Some(from.real(value)).filter(|real| real.is_finite())?;
                whole(real.round_ties_even() as i128, real.fract() == 0.0)
            }
            Rule::Scale(old, new) => {
                let (finest, step) = (from.integer(value) * i128::from(old), i128::from(new.max(1)));
                whole(finest / step, finest % step == 0)
            }
        }
    }
}

/// A character of a STRING or a WSTRING, as one of either.
pub(super) fn recoded(code: u16, is_wide: bool, to_wide: bool) -> Option<u16> {
    match (is_wide, to_wide) {
        (false, true) => Some(widen(code as u8) as u16),
        (true, false) => char::from_u32(code.into()).and_then(narrow).map(u16::from),
        _ => Some(code),
    }
}
