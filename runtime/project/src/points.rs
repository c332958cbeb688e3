//! Points: how a variable appears on the wire.

use std::collections::HashMap;

use stile_io::{Address, Encoding, Format, Order, Point, Protocol, Safe, Table};
use stile_ir::{Scalar, ValueType, Variable};
use stile_syntax::{Code, Diagnostic, Span};
use toml::Value;

use crate::reader::Reader;
use crate::settings;
use crate::spanned::Spanned;

/// A point, with what messages about it need.
pub(crate) struct Placed {
    pub point: Point,
    pub variable: Variable,
}

/// The cells that are taken so far, each with the bits that are and the place that took them.
#[derive(Default)]
pub(crate) struct Occupied(HashMap<Address, Vec<(u16, Span)>>);

impl Reader<'_> {
    /// The points of one entry: one for a single value, or one for each element of an array or register of a string.
    pub fn points(
        &mut self,
        protocol: Protocol,
        entry: &settings::Point,
        list: &str,
        allowed: &[&str],
    ) -> Option<Vec<Placed>> {
        let extras = [
            ("on_loss", entry.on_loss.as_ref().map(Spanned::span)),
            ("function", entry.function.as_ref().map(Spanned::span)),
            ("safe", entry.safe.as_ref().map(Spanned::span)),
            ("on_change", entry.on_change.as_ref().map(Spanned::span)),
            ("unit", entry.unit.as_ref().map(Spanned::span)),
            ("writable", entry.writable.as_ref().map(Spanned::span)),
        ];
        for (key, span) in extras.into_iter().filter(|(key, _)| !allowed.contains(key)) {
            let message = format!("`{key}` means nothing in `{list}`");
            span.and_then(|span| self.fail::<_, ()>(Code::BadPoint, &Spanned::new(span, ()), message, "remove it"));
        }
        let (family, at) = match protocol.is_fins() {
            true => ("FINS", Address::fins(entry.at.get_ref())),
            false => ("Modbus", Address::modbus(entry.at.get_ref())),
        };
        let at = at.map_or_else(
            |advice| self.fail(Code::BadPoint, &entry.at, format!("`{}` is not a {family} address", entry.at), advice),
            Some,
        );
        let (variable, at) = (self.variable(&entry.var)?, at?);

        let is_text = variable.as_words().is_some();
        let (variable, is_packed) = match variable.as_words() {
            Some(_) if entry.format.is_some() || entry.scale.is_some() || entry.offset.is_some() => {
                let message = format!("`{}` is a string, not a number", entry.var);
                return self.fail(Code::BadPoint, &entry.var, message, "remove `as`, `scale` and `offset`");
            }
            words => words.unwrap_or((variable, false)),
        };
        let mut first = variable.clone();
        while let Some(element) = first.is_array().then(|| first.parts().next()).flatten() {
            first = element;
        }
        let Some((slot, ty)) = first.value() else {
            let message = format!(
                "`{}` is {}, which is not a value, a string or an array of values",
                entry.var,
                variable.type_name()
            );
            return self.fail(Code::BadPoint, &entry.var, message, "give each of its fields a point of its own");
        };
        let mut encoding = self.encoding(protocol, entry, at, ty)?;
        if is_packed {
            encoding.order = encoding.order.flipped();
        }
        // Counted in bits for the bits of a register, which then run on into the next register.
        let (start, step, per_cell) = match at.bit {
            Some(bit) => (u64::from(at.number) * 16 + u64::from(bit), 1, 16),
            None => (at.number.into(), u64::from(encoding.format.cells()), 1),
        };
        let end = start + u64::from(variable.size() / slot.scalar.bytes()) * step;
        if end > per_cell * u64::from(at.table.size()) {
            return self.fail(
                Code::BadPoint,
                &entry.at,
                format!("`{}` runs past the last address", entry.var),
                "start it lower",
            );
        }
        let placed =
            values(variable).into_iter().zip((start..).step_by(step as usize)).filter_map(|(variable, position)| {
                let at = Address {
                    number: (position / per_cell) as u16,
                    bit: at.bit.map(|_| (position % per_cell) as u8),
                    ..at
                };
                let (slot, text) = (variable.value()?.0, is_text.then_some(start as u32..end as u32));
                let point = Point { name: variable.path.clone(), slot, ty: ty.clone(), at, encoding, text, is_packed };
                Some(Placed { point, variable })
            });
        Some(placed.collect())
    }

    fn encoding(
        &mut self,
        protocol: Protocol,
        entry: &settings::Point,
        at: Address,
        ty: &ValueType,
    ) -> Option<Encoding> {
        let is_bit = at.table.holds_bits() || at.bit.is_some();
        let is_bool = ty.scalar() == Scalar::Bool;
        if is_bit && !is_bool {
            let message = format!("`{}` is {}, but `{at}` is one bit", entry.var, ty.name());
            return self.fail(
                Code::BadPoint,
                &entry.var,
                message,
                if protocol.is_fins() {
                    "name a BOOL, or use a whole word"
                } else {
                    "name a BOOL, or use a register: `holding:` or `input:`"
                },
            );
        }
        let mut encoding = Encoding::plain(if is_bit { Format::Bit } else { Format::of(ty.scalar()) });
        if protocol.is_fins() {
            encoding.order = Order::LOW_WORD_FIRST;
        }
        if let Some(text) = &entry.format {
            encoding.format = self.choice(text, "a format", &Format::NAMES)?;
            if is_bit && encoding.format != Format::Bit || !is_bool && encoding.format == Format::Bit {
                let message = format!("`{text}` does not fit {} at `{at}`", ty.name());
                return self.fail(Code::BadPoint, text, message, "remove `as`, or change the address or the variable");
            }
        }
        if let Some(text) = &entry.order {
            if is_bit {
                return self.fail(Code::BadPoint, text, "a single bit has no order of bytes", "remove `order`");
            }
            encoding.order = self.choice(text, "an order of bytes", &Order::NAMES)?;
        }
        for (written, field, zero_is_fine) in
            [(&entry.scale, &mut encoding.scale, false), (&entry.offset, &mut encoding.offset, true)]
        {
            let Some(written) = written else { continue };
            *field = *written.get_ref();
            if is_bool {
                return self.fail(Code::BadPoint, written, "a BOOL can't be scaled", "remove this");
            }
            if !field.is_finite() || *field == 0.0 && !zero_is_fine {
                return self.fail(
                    Code::BadPoint,
                    written,
                    format!("{field} can't scale a value"),
                    "give what one step on the wire stands for, such as 0.1",
                );
            }
        }
        Some(encoding)
    }

    /// The value of a `safe` key, which must fit both the variable and the wire.
    pub fn safe(&mut self, written: &Spanned<Value>, placed: &Placed) -> Option<Safe> {
        let text = match written.get_ref() {
            Value::String(text) if text.eq_ignore_ascii_case("hold") => return Some(Safe::Hold),
            Value::String(text) => text.clone(),
            Value::Integer(number) => number.to_string(),
            Value::Float(number) if number.is_finite() => format!("{number:?}"),
            Value::Boolean(flag) => flag.to_string(),
            _ => String::new(),
        };
        let (point, ty) = (&placed.point, &placed.point.ty);
        match self.program.symbols().literal(&placed.variable, &text).map(|values| values[0].1) {
            Ok(value) if point.encoding.encode(ty.scalar(), value).clamped => {
                let message = format!("the safe value {text} does not fit the format of `{}`", point.at);
                self.fail(Code::BadPoint, written, message, "change the value, or `as` and `scale`")
            }
            Ok(value) => Some(Safe::Value(value)),
            Err(advice) => {
                let message = format!("this is not a safe value for `{}`, which is {}", point.name, ty.name());
                self.fail(Code::BadPoint, written, message, format!("{advice}; or write \"hold\""))
            }
        }
    }

    /// Refuses an address in a table that can only be read.
    pub fn require_writable_table(&mut self, entry: &settings::Point, at: Address) -> Option<()> {
        let (family, advice) = match at.table {
            _ if at.is_writable() => return Some(()),
            Table::Area(_) => ("FINS", "the A area can be written from A448 on"),
            _ => ("Modbus", "use `coil:` or `holding:`"),
        };
        self.fail(Code::BadPoint, &entry.at, format!("{family} has no way to write `{at}`"), advice)
    }

    pub fn require_changeable(&mut self, path: &settings::Text, variable: &Variable) -> Option<()> {
        if !variable.constant {
            return Some(());
        }
        self.fail(Code::BadPoint, path, format!("`{path}` is a constant, and can't be written"), "name a variable")
    }

    /// Claims the cells of an entry's points, and refuses it if an earlier entry has any of them.
    pub fn occupy(&mut self, occupied: &mut Occupied, entry: &settings::Point, points: &[Placed]) -> Option<()> {
        let span = self.span(&entry.at);
        for Placed { point, .. } in points {
            let bits = point.at.bit.map_or(u16::MAX, |bit| 1 << bit);
            for number in point.cells() {
                let cell = Address { number: number as u16, bit: None, ..point.at };
                let owners = occupied.0.entry(cell).or_default();
                if let Some(&(_, first)) = owners.iter().find(|(taken, _)| taken & bits != 0) {
                    let advice = "move one; a value of 32 bits takes two registers, and an array one run of them";
                    let diagnostic =
                        Diagnostic::new(Code::BadPoint, span, format!("two points share `{cell}`"), advice);
                    self.report.add(diagnostic.also(first, "the other point"));
                    return None;
                }
                owners.push((bits, span));
            }
        }
        Some(())
    }
}

/// A single value, or all the elements of an array in order.
fn values(variable: Variable) -> Vec<Variable> {
    if variable.is_array() { variable.parts().flat_map(values).collect() } else { vec![variable] }
}
