//! A copy of the retained variables as of the end of one scan.

use std::ops::Range;

use stile_ir::{CLOCK, Keeping, Occasion, Outline, Slot, Transfer};

/// More bytes than this are copied only when they are asked for. After a fault, the copy is then the last that was.
const MOST_EACH_SCAN: usize = 256 << 10;

/// The retained variables, laid out as [`Outline::packed`] says.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub bytes: Vec<u8>,
    /// The scan clock then.
    pub clock: i64,
}

pub(crate) struct Keeper {
    gather: Transfer,
    scatter: Transfer,
    sources: Vec<Range<u32>>,
    pub copy: Snapshot,
}

impl Keeper {
    pub fn new(outline: &Outline) -> Self {
        let (spread, packed, occasion) =
            (outline.retained(Keeping::Retain), outline.packed(), Occasion::Restart { clock_shift: 0 });
        let (gather, scatter) = (Transfer::new(&spread, &packed, occasion), Transfer::new(&packed, &spread, occasion));
        Self { sources: gather.sources(), gather, scatter, copy: Snapshot { bytes: vec![0; packed.size()], clock: 0 } }
    }

    pub fn take(&mut self, arena: &[u8]) {
        self.gather.apply(arena, &mut self.copy.bytes, &mut []);
        self.copy.clock = CLOCK.read(arena) as i64;
    }

    pub fn after_scan(&mut self, arena: &[u8]) {
        if (1..=MOST_EACH_SCAN).contains(&self.copy.bytes.len()) {
            self.take(arena);
        }
    }

    pub fn put_back(&self, arena: &mut [u8]) {
        self.scatter.apply(&self.copy.bytes, arena, &mut []);
    }

    pub fn may_hold(&self, slot: Slot) -> bool {
        let before = self.sources.partition_point(|source| source.start <= slot.offset);
        self.sources[..before].last().is_some_and(|source| source.contains(&slot.offset))
    }
}
