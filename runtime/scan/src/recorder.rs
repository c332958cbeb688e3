//! Keeps the scans that a driver would otherwise miss: those with a value that is gone again before its next poll.
//!
//! Whenever a watched byte is about to change for the second time since the last scan that was kept, the scan before
//! that change is kept, whole. So every value that a watched BOOL has had is in a kept scan or in the latest.

use std::collections::VecDeque;

use rtrb::{Consumer, Producer, RingBuffer};

/// The most memory for one port's scans.
const MOST_BYTES: usize = 4 << 20;
const NUMBER_BYTES: usize = size_of::<u64>();

pub(crate) struct Recorder {
    /// The last scan's number, and then its frame.
    last: Vec<u8>,
    /// For each byte of a frame: all ones if it is watched.
    watched: Vec<u8>,
    /// The same if it has also changed since the last scan that was kept.
    changed: Vec<u8>,
    kept: Producer<u8>,
}

/// The driver's end.
pub(crate) struct Recording {
    kept: Consumer<u8>,
    record_bytes: usize,
    waiting: VecDeque<(u64, Vec<u8>)>,
    /// The scan that the driver saw last.
    seen: u64,
}

/// There is room for so many `scans`. Further ones are not kept.
pub(crate) fn recorder(initial: &[u8], watched: Vec<u8>, scans: usize) -> (Recorder, Recording) {
    let last = [&[0; NUMBER_BYTES], initial].concat();
    let record_bytes = last.len();
    let (producer, consumer) = RingBuffer::new(record_bytes * scans.min(MOST_BYTES / record_bytes).max(2));
    (
        Recorder { last, changed: vec![0; watched.len()], watched, kept: producer },
        Recording { kept: consumer, record_bytes, waiting: VecDeque::new(), seen: 0 },
    )
}

impl Recorder {
    pub fn start_from(&mut self, frame: &[u8]) {
        self.last[NUMBER_BYTES..].copy_from_slice(frame);
    }

    /// Called with each scan's frame, before that is published.
    pub fn note(&mut self, scan: u64, frame: &[u8]) {
        let differences = self.last[NUMBER_BYTES..].iter().zip(frame).map(|(old, new)| old ^ new);
        if self.last[NUMBER_BYTES..] != *frame {
            let again = differences.clone().zip(&self.changed).fold(0, |any, (own, changed)| any | own & changed);
            let earlier = if again != 0 && self.kept.push_entire_slice(&self.last).is_ok() { 0 } else { u8::MAX };
            for ((changed, watched), own) in self.changed.iter_mut().zip(&self.watched).zip(differences) {
                *changed = *changed & earlier | if own == 0 { 0 } else { *watched };
            }
            self.last[NUMBER_BYTES..].copy_from_slice(frame);
        }
        self.last[..NUMBER_BYTES].copy_from_slice(&scan.to_le_bytes());
    }
}

impl Recording {
    /// The frames of the kept scans that came before `latest`, and after the `latest` of the last call.
    pub fn take_before(&mut self, latest: u64) -> Vec<Vec<u8>> {
        while let Ok(record) = self.kept.read_chunk(self.record_bytes) {
            let mut bytes = record.into_iter();
            let scan = u64::from_le_bytes(std::array::from_fn(|_| bytes.next().unwrap_or(0)));
            self.waiting.push_back((scan, bytes.collect()));
        }
        let (seen, count) =
            (std::mem::replace(&mut self.seen, latest), self.waiting.partition_point(|&(scan, _)| scan < latest));
        self.waiting.drain(..count).filter(|&(scan, _)| scan > seen).map(|(_, frame)| frame).collect()
    }
}
