//! Single requests to a device, with no PLC running. Each error is in plain words.

use std::sync::Arc;

use stile_ir::Slot;

use super::line::Line;
use super::reads::Reads;
use super::round::Round;
use super::writes::{Delivery, Writes};
use super::{Failure, Problem};
use crate::fins::Command;
use crate::modbus::Question;
use crate::stream::{Tap, Traffic};
use crate::{Device, Point};

pub struct Probe<'a> {
    device: &'a Device,
    line: Line,
}

fn words(failure: Failure) -> String {
    match failure {
        Failure::Refused(problem) => format!("it refuses ({})", problem.text),
        Failure::Lost(problem) => problem.text,
        Failure::Unsettled(_) | Failure::Overtaken => "its answers come too late".to_owned(),
    }
}

impl<'a> Probe<'a> {
    /// `show` is given all that is sent and received.
    pub fn new(device: &'a Device, show: impl Fn(Traffic<'_>) + Send + Sync + 'static) -> Self {
        Self { device, line: Line::new(device.channel.protocol, Tap(Some(Arc::new(show)))) }
    }

    /// On a serial line, a second try could be given the first one's late reply.
    async fn round(&self) -> Round<'_> {
        let retries = if self.device.channel.protocol.is_bus() { 0 } else { self.device.retries };
        Round::begin(self.device, &self.line, None, retries).await
    }

    /// The value of each point that the device gives one for, and what is wrong with the first that is not exact.
    pub async fn read(&self, points: &[&Point]) -> Result<(Vec<Option<u64>>, Option<String>), String> {
        let readings = Reads::new(self.device, points).fetch(&mut self.round().await, points).await.map_err(words)?;
        Ok((readings.values, readings.missing.or(readings.clamped).map(|problem| problem.text)))
    }

    /// Writes the outputs that are in these slots, and no others. Nothing is sent if a value does not fit.
    pub async fn write(&self, values: &[(Slot, u64)]) -> Result<(), String> {
        let mut cells = Vec::new();
        for Point { name, at, slot, encoding, .. } in self.device.outputs.iter().map(|output| &output.point) {
            // A string's characters go two to a register.
            let bytes = slot.offset..slot.offset + slot.scalar.bytes();
            let own = values.iter().filter(|(own, _)| bytes.contains(&own.offset));
            let value = own.map(|(own, value)| value << (8 * (own.offset - slot.offset))).reduce(|a, b| a | b);
            let fitted = value.map(|value| encoding.encode(slot.scalar, value));
            if fitted.as_ref().is_some_and(|fitted| fitted.clamped) {
                return Err(format!("the value for `{name}` does not fit {at}, so nothing was written"));
            }
            cells.push(fitted.map(|fitted| fitted.value));
        }
        let is_due = cells.iter().map(Option::is_some).collect();
        let mut delivery = Delivery::new(cells, is_due);
        Writes::default().send(&mut self.round().await, &mut delivery).await.map_err(words)?;
        delivery.refusal.map_or(Ok(()), |problem| Err(problem.text))
    }

    /// What the device says about itself, each with its name.
    pub async fn identify(&self) -> Result<Vec<(&'static str, String)>, String> {
        if !self.device.channel.protocol.is_fins() {
            let answer = self.line.turn().await.modbus(self.device, &Question::identify()).await;
            return answer.and_then(|answer| answer.map_or(Ok(Vec::new()), Question::identity)).map_err(words);
        }
        let mut facts = Vec::new();
        for command in Command::enquiries() {
            facts.extend(command.facts(&self.fins(&command).await?).map_err(words)?);
        }
        Ok(facts)
    }

    /// Starts or stops an Omron PLC.
    pub async fn switch(&self, to_run: bool) -> Result<(), String> {
        let command = Command::switch(to_run);
        command.cells(&self.fins(&command).await?).map(drop).map_err(words)
    }

    async fn fins(&self, command: &Command) -> Result<Vec<u8>, String> {
        let (mut turn, mut left) = (self.line.turn().await, self.device.retries);
        loop {
            match turn.fins(self.device, command).await {
                Err(_) if left > 0 => left -= 1,
                reply => return reply.map_err(|Problem { text, .. }| text),
            }
        }
    }
}
