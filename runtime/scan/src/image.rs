//! The process image: how values pass between the scan and the drivers.
//!
//! Each port has buffers of its own, with one writer and one reader. Neither side ever waits for the other, and the
//! scan's side allocates nothing. A reader always sees one whole scan's values, or one whole poll's.

use std::collections::HashMap;

use stile_ir::Slot;
use triple_buffer::{Input, Output, triple_buffer};

use crate::packing::Packing;

/// How many values may wait for the next scan in a [`SharedPort`].
const QUEUE_LENGTH: usize = 1 << 14;

#[derive(Clone)]
struct Frame {
    bytes: Vec<u8>,
    /// Whether it comes from a scan, or only holds the initial values.
    scanned: bool,
    /// How many queued values the scan had taken by then.
    taken: u64,
}

struct Outlet {
    packing: Packing,
    frames: Input<Frame>,
    queue: Option<rtrb::Consumer<(Slot, u64)>>,
    taken: u64,
}

/// The scan's side of every port.
#[derive(Default)]
pub struct ProcessImage {
    inlets: Vec<(Packing, Output<Vec<u8>>)>,
    outlets: Vec<Outlet>,
}

impl ProcessImage {
    /// A port whose values are copied into the arena before every scan. They start as those in `arena`.
    pub fn input_port(&mut self, slots: impl IntoIterator<Item = Slot>, arena: &[u8]) -> InputPort {
        let packing = Packing::new(slots, arena.len());
        let values = packing.packed(arena);
        let (frames, reader) = triple_buffer(&values);
        self.inlets.push((packing.clone(), reader));
        InputPort { packing, values, frames }
    }

    /// A port that gets its values after every scan that ends well.
    pub fn output_port(&mut self, slots: impl IntoIterator<Item = Slot>, arena: &[u8]) -> OutputPort {
        self.outlet(slots, arena, None)
    }

    /// An output port through which variables can also be set, once, between two scans.
    pub fn shared_port(&mut self, slots: impl IntoIterator<Item = Slot>, arena: &[u8]) -> SharedPort {
        let (queue, consumer) = rtrb::RingBuffer::new(QUEUE_LENGTH);
        SharedPort { outputs: self.outlet(slots, arena, Some(consumer)), queue, queued: 0, waiting: HashMap::new() }
    }

    fn outlet(
        &mut self,
        slots: impl IntoIterator<Item = Slot>,
        arena: &[u8],
        queue: Option<rtrb::Consumer<(Slot, u64)>>,
    ) -> OutputPort {
        let packing = Packing::new(slots, arena.len());
        let (frames, reader) = triple_buffer(&Frame { bytes: packing.packed(arena), scanned: false, taken: 0 });
        self.outlets.push(Outlet { packing: packing.clone(), frames, queue, taken: 0 });
        OutputPort { packing, frames: reader }
    }

    pub(crate) fn read(&mut self, arena: &mut [u8]) {
        for Outlet { queue, taken, .. } in &mut self.outlets {
            // A batch becomes visible all at once, so what is there now is a number of whole batches.
            let Some(Ok(batches)) = queue.as_mut().map(|queue| queue.read_chunk(queue.slots())) else { continue };
            *taken += batches.len() as u64;
            batches.into_iter().for_each(|(slot, value)| slot.write(arena, value));
        }
        for (packing, frames) in &mut self.inlets {
            packing.unpack(frames.read(), arena);
        }
    }

    pub(crate) fn write(&mut self, arena: &[u8]) {
        for Outlet { packing, frames, taken, .. } in &mut self.outlets {
            let frame = frames.input_buffer_mut();
            packing.pack(arena, &mut frame.bytes);
            (frame.scanned, frame.taken) = (true, *taken);
        }
        // Each of these waits for all the writes before it, so those are better made first, side by side.
        self.outlets.iter_mut().for_each(|outlet| _ = outlet.frames.publish());
    }
}

/// A driver's means to supply inputs.
pub struct InputPort {
    packing: Packing,
    values: Vec<u8>,
    frames: Input<Vec<u8>>,
}

impl InputPort {
    /// Sets one of the port's slots. The scan does not see it until [`Self::publish`].
    pub fn set(&mut self, slot: Slot, value: u64) {
        self.packing.locate(slot).write(&mut self.values, value);
    }

    pub fn publish(&mut self) {
        self.frames.input_buffer_mut().copy_from_slice(&self.values);
        self.frames.publish();
    }
}

/// A driver's view of the outputs.
pub struct OutputPort {
    packing: Packing,
    frames: Output<Frame>,
}

impl OutputPort {
    /// Moves on to the latest scan's values. The answer is whether any scan has ended yet.
    pub fn refresh(&mut self) -> bool {
        self.frames.read().scanned
    }

    /// The value of one of the port's slots.
    pub fn get(&self, slot: Slot) -> u64 {
        self.packing.locate(slot).read(&self.frames.peek_output_buffer().bytes)
    }
}

/// The scan has not taken the earlier writes yet, and there is no room for more.
#[derive(Debug)]
pub struct QueueFull;

/// A server's view of the variables. What it writes, it reads back at once.
pub struct SharedPort {
    outputs: OutputPort,
    queue: rtrb::Producer<(Slot, u64)>,
    queued: u64,
    /// What has been written and no scan has published yet, with the count of queued values that includes it.
    waiting: HashMap<Slot, (u64, u64)>,
}

impl SharedPort {
    /// Moves on to the latest scan's values.
    pub fn refresh(&mut self) {
        let taken = self.outputs.frames.read().taken;
        self.waiting.retain(|_, (count, _)| *count > taken);
    }

    pub fn get(&self, slot: Slot) -> u64 {
        self.waiting.get(&slot).map_or_else(|| self.outputs.get(slot), |&(_, value)| value)
    }

    /// Whether a value has been written to the slot that no scan had published at the last refresh.
    pub fn is_waiting(&self, slot: Slot) -> bool {
        self.waiting.contains_key(&slot)
    }

    /// Sets all of these before one scan, or none of them.
    pub fn write(&mut self, values: &[(Slot, u64)]) -> Result<(), QueueFull> {
        self.queue.push_entire_slice(values).map_err(|_| QueueFull)?;
        self.queued += values.len() as u64;
        self.waiting.extend(values.iter().map(|&(slot, value)| (slot, (self.queued, value))));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use stile_ir::Scalar;

    use super::*;

    const A: Slot = Slot { offset: 0, scalar: Scalar::U32 };
    const BETWEEN: Slot = Slot { offset: 4, scalar: Scalar::U32 };
    const B: Slot = Slot { offset: 8, scalar: Scalar::U32 };

    #[test]
    fn inputs_arrive_together_and_leave_their_neighbours_alone() {
        let (mut image, mut arena) = (ProcessImage::default(), [0; 12]);
        let mut port = image.input_port([B, A], &arena);
        BETWEEN.write(&mut arena, 7);
        port.set(A, 1);
        image.read(&mut arena);
        assert_eq!(A.read(&arena), 0);
        port.set(B, 2);
        port.publish();
        image.read(&mut arena);
        assert_eq!([A, BETWEEN, B].map(|slot| slot.read(&arena)), [1, 7, 2]);
    }

    #[test]
    fn a_write_reads_back_at_once_and_then_yields_to_the_program() {
        let (mut image, mut arena) = (ProcessImage::default(), [0; 12]);
        let mut port = image.shared_port([A], &arena);
        image.read(&mut arena);
        port.write(&[(A, 5)]).unwrap();
        image.write(&arena);
        port.refresh();
        assert_eq!(port.get(A), 5, "a scan that started before the write must not hide it");
        image.read(&mut arena);
        assert_eq!(A.read(&arena), 5);
        A.write(&mut arena, 6);
        image.write(&arena);
        port.refresh();
        assert_eq!(port.get(A), 6);
    }

    #[test]
    fn no_reader_sees_a_mix_of_two_scans() {
        let (mut image, mut arena) = (ProcessImage::default(), [0; 12]);
        let mut port = image.output_port([A, B], &arena);
        std::thread::scope(|scope| {
            let scanning = scope.spawn(move || {
                for scan in 1..=200_000 {
                    [A, B].iter().for_each(|slot| slot.write(&mut arena, scan));
                    image.write(&arena);
                }
            });
            while !scanning.is_finished() {
                port.refresh();
                assert_eq!(port.get(A), port.get(B));
            }
        });
        assert!(port.refresh());
        assert_eq!(port.get(B), 200_000);
    }
}
