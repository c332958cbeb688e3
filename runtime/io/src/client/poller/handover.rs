//! How the pollers of one version of the program give way to those of the next, with no break on the line.

use stile_scan::State;
use tokio::time::Instant;

use super::{Poller, REST, input_points};
use crate::client::Problem;
use crate::client::round::Round;
use crate::drivers::{Handover, Severity};

impl Poller {
    pub fn key(&self) -> (String, bool) {
        self.device.channel.key()
    }

    /// Reads the inputs once, so that the first scan of its version has them.
    pub async fn read_ahead(&mut self) {
        let mut round = Round::begin(&self.device, &self.line, None, self.device.retries).await;
        let (start, readings) = (Instant::now(), self.reads.fetch(&mut round, &input_points(&self.device)).await);
        drop(round);
        match readings {
            Ok(readings) => drop(self.publish(readings, None, start)),
            Err(_) => self.publish_loss(),
        }
    }

    /// Sends the pulses and the commands of its version's last scans.
    pub(super) async fn finish(mut self) -> Self {
        if self.answers {
            let mut round = Round::begin(&self.device, &self.line, Some(&self.context), self.device.retries).await;
            if round.state == State::Run && self.starts == self.context.status.starts() {
                // If the device is lost, the next poller finds that out.
                let _ = self.outputs.send(&mut round).await;
            }
            self.line.count(false);
        }
        self
    }

    pub fn inherit(&mut self, all: &[Self], handover: Handover) {
        self.starts = self.context.status.starts();
        for old in all.iter().filter(|old| old.device.is_unit_of(&self.device)) {
            self.outputs.inherit(&self.device, (&old.outputs, &old.device), handover == Handover::OnlineChange);
        }
        let Some(old) = all.iter().find(|old| !old.is_retired && old.device.is_same_as(&self.device)) else {
            return self.inputs.set_error(&self.device, &Problem { code: 0, text: String::new() });
        };
        (self.answers, self.heard, self.unsettled, self.wasted) = (old.answers, old.heard, old.unsettled, old.wasted);
        (self.starts, self.openings, self.early_tries) = (old.starts, old.openings, old.early_tries);
        self.inputs.age_like(&old.inputs);
        self.link.send_replace(old.link.borrow().clone());
        if self.answers {
            self.line.count(true);
        } else if self.is_lost() {
            self.publish_loss();
        }
    }

    /// This poller with only the outputs that none of the new ones writes, if there are any.
    pub fn without(mut self, new: &[Self]) -> Option<Self> {
        let others = new.iter().filter(|new| new.device.is_unit_of(&self.device)).flat_map(|new| &new.device.outputs);
        let owes_any = self.outputs.hand_on(&self.device, others);
        // A port can be open only once.
        match new.first() {
            Some(new) if new.device.channel.protocol.is_fins() != self.device.channel.protocol.is_fins() => {
                return None;
            }
            Some(new) => (self.line, self.device.channel) = (new.line.clone(), new.device.channel.clone()),
            None => {}
        }
        owes_any.then_some(self)
    }

    /// An output that the program has given up must not be left on, however long its device is away. The answer is
    /// this poller, if that is not done when the `version` ends.
    pub async fn retire(mut self, version: u64) -> Option<Self> {
        let mut changes = self.context.phase.clone();
        self.is_retired = true;
        self.outputs.forget(&self.device);
        loop {
            let phase = *changes.borrow_and_update();
            if phase.version != version {
                return Some(self);
            } else if phase.is_exiting {
                self.leave_safe().await;
                return None;
            }
            let attempt = async {
                let mut round = Round::begin(&self.device, &self.line, None, 0).await;
                (matches!(self.outputs.send(&mut round).await, Ok(None)), round.wasted)
            };
            // Waiting for a device that is not there must not delay the others.
            let (is_done, wasted) = tokio::select! {
                outcome = attempt => outcome,
                _ = changes.changed(), if !self.answers => (false, self.device.timeout),
            };
            match (is_done, std::mem::replace(&mut self.is_debt_told, true)) {
                (true, false) => return None,
                (true, true) => {
                    self.context.say(
                        Severity::Info,
                        &self.device,
                        "the outputs that were given up have their safe values",
                    );
                    return None;
                }
                (false, false) => {
                    let news = "the outputs that were given up do NOT have their safe values yet; that is tried until they have";
                    self.context.say(Severity::Error, &self.device, news);
                }
                (false, true) => {}
            }
            self.answers = false;
            let _ = tokio::time::timeout((wasted * REST).max(self.device.poll), changes.changed()).await;
        }
    }
}
