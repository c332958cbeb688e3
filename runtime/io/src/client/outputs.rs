//! A device's outputs: what each should be now, and whether the device has that.
//!
//! A value that came and went between two polls is written as a part of the whole scan in which it stood. So a device
//! never gets two outputs on together that the program's interlocks kept apart.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Instant;

use stile_ir::{Scalar, Slot};
use stile_scan::{OutputPort, ProcessImage, State};

use super::round::Round;
use super::writes::{Delivery, Fate, Writes};
use super::{Failure, Problem};
use crate::encoding::Cells;
use crate::padding::Padded;
use crate::{Device, Output, Safe};

#[derive(Clone, Default)]
struct Track {
    /// What the device is known to have.
    sent: Option<Cells>,
    /// The program's value when that was last dealt with.
    seen: u64,
    /// Whether the device may have been left with another value than the safe one.
    is_armed: bool,
    /// For a BOOL that has been written: whether the device was left with it on.
    is_on: Option<bool>,
    /// Whether the device may have been left with the value of an earlier scan than the last.
    is_old: bool,
    /// Whether it has its value from the last version of the program, before this one has ended a scan.
    is_carried: bool,
    /// Whether it is another poller's to write now.
    is_handed_on: bool,
    /// Whether the log has said that it was clamped.
    is_told: bool,
}

pub(super) struct Outputs {
    port: OutputPort,
    tracks: Vec<Track>,
    writes: Writes,
    refreshed: Instant,
    has_scanned: bool,
    /// Whether what the program has done since the last round is to be dropped.
    is_behind: bool,
    /// The latest value that did not fit its point.
    pub clamped: Option<Problem>,
}

fn keeps_pulses(output: &Output) -> bool {
    output.is_command || output.point.slot.scalar == Scalar::Bool
}

/// Whether a BOOL is on, which is to say that it does not have its safe value.
fn is_on(output: &Output, value: u64) -> Option<bool> {
    let off = if let Safe::Value(safe) = output.safe { safe } else { 0 };
    (output.point.slot.scalar == Scalar::Bool).then_some(value != off)
}

/// Each output's value in one scan.
fn values(device: &Device, get: impl Fn(Slot) -> u64) -> Vec<u64> {
    let mut scan = Padded::new(get);
    device.outputs.iter().map(|output| scan.get(&output.point)).collect()
}

impl Outputs {
    pub fn new(device: &Device, image: &mut ProcessImage, arena: &[u8]) -> Self {
        let slots = device.outputs.iter().map(|output| output.point.slot);
        let watched = device.outputs.iter().filter(|output| keeps_pulses(output)).map(|output| output.point.slot);
        let seen = values(device, |slot| slot.read(arena));
        Self {
            port: image.recording_port(slots, watched, device.scans_per_poll, arena),
            tracks: seen.into_iter().map(|seen| Track { seen, ..Track::default() }).collect(),
            writes: Writes::default(),
            refreshed: Instant::now(),
            has_scanned: false,
            is_behind: false,
            clamped: None,
        }
    }

    /// Takes on what a poller of the last version knows of the same addresses.
    pub fn inherit(&mut self, device: &Device, (old, old_device): (&Self, &Device), is_carried: bool) {
        let place = |output: &Output| (output.point.at, output.point.cells());
        let mut known: HashMap<_, _> =
            old_device.outputs.iter().zip(&old.tracks).map(|own| (place(own.0), own)).collect();
        known.retain(|_, (_, track)| !track.is_handed_on);
        for (output, track) in device.outputs.iter().zip(&mut self.tracks) {
            let Some(&(before, own)) = known.get(&place(output)) else { continue };
            let is_same =
                (&before.point.name, before.point.slot.scalar) == (&output.point.name, output.point.slot.scalar);
            let is_carried = is_carried && is_same && (old.has_scanned || own.is_carried);
            let is_armed = own.is_armed || before.safe != output.safe;
            *track = Track { seen: if is_same { own.seen } else { track.seen }, is_carried, is_armed, ..own.clone() };
        }
        (self.refreshed, self.is_behind) = (self.refreshed.min(old.refreshed), self.is_behind || old.is_behind);
    }

    /// Leaves out the outputs that these go on writing, and those with no safe value. The answer is whether any is left.
    pub fn hand_on<'a>(&mut self, device: &Device, others: impl Iterator<Item = &'a Output>) -> bool {
        let cells = |Output { point, .. }: &Output| {
            let at = point.at;
            point.cells().map(move |cell| (at.table, cell, at.bit))
        };
        let taken: HashSet<_> = others.flat_map(cells).collect();
        let is_taken = |(table, cell, bit)| taken.contains(&(table, cell, bit)) || taken.contains(&(table, cell, None));
        for (output, track) in device.outputs.iter().zip(&mut self.tracks) {
            track.is_handed_on |= output.safe == Safe::Hold || cells(output).any(is_taken);
        }
        self.tracks.iter().any(|track| !track.is_handed_on)
    }

    /// Has every output but the commands written again.
    pub fn forget(&mut self, device: &Device) {
        let tracks = self.tracks.iter_mut().zip(&device.outputs);
        tracks.filter(|(_, output)| !output.is_command).for_each(|(track, _)| track.sent = None);
        self.refreshed = Instant::now();
    }

    /// Whether the device may have an output that is not safe.
    pub fn is_armed(&self) -> bool {
        self.tracks.iter().any(|track| track.is_armed)
    }

    /// Drops the pulses and commands that are waiting, and those that come before the next round.
    pub fn drop_waiting(&mut self) {
        self.is_behind = true;
    }

    /// Brings the device up to date. The answer tells of a write that it refused.
    pub async fn send(&mut self, round: &mut Round<'_>) -> Result<Option<Problem>, Failure> {
        let device = round.device;
        if self.refreshed.elapsed() + device.poll > device.refresh {
            self.forget(device);
        }
        self.has_scanned = self.port.refresh();
        let is_running = round.state == State::Run;
        let now = values(device, |slot| self.port.get(slot));
        let scans = self.port.take_earlier();
        let mut earlier: Vec<_> =
            scans.iter().map(|scan| values(device, |slot| self.port.get_in(scan, slot))).collect();
        if std::mem::take(&mut self.is_behind) || !is_running {
            earlier.clear();
            self.tracks.iter_mut().zip(&now).for_each(|(track, &value)| track.seen = value);
        }

        let mut pulses = BTreeSet::new();
        for (index, _) in device.outputs.iter().enumerate().filter(|(_, output)| keeps_pulses(output)) {
            let is_gone = |value: u64| value != self.tracks[index].seen && value != now[index];
            pulses.extend(earlier.iter().rposition(|scan| is_gone(scan[index])));
        }
        let mut refusal = None;
        for &nth in &pulses {
            let then = earlier[nth].iter().copied().map(Some);
            match self.deliver(round, &then.collect::<Vec<_>>(), true).await {
                // Only the bits of registers have to wait, and nothing else is to wait for them.
                Err(Failure::Unsettled(_)) => round.say("a late answer has held up a pulse, which may be lost"),
                delivered => refusal = refusal.or(delivered?),
            }
            // For long enough that the device notices, and not so long that the present has to wait.
            round.rest(device.poll / (2 * pulses.len() as u32)).await;
        }
        let value = |((output, track), value): ((&Output, &Track), u64)| match output.safe {
            _ if track.is_handed_on => None,
            Safe::Value(safe) if !is_running => Some(safe),
            _ => (self.has_scanned || track.is_carried).then_some(value),
        };
        let wanted: Vec<_> = device.outputs.iter().zip(&self.tracks).zip(now).map(value).collect();
        Ok(refusal.or(self.deliver(round, &wanted, false).await?))
    }

    /// Writes those of the values that are due. One that holds its value has none before the first scan.
    async fn deliver(
        &mut self,
        round: &mut Round<'_>,
        values: &[Option<u64>],
        is_old: bool,
    ) -> Result<Option<Problem>, Failure> {
        let (outputs, mut delivery) = (&round.device.outputs, self.due(round, values, is_old));
        let is_switched = |to: bool| -> Vec<usize> {
            let is_wanted = |&index: &usize| values[index].and_then(|value| is_on(&outputs[index], value)) == Some(to);
            let was_other = |&index: &usize| self.tracks[index].is_on.unwrap_or(false) != to;
            (0..outputs.len()).filter(|&index| delivery.is_due[index]).filter(is_wanted).filter(was_other).collect()
        };
        let (ons, offs) = (is_switched(true), is_switched(false));
        if !ons.is_empty() && !offs.is_empty() {
            if delivery.is_one_request(round.device) {
                delivery.may_split = false;
                if self.write(round, values, &mut delivery, is_old).await?.is_none() {
                    return Ok(None);
                }
                delivery = Delivery::new(delivery.cells, delivery.is_due);
            }
            // Break before make. What is to go on stays off meanwhile, so that its neighbours still share a request.
            let mut first = Delivery::new(delivery.cells.clone(), delivery.is_due.clone());
            let mut held = values.to_vec();
            for &index in &ons {
                let off = values[index].filter(|_| self.tracks[index].is_on.is_some()).map(|on| on ^ 1);
                first.cells[index] = off.map(|off| outputs[index].point.encode(off).value);
                (first.is_due[index], held[index]) = (false, None);
            }
            let refusal = self.write(round, &held, &mut first, is_old).await?;
            if offs.iter().any(|&index| first.fates[index] != Fate::Written) {
                return Ok(refusal);
            }
            delivery.is_due = (0..outputs.len()).map(|index| ons.binary_search(&index).is_ok()).collect();
            return Ok(refusal.or(self.write(round, values, &mut delivery, is_old).await?));
        }
        self.write(round, values, &mut delivery, is_old).await
    }

    fn due(&mut self, round: &Round<'_>, values: &[Option<u64>], is_old: bool) -> Delivery {
        let (mut cells, mut is_due) = (Vec::new(), Vec::new());
        for ((output, track), &value) in round.device.outputs.iter().zip(&mut self.tracks).zip(values) {
            let fitted = value.map(|value| output.point.encode(value));
            if fitted.as_ref().is_some_and(|fitted| fitted.clamped) {
                let text = format!("`{}` does not fit {}, and is clamped", output.point.name, output.point.at);
                if !std::mem::replace(&mut track.is_told, true) {
                    round.say(&text);
                }
                self.clamped = Some(Problem::bad_value(text));
            }
            let (own, is_safe) = (fitted.map(|fitted| fitted.value), value.map(Safe::Value) == Some(output.safe));
            is_due.push(match output.is_command {
                _ if own.is_none() => false,
                // To take a command back is not to repeat one.
                true if output.safe == Safe::Hold && track.is_old && !is_old => true,
                true if round.state == State::Run => value != Some(track.seen) || is_safe && track.is_armed,
                true => is_safe && own != track.sent,
                false => own != track.sent,
            });
            cells.push(own);
        }
        Delivery::new(cells, is_due)
    }

    /// Sends what is due, and notes what became of it.
    async fn write(
        &mut self,
        round: &mut Round<'_>,
        values: &[Option<u64>],
        delivery: &mut Delivery,
        is_old: bool,
    ) -> Result<Option<Problem>, Failure> {
        // Noted first, so that it holds however the wait ends, even if it is given up.
        for (track, _) in self.tracks.iter_mut().zip(&delivery.is_due).filter(|(_, is_due)| **is_due) {
            (track.sent, track.is_armed, track.is_old) = (None, true, track.is_old || is_old);
        }
        let sent = self.writes.send(round, delivery).await;
        for (index, (track, output)) in self.tracks.iter_mut().zip(&round.device.outputs).enumerate() {
            let (fate, Some(value)) = (delivery.fates[index], values[index]) else { continue };
            if fate == Fate::Written {
                (track.sent, track.is_armed) = (delivery.cells[index], Safe::Value(value) != output.safe);
                (track.is_on, track.is_old) = (is_on(output, value), is_old);
            }
            // A command that is refused is not tried again: by the time that it was taken, it would be an old one.
            if round.state == State::Run && (!delivery.is_due[index] || matches!(fate, Fate::Written | Fate::Refused)) {
                track.seen = value;
            }
        }
        sent.map(|()| delivery.refusal.clone())
    }
}
