//! One turn of a device on its line: requests, each tried as often as it may be.

use std::time::{Duration, Instant};

use stile_scan::State;

use super::Failure;
use super::line::{Ask, Line, Turn};
use crate::drivers::Context;
use crate::{Device, Severity};

pub(super) struct Round<'a> {
    pub device: &'a Device,
    line: &'a Line,
    turn: Option<Turn>,
    /// The state that the round is for. It ends if the PLC leaves that, unless it brings the safe values.
    pub state: State,
    context: Option<&'a Context>,
    retries: u8,
    /// Whether the device has answered, or has been sent a broadcast.
    pub has_answered: bool,
    /// The longest that the line has been waited on in vain.
    pub wasted: Duration,
    /// Whether what is being asked is a command, which must not be repeated unasked.
    pub is_command: bool,
    /// How often the line had been opened by its last request.
    pub openings: u32,
}

impl<'a> Round<'a> {
    /// Waits for the line. With no `context`, the round is not for a running PLC.
    pub async fn begin(device: &'a Device, line: &'a Line, context: Option<&'a Context>, retries: u8) -> Self {
        let turn = line.turn().await;
        let (openings, turn, wasted) = (turn.openings, Some(turn), Duration::ZERO);
        let state = context.map_or(State::Stop, Context::state);
        Self { device, line, turn, state, context, retries, has_answered: false, wasted, is_command: false, openings }
    }

    pub async fn ask(&mut self, ask: Ask<'_>) -> Result<Vec<u16>, Failure> {
        let mut left = self.retries;
        loop {
            let brings_safe_values =
                matches!(self.state, State::Stop | State::Fault) && !matches!(ask, Ask::Read(..) | Ask::ReadSeveral(_));
            let turn = match self.turn.take() {
                Some(turn) => self.turn.insert(turn),
                None => self.turn.insert(self.line.turn().await),
            };
            if self.context.is_some_and(|context| context.state() != self.state) && !brings_safe_values {
                return Err(Failure::Overtaken);
            }
            let start = Instant::now();
            let outcome = turn.ask(self.device, ask, self.is_command).await;
            self.openings = turn.openings;
            self.has_answered |= matches!(outcome, Ok(_) | Err(Failure::Refused(_)));
            if let Err(Failure::Lost(_)) = outcome {
                self.wasted = self.wasted.max(start.elapsed());
            }
            match outcome {
                Err(Failure::Lost(_)) if left > 0 => left -= 1,
                _ => return outcome,
            }
        }
    }

    /// Goes to the back of the queue for the line.
    pub fn give_way(&mut self) {
        self.turn = None;
    }

    /// Leaves the line to the others for a while, or until the PLC's state changes.
    pub async fn rest(&mut self, time: Duration) {
        self.give_way();
        let Some(context) = self.context else { return tokio::time::sleep(time).await };
        let mut changes = context.phase.clone();
        // Either way it is time to go on.
        let _ = tokio::time::timeout(
            time,
            changes.wait_for(|phase| phase.is_exiting || context.status.state() != self.state),
        )
        .await;
    }

    pub fn say(&self, news: &str) {
        self.context.into_iter().for_each(|context| context.say(Severity::Warning, self.device, news));
    }
}
