//! The parts of the arena that a port carries, and where each lies in the port's buffer.
//!
//! A call to copy each point would cost far more than the copy. So a long row of points is copied as it is, points that
//! lie close together go in pieces of 16 bytes, and the rest go in lists by size. After a sleep the caches are cold and
//! the time is that of the memory touched, so the tables and the buffer are kept small.

use std::collections::HashMap;
use std::ops::Range;

use stile_ir::Slot;

const PIECE: usize = 16;
/// The sizes that have a list.
const SIZES: [usize; 4] = [8, 4, 2, 1];
/// A shorter row goes in pieces.
const LEAST_ROW_BYTES: usize = 4 * PIECE;

/// The buffer has the pieces, the lists and the rows, in that order.
#[derive(Clone, Default)]
pub(crate) struct Packing {
    /// Where in the arena each piece starts.
    pieces: Vec<u32>,
    /// For each piece, its number in `masks`.
    shapes: Vec<u16>,
    /// All ones in those bytes of a piece that are not the port's own.
    masks: Vec<[u8; PIECE]>,
    lists: [Vec<u32>; SIZES.len()],
    rows: Vec<Range<usize>>,
    /// Each of all these in the order of the arena: where it starts there, and where in the buffer.
    places: Vec<(usize, usize)>,
    bytes: usize,
}

impl Packing {
    pub fn new(slots: impl IntoIterator<Item = Slot>, arena_bytes: usize) -> Self {
        let (mut packing, mut shapes) = (Self::default(), HashMap::new());
        let runs = runs(slots);
        let mut rest = &runs[..];
        while let Some(first) = rest.first() {
            // No point may lie across two parts of the buffer, so a run goes whole.
            let end = first.start + first.len().next_multiple_of(PIECE);
            let group = &rest[..rest.iter().take_while(|run| run.end <= end).count()];
            let list = SIZES.iter().position(|&size| size == first.len());
            let is_row = first.len() >= LEAST_ROW_BYTES || end > arena_bytes;
            rest = &rest[if is_row { 1 } else { group.len() }..];
            match list {
                Some(list) if group.len() == 1 => packing.lists[list].push(first.start as u32),
                _ if is_row => packing.rows.push(first.clone()),
                _ => (first.start..end).step_by(PIECE).for_each(|start| packing.add_piece(start, group, &mut shapes)),
            }
        }
        let lists = [(&packing.pieces, PIECE)].into_iter().chain(packing.lists.iter().zip(SIZES));
        let small = lists.flat_map(|(starts, size)| starts.iter().map(move |&start| (start as usize, size)));
        for (start, size) in small.chain(packing.rows.iter().map(|row| (row.start, row.len()))) {
            packing.places.push((start, packing.bytes));
            packing.bytes += size;
        }
        packing.places.sort_unstable();
        packing
    }

    fn add_piece(&mut self, start: usize, runs: &[Range<usize>], shapes: &mut HashMap<[u8; PIECE], u16>) {
        let mask =
            std::array::from_fn(|nth| if runs.iter().any(|run| run.contains(&(start + nth))) { 0 } else { u8::MAX });
        self.pieces.push(start as u32);
        self.shapes.push(*shapes.entry(mask).or_insert_with(|| {
            self.masks.push(mask);
            (self.masks.len() - 1) as u16
        }));
    }

    /// A buffer with the values in the arena.
    pub fn packed(&self, arena: &[u8]) -> Vec<u8> {
        let mut buffer = vec![0; self.bytes];
        self.pack(arena, &mut buffer);
        buffer
    }

    /// Where in the buffer one of the port's slots is.
    pub fn locate(&self, slot: Slot) -> Slot {
        let offset = slot.offset as usize;
        let (start, at) = self.places[self.places.partition_point(|&(start, _)| start <= offset) - 1];
        Slot { offset: (at + offset - start) as u32, ..slot }
    }

    /// Copies the port's values to a buffer, with whatever lies between those of a piece.
    pub fn pack(&self, arena: &[u8], buffer: &mut [u8]) {
        let [eights, fours, twos, ones] = &self.lists;
        let rest = gather::<PIECE>(&self.pieces, arena, buffer);
        let rest = gather::<4>(fours, arena, gather::<8>(eights, arena, rest));
        let mut rest = gather::<1>(ones, arena, gather::<2>(twos, arena, rest));
        for row in &self.rows {
            let own;
            (own, rest) = rest.split_at_mut(row.len());
            own.copy_from_slice(&arena[row.clone()]);
        }
    }

    /// Copies the port's values, and nothing else, to the arena.
    pub fn unpack(&self, buffer: &[u8], arena: &mut [u8]) {
        let (pieces, rest) = buffer.split_at(self.pieces.len() * PIECE);
        for ((&start, &shape), piece) in self.pieces.iter().zip(&self.shapes).zip(pieces.as_chunks::<PIECE>().0) {
            let (there, mask) = (&mut arena[start as usize..start as usize + PIECE], &self.masks[usize::from(shape)]);
            let mixed: [u8; PIECE] = std::array::from_fn(|nth| there[nth] & mask[nth] | piece[nth] & !mask[nth]);
            there.copy_from_slice(&mixed);
        }
        let [eights, fours, twos, ones] = &self.lists;
        let rest = scatter::<4>(fours, scatter::<8>(eights, rest, arena), arena);
        let mut rest = scatter::<1>(ones, scatter::<2>(twos, rest, arena), arena);
        for row in &self.rows {
            let own;
            (own, rest) = rest.split_at(row.len());
            arena[row.clone()].copy_from_slice(own);
        }
    }
}

/// Fills the start of the buffer with `SIZE` bytes from each of `starts`, and gives the rest of it.
fn gather<'b, const SIZE: usize>(starts: &[u32], arena: &[u8], buffer: &'b mut [u8]) -> &'b mut [u8] {
    let (own, rest) = buffer.split_at_mut(starts.len() * SIZE);
    for (&start, value) in starts.iter().zip(own.as_chunks_mut::<SIZE>().0) {
        value.copy_from_slice(&arena[start as usize..start as usize + SIZE]);
    }
    rest
}

/// The reverse of [`gather`].
fn scatter<'b, const SIZE: usize>(starts: &[u32], buffer: &'b [u8], arena: &mut [u8]) -> &'b [u8] {
    let (own, rest) = buffer.split_at(starts.len() * SIZE);
    for (&start, value) in starts.iter().zip(own.as_chunks::<SIZE>().0) {
        arena[start as usize..start as usize + SIZE].copy_from_slice(value);
    }
    rest
}

/// The stretches of the arena that the slots cover without a gap, in order.
fn runs(slots: impl IntoIterator<Item = Slot>) -> Vec<Range<usize>> {
    let bytes = |slot: Slot| slot.offset as usize..(slot.offset + slot.scalar.bytes()) as usize;
    let mut runs: Vec<Range<usize>> = slots.into_iter().map(bytes).collect();
    runs.sort_unstable_by_key(|run| run.start);
    runs.dedup_by(|next, run| {
        let is_joined = next.start <= run.end;
        run.end = if is_joined { run.end.max(next.end) } else { run.end };
        is_joined
    });
    runs
}

#[cfg(test)]
mod tests {
    use stile_ir::Scalar;

    use super::*;

    #[test]
    fn any_layout_carries_its_points_and_touches_nothing_else() {
        for seed in 0..2000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (size, gaps) = (random.usize(8..400), random.u32(1..40));
            let (mut slots, mut offset) = (Vec::new(), random.u32(..20));
            loop {
                let scalar = [Scalar::Bool, Scalar::I16, Scalar::F32, Scalar::U64][random.usize(..4)];
                if (offset + scalar.bytes()) as usize > size {
                    break;
                }
                slots.push(Slot { offset, scalar });
                offset += scalar.bytes() + if random.u32(..40) < gaps { random.u32(..24) } else { 0 };
            }
            let mut noise = || (0..size).map(|_| random.u8(..)).collect::<Vec<u8>>();
            let (from, mut to) = (noise(), noise());
            let mut expected = to.clone();
            slots.iter().for_each(|slot| slot.write(&mut expected, slot.read(&from)));

            let packing = Packing::new(slots.iter().rev().copied(), size);
            let buffer = packing.packed(&from);
            assert!(slots.iter().all(|&slot| packing.locate(slot).read(&buffer) == slot.read(&from)), "seed {seed}");
            packing.unpack(&buffer, &mut to);
            assert_eq!(to, expected, "seed {seed}");
        }
    }
}
