//! The standard blocks, as source text. Those that a program names are compiled with it, like its own files.

mod reference;

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

pub use reference::{Chapter, Page, chapters};

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$((concat!("stdlib/", $name), include_str!($name))),*] };
}

const FILES: &[(&str, &str)] = files![
    "bistables.st",
    "edges.st",
    "counters.st",
    "timers.st",
    "calendar.st",
    "s7_timers.st",
    "pulses.st",
    "meters.st",
    "scaling.st",
    "lookup.st",
    "process.st",
    "pid.st",
    "equipment.ld",
];

/// The standard has counters of each of these types. The others are the least and the greatest count.
const COUNTS: [(&str, &str, &str); 5] = [
    ("INT", "-32768", "32767"),
    ("DINT", "-2147483648", "2147483647"),
    ("LINT", "-9223372036854775808", "9223372036854775807"),
    ("UDINT", "0", "4294967295"),
    ("ULINT", "0", "18446744073709551615"),
];

/// A name and a text.
type File = (Cow<'static, str>, Cow<'static, str>);

/// The files with the blocks that these texts name, or that those files do, and the names of all the other blocks.
pub fn needed_by<'a>(texts: impl Iterator<Item = &'a str>) -> (Vec<File>, Vec<String>) {
    let all: Vec<File> = files().collect();
    let mut unnamed: FxHashMap<&str, usize> = FxHashMap::default();
    for (nth, (_, text)) in all.iter().enumerate() {
        let headings = text.lines().filter(|line| line.starts_with("FUNCTION"));
        unnamed.extend(headings.filter_map(|line| Some((line.split(' ').nth(1)?, nth))));
    }
    let (mut pending, mut needed, mut upper) = (Vec::<&str>::new(), BTreeSet::new(), String::new());
    texts.for_each(|text| pending.push(text));
    while let Some(text) = pending.pop() {
        for word in text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').filter(|word| word.len() > 1) {
            word.clone_into(&mut upper);
            upper.make_ascii_uppercase();
            if let Some(nth) = unnamed.remove(upper.as_str()).filter(|&nth| needed.insert(nth)) {
                pending.push(&all[nth].1);
            }
        }
    }
    let mut others: Vec<String> =
        unnamed.into_keys().filter(|name| !name.starts_with('_')).map(str::to_owned).collect();
    others.sort();
    (needed.into_iter().map(|nth| all[nth].clone()).collect(), others)
}

/// The files that are written out, and the typed counters and timers that are made from them.
fn files() -> impl Iterator<Item = File> {
    let counters = COUNTS.map(|(ty, least, greatest)| {
        let text = renamed(include_str!("counters.st"), "", &format!("_{ty}")).replace(": INT;", &format!(": {ty};"));
        (format!("stdlib/counters.st, for {ty}"), text.replace("32767", greatest).replace("-32768", least))
    });
    let long = include_str!("timers.st").replace(": TIME;", ": LTIME;").replace("LTIME_TO_TIME", "");
    let timers = [
        ("stdlib/timers.st, for TIME".to_owned(), renamed(include_str!("timers.st"), "", "_TIME")),
        ("stdlib/timers.st, for LTIME".to_owned(), renamed(&long, "", "_LTIME")),
        ("stdlib/timers.st, as CODESYS has them for LTIME".to_owned(), renamed(&long, "L", "")),
    ];
    let written = FILES.iter().map(|&(name, text)| (name.into(), text.into()));
    written.chain(counters.into_iter().chain(timers).map(|(name, text)| (name.into(), text.into())))
}

/// The text, with something before and after the name of each of its function blocks.
fn renamed(text: &str, before: &str, after: &str) -> String {
    let line = |line: &str| match line.strip_prefix("FUNCTION_BLOCK ") {
        Some(name) => format!("FUNCTION_BLOCK {before}{name}{after}\n"),
        None => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}
