//! A string's memory keeps what is left of longer ones after its end. On the wire that must be zeros.

use stile_ir::Slot;

use crate::Point;

/// Reads the points of one scan. It is quickest if those of a string come one after the other.
pub(crate) struct Padded<F> {
    get: F,
    /// The offsets of the last string's first byte and of its end.
    last: Option<(u32, u32)>,
}

impl<F: Fn(Slot) -> u64> Padded<F> {
    pub fn new(get: F) -> Self {
        Self { get, last: None }
    }

    pub fn get(&mut self, point: &Point) -> u64 {
        let value = (self.get)(point.slot);
        let Some(cells) = &point.text else { return value };
        let first = point.slot.offset - 2 * (u32::from(point.at.number) - cells.start);
        let end_in = |offset: u32| match ((self.get)(Slot { offset, ..point.slot }) as u16).to_le_bytes() {
            [0, 0] => Some(offset),
            [0, _] if point.is_packed => Some(offset),
            [_, 0] if point.is_packed => Some(offset + 1),
            _ => None,
        };
        let find = || (first..).step_by(2).take(cells.len()).find_map(end_in).unwrap_or(u32::MAX);
        let end = self.last.filter(|&(own, _)| own == first).map_or_else(find, |(_, end)| end);
        self.last = Some((first, end));
        if point.slot.offset < end { value } else { 0 }
    }
}
