//! Writes of outputs: which go together in a request, and what each request is.

use std::collections::VecDeque;

use stile_scan::State;

use super::batch::{Batch, batches, limit};
use super::line::Ask;
use super::round::Round;
use super::{Failure, Problem};
use crate::encoding::Cells;
use crate::{Address, Device, Output, Table};

/// How outputs are written. Only those of one kind share a request.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Way {
    /// Bits of one register, whose other bits must be kept. With the function that is asked for.
    Bits(Option<u8>),
    Singly,
    Several,
    Either,
}

impl Way {
    fn of(output: &Output) -> Self {
        match output.function {
            function if output.point.at.bit.is_some() => Self::Bits(function),
            Some(5 | 6) => Self::Singly,
            Some(_) => Self::Several,
            None => Self::Either,
        }
    }
}

/// What became of an output that was due.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Untried,
    /// The device may or may not have it.
    Unanswered,
    Refused,
    Written,
}

#[derive(Default)]
pub(super) struct Writes {
    /// The first address of each write that has gone unanswered, the latest last.
    unanswered: Vec<Address>,
}

/// One go at a device's outputs.
pub(super) struct Delivery {
    /// For each output, the cells that it is to have if it is written.
    pub cells: Vec<Option<Cells>>,
    pub is_due: Vec<bool>,
    pub fates: Vec<Fate>,
    /// The first write that the device refused.
    pub refusal: Option<Problem>,
    /// Whether a request that is refused is tried again point by point.
    pub may_split: bool,
}

impl Delivery {
    pub fn new(cells: Vec<Option<Cells>>, is_due: Vec<bool>) -> Self {
        Self { fates: vec![Fate::Untried; cells.len()], cells, is_due, refusal: None, may_split: true }
    }

    pub fn is_one_request(&self, device: &Device) -> bool {
        match &requests(device, self)[..] {
            // FINS writes each row of bits by itself.
            [(_, way)] => !(device.channel.protocol.is_fins() && matches!(way, Way::Bits(_))),
            _ => false,
        }
    }
}

fn joined(device: &Device, members: impl IntoIterator<Item = usize>) -> Vec<(Batch, Way)> {
    let most = |table: Table, way| match way {
        Way::Several | Way::Either => limit(device, table, table.most_written()),
        Way::Bits(_) | Way::Singly => 1,
    };
    batches(
        members.into_iter().map(|index| (index, &device.outputs[index].point, Way::of(&device.outputs[index]))),
        0,
        most,
    )
}

/// The requests for the outputs that are due. They take along the rest of a string, and what lies between two of them
/// if it does no harm to write that again.
fn requests(device: &Device, delivery: &Delivery) -> Vec<(Batch, Way)> {
    let outputs = &device.outputs;
    let text = |index: usize| outputs[index].point.text.clone().map(|cells| (outputs[index].point.at.table, cells));
    let mut texts: Vec<_> = (0..outputs.len()).filter(|&index| delivery.is_due[index]).filter_map(text).collect();
    texts.dedup();
    let is_due = |&index: &usize| delivery.is_due[index] || text(index).is_some_and(|own| texts.contains(&own));
    let may_go = |index: &usize| delivery.cells[*index].is_some() && (is_due(index) || !outputs[*index].is_command);
    let trimmed = |(batch, _): (Batch, Way)| {
        let (first, last) = (batch.members.iter().position(is_due)?, batch.members.iter().rposition(is_due)?);
        Some(joined(device, batch.members[first..=last].iter().copied()))
    };
    joined(device, (0..outputs.len()).filter(may_go)).into_iter().filter_map(trimmed).flatten().collect()
}

impl Writes {
    pub async fn send(&mut self, round: &mut Round<'_>, delivery: &mut Delivery) -> Result<(), Failure> {
        if !delivery.is_due.contains(&true) {
            return Ok(());
        }
        let device = round.device;
        let mut queue = requests(device, delivery);
        // Neither a request that gets no answer, nor a point that is refused, may keep the others from their values.
        queue.sort_by_key(|(batch, _)| self.unanswered.iter().position(|&start| start == batch.start()));
        let (mut queue, mut outcome) = (VecDeque::from(queue), Ok(()));
        while let Some((batch, way)) = queue.pop_front() {
            let mark =
                |delivery: &mut Delivery, fate| batch.members.iter().for_each(|&index| delivery.fates[index] = fate);
            mark(delivery, Fate::Unanswered);
            let commands = |&index: &usize| device.outputs[index].is_command;
            round.is_command = round.state == State::Run && batch.members.iter().any(commands);
            let written = write(round, &batch, way, &delivery.cells).await;
            round.is_command = false;
            self.unanswered.retain(|&start| start != batch.start());
            let whole = |&index: &usize| (device.outputs[index].point.whole(), device.outputs[index].point.at.bit);
            let values = batch.members.chunk_by(|a, b| whole(a) == whole(b));
            match written {
                Ok(()) => mark(delivery, Fate::Written),
                Err(Failure::Refused(_)) if delivery.may_split && values.clone().count() > 1 => {
                    queue.extend(values.flat_map(|value| joined(device, value.iter().copied())));
                }
                Err(Failure::Refused(problem)) => {
                    mark(delivery, Fate::Refused);
                    delivery.refusal.get_or_insert(problem.of_refusal(format_args!("write {}", batch.start())));
                }
                Err(unsettled @ Failure::Unsettled(_)) => outcome = Err(unsettled),
                Err(other) => {
                    self.unanswered.extend(matches!(other, Failure::Lost(_)).then(|| batch.start()));
                    return Err(other);
                }
            }
        }
        outcome
    }
}

async fn write(round: &mut Round<'_>, batch: &Batch, way: Way, wanted: &[Option<Cells>]) -> Result<(), Failure> {
    let (device, to) = (round.device, batch.start());
    let (mut cells, mut mask) = (vec![0; batch.cells.len()], 0_u16);
    for &index in &batch.members {
        let (point, own) = (&device.outputs[index].point, wanted[index].as_deref().unwrap_or_default());
        let bit = point.at.bit.unwrap_or(0);
        mask |= 1 << bit;
        cells[batch.within(point)].iter_mut().zip(own).for_each(|(cell, own)| *cell |= own << bit);
    }
    match way {
        Way::Bits(_) if device.channel.protocol.is_fins() => {
            let own: Vec<u8> = (0..16).filter(|bit| mask >> bit & 1 == 1).collect();
            for row in own.chunk_by(|bit, next| bit + 1 == *next).collect::<Vec<_>>() {
                let bits: Vec<u16> = row.iter().map(|bit| cells[0] >> bit & 1).collect();
                round.ask(Ask::Write { to: Address { bit: Some(row[0]), ..to }, cells: &bits, several: true }).await?;
            }
            return Ok(());
        }
        Way::Bits(Some(22)) => return round.ask(Ask::WriteBits { to, mask, bits: cells[0] }).await.map(drop),
        Way::Bits(_) if mask != u16::MAX => {
            cells[0] |= round.ask(Ask::Read(to, 1)).await?.first().unwrap_or(&0) & !mask
        }
        _ => {}
    }
    round
        .ask(Ask::Write { to, cells: &cells, several: matches!(way, Way::Several | Way::Bits(Some(16))) })
        .await
        .map(drop)
}
