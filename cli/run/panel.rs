//! What the live status says.

use console::{Alignment, measure_text_width, pad_str, style};
use stile_io::{Drivers, Link, Safe};
use stile_project::{Project, Shown};
use stile_scan::{OutputPort, ProcessImage, State, Status};
use stile_syntax::time::Nanoseconds;

use crate::terminal::measured;

pub struct Panel<'a> {
    project: &'a Project,
    simulated: bool,
    port: OutputPort,
}

impl<'a> Panel<'a> {
    pub fn new(project: &'a Project, simulated: bool, image: &mut ProcessImage, arena: &[u8]) -> Self {
        Self {
            project,
            simulated,
            port: image.output_port(project.shown.iter().flat_map(|shown| shown.variable.slots()), arena),
        }
    }

    pub fn lines(&mut self, status: &Status, drivers: &Drivers) -> Vec<String> {
        let state = style(format!(" {} ", status.state())).bold().reverse();
        let (state, remark) = match status.state() {
            State::Run => (state.green(), if self.simulated { "simulated plant" } else { "" }),
            State::Fault => (state.red(), "the outputs are sent their safe values"),
            State::Starting | State::Stop => (state.yellow(), ""),
        };
        let mut rows = vec![("Scans".to_owned(), scans(status)), ("Scan time".to_owned(), scan_time(status))];
        rows.extend(drivers.listening().iter().map(|(protocol, place)| (format!("{protocol} server"), place.clone())));
        rows.extend(drivers.links().map(|(name, link)| {
            let link = match link {
                Link::Unknown => "connecting".to_owned(),
                Link::Online => "online".to_owned(),
                Link::Refusing(refusal) => format!("{}: {refusal}", style("REFUSING").red().bold()),
                Link::Lost(reason) => format!("{}: {reason}", style("OFFLINE").red().bold()),
            };
            (format!("Device {name}"), link)
        }));
        if !self.project.shown.is_empty() {
            rows.push(Default::default());
        }
        rows.extend(self.shown(status).map(|(label, value)| (label.to_owned(), value)));

        let width = rows.iter().map(|(label, _)| measure_text_width(label)).max().unwrap_or(0);
        let head = format!("{state} {}  {remark}  {}", style(&self.project.name).bold(), style("Ctrl-C stops").dim());
        let rows =
            rows.iter().map(|(label, value)| format!("  {}  {value}", pad_str(label, width, Alignment::Left, None)));
        [String::new(), head].into_iter().chain(rows).collect()
    }

    /// The project's values on one line, if it picks any.
    pub fn values(&mut self, status: &Status) -> Option<String> {
        let values: Vec<String> = self.shown(status).map(|(label, value)| format!("{label} {value}")).collect();
        (!values.is_empty()).then(|| values.join(", "))
    }

    fn shown(&mut self, status: &Status) -> impl Iterator<Item = (&str, String)> {
        let is_running = status.state() == State::Run;
        self.port.refresh();
        let port = &self.port;
        self.project.shown.iter().map(move |shown: &Shown| {
            let read = |slot| match shown.safe {
                Safe::Value(safe) if !is_running => safe,
                _ => port.get(slot),
            };
            (shown.label.as_str(), shown.format(read))
        })
    }
}

pub fn scans(status: &Status) -> String {
    let timing = status.timing();
    format!("{} run, {} missed", timing.scans, timing.missed)
}

pub fn scan_time(status: &Status) -> String {
    let timing = status.timing();
    let [last, mean, longest] = [timing.last, timing.mean, timing.longest].map(measured);
    format!("{last} last, {mean} mean, {longest} longest")
}

pub fn tasks(project: &Project) -> String {
    let every = |task: &stile_scan::Task| match task.period {
        Some(period) => format!("task {} every {}", task.name, Nanoseconds(period.as_nanos() as i128)),
        None => format!("task {} on its event", task.name),
    };
    format!("{}, {}", project.name, project.plan.tasks.iter().map(every).collect::<Vec<_>>().join(", "))
}
