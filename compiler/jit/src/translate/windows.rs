//! Registers that point into the arena, near what the coming code uses.
//!
//! An instruction reaches a little way from a register with a short offset. A long body runs as fast as the processor
//! can fetch it, so it pays to set up a register for a stretch of memory that is used often.

use cranelift_codegen::ir::{InstBuilder, Value, types};
use stile_ir::code::Stmt;
use stile_ir::visit;

use super::Translator;

const MOST_WINDOWS: usize = 4;
/// How many accesses ahead are looked at, and after how many the look is taken anew.
const LOOK_AHEAD: usize = 160;
const LOOK_EVERY: usize = 40;
/// The accesses that a window must shorten to be worth its own instructions.
const LEAST_GAIN: usize = 8;

#[derive(Clone, Copy)]
struct Window {
    /// The offset in the arena that it points at.
    centre: i64,
    register: Value,
    /// How deep the list is in which it was set up.
    depth: u32,
}

pub(super) struct Windows {
    /// The least and the greatest offset that is short. With none, there are no windows.
    short: Option<(i64, i64)>,
    open: Vec<Window>,
    pub depth: u32,
    /// How many more accesses until the next look.
    until_look: usize,
}

impl Windows {
    pub fn new(short: Option<(i64, i64)>) -> Self {
        Self { short, open: Vec::new(), depth: 0, until_look: 0 }
    }

    pub fn leave(&mut self) {
        self.open.retain(|window| window.depth < self.depth);
        self.depth -= 1;
    }

    /// A register and a short offset for this one in the arena, if the arena's own register has none.
    pub fn reach(&mut self, offset: u32) -> Option<(Value, i32)> {
        self.until_look = self.until_look.saturating_sub(1);
        let window = self.open.iter().find(|window| self.covers(window.centre, offset) && !self.covers(0, offset))?;
        Some((window.register, (i64::from(offset) - window.centre) as i32))
    }

    fn covers(&self, centre: i64, offset: u32) -> bool {
        self.short.is_some_and(|(least, most)| (least..=most).contains(&(i64::from(offset) - centre)))
    }

    /// The centre that covers the most of these sorted offsets, and how many.
    fn best_centre(&self, offsets: &[u32]) -> Option<(i64, usize)> {
        let (least, most) = self.short?;
        let covered = |first: usize| {
            let centre = i64::from(offsets[first]) - least;
            (centre, offsets[first..].partition_point(|&offset| i64::from(offset) <= centre + most))
        };
        (0..offsets.len()).rev().map(covered).max_by_key(|&(_, count)| count)
    }
}

/// The offsets of the first accesses in `body` that count from the arena.
fn coming(body: &[Stmt], offsets: &mut Vec<u32>) {
    for stmt in body {
        if offsets.len() >= LOOK_AHEAD {
            return;
        }
        visit::all_addresses(stmt, &mut |address| offsets.extend(address.base.is_none().then_some(address.offset)));
        stmt.bodies(&mut |inner| coming(inner, offsets));
    }
}

impl Translator<'_> {
    /// Sets up the windows for the statements that remain of a list, if it is time for that.
    pub(super) fn move_windows(&mut self, rest: &[Stmt]) {
        let windows = &mut self.memory.windows;
        // A loop has better uses for registers. Near the end of an inner list, the look is better left to the outer.
        let is_early = windows.depth == 1 || rest.len() >= LEAST_GAIN;
        if windows.short.is_none() || windows.until_look > 0 || self.memory.loops > 0 || !is_early {
            return;
        }
        windows.until_look = LOOK_EVERY;
        let mut offsets = Vec::new();
        coming(rest, &mut offsets);
        offsets.retain(|&offset| !windows.covers(0, offset));
        offsets.sort_unstable();
        let mut kept = Vec::new();
        let mut old = std::mem::take(&mut windows.open);
        while let Some((centre, best)) = windows.best_centre(&offsets).filter(|_| kept.len() < MOST_WINDOWS) {
            let count = |window: &Window| offsets.iter().filter(|&&at| windows.covers(window.centre, at)).count();
            let window = match (0..old.len()).map(|nth| (count(&old[nth]), nth)).max() {
                Some((count @ 1.., nth)) if count + LEAST_GAIN > best => old.swap_remove(nth),
                _ if best >= LEAST_GAIN => {
                    // An addition would be folded into each address again.
                    let back = self.b.ins().iconst(types::I64, -centre);
                    Window { centre, register: self.b.ins().isub(self.arena, back), depth: windows.depth }
                }
                _ => break,
            };
            offsets.retain(|&offset| !windows.covers(window.centre, offset));
            kept.push(window);
        }
        windows.open = kept;
    }
}
