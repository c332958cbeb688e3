//! Loads and stores: their addresses in the plainest form, and what memory is known to hold.

use stile_sema::MOST_BYTES;

use super::Pass;
use crate::arena::LIMIT;
use crate::code::{Address, Expr, Index, Stmt};
use crate::optimise::knowledge::{Cell, Content};
use crate::optimise::range::Range;
use crate::optimise::region::{Base, Region};
use crate::optimise::values::{Id, Node};
use crate::{BinaryOp, Scalar};

/// A value that nothing has wanted for more statements than this is read again. It would only crowd the registers.
const MOST_IDLE: u32 = 16;
/// The same for a BOOL that was only read, which costs less to read again than to keep.
const MOST_IDLE_CONTACT: u32 = 1;

/// The greatest lower bound that is left to the instruction's own offset.
const MOST_FIRST: i128 = 1 << 20;

impl Pass<'_> {
    pub(super) fn load(&mut self, address: &Address, ty: Scalar) -> Id {
        if address.fixed() == Some(LIMIT.offset) {
            return self.values.integer(ty, self.frame.limit.into());
        }
        let cell = self.cell(address, ty.bytes());
        let value = match self.at_hand(self.contents.cells.get((cell, ty))) {
            Ok(known) => {
                let known = self.values.settled(known);
                let is_contact = ty == Scalar::Bool && self.values.node(known) == Node::Opaque;
                let most_idle = if is_contact { MOST_IDLE_CONTACT } else { MOST_IDLE };
                if self.holders.age(known).is_none_or(|age| age > most_idle) && !self.values.is_constant(known) {
                    let load = Expr::load(ty, self.address(&cell));
                    self.hold(known, load);
                }
                known
            }
            Err(range) => {
                let load = Expr::load(ty, self.address(&cell));
                let value = self.capture(load, range.unwrap_or(Range::of(ty)));
                self.values.settled(value)
            }
        };
        self.contents.cells.set((cell, ty), Content::Value(value));
        value
    }

    pub(super) fn store(&mut self, to: &Address, value: &Expr) {
        let (ty, value) = (value.ty, self.value(value));
        let cell = self.cell(to, ty.bytes());
        if self.contents.cells.get((cell, ty)) == Some(Content::Value(value)) {
            return;
        }
        let store = Stmt::Store(self.address(&cell), self.emit(value));
        self.out.push(store);
        self.contents.cells.forget(|(known, _)| known.may_overlap(&cell));
        self.contents.cells.set((cell, ty), Content::Value(value));
    }

    /// The address for a write of some bytes, whose contents are then unknown.
    pub(super) fn overwrite(&mut self, to: &Address, bytes: u32) -> Address {
        let cell = self.cell(to, bytes);
        self.contents.cells.forget(|(known, _)| known.may_overlap(&cell));
        self.address(&cell)
    }

    pub(super) fn address(&mut self, cell: &Cell) -> Address {
        let (mut base, mut index, mut offset) = (cell.base, cell.index, cell.offset);
        let mut most = cell.region.end - cell.offset - cell.bytes;
        if let (true, None, Some((sum, 1))) = (self.is_last, base, index)
            && let Node::Binary(BinaryOp::Add, row, column) = self.values.node(sum)
            && self.values.range(row).high + self.values.range(column).high <= most.into()
        {
            // The row's address can then be worked out once for all its columns.
            base = Some(row);
            let own = self.plain_index(column, 1, most, &mut offset);
            (index, most) = (own.map(|(count, stride, _)| (count, stride)), own.map_or(0, |(.., most)| most));
        }
        let base = base.map(|base| Box::new(self.emit(base)));
        let index = index.map(|(count, stride)| {
            let lowered = self.values.as_exact_sum(count).filter(|(_, step)| (-MOST_FIRST..0).contains(step));
            let (count, first) = lowered.map_or((count, 0), |(rest, step)| (rest, -step as u32));
            Box::new(Index { count: self.emit(count), first, stride, most })
        });
        Address { base, index, offset }
    }

    /// The parts of an address are summed without wrapping. So a piece moves from one to another only if the ranges
    /// show that it did not wrap where it was.
    pub(super) fn cell(&mut self, address: &Address, bytes: u32) -> Cell {
        let mut offset = address.offset;
        let mut base = address.base.as_ref().map(|base| self.value(base));
        let mut index = address.index.as_ref().map(|index| {
            let count = self.value(&index.count);
            (self.values.with(BinaryOp::Sub, count, index.first.into()), index.stride, index.most)
        });
        if let Some(whole) = base {
            let rest = self.without_constant(whole, 1, MOST_BYTES.saturating_sub(offset), &mut offset);
            let distance;
            (base, distance) = rest.map_or((None, None), |rest| self.anchored(rest));
            if let Some(distance) = distance {
                let most = self.values.range(distance).high as u32;
                index = Some(index.map_or((distance, 1, most), |(count, stride, own_most)| {
                    let own = self.values.with(BinaryOp::Mul, count, stride.into());
                    (self.values.binary(BinaryOp::Add, distance, own), 1, most.saturating_add(own_most))
                }));
            }
        }
        let index = index.and_then(|(count, stride, most)| self.plain_index(count, stride, most, &mut offset));
        let region = Region {
            base: base.map_or(Base::Arena, |id| if base == self.instance { Base::Instance } else { Base::Held(id.0) }),
            start: offset,
            end: offset.saturating_add(index.map_or(0, |(.., most)| most)).saturating_add(bytes),
        };
        let bytes = bytes.min(region.end - offset);
        Cell { offset, bytes, base, index: index.map(|(count, stride, _)| (count, stride)), region }
    }

    /// Moves the constant part of `value`, times `stride`, to the offset, if that is at most `room`. Gives the rest.
    fn without_constant(&mut self, value: Id, stride: u32, room: u32, offset: &mut u32) -> Option<Id> {
        let (rest, constant) = match (self.values.number(value), self.values.as_exact_sum(value)) {
            (Some(constant), _) => (None, constant),
            (_, Some((rest, constant))) => (Some(rest), constant),
            _ => return Some(value),
        };
        // Any more is behind a check that always fails, and must not pass for a real address.
        match u32::try_from(constant * i128::from(stride)).ok().filter(|&bytes| bytes <= room) {
            Some(bytes) => {
                *offset = offset.saturating_add(bytes);
                rest
            }
            None => Some(value),
        }
    }

    /// A base as the instance or the arena and a bounded distance from there, if it is that; or else as it is.
    fn anchored(&self, base: Id) -> (Option<Id>, Option<Id>) {
        let is_near = |id: Id| self.values.range(id).high < self.frame.limit.into();
        match self.values.node(base) {
            _ if Some(base) == self.instance => (Some(base), None),
            Node::Binary(BinaryOp::Add, a, b) if Some(a) == self.instance && is_near(b) => (Some(a), Some(b)),
            Node::Binary(BinaryOp::Add, a, b) if Some(b) == self.instance && is_near(a) => (Some(b), Some(a)),
            _ if is_near(base) => (None, Some(base)),
            _ => (Some(base), None),
        }
    }

    /// An index without its constant part, and with any factor that processors apply for nothing as its stride.
    fn plain_index(&mut self, count: Id, stride: u32, most: u32, offset: &mut u32) -> Option<(Id, u32, u32)> {
        let before = *offset;
        let count = self.without_constant(count, stride, most, offset)?;
        let (range, most) = (self.values.range(count), most - (*offset - before));
        let most = (range.high * i128::from(stride)).min(most.into()) as u32;
        if let Node::Binary(BinaryOp::Mul, factor, size) = self.values.node(count)
            && let Some(size @ (2 | 4 | 8)) = self.values.number(size).filter(|_| stride == 1)
            && self.values.range(factor).high * size <= u32::MAX.into()
        {
            return self.plain_index(factor, size as u32, most, offset);
        }
        Some((count, stride, most))
    }
}
