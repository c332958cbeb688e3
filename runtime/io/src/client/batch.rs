//! Joins neighbouring points into requests. A request never splits a value, but for a string that no request can hold.

use std::ops::Range;

use crate::{Address, Device, Point, Table};

/// The points that one request carries.
#[derive(Debug, PartialEq)]
pub(super) struct Batch {
    pub table: Table,
    pub cells: Range<u32>,
    /// The points' indices, in the order of their addresses.
    pub members: Vec<usize>,
}

impl Batch {
    pub fn start(&self) -> Address {
        Address { table: self.table, number: self.cells.start as u16, bit: None }
    }

    /// Where a point's cells are among the batch's.
    pub fn within(&self, point: &Point) -> Range<usize> {
        let cells = point.cells();
        (cells.start - self.cells.start) as usize..(cells.end - self.cells.start) as usize
    }
}

/// The most cells in one of this device's requests, where the protocol allows `most`.
pub(super) fn limit(device: &Device, table: Table, most: u32) -> u32 {
    device.max_registers.map_or(most, |own| most.min(if table.holds_bits() { own * 16 } else { own }))
}

/// Each point comes with its index and its kind. Only points of one kind go together, up to `most` cells of them, and
/// with at most `gap` cells between two.
pub(super) fn batches<'a, K: Ord + Copy>(
    points: impl IntoIterator<Item = (usize, &'a Point, K)>,
    gap: u32,
    most: impl Fn(Table, K) -> u32,
) -> Vec<(Batch, K)> {
    let mut points: Vec<_> = points.into_iter().collect();
    points.sort_by_key(|&(_, point, kind)| (kind, point.at.table, point.whole().start, point.whole().end, point.at));
    let mut batches: Vec<(Batch, K)> = Vec::new();
    for (index, point, kind) in points {
        let (table, cells) = (point.at.table, point.cells());
        let most = most(table, kind);
        let end = Some(point.whole()).filter(|whole| whole.len() <= most as usize).map_or(cells.end, |whole| whole.end);
        match batches.last_mut() {
            Some((batch, own_kind))
                if (batch.table, *own_kind) == (table, kind)
                    && (batch.cells.start..=batch.cells.end + gap).contains(&cells.start)
                    && end - batch.cells.start <= most =>
            {
                batch.cells.end = batch.cells.end.max(cells.end);
                batch.members.push(index);
            }
            _ => batches.push((Batch { table, cells, members: vec![index] }, kind)),
        }
    }
    batches
}
