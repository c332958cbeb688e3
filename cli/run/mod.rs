//! `stile run`: starts the drivers and the PLC, shows how they do, and stops them in the right order.

mod panel;
mod screen;
mod signals;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use stile_io::{CannotListen, Drivers, Server};
use stile_project::{Purpose, parse_duration};
use stile_scan::{Plc, ProcessImage, State, Status};
use stile_syntax::{Code, Diagnostic};
use tokio::sync::Notify;
use tokio::time::{Instant, MissedTickBehavior};

use crate::terminal::{self, Endpoints, Loaded, Paths};
use crate::{Failure, Outcome};
use panel::Panel;
use screen::Screen;
use signals::Signals;

/// How often the live status is drawn.
const REDRAW: Duration = Duration::from_millis(200);
/// How often a simulated run that has no terminal logs its values.
const LOG_VALUES: Duration = Duration::from_secs(5);
/// How long a fault's report waits for the scan to say where it was.
const SCAN_RETURN: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    paths: Paths,
    /// Run the project's plant model in place of its devices
    #[arg(long)]
    simulate: bool,
    #[command(flatten)]
    endpoints: Endpoints,
    /// Stop after this long, such as 10s
    #[arg(long = "for", value_name = "TIME", value_parser = parse_duration)]
    duration: Option<Duration>,
    /// The folder for the PLC's state; this version keeps nothing there [default: .stile beside stile.toml]
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

pub fn main(arguments: &Arguments) -> Outcome {
    let mut loaded =
        arguments.paths.load(if arguments.simulate { Purpose::Simulate } else { Purpose::Control }, None)?;
    arguments.endpoints.apply(&mut loaded.project)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(terminal::cannot_start)?;
    let screen = Screen::start().map_err(terminal::cannot_start)?;
    let outcome = runtime.block_on(run(arguments, &loaded, &screen));
    // A name look-up that hangs must not hold up the exit.
    runtime.shutdown_background();
    screen.finish();
    outcome
}

async fn run(arguments: &Arguments, loaded: &Loaded, screen: &Screen) -> Outcome {
    let project = &loaded.project;
    let mut machine = loaded.machine()?;
    project.plan.prepare(&mut machine);
    let mut signals = Signals::listen().map_err(terminal::cannot_start)?;
    let (status, mut image) = (Arc::new(Status::default()), ProcessImage::default());
    let servers: Vec<Server> = project.servers.iter().map(|(server, _)| server.clone()).collect();
    let started =
        Drivers::start(&project.devices, &servers, &mut image, machine.arena(), status.clone(), screen.logger()).await;
    let mut drivers = started.map_err(|failure| cannot_listen(&failure, loaded))?;
    let mut panel = Panel::new(project, arguments.simulate, &mut image, machine.arena());
    drivers
        .listening()
        .iter()
        .for_each(|(protocol, place)| screen.log(format!("{protocol} server listening on {place}")));

    if arguments.simulate && project.plan.model.is_empty() {
        screen.log("there is no program under model/, so nothing stands in for the devices".to_owned());
    }

    let interrupted = tokio::select! {
        () = drivers.first_answers() => None,
        reason = signals.next(screen) => Some(reason),
    };
    let changed = Arc::new(Notify::new());
    let (wake_drivers, wake_display) = (drivers.waker(), changed.clone());
    let on_change = move || {
        wake_drivers();
        wake_display.notify_one();
    };
    let plc =
        interrupted.is_none().then(|| Plc::start(machine, project.plan.clone(), image, status.clone(), on_change));
    let plc = plc.transpose().map_err(terminal::cannot_start)?;

    let mut reporter =
        Reporter { loaded, screen, status: &status, told: State::Starting, told_starts: None, fault_seen: None };
    let end = arguments.duration.map(|duration| Instant::now() + duration);
    let mut redraws = tokio::time::interval(REDRAW);
    redraws.set_missed_tick_behavior(MissedTickBehavior::Skip);
    let mut values_due = Instant::now() + Duration::from_secs(1);
    let mut stopped_by = interrupted;
    while stopped_by.is_none() {
        tokio::select! {
            _ = redraws.tick() => {}
            () = changed.notified() => {}
            () = tokio::time::sleep_until(end.unwrap_or_else(Instant::now)), if end.is_some() => stopped_by = Some("its time is up"),
            reason = signals.next(screen) => stopped_by = Some(reason),
        }
        reporter.tell_changes(false);
        if screen.is_live() {
            screen.show(panel.lines(&status, &drivers));
        } else if arguments.simulate && status.state() == State::Run && Instant::now() >= values_due {
            values_due += LOG_VALUES;
            panel.values(&status).into_iter().for_each(|line| screen.log(line));
        }
    }

    drop(plc);
    screen.show(Vec::new());
    screen.log(format!("STOP: {}; the outputs take their safe values", stopped_by.unwrap_or_default()));
    drivers.stop().await;
    reporter.tell_changes(true);
    screen.log(format!("scans: {}; scan time: {}", panel::scans(&status), panel::scan_time(&status)));
    if status.state() == State::Fault { Err(Failure::Fault) } else { Ok(()) }
}

/// Tells the log of each change of state, once.
struct Reporter<'a> {
    loaded: &'a Loaded,
    screen: &'a Screen,
    status: &'a Status,
    told: State,
    /// The start that the log was last told of.
    told_starts: Option<u32>,
    fault_seen: Option<Instant>,
}

impl Reporter<'_> {
    fn tell_changes(&mut self, is_last_chance: bool) {
        let state = self.status.state();
        let starts = Some(self.status.starts());
        let has_run = state == State::Run || self.told_starts.is_none() && self.status.timing().scans > 0;
        if has_run && std::mem::replace(&mut self.told_starts, starts) != starts {
            self.told = State::Run;
            self.screen.log(format!("RUN: {}", panel::tasks(&self.loaded.project)));
        }
        if state == State::Stop && !is_last_chance && std::mem::replace(&mut self.told, state) != state {
            self.screen.log("STOP: the outputs take their safe values".to_owned());
        }
        if state != State::Fault || self.told == State::Fault {
            return;
        }
        let waited = self.fault_seen.get_or_insert_with(Instant::now).elapsed();
        if !self.status.scanning_ended() && waited < SCAN_RETURN && !is_last_chance {
            return;
        }
        self.told = State::Fault;
        let overran = self
            .status
            .overran()
            .map(|task| format!("the task `{}` ran past its watchdog of {:?}", task.name, task.watchdog));
        let diagnostic = match (self.status.fault(), overran) {
            (Some(fault), Some(overran)) => self.loaded.describe(fault).help(overran),
            (Some(fault), None) => self.loaded.describe(fault),
            (None, overran) => Diagnostic::unplaced(
                Code::WatchdogFault,
                overran.unwrap_or("the scan thread ended".to_owned()),
                "no loop was at fault; if the machine is too busy for this limit, raise the task's `watchdog` in stile.toml",
            ),
        };
        let sources = &self.loaded.report.sources;
        let place = diagnostic.span().map(|span| format!(" at {}", sources.place(span))).unwrap_or_default();
        self.screen.log(format!("FAULT{place}: {}; the outputs take their safe values", diagnostic.message));
        self.screen.print(diagnostic.render(sources, true));
    }
}

fn cannot_listen(failure: &CannotListen, loaded: &Loaded) -> Failure {
    let (server, span) = &loaded.project.servers[failure.server];
    let advice = match failure.cause.kind() {
        _ if server.channel.serial.is_some() => "check the port's name, and that nothing else has it open",
        std::io::ErrorKind::AddrInUse => {
            "stop the program that has this port, which may be another Stile, or choose another port"
        }
        std::io::ErrorKind::PermissionDenied => "a port below 1024 needs CAP_NET_BIND_SERVICE; choose one such as 5020",
        _ => "use an address of this machine",
    };
    let message = format!("the server can't listen on {}: {}", server.channel.endpoint, failure.cause);
    terminal::print_diagnostic(&Diagnostic::new(Code::CannotStart, *span, message, advice), &loaded.report.sources);
    Failure::Error
}
