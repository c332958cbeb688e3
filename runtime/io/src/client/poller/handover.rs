//! How the pollers of one version of the program give way to those of the next, with no break on the line.

use stile_scan::State;
use tokio::time::Instant;

use super::{Poller, input_points};
use crate::client::Problem;
use crate::client::round::Round;
use crate::drivers::Handover;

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
        let Some(old) = all.iter().find(|old| old.device.is_same_as(&self.device)) else {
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
        self.outputs.hand_on(&self.device, others).then_some(self)
    }

    /// An output that the program has given up must not be left on.
    pub async fn retire(mut self) {
        self.leave_safe().await;
    }
}
