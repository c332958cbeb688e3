//! The client of a serial line, or of its frames on a TCP connection.
//!
//! Nothing in the reply to a read says which request it answers, so a late one could pass for the values at another
//! address. After a read goes unanswered, no values are taken from that unit until it has answered one, has then been
//! quiet for two timeouts, and has answered another. Writes go on meanwhile, since their replies name their address.

use std::collections::HashMap;
use std::time::Duration;

use tokio::time::{Instant, sleep_until, timeout_at};

use super::framing::{Framing, trim};
use super::question::Question;
use crate::client::{Failure, Problem};
use crate::stream::{Stream, Tap};
use crate::{Device, Protocol};

/// The time that the units get to act on a broadcast.
const TURNAROUND: Duration = Duration::from_millis(100);
/// The least time that is waited for a second answer, if the first may be a repeat of an earlier one.
const LEAST_LINGER: Duration = Duration::from_millis(20);

#[derive(Clone, Copy)]
enum Doubt {
    Unanswered,
    Quiet { until: Instant, span: Duration },
}

pub(crate) struct Master {
    framing: Framing,
    stream: Option<Stream>,
    /// When the line was last in use.
    busy: Instant,
    doubts: HashMap<u8, Doubt>,
    /// When any unit last answered.
    answered: Instant,
    /// The last answer to each read of each unit.
    answers: HashMap<(u8, Vec<u8>), Vec<u8>>,
    /// Each unit's last read of all, and whether its own answer to that may be still to come.
    latest: HashMap<u8, (Vec<u8>, bool)>,
    /// About the longest that an answer has taken of late.
    slowest: Duration,
}

impl Master {
    pub fn new(protocol: Protocol) -> Self {
        let ((stream, doubts, answers, latest, slowest), now) = (Default::default(), Instant::now());
        Self { framing: Framing::of(protocol), stream, busy: now, doubts, answered: now, answers, latest, slowest }
    }

    pub fn stream(&mut self) -> Option<&mut Stream> {
        self.stream.as_mut()
    }

    pub fn close(&mut self) {
        self.stream = None;
    }

    /// A broadcast has no answer, and a read of one only opens the line.
    pub async fn ask(&mut self, device: &Device, question: &Question, tap: &Tap) -> Result<Option<Vec<u8>>, Failure> {
        if self.stream.is_none() {
            (self.stream, self.busy) = (Some(Stream::to(device, tap).await?), Instant::now());
        }
        self.await_silence(device).await?;
        if device.is_broadcast() {
            if !question.is_read() {
                self.send(device, &self.framing.encode(0, &question.0)).await?;
                self.busy += TURNAROUND;
                sleep_until(self.busy).await;
            }
            return Ok(None);
        }
        match self.doubts.get(&device.unit).copied().filter(|_| question.is_read()) {
            None => {}
            Some(Doubt::Quiet { until, .. }) if Instant::now() < until => return Err(Failure::Unsettled(until)),
            Some(Doubt::Quiet { .. }) => {
                self.exchange(device, question).await?;
                self.answer(device, question, Instant::now() + self.linger(device)).await?;
                self.await_silence(device).await?;
            }
            Some(Doubt::Unanswered) => {
                self.exchange(device, question).await?;
                return Err(self.await_quiet(device));
            }
        }
        let answer = self.exchange(device, question).await?;
        Ok(Some(if question.is_read() { self.confirmed(device, question, answer).await? } else { answer }))
    }

    /// An answer that is the same as the last one may be that one again, with the real one still to come.
    async fn confirmed(
        &mut self,
        device: &Device,
        question: &Question,
        mut answer: Vec<u8>,
    ) -> Result<Vec<u8>, Failure> {
        let asked = (device.unit, question.0.clone());
        let (last_read, was_behind) = self.latest.remove(&device.unit).unwrap_or_default();
        let is_other = last_read != question.0;
        let last = self.answers.get(&(device.unit, last_read));
        let is_repeat = is_other && last == Some(&answer);
        let mut is_behind = is_repeat || was_behind && is_other && last.is_some_and(|last| last.len() == answer.len());
        // If it is what these addresses held before, it does no harm here, and the next answer is in doubt.
        if is_behind && self.answers.get(&asked) != Some(&answer) {
            self.doubts.insert(device.unit, Doubt::Unanswered);
            if let Some(second) = self.answer(device, question, Instant::now() + self.linger(device)).await? {
                answer = second;
            } else if is_repeat && self.exchange(device, question).await? != answer {
                return Err(self.await_quiet(device));
            }
            self.doubts.remove(&device.unit);
            is_behind = false;
        }
        self.latest.insert(device.unit, (question.0.clone(), is_behind));
        self.answers.insert(asked, answer.clone());
        Ok(answer)
    }

    fn await_quiet(&mut self, device: &Device) -> Failure {
        let (until, span) = (Instant::now() + 2 * device.timeout, 2 * device.timeout);
        self.doubts.insert(device.unit, Doubt::Quiet { until, span });
        Failure::Unsettled(until)
    }

    /// How long a second answer is waited for.
    fn linger(&self, device: &Device) -> Duration {
        (LEAST_LINGER + 2 * self.slowest).min(device.timeout)
    }

    async fn exchange(&mut self, device: &Device, question: &Question) -> Result<Vec<u8>, Problem> {
        // Noted first, so that it holds however the wait ends, even if it is given up.
        if question.is_read() {
            self.doubts.insert(device.unit, Doubt::Unanswered);
        }
        let frame = self.framing.encode(device.unit, &question.0);
        self.send(device, &frame).await?;
        let (sent, longest) = (self.busy, question.answer_length(&question.0[..1]).unwrap_or(0));
        let on_its_way =
            device.channel.serial.map(|serial| serial.time_for(self.framing.encode(0, &vec![0; longest]).len()));
        let patience = device.timeout + on_its_way.unwrap_or_default();
        let Some(answer) = self.answer(device, question, sent + patience).await? else {
            let heard = self.stream.as_ref().map(|stream| &stream.received[..]).unwrap_or_default();
            let problem = match heard {
                [] => Problem::silent(device),
                _ if heard.starts_with(&frame) => Problem::garbled_as("the adapter echoes each request; turn that off"),
                _ if device.channel.serial.is_some() => {
                    Problem::garbled_as("what it sent was no answer; check the wiring, the baud rate and the parity")
                }
                _ => Problem::garbled(),
            };
            // A connection that has died in silence would never say so. Units that still answer show that it has not.
            if device.channel.serial.is_none() && self.answered.elapsed() > 4 * patience {
                self.stream = None;
            }
            return Err(problem);
        };
        (self.answered, self.slowest) = (Instant::now(), sent.elapsed().max(self.slowest.mul_f32(0.99)));
        if question.is_read() {
            self.doubts.remove(&device.unit);
        }
        Ok(answer)
    }

    async fn answer(
        &mut self,
        device: &Device,
        question: &Question,
        deadline: Instant,
    ) -> Result<Option<Vec<u8>>, Problem> {
        loop {
            let Some(stream) = &mut self.stream else { return Ok(None) };
            if let Some((answer, end)) = self.framing.find_answer(&stream.received, device.unit, question) {
                let used: Vec<u8> = stream.received.drain(..end).collect();
                self.note_strays(&used);
                return Ok(Some(answer));
            }
            trim(&mut stream.received);
            if Instant::now() > deadline || !self.receive(deadline).await? {
                return Ok(None);
            }
        }
    }

    /// Waits until the line has been silent for long enough, and drops whatever came.
    async fn await_silence(&mut self, device: &Device) -> Result<(), Problem> {
        let silence = device.channel.serial.map(|serial| serial.silence()).unwrap_or_default().max(device.pause);
        let deadline = self.busy.max(Instant::now()) + silence + device.timeout;
        // So that what has come already is known to have.
        tokio::task::yield_now().await;
        while self.receive(self.busy + silence).await? {
            self.stream.iter_mut().for_each(|stream| trim(&mut stream.received));
            if Instant::now() > deadline {
                return Err(Problem::garbled_as("the line is never silent; something else is sending on it"));
            }
        }
        let strays = self.stream.as_mut().map(|stream| std::mem::take(&mut stream.received));
        self.note_strays(&strays.unwrap_or_default());
        Ok(())
    }

    /// A unit that sends values unasked has not been quiet.
    fn note_strays(&mut self, bytes: &[u8]) {
        for (&unit, doubt) in &mut self.doubts {
            if let Doubt::Quiet { until, span } = doubt
                && self.framing.has_values_from(bytes, unit)
            {
                *until = Instant::now() + *span;
            }
        }
    }

    async fn send(&mut self, device: &Device, frame: &[u8]) -> Result<(), Problem> {
        let mut stream = self.stream.take().ok_or_else(Problem::closed)?;
        let sent = tokio::time::timeout(device.timeout, stream.send(frame)).await;
        sent.map_err(|_| Problem::silent(device))?.map_err(|_| Problem::closed())?;
        self.stream = Some(stream);
        self.busy =
            Instant::now() + device.channel.serial.map(|serial| serial.time_for(frame.len())).unwrap_or_default();
        Ok(())
    }

    /// The answer is whether any bytes came by the deadline.
    async fn receive(&mut self, deadline: Instant) -> Result<bool, Problem> {
        let stream = self.stream.as_mut().ok_or_else(Problem::closed)?;
        let before = stream.received.len();
        if let Ok(Err(_)) = timeout_at(deadline, stream.receive()).await {
            self.stream = None;
            return Err(Problem::closed());
        }
        let has_come = stream.received.len() > before;
        if has_come {
            self.busy = Instant::now();
        }
        Ok(has_come)
    }
}
