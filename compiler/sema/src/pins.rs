//! The places that a program must leave as they are, if it is to take over from one that is running.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Where the variables lie whose addresses a running program may have kept. All names are in folded case.
#[derive(Clone, Debug, Default)]
pub struct Pins {
    /// The room in the arena of each global, program instance or row of addresses that has any.
    pub rooms: HashMap<String, Range<u32>>,
    /// Their names. A pointer keeps its value when the statement that took the address is gone.
    pub names: HashSet<String>,
    /// Their offsets within a block, by its name and their own.
    pub members: HashMap<(String, String), u32>,
}

/// Stretches of memory that are spoken for, in order and apart.
#[derive(Default)]
pub struct Taken(Vec<Range<u64>>);

impl Taken {
    /// The answer is whether it was free.
    pub fn claim(&mut self, bytes: Range<u64>) -> bool {
        let next = self.0.partition_point(|own| own.end <= bytes.start);
        let is_free = self.0.get(next).is_none_or(|own| bytes.end <= own.start);
        if is_free {
            self.0.insert(next, bytes);
        }
        is_free
    }

    /// The first offset from `least` on at which there is room.
    pub fn first_fit(&self, least: u64, size: u64, align: u64) -> u64 {
        let mut offset = least.next_multiple_of(align);
        for own in &self.0[self.0.partition_point(|own| own.end <= offset)..] {
            if offset + size <= own.start {
                break;
            }
            offset = offset.max(own.end.next_multiple_of(align));
        }
        offset
    }
}
