//! The process image: how values pass between the scan and the drivers.
//!
//! Each port has buffers of its own, with one writer and one reader. Neither side ever waits for the other, and the
//! scan's side allocates nothing. A reader always sees one whole scan's values, or one whole poll's.

use std::cell::LazyCell;
use std::collections::HashMap;
use std::time::{Duration, Instant};

use stile_ir::Slot;
use triple_buffer::{Input, Output, triple_buffer};

use crate::packing::Packing;
use crate::recorder::{Recorder, Recording, recorder};

/// How many values may wait for the next scan in a [`SharedPort`].
const QUEUE_LENGTH: usize = 1 << 15;

/// Gives those bits of a variable that are in `mask` their values in `value`.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub slot: Slot,
    pub value: u64,
    pub mask: u64,
}

impl Change {
    fn applied_to(self, old: u64) -> u64 {
        self.slot.scalar.wrap(old & !self.mask | self.value & self.mask)
    }
}

#[derive(Clone)]
struct Frame {
    bytes: Vec<u8>,
    /// The number of its scan, from 1. With 0, it only holds the initial values.
    scan: u64,
    /// How many queued changes the scan had taken by then.
    taken: u64,
}

struct Inlet {
    packing: Packing,
    /// The values, and when they were last all read.
    frames: Output<(Vec<u8>, Option<Instant>)>,
    age: Option<Slot>,
    /// Whether the arena has newer values than its frame.
    is_dormant: bool,
}

struct Outlet {
    packing: Packing,
    frames: Input<Frame>,
    queue: Option<rtrb::Consumer<Change>>,
    taken: u64,
    recorder: Option<Recorder>,
}

/// The scan's side of every port.
#[derive(Default)]
pub struct ProcessImage {
    inlets: Vec<Inlet>,
    outlets: Vec<Outlet>,
    scans: u64,
    /// The inputs that the old program has no good value for, and their first.
    fresh: Vec<(Slot, u64)>,
}

impl ProcessImage {
    /// A port whose values are copied into the arena before every scan. They start as those in `arena`.
    ///
    /// `age` is a TIME or an LTIME that gets how old they are. It stops at its type's limit, where it also starts.
    pub fn input_port(&mut self, slots: impl IntoIterator<Item = Slot>, age: Option<Slot>, arena: &[u8]) -> InputPort {
        let packing = Packing::new(slots, arena.len());
        let values = (packing.packed(arena), None);
        let (frames, reader) = triple_buffer(&values);
        self.inlets.push(Inlet { packing: packing.clone(), frames: reader, age, is_dormant: false });
        InputPort { packing, values, frames }
    }

    /// A port that gets its values after every scan that ends well.
    pub fn output_port(&mut self, slots: impl IntoIterator<Item = Slot>, arena: &[u8]) -> OutputPort {
        let packing = Packing::new(slots, arena.len());
        let (frames, reader) = triple_buffer(&Frame { bytes: packing.packed(arena), scan: 0, taken: 0 });
        self.outlets.push(Outlet { packing: packing.clone(), frames, queue: None, taken: 0, recorder: None });
        OutputPort { packing, frames: reader, recording: None }
    }

    /// An output port that also keeps up to so many `scans` in which one of the `watched` slots had a value that is gone.
    pub fn recording_port(
        &mut self,
        slots: impl IntoIterator<Item = Slot>,
        watched: impl IntoIterator<Item = Slot>,
        scans: usize,
        arena: &[u8],
    ) -> OutputPort {
        let mut port = self.output_port(slots, arena);
        let initial = port.packing.packed(arena);
        let mut mask = vec![0; initial.len()];
        watched.into_iter().for_each(|slot| port.packing.locate(slot).write(&mut mask, u64::MAX));
        if let Some(outlet) = self.outlets.last_mut().filter(|_| mask.contains(&u8::MAX)) {
            (outlet.recorder, port.recording) = Some(recorder(&initial, mask, scans)).unzip();
        }
        port
    }

    /// An output port through which variables can also be set, once, between two scans.
    pub fn shared_port(&mut self, slots: impl IntoIterator<Item = Slot>, arena: &[u8]) -> SharedPort {
        let (outputs, (queue, consumer)) = (self.output_port(slots, arena), rtrb::RingBuffer::new(QUEUE_LENGTH));
        if let Some(outlet) = self.outlets.last_mut() {
            outlet.queue = Some(consumer);
        }
        SharedPort { outputs, queue, queued: 0, waiting: HashMap::new(), scan: 0 }
    }

    /// Makes the changes that are waiting. `note` is told of each slot that they give another value.
    pub(crate) fn take_writes(&mut self, arena: &mut [u8], mut note: impl FnMut(Slot)) {
        for Outlet { queue, taken, .. } in &mut self.outlets {
            // A batch becomes visible all at once, so what is there now is a number of whole batches.
            let Some(Ok(batches)) = queue.as_mut().map(|queue| queue.read_chunk(queue.slots())) else { continue };
            *taken += batches.len() as u64;
            for change in batches {
                let old = change.slot.read(arena);
                if change.applied_to(old) != old {
                    change.slot.write(arena, change.applied_to(old));
                    note(change.slot);
                }
            }
        }
    }

    /// Gives a new program's inputs their values, and then leaves them alone until their ports have newer ones. So
    /// those that are then carried over from the old program never go back in time.
    pub(crate) fn take_first_inputs(&mut self, arena: &mut [u8]) {
        self.read(arena);
        self.inlets.iter_mut().for_each(|inlet| inlet.is_dormant = true);
        self.fresh.iter_mut().for_each(|(slot, value)| *value = slot.read(arena));
    }

    /// At an online change, these inputs take their ports' values, and not those of the old program.
    pub fn mark_fresh(&mut self, slots: impl IntoIterator<Item = Slot>) {
        self.fresh.extend(slots.into_iter().map(|slot| (slot, 0)));
    }

    pub(crate) fn put_fresh_inputs(&self, arena: &mut [u8]) {
        self.fresh.iter().for_each(|&(slot, value)| slot.write(arena, value));
    }

    /// Gives the ports the values of a new program before its first scan.
    pub(crate) fn show(&mut self, arena: &[u8]) {
        for Outlet { packing, frames, recorder, .. } in &mut self.outlets {
            let frame = frames.input_buffer_mut();
            packing.pack(arena, &mut frame.bytes);
            recorder.iter_mut().for_each(|recorder| recorder.start_from(&frame.bytes));
            frames.publish();
        }
    }

    pub(crate) fn read(&mut self, arena: &mut [u8]) {
        let now = LazyCell::new(Instant::now);
        for Inlet { packing, frames, age, is_dormant } in &mut self.inlets {
            if *is_dormant && !frames.updated() {
                continue;
            }
            *is_dormant = false;
            let (values, read_at) = frames.read();
            packing.unpack(values, arena);
            if let Some(slot) = *age {
                let age = read_at.map_or(Duration::MAX, |read_at| now.saturating_duration_since(read_at));
                let count = if slot.scalar.bytes() == 8 { age.as_nanos() } else { age.as_millis() };
                slot.write(arena, count.min(slot.scalar.range().1 as u128) as u64);
            }
        }
    }

    pub(crate) fn write(&mut self, arena: &[u8]) {
        self.scans += 1;
        for Outlet { packing, frames, taken, recorder, .. } in &mut self.outlets {
            let frame = frames.input_buffer_mut();
            packing.pack(arena, &mut frame.bytes);
            (frame.scan, frame.taken) = (self.scans, *taken);
            recorder.iter_mut().for_each(|recorder| recorder.note(self.scans, &frame.bytes));
        }
        // Each of these waits for all the writes before it, so those are better made first, side by side.
        self.outlets.iter_mut().for_each(|outlet| _ = outlet.frames.publish());
    }
}

/// A driver's means to supply inputs.
pub struct InputPort {
    packing: Packing,
    values: (Vec<u8>, Option<Instant>),
    frames: Input<(Vec<u8>, Option<Instant>)>,
}

impl InputPort {
    /// Sets one of the port's slots. The scan does not see it until [`Self::publish`].
    pub fn set(&mut self, slot: Slot, value: u64) {
        self.packing.locate(slot).write(&mut self.values.0, value);
    }

    /// Goes on ageing from where another port's values are.
    pub fn age_like(&mut self, other: &Self) {
        self.values.1 = self.values.1.or(other.values.1);
    }

    /// With no `read_at`, the values go on ageing.
    pub fn publish(&mut self, read_at: Option<Instant>) {
        self.values.1 = read_at.or(self.values.1);
        let frame = self.frames.input_buffer_mut();
        frame.0.copy_from_slice(&self.values.0);
        frame.1 = self.values.1;
        self.frames.publish();
    }
}

/// A driver's view of the outputs.
pub struct OutputPort {
    packing: Packing,
    frames: Output<Frame>,
    recording: Option<Recording>,
}

/// A port's values in one scan.
pub struct Earlier(Vec<u8>);

impl OutputPort {
    /// Moves on to the latest scan's values. The answer is whether any scan has ended yet.
    pub fn refresh(&mut self) -> bool {
        self.frames.read().scan > 0
    }

    /// The value of one of the port's slots.
    pub fn get(&self, slot: Slot) -> u64 {
        self.packing.locate(slot).read(&self.frames.peek_output_buffer().bytes)
    }

    /// The scans that were kept between the one at hand and that of the last call, the oldest first.
    pub fn take_earlier(&mut self) -> Vec<Earlier> {
        let latest = self.frames.peek_output_buffer().scan;
        self.recording.iter_mut().flat_map(|recording| recording.take_before(latest)).map(Earlier).collect()
    }

    pub fn get_in(&self, scan: &Earlier, slot: Slot) -> u64 {
        self.packing.locate(slot).read(&scan.0)
    }
}

/// The scan has not taken the earlier writes yet, and there is no room for more.
#[derive(Debug)]
pub struct QueueFull;

/// A server's view of the variables. What it writes, it reads back at once.
pub struct SharedPort {
    outputs: OutputPort,
    queue: rtrb::Producer<Change>,
    queued: u64,
    /// What has been written and no scan has published yet, with the count of queued changes that includes it.
    waiting: HashMap<Slot, (u64, Change)>,
    /// The scan at hand.
    scan: u64,
}

impl SharedPort {
    /// Moves on to the latest scan's values. The answer is whether any scan has ended yet.
    pub fn refresh(&mut self) -> bool {
        let &Frame { scan, taken, .. } = self.outputs.frames.read();
        if std::mem::replace(&mut self.scan, scan) != scan {
            self.waiting.retain(|_, (count, _)| *count > taken);
        }
        scan > 0
    }

    pub fn get(&self, slot: Slot) -> u64 {
        let published = self.outputs.get(slot);
        self.waiting.get(&slot).map_or(published, |(_, change)| change.applied_to(published))
    }

    /// Whether the change would take back a bit of one that no scan had published at the last refresh.
    pub fn would_undo(&self, change: Change) -> bool {
        self.waiting.get(&change.slot).is_some_and(|(_, own)| (own.value ^ change.value) & own.mask & change.mask != 0)
    }

    /// Makes all of these changes before one scan, or none of them.
    pub fn write(&mut self, changes: &[Change]) -> Result<(), QueueFull> {
        self.queue.push_entire_slice(changes).map_err(|_| QueueFull)?;
        self.queued += changes.len() as u64;
        for &change in changes {
            let (count, all) = self.waiting.entry(change.slot).or_insert((0, change));
            (*count, all.value, all.mask) = (self.queued, change.applied_to(all.value), all.mask | change.mask);
        }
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
        let mut port = image.input_port([B, A], None, &arena);
        BETWEEN.write(&mut arena, 7);
        port.set(A, 1);
        image.read(&mut arena);
        assert_eq!(A.read(&arena), 0);
        port.set(B, 2);
        port.publish(None);
        image.read(&mut arena);
        assert_eq!([A, BETWEEN, B].map(|slot| slot.read(&arena)), [1, 7, 2]);
    }

    #[test]
    fn a_write_reads_back_at_once_and_then_yields_to_the_program() {
        let (mut image, mut arena) = (ProcessImage::default(), [0; 12]);
        let mut port = image.shared_port([A], &arena);
        image.take_writes(&mut arena, |_| {});
        port.write(&[Change { slot: A, value: 5, mask: u64::MAX }]).unwrap();
        image.write(&arena);
        port.refresh();
        assert_eq!(port.get(A), 5, "a scan that started before the write must not hide it");
        image.take_writes(&mut arena, |_| {});
        assert_eq!(A.read(&arena), 5);
        A.write(&mut arena, 6);
        image.write(&arena);
        port.refresh();
        assert_eq!(port.get(A), 6);
    }

    #[test]
    fn a_write_of_one_bit_spares_what_the_program_does_to_the_others() {
        let (mut image, mut arena) = (ProcessImage::default(), [1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        let mut port = image.shared_port([A], &arena);
        port.write(&[Change { slot: A, value: 2, mask: 2 }]).unwrap();
        assert_eq!(port.get(A), 3);
        A.write(&mut arena, 4);
        image.take_writes(&mut arena, |_| {});
        assert_eq!(A.read(&arena), 6);
    }

    #[test]
    fn every_value_of_a_watched_slot_is_in_a_whole_scan_that_the_driver_gets() {
        let bits: Vec<Slot> = (0..5).map(|offset| Slot { offset, scalar: Scalar::Bool }).collect();
        let (mut image, mut arena, mut random) = (ProcessImage::default(), [0; 32], fastrand::Rng::with_seed(1));
        let mut port = image.recording_port(bits.iter().copied().chain([B]), bits.clone(), 20, &arena);
        let mut scans = vec![arena];
        for _ in 0..2000 {
            let seen = scans.len() - 1;
            for _ in 0..random.usize(..12) {
                (0..random.usize(..3)).for_each(|_| arena[random.usize(..5)] ^= 1);
                B.write(&mut arena, scans.len() as u64);
                image.write(&arena);
                scans.push(arena);
            }
            port.refresh();
            let earlier = port.take_earlier();
            let numbers: Vec<usize> = earlier.iter().map(|scan| port.get_in(scan, B) as usize).collect();
            assert!(numbers.is_sorted() && numbers.iter().all(|number| (seen + 1..scans.len() - 1).contains(number)));
            for &bit in &bits {
                let kept: Vec<u64> = earlier.iter().map(|scan| port.get_in(scan, bit)).collect();
                assert!(kept.iter().zip(&numbers).all(|(&value, &number)| value == bit.read(&scans[number])));
                let known = [kept, vec![bit.read(&scans[seen]), port.get(bit)]].concat();
                assert!(scans[seen..].iter().all(|scan| known.contains(&bit.read(scan))));
            }
        }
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
