//! Polls one device: when to talk to it, and what the program and the log learn of how that went.

mod handover;

use std::time::Duration;

use stile_scan::{ProcessImage, State};
use tokio::sync::watch;
use tokio::time::{Instant, MissedTickBehavior, sleep, sleep_until};

use super::inputs::Inputs;
use super::line::{Ask, Line};
use super::outputs::Outputs;
use super::reads::{Readings, Reads};
use super::round::Round;
use super::{Failure, Problem};
use crate::drivers::Context;
use crate::{Address, Device, Health, Link, Point, Protocol, Severity};

/// After a try that fails, a lost device leaves a shared line to the others for this many times as long.
const REST: u32 = 12;
/// When the state changes, a lost device lets those that answer have their safe values first.
const HEAD_START: Duration = Duration::from_millis(20);
/// How often a lost device is tried out of turn after a STOP or a FAULT, if it may have an output on.
const URGENT_TRIES: u8 = 3;
/// How often one that has just been lost is tried ahead of those that were lost before.
const EARLY_TRIES: u8 = 2;
/// At exit, the safe values are tried for at least this long, with a pause between tries.
const LAST_TRIES: (Duration, Duration) = (Duration::from_secs(1), Duration::from_millis(100));

pub(crate) struct Poller {
    device: Device,
    line: Line,
    context: Context,
    link: watch::Sender<Link>,
    reads: Reads,
    inputs: Inputs,
    outputs: Outputs,
    answers: bool,
    /// When it last answered.
    heard: Option<Instant>,
    /// Since when no round has come to its end, and when the next may.
    unsettled: Option<(Instant, Instant)>,
    /// How long its last round kept the line waiting in vain.
    wasted: Duration,
    /// How often the PLC had been started by the last round.
    starts: u32,
    /// How often the line had been opened when the outputs were last written.
    openings: u32,
    /// How many more tries need not wait for those of other lost devices.
    early_tries: u8,
    /// Whether it is left over from an earlier version, only to make the outputs safe that the program has given up.
    is_retired: bool,
    /// Whether the log has said that those are not safe yet.
    is_debt_told: bool,
}

fn input_points(device: &Device) -> Vec<&Point> {
    device.inputs.iter().map(|input| &input.point).collect()
}

impl Poller {
    pub fn new(
        device: Device,
        line: Line,
        image: &mut ProcessImage,
        arena: &[u8],
        link: watch::Sender<Link>,
        context: Context,
    ) -> Self {
        let (inputs, outputs) = (Inputs::new(&device, image, arena), Outputs::new(&device, image, arena));
        let reads = Reads::new(&device, &input_points(&device));
        let (answers, heard, unsettled, wasted, starts, openings, early_tries) = Default::default();
        Self {
            device,
            line,
            context,
            link,
            reads,
            inputs,
            outputs,
            answers,
            heard,
            unsettled,
            wasted,
            starts,
            openings,
            early_tries,
            is_retired: false,
            is_debt_told: false,
        }
    }

    /// Polls until the process exits, or until this `version` of the program has been replaced.
    pub async fn run(mut self, version: u64) -> Self {
        let mut changes = self.context.phase.clone();
        let mut ticks = tokio::time::interval_at(Instant::now() + self.device.poll, self.device.poll);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let mut urgent_tries = 0;
        loop {
            let phase = *changes.borrow_and_update();
            if phase.version != version {
                return self.finish().await;
            } else if phase.is_exiting {
                break;
            }
            let is_safe = matches!(self.context.state(), State::Stop | State::Fault);
            urgent_tries = if is_safe { urgent_tries } else { 0 };
            if self.is_lost() && is_safe && self.outputs.is_armed() && urgent_tries < URGENT_TRIES {
                urgent_tries += 1;
                self.poll().await;
            } else if self.is_lost() {
                // Waiting for a device that is not there must not delay anyone's safe values.
                let is_overtaken = tokio::select! {
                    () = self.retry() => false,
                    _ = changes.changed() => true,
                };
                if is_overtaken {
                    self.wasted = Duration::ZERO;
                    sleep(self.head_start()).await;
                    continue;
                }
            } else {
                self.poll().await;
            }
            let settled = self.unsettled.map(|(_, until)| until).filter(|&until| until > Instant::now());
            tokio::select! {
                _ = ticks.tick() => {}
                () = sleep_until(settled.unwrap_or_else(Instant::now)), if settled.is_some() => {}
                changed = changes.changed() => match changed {
                    Ok(()) if !self.answers => sleep(self.head_start()).await,
                    Ok(()) => {}
                    Err(_) => break,
                },
            }
        }
        self.leave_safe().await;
        self
    }

    fn is_lost(&self) -> bool {
        !self.answers && *self.link.borrow() != Link::Unknown
    }

    /// The longer it has been silent, the later its turn.
    fn head_start(&self) -> Duration {
        HEAD_START + HEAD_START / 4 * self.heard.map_or(16, |heard| (heard.elapsed().as_secs() + 1).ilog2().min(15))
    }

    async fn retry(&mut self) {
        // One that has begun to answer again does not queue behind those that don't.
        let is_early = self.unsettled.is_some() || self.early_tries > 0;
        self.early_tries = self.early_tries.saturating_sub(1);
        let _permit = if is_early { None } else { Some(self.line.permit_to_retry().await) };
        self.rest().await;
        self.poll().await;
        if !is_early {
            self.rest().await;
        }
    }

    async fn rest(&mut self) {
        let wasted = std::mem::take(&mut self.wasted);
        for _ in 0..REST {
            if !self.answers && self.line.any_answers() {
                sleep(wasted).await;
            }
        }
    }

    /// One round of writes and reads.
    async fn poll(&mut self) {
        let (is_lost, starts) = (self.is_lost(), self.context.status.starts());
        let Self { device, line, context, reads, outputs, heard, .. } = self;
        // A datagram may be lost on any link; elsewhere, silence from the start means that nothing is there.
        let may_retry = self.answers || device.channel.protocol == Protocol::FinsUdp && !is_lost;
        let mut round = Round::begin(device, line, Some(context), if may_retry { device.retries } else { 0 }).await;
        if is_lost || std::mem::replace(&mut self.starts, starts) != starts {
            outputs.drop_waiting();
        }
        // The device may have been restarted, and have forgotten its outputs.
        if std::mem::replace(&mut self.openings, round.openings) != round.openings {
            outputs.forget(device);
        }
        let start = Instant::now();
        let outcome = async {
            let refusal = if round.state == State::Starting { None } else { outputs.send(&mut round).await? };
            // The safe values of the others come before anyone's inputs.
            if round.has_answered && round.state != State::Run {
                round.give_way();
            }
            let readings = reads.fetch(&mut round, &input_points(device)).await?;
            let is_overdue = heard.is_none_or(|heard| is_lost || heard.elapsed() + device.poll > device.refresh);
            if let Some(output) = device.outputs.first().filter(|_| !round.has_answered && is_overdue) {
                // There was nothing to ask. Any answer at all shows that it is there.
                match round.ask(Ask::Read(Address { bit: None, ..output.point.at }, 1)).await {
                    Ok(_) | Err(Failure::Refused(_)) => {}
                    Err(other) => return Err(other),
                }
            }
            Ok((readings, refusal))
        };
        let outcome = outcome.await;
        let has_answered = round.has_answered;
        self.wasted = round.wasted;
        drop(round);
        match outcome {
            Ok((readings, refusal)) if has_answered => self.succeed(readings, refusal, start),
            Ok(_) | Err(Failure::Overtaken) => {}
            Err(Failure::Unsettled(until)) => self.await_settling(start, until),
            Err(Failure::Lost(problem) | Failure::Refused(problem)) => self.lose(problem),
        }
    }

    fn succeed(&mut self, readings: Readings, refusal: Option<Problem>, start: Instant) {
        (self.heard, self.unsettled, self.early_tries) = (Some(start), None, EARLY_TRIES);
        let link = self.publish(readings, refusal, start);
        self.report(link);
    }

    fn publish(&mut self, readings: Readings, refusal: Option<Problem>, start: Instant) -> Link {
        self.inputs.set(&self.device, readings.values);
        let clamped = self.outputs.clamped.take().or(readings.clamped);
        if let Some(problem) = readings.missing.as_ref().or(refusal.as_ref()).or(clamped.as_ref()) {
            self.inputs.set_error(&self.device, problem);
        }
        let read_at = readings.missing.is_none().then(|| start.into_std());
        let link = readings.missing.or(refusal).map_or(Link::Online, |problem| Link::Refusing(problem.text));
        self.inputs.publish(
            &self.device,
            if link == Link::Online { Health::ONLINE } else { Health::REFUSING },
            read_at,
        );
        link
    }

    pub fn publish_loss(&mut self) {
        self.inputs.set(&self.device, std::iter::repeat(None));
        self.inputs.publish(&self.device, Health::OFFLINE, None);
    }

    /// The inputs keep their values while a late reply is waited out, but not if that happens again and again.
    fn await_settling(&mut self, start: Instant, until: Instant) {
        let since = self.unsettled.map_or(start, |(since, _)| since);
        if since.elapsed() > self.device.timeout * (u32::from(self.device.retries) + 5) && !self.is_lost() {
            self.lose(Problem { code: Problem::SILENT, text: "its answers come too late, or too seldom".to_owned() });
        }
        self.unsettled = Some((since, until));
    }

    fn lose(&mut self, problem: Problem) {
        self.unsettled = None;
        self.outputs.forget(&self.device);
        self.inputs.set_error(&self.device, &problem);
        self.publish_loss();
        self.report(Link::Lost(problem.text));
    }

    async fn leave_safe(&mut self) {
        self.outputs.forget(&self.device);
        let start = Instant::now();
        // A device that answered until now gets three tries, however long they take.
        for tries in if self.answers { 1.. } else { 3.. } {
            let sent = self.outputs.send(&mut Round::begin(&self.device, &self.line, None, 0).await).await;
            let (problem, next_try) = match sent {
                Ok(None) => return,
                Ok(Some(problem)) | Err(Failure::Lost(problem) | Failure::Refused(problem)) => (problem, None),
                Err(Failure::Unsettled(until)) => (Problem::silent(&self.device), Some(until)),
                Err(Failure::Overtaken) => continue,
            };
            if tries >= if next_try.is_some() { 6 } else { 3 } && start.elapsed() >= LAST_TRIES.0 {
                let news = format!("its outputs may NOT have their safe values: {}", problem.text);
                return self.context.say(Severity::Error, &self.device, &news);
            }
            sleep_until(next_try.unwrap_or(Instant::now() + LAST_TRIES.1)).await;
        }
    }

    /// Tells the log if the link has changed.
    fn report(&mut self, link: Link) {
        let answers = !matches!(link, Link::Lost(_));
        if std::mem::replace(&mut self.answers, answers) != answers {
            self.line.count(answers);
        }
        let before = self.link.send_replace(link.clone());
        let severity = if link == Link::Online { Severity::Info } else { Severity::Warning };
        let news = match link {
            _ if std::mem::discriminant(&before) == std::mem::discriminant(&link) => return,
            Link::Unknown | Link::Online => "online".to_owned(),
            Link::Refusing(refusal) => format!("it answers, but {refusal}"),
            Link::Lost(reason) => format!("offline: {reason}"),
        };
        self.context.say(severity, &self.device, &news);
    }
}
