//! `stile.toml` as it is written. Other modules give the values their meaning.

use std::time::Duration;

use serde::Deserialize;
use stile_syntax::{Code, Diagnostic, FileId, Span, closest, list};
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use crate::Report;

pub(crate) type Text = Spanned<String>;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Settings {
    pub name: Option<String>,
    pub language: Language,
    pub runtime: Runtime,
    pub task: Vec<Task>,
    pub device: Vec<Device>,
    pub server: Vec<Server>,
    pub status: Status,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a table, headed [language]")]
pub(crate) struct Language {
    pub unsigned_time: bool,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a table, headed [runtime]")]
pub(crate) struct Runtime {
    pub start: Option<Text>,
    pub retain_age: Option<Text>,
    pub priority: Option<Spanned<u8>>,
    pub cpu: Option<u16>,
    pub lock_memory: bool,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, headed [[task]]")]
pub(crate) struct Task {
    pub name: Text,
    pub period: Option<Text>,
    pub event: Option<Text>,
    pub priority: Option<u16>,
    pub watchdog: Option<Text>,
    pub programs: Vec<Text>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, headed [[device]]")]
pub(crate) struct Device {
    pub name: Text,
    pub protocol: Text,
    pub endpoint: Text,
    pub serial: Option<Text>,
    pub rs485: Option<Spanned<bool>>,
    pub unit: Option<Spanned<u8>>,
    pub network: Option<Spanned<u8>>,
    pub node: Option<Spanned<u8>>,
    pub own_node: Option<Spanned<u8>>,
    pub poll: Option<Text>,
    pub timeout: Option<Text>,
    pub retries: Option<u8>,
    pub refresh: Option<Text>,
    pub pause: Option<Text>,
    pub max_gap: Option<u16>,
    pub max_registers: Option<Spanned<u16>>,
    pub online: Option<Text>,
    pub state: Option<Text>,
    pub age: Option<Text>,
    pub error: Option<Text>,
    pub error_text: Option<Text>,
    pub on_loss: Option<Text>,
    pub points: Option<Text>,
    #[serde(default)]
    pub read: Vec<Point>,
    #[serde(default)]
    pub write: Vec<Point>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table, headed [[server]]")]
pub(crate) struct Server {
    pub protocol: Text,
    pub endpoint: Option<Text>,
    pub serial: Option<Text>,
    pub rs485: Option<Spanned<bool>>,
    /// One number, or a list of them.
    pub unit: Option<Spanned<toml::Value>>,
    pub node: Option<Spanned<u8>>,
    pub allow: Option<Spanned<Vec<Text>>>,
    pub max_clients: Option<Spanned<u16>>,
    pub idle_timeout: Option<Text>,
    pub remote_control: Option<Spanned<bool>>,
    pub writable: Option<bool>,
    pub points: Option<Text>,
    pub map: Option<Vec<Point>>,
}

/// An entry of `read`, `write` or `map`. Each of them allows only some of the last six keys.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"a point, such as { var = "Motor", at = "coil:0" }"#)]
pub(crate) struct Point {
    /// The list of points that it comes from, if not from the project file.
    #[serde(skip)]
    pub file: Option<FileId>,
    pub var: Text,
    pub at: Text,
    #[serde(rename = "as")]
    pub format: Option<Text>,
    pub order: Option<Text>,
    pub scale: Option<Spanned<f64>>,
    pub offset: Option<Spanned<f64>>,
    pub on_loss: Option<Text>,
    pub function: Option<Spanned<u8>>,
    pub safe: Option<Spanned<toml::Value>>,
    pub on_change: Option<Spanned<bool>>,
    pub writable: Option<Spanned<bool>>,
    pub unit: Option<Spanned<u8>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, expecting = "a table, headed [status]")]
pub(crate) struct Status {
    pub show: Vec<Shown>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"a value to show, such as { var = "Pressure", unit = "bar" }"#)]
pub(crate) struct Shown {
    pub var: Text,
    pub label: Option<String>,
    pub unit: Option<String>,
    pub decimals: Option<u8>,
}

impl Settings {
    /// The names, in folded case, in the paths of all the variables that it mentions.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let wired = self.device.iter().flat_map(|device| device.read.iter().chain(&device.write));
        let points = wired.chain(self.server.iter().flat_map(|server| server.map.iter().flatten()));
        let health =
            self.device.iter().flat_map(|own| [&own.online, &own.state, &own.age, &own.error, &own.error_text]);
        let paths = points
            .map(|point| &point.var)
            .chain(health.flatten())
            .chain(self.task.iter().flat_map(|task| &task.event))
            .chain(self.status.show.iter().map(|shown| &shown.var));
        paths.flat_map(|path| path.get_ref().split(['.', '[', ']'])).map(|name| stile_syntax::fold_case(name.trim()))
    }
}

/// Reads a duration of more than zero, such as `10ms`, `1m30s` or `T#2h`. The error says what would do.
pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let plain: String =
        text.chars().filter(|c| !c.is_whitespace()).collect::<String>().replace(['µ', 'μ'], "u").to_lowercase();
    let nanoseconds =
        stile_syntax::time::duration(plain.strip_prefix("t#").unwrap_or(&plain).replace("min", "m").as_str());
    match nanoseconds.map(i64::try_from) {
        Some(Ok(nanoseconds @ 1..)) => Ok(Duration::from_nanos(nanoseconds as u64)),
        Some(Ok(_)) => Err("give a duration of more than zero"),
        Some(Err(_)) => Err("give a duration of less than 292 years"),
        None => Err("give a number and a unit (d, h, m, s, ms or us), as in `10ms` or `1m30s`"),
    }
}

pub(crate) fn parse(file: FileId, report: &mut Report) -> Option<Settings> {
    let text = without_hard_spaces(report.sources.text(file));
    let span = |error: &toml::de::Error| Span::new(file, error.span().unwrap_or_default());
    let mut table = match DeTable::parse(&text) {
        Ok(table) => table,
        Err(error) => {
            let line = report.sources.slice(report.sources.line_span(file, report.sources.line(span(&error))));
            let advice = match line.contains(['“', '”', '‘', '’']) {
                true => "curly quotes, as a word processor writes them, don't mark text; use straight ones",
                false => "each line is `key = value` or a `[heading]`, and text goes in quotes",
            };
            report.add(Diagnostic::new(
                Code::BadSetting,
                span(&error),
                format!("this is not TOML: {}", error.message()),
                advice,
            ));
            return None;
        }
    };
    // serde stops at the first unknown key. Mending each in turn lets one run report them all.
    for _ in 0..100 {
        let error = match Settings::deserialize(Deserializer::from(table.clone())) {
            Ok(settings) => return Some(settings),
            Err(error) => error,
        };
        let mut words = error.message().split('`').skip(1).step_by(2);
        let (true, Some(key)) = (error.message().starts_with("unknown field"), words.next()) else {
            let (message, advice) = reworded(error.message());
            report.add(Diagnostic::new(Code::BadSetting, span(&error), message, advice));
            return None;
        };
        let meant =
            closest(key, words.clone()).or_else(|| words.clone().find(|known| key.strip_suffix('s') == Some(known)));
        let advice = meant.map_or_else(
            || format!("the keys here are {}", list(words, "and")),
            |meant| format!("did you mean `{meant}`?"),
        );
        report.add(Diagnostic::new(Code::BadSetting, span(&error), format!("there is no key `{key}` here"), advice));
        if !rename_key(table.get_mut(), span(&error).start as usize, meant) {
            break;
        }
    }
    None
}

/// Turns each non-breaking space outside quotes into as many plain ones as it has bytes, so that positions hold.
fn without_hard_spaces(text: &str) -> String {
    let mut quote = None;
    let mut plain = String::with_capacity(text.len());
    for c in text.chars() {
        quote = match (quote, c) {
            (None, '"' | '\'') => Some(c),
            (Some(open), _) if c == open || c == '\n' => None,
            _ => quote,
        };
        match quote.is_none() && c.is_whitespace() && !c.is_ascii() {
            true => plain.extend(std::iter::repeat_n(' ', c.len_utf8())),
            false => plain.push(c),
        }
    }
    plain
}

/// serde's complaint, in the words of someone who writes TOML.
fn reworded(complaint: &str) -> (String, String) {
    if let Some(key) = complaint.strip_prefix("missing field ") {
        return (format!("{key} is missing here"), format!("add `{} = …`", key.trim_matches('`')));
    }
    let Some((found, expected)) = complaint.split_once(", expected ") else {
        return (complaint.to_owned(), "check this value".to_owned());
    };
    let found = found.trim_start_matches("invalid type: ").trim_start_matches("invalid value: ");
    let found = found.replacen("map", "table", 1).replacen("sequence", "list", 1).replacen("string", "text", 1);
    let expected = match expected {
        "a string" => "text in quotes; a duration is written like \"10ms\"",
        "a sequence" => "a list in brackets; a heading needs two of them, as in [[device]]",
        "a boolean" => "true or false",
        "u8" => "a whole number from 0 to 255",
        "u16" => "a whole number from 0 to 65535",
        "f64" => "a number",
        other => other,
    };
    (format!("the {found} does not fit here"), format!("write {expected}"))
}

/// Gives the key that starts at `start` another name, or with none removes it. The answer is whether it was found.
fn rename_key(table: &mut DeTable<'_>, start: usize, name: Option<&str>) -> bool {
    fn within(value: &mut DeValue<'_>, start: usize, name: Option<&str>) -> bool {
        match value {
            DeValue::Table(table) => rename_key(table, start, name),
            DeValue::Array(items) => items.iter_mut().any(|item| within(item.get_mut(), start, name)),
            _ => false,
        }
    }
    let Some(key) = table.keys().find(|key| key.span().start == start).cloned() else {
        return table.iter_mut().any(|(_, value)| within(value.get_mut(), start, name));
    };
    if let (Some(value), Some(name)) = (table.remove(&key), name) {
        table.entry(Spanned::new(key.span(), name.to_owned().into())).or_insert(value);
    }
    true
}
