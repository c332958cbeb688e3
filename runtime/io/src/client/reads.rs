//! A device's inputs, from the wire to their values.

use std::collections::HashSet;

use super::batch::{Batch, batches, limit};
use super::line::Ask;
use super::round::Round;
use super::{Failure, Problem};
use crate::fins::Command;
use crate::{Address, Device, Point};

/// FINS reads a longer stretch by itself, and shorter ones together.
const MOST_SCATTERED: usize = 8;

pub(super) struct Reads {
    /// Each is one request. Only FINS has any with several batches.
    requests: Vec<Vec<Batch>>,
    /// The points that the log has said were clamped.
    clamped: HashSet<usize>,
}

/// What a round has found.
#[derive(Default)]
pub(super) struct Readings {
    /// For each point, its value, unless the device would not give one that means anything.
    pub values: Vec<Option<u64>>,
    /// Why the first of those is missing.
    pub missing: Option<Problem>,
    pub clamped: Option<Problem>,
}

impl Reads {
    pub fn new(device: &Device, points: &[&Point]) -> Self {
        let points = points.iter().enumerate().map(|(index, &point)| (index, point, ()));
        let all = batches(points, device.max_gap, |table, ()| limit(device, table, table.most_read()));
        let (mut requests, mut open) = (Vec::<Vec<Batch>>::new(), None::<usize>);
        for (batch, ()) in all {
            let is_scattered = device.channel.protocol.is_fins() && batch.cells.len() <= MOST_SCATTERED;
            let room = limit(device, batch.table, Command::MOST_SEVERAL as u32) as usize;
            let fits =
                |&nth: &usize| requests[nth].iter().chain([&batch]).map(|own| own.cells.len()).sum::<usize>() <= room;
            match open.filter(|_| is_scattered).filter(fits) {
                Some(nth) => requests[nth].push(batch),
                None => {
                    open = if is_scattered { Some(requests.len()) } else { open };
                    requests.push(vec![batch]);
                }
            }
        }
        Self { requests, clamped: HashSet::new() }
    }

    /// Reads every one of the points that it was made for.
    pub async fn fetch(&mut self, round: &mut Round<'_>, points: &[&Point]) -> Result<Readings, Failure> {
        let mut readings = Readings { values: vec![None; points.len()], ..Readings::default() };
        let mut nth = 0;
        while let Some(request) = self.requests.get(nth) {
            let words: Vec<Address> = request.iter().flat_map(words).collect();
            let asked = match &request[..] {
                [batch] => Ask::Read(batch.start(), batch.cells.len() as u16),
                _ => Ask::ReadSeveral(&words),
            };
            match round.ask(asked).await {
                Ok(cells) => self.decode(nth, &cells, points, &mut readings, round),
                // It lacks the command, or one of the addresses. From now on each is read by itself.
                Err(Failure::Refused(_)) if request.len() > 1 => {
                    let batches = self.requests.remove(nth);
                    self.requests.extend(batches.into_iter().map(|batch| vec![batch]));
                    continue;
                }
                Err(Failure::Refused(problem)) => {
                    readings.missing.get_or_insert(problem.of_refusal(format_args!("read {}", request[0].start())));
                }
                Err(other) => return Err(other),
            }
            nth += 1;
        }
        Ok(readings)
    }

    fn decode(
        &mut self,
        request: usize,
        mut cells: &[u16],
        points: &[&Point],
        readings: &mut Readings,
        round: &Round<'_>,
    ) {
        for batch in &self.requests[request] {
            for (index, point) in batch.members.iter().map(|&index| (index, points[index])) {
                let (own, Point { at, name, .. }) = (&cells[batch.within(point)], point);
                let Some(fitted) = point.decode(own) else {
                    let shown: String = own.iter().map(|cell| format!("{cell:04X}")).collect();
                    let text = format!("{at} holds 16#{shown}, which is no value for `{name}`");
                    readings.missing.get_or_insert(Problem::bad_value(text));
                    continue;
                };
                readings.values[index] = Some(fitted.value);
                if fitted.clamped {
                    let text = format!("the value at {at} does not fit `{name}`, and is clamped");
                    if self.clamped.insert(index) {
                        round.say(&text);
                    }
                    readings.clamped.get_or_insert(Problem::bad_value(text));
                }
            }
            cells = &cells[batch.cells.len()..];
        }
    }
}

fn words(batch: &Batch) -> impl Iterator<Item = Address> {
    batch.cells.clone().map(|number| Address { number: number as u16, ..batch.start() })
}
