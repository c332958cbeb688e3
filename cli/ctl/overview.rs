//! How things stand with a PLC, as lines for a terminal.

use std::time::Duration;

use console::{Alignment, measure_text_width, pad_str, style};
use stile_control::{Figures, Overview};
use stile_syntax::time::Nanoseconds;

use crate::terminal::measured;

pub type Rows = Vec<(String, String)>;

/// A time in RFC 3339's form, in the machine's zone.
pub fn local(time: &str, form: &str) -> String {
    let zoned = time.parse().map(|time: jiff::Timestamp| time.to_zoned(jiff::tz::TimeZone::system()));
    zoned.map_or(time.to_owned(), |time| time.strftime(form).to_string())
}

/// The state, whatever is amiss, and then `more`.
pub fn lines(overview: &Overview, more: Rows) -> Vec<String> {
    let margin = if console::colors_enabled() { " " } else { "" };
    let state = style(format!("{margin}{}{margin}", overview.state)).bold().reverse();
    let state = match overview.state.as_str() {
        "RUN" => state.green(),
        "FAULT" => state.red(),
        _ => state.yellow(),
    };
    let loud = |word: &str| style(word).red().bold().to_string();
    let mut rows = Rows::new();
    rows.extend(
        overview
            .fault
            .iter()
            .map(|fault| (loud("Fault"), fault.trim_start_matches(['F', 'A', 'U', 'L', 'T', ':']).trim().to_owned())),
    );
    rows.extend(overview.alarms.iter().map(|alarm| (loud("Alarm"), alarm.clone())));
    rows.extend(
        overview
            .forces
            .iter()
            .map(|force| (loud("Forced"), format!("{} = {}", force.variable, force.value.escape_debug()))),
    );
    rows.push(("Scans".to_owned(), format!("{} run, {} missed", overview.scans, overview.overruns)));
    rows.extend(overview.scan_time_ns.map(|own| ("Scan time".to_owned(), figures(own))));
    rows.extend(overview.lateness_ns.map(|own| ("Lateness".to_owned(), figures(own))));
    rows.extend(overview.servers.iter().map(|server| (format!("{} server", server.protocol), server.endpoint.clone())));
    rows.extend(overview.devices.iter().map(|device| {
        let problem =
            device.problem.as_ref().map(|problem| format!("{}: {problem}", loud(&device.state.to_uppercase())));
        (format!("Device {}", device.name), problem.unwrap_or(device.state.clone()))
    }));
    rows.extend(more);
    let width = rows.iter().map(|(label, _)| measure_text_width(label)).max().unwrap_or(0);
    let rows = rows.iter().map(|(label, value)| format!("  {}  {value}", pad_str(label, width, Alignment::Left, None)));
    let remark = if overview.simulated { ", simulated plant" } else { "" };
    [format!("{state} {}{remark}", style(&overview.name).bold())].into_iter().chain(rows).collect()
}

/// What a live status has no room for.
pub fn details(overview: &Overview) -> Rows {
    let mut rows = Rows::new();
    for task in &overview.tasks {
        let when =
            task.period_ns.map_or("on its event".to_owned(), |period| format!("every {}", Nanoseconds(period.into())));
        let counts = task.runs.zip(task.overruns).map(|(runs, missed)| format!(": {runs} run, {missed} missed"));
        rows.push((format!("Task {}", task.name), when + &counts.unwrap_or_default()));
    }
    let (origin, loaded) = (&overview.program, local(&overview.program.loaded, "%Y-%m-%d %H:%M:%S"));
    let who = origin.by.as_ref().map(|user| format!(" by {user}")).unwrap_or_default();
    rows.push(("Program".to_owned(), format!("{}, loaded {loaded}{who}", origin.from)));
    rows.extend(
        (overview.retained_bytes > 0).then(|| ("Retained".to_owned(), format!("{} bytes", overview.retained_bytes))),
    );
    rows
}

fn figures(Figures { min, mean, p99, max, .. }: Figures) -> String {
    let [min, mean, p99, max] = [min, mean, p99, max].map(|time| measured(Duration::from_nanos(time)));
    format!("{min} min, {mean} mean, {p99} p99, {max} max")
}
