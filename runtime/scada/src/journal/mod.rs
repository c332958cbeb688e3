//! The journal: the states of alarms, their history, and records. What is added waits in memory until the disk has it.

pub(crate) mod report;

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};

use rusqlite::{Connection, Transaction, params};
use stile_control::Runtime;
use stile_io::Severity;
use tokio::sync::watch;

use crate::ageing::Times;
use crate::alarms::book::{Event, Standing, Step};
use crate::database::{Database, reader};
use crate::{locked, milliseconds, now};

const SCHEMA: &str = "
    CREATE TABLE alarms (name TEXT PRIMARY KEY, state TEXT NOT NULL);
    CREATE TABLE alarm_events (time INTEGER NOT NULL, name TEXT NOT NULL, event TEXT NOT NULL, priority TEXT NOT NULL,
        text TEXT NOT NULL, user TEXT, value REAL);
    CREATE INDEX alarm_events_by_time ON alarm_events (time);
    CREATE TABLE records (time INTEGER NOT NULL, type TEXT NOT NULL, fields TEXT NOT NULL);
    CREATE INDEX records_by_time ON records (time);";
const TIMES: Times = Times {
    between: "SELECT time FROM alarm_events WHERE time >= ?1 AND time < ?2
        UNION ALL SELECT time FROM records WHERE time >= ?1 AND time < ?2 ORDER BY time LIMIT 1",
    before: "SELECT time FROM alarm_events WHERE time < ?1
        UNION ALL SELECT time FROM records WHERE time < ?1 ORDER BY time DESC LIMIT 1",
};
const WHAT: &str = "the journal of alarms and records";
const MOST_WAITING: usize = 100_000;
const MOST_WAITING_BYTES: usize = 64 << 20;
const RETRY: Duration = Duration::from_secs(1);
const PRUNING: Duration = Duration::from_secs(3600);

pub(crate) struct Record {
    pub time: i64,
    /// That of its type.
    pub name: String,
    /// A JSON object.
    pub fields: String,
}

enum Entry {
    Event(Event),
    Record(Record),
}

impl Entry {
    fn bytes(&self) -> usize {
        match self {
            Self::Event(event) => event.text.len(),
            Self::Record(record) => record.fields.len(),
        }
    }
}

#[derive(Default)]
struct Waiting {
    entries: VecDeque<Arc<Entry>>,
    bytes: usize,
    /// The alarms whose states are not stored, however many entries have had no room.
    states: BTreeMap<String, Option<Standing>>,
    lost: u64,
    is_closing: bool,
}

pub(crate) struct Journal {
    path: PathBuf,
    waiting: Mutex<Waiting>,
    has_work: Condvar,
    /// Held from a commit until its entries no longer wait, so that a reader sees each just once.
    committing: Mutex<()>,
    /// Told whenever an alarm has changed or has been stored.
    pub changed: watch::Sender<()>,
}

impl Journal {
    pub fn new(folder: &Path) -> Self {
        let (waiting, has_work, committing, changed) = Default::default();
        Self { path: folder.join("journal.sqlite"), waiting, has_work, committing, changed }
    }

    pub fn add_step(&self, Step { event, state }: Step) {
        locked(&self.waiting).states.insert(event.name.clone(), state);
        self.add(Entry::Event(event));
        self.changed.send_replace(());
    }

    pub fn add_record(&self, record: Record) {
        self.add(Entry::Record(record));
    }

    fn add(&self, entry: Entry) {
        let mut waiting = locked(&self.waiting);
        if waiting.entries.len() < MOST_WAITING && waiting.bytes < MOST_WAITING_BYTES {
            waiting.bytes += entry.bytes();
            waiting.entries.push_back(Arc::new(entry));
        } else {
            waiting.lost += 1;
        }
        self.has_work.notify_one();
    }

    pub fn has_saved(&self, alarm: &str) -> bool {
        !locked(&self.waiting).states.contains_key(alarm)
    }

    /// Has the writer end, after a last try.
    pub fn close(&self) {
        locked(&self.waiting).is_closing = true;
        self.has_work.notify_one();
    }

    pub fn stored_alarms(&self, runtime: &Runtime) -> BTreeMap<String, Standing> {
        let read = || -> rusqlite::Result<Vec<(String, String)>> {
            let Some(connection) = reader(&self.path)? else { return Ok(Vec::new()) };
            connection.prepare("SELECT name, state FROM alarms")?.query_map([], |row| row.try_into())?.collect()
        };
        let rows = read().unwrap_or_else(|error| {
            runtime.say(Severity::Error, None, &format!("the states of the alarms can't be read: {error}"));
            Vec::new()
        });
        rows.into_iter().filter_map(|(name, state)| Some((name, serde_json::from_str(&state).ok()?))).collect()
    }

    /// The writer's thread. The answer is whether all is stored in the end.
    pub fn keep_writing(&self, runtime: &Runtime) -> bool {
        let (mut database, mut pruned) = (Database::new(self.path.clone(), WHAT, SCHEMA, true), None::<Instant>);
        loop {
            let is_idle = |own: &mut Waiting| own.entries.is_empty() && own.states.is_empty() && !own.is_closing;
            let must_prune = pruned.is_none_or(|last| last.elapsed() >= PRUNING) && self.path.exists();
            drop(self.has_work.wait_timeout_while(
                locked(&self.waiting),
                if must_prune { Duration::ZERO } else { PRUNING },
                is_idle,
            ));
            let (entries, states, is_closing) = {
                let waiting = locked(&self.waiting);
                (waiting.entries.clone(), waiting.states.clone(), waiting.is_closing)
            };
            let keep = milliseconds(runtime.version().project.supervision.keep_journal);
            let store = |transaction: &Transaction<'_>| {
                if must_prune && let Some(cutoff) = TIMES.cutoff(transaction, now(), keep)? {
                    transaction.execute("DELETE FROM alarm_events WHERE time < ?", [cutoff])?;
                    transaction.execute("DELETE FROM records WHERE time < ?", [cutoff])?;
                }
                entries.iter().try_for_each(|entry| insert(transaction, entry))?;
                states.iter().try_for_each(|(name, state)| store_state(transaction, name, state.as_ref()))
            };
            let commit = |transaction: Transaction<'_>| {
                let _committing = locked(&self.committing);
                transaction.commit()?;
                let mut waiting = locked(&self.waiting);
                waiting.bytes -= waiting.entries.drain(..entries.len()).map(|entry| entry.bytes()).sum::<usize>();
                waiting.states.retain(|name, state| states.get(name) != Some(state));
                Ok(())
            };
            let has_news = !entries.is_empty() || !states.is_empty();
            let is_stored = !has_news && !must_prune || database.write(runtime, store, commit);
            if is_stored && must_prune {
                pruned = Some(Instant::now());
            }
            if is_stored && !states.is_empty() {
                self.changed.send_replace(());
            }
            if let lost @ 1.. =
                if is_stored || is_closing { std::mem::take(&mut locked(&self.waiting).lost) } else { 0 }
            {
                runtime.say(
                    Severity::Error,
                    None,
                    &format!("{lost} records and changes of alarms had no room to wait, and are lost"),
                );
            }
            if is_closing {
                return is_stored || !has_news;
            } else if !is_stored {
                drop(self.has_work.wait_timeout_while(locked(&self.waiting), RETRY, |own| !own.is_closing));
            }
        }
    }

    /// What waits, and a reader that sees none of that. It waits for the disk.
    fn snapshot(&self) -> rusqlite::Result<(VecDeque<Arc<Entry>>, Option<Connection>)> {
        let _committing = locked(&self.committing);
        let connection = reader(&self.path)?;
        connection.iter().try_for_each(|own| own.execute_batch("BEGIN; SELECT 1 FROM alarms LIMIT 0;"))?;
        Ok((locked(&self.waiting).entries.clone(), connection))
    }

    /// The newest first, each with whether it is stored.
    pub fn events(&self, [from, to]: [i64; 2], most: u32) -> rusqlite::Result<Vec<(Event, bool)>> {
        let (waiting, connection) = self.snapshot()?;
        let unsaved = waiting.iter().rev().filter_map(|entry| match &**entry {
            Entry::Event(event) if (from..=to).contains(&event.time) => Some((event.clone(), false)),
            _ => None,
        });
        let mut all: Vec<_> = unsaved.take(most as usize).collect();
        if let Some(connection) = connection {
            let mut statement = connection.prepare(
                "SELECT time, name, event, priority, text, user, value FROM alarm_events
                WHERE time BETWEEN ? AND ? ORDER BY time DESC, rowid DESC LIMIT ?",
            )?;
            for row in statement.query_map(params![from, to, most - all.len() as u32], |row| row.try_into())? {
                let (time, name, event, priority, text, user, value) = row?;
                all.push((Event { time, name, event, priority, text, user, value }, true));
            }
        }
        Ok(all)
    }

    /// Gives `take` each record from one time until before another, the oldest first, with whether it is stored. It ends
    /// when the answer is no.
    fn records(&self, [from, to]: [i64; 2], mut take: impl FnMut(&Record, bool) -> bool) -> rusqlite::Result<()> {
        let (waiting, connection) = self.snapshot()?;
        if let Some(connection) = connection {
            let query = "SELECT time, type, fields FROM records WHERE time >= ? AND time < ? ORDER BY time, rowid";
            for row in connection.prepare(query)?.query_map([from, to], |row| row.try_into())? {
                let (time, name, fields) = row?;
                if !take(&Record { time, name, fields }, true) {
                    return Ok(());
                }
            }
        }
        let mut unsaved =
            waiting.iter().filter_map(|entry| if let Entry::Record(own) = &**entry { Some(own) } else { None });
        unsaved.all(|record| !(from..to).contains(&record.time) || take(record, false));
        Ok(())
    }
}

fn insert(transaction: &Transaction<'_>, entry: &Entry) -> rusqlite::Result<()> {
    match entry {
        Entry::Event(Event { time, name, event, priority, text, user, value }) => transaction
            .prepare_cached("INSERT INTO alarm_events VALUES (?, ?, ?, ?, ?, ?, ?)")?
            .execute(params![time, name, event, priority, text, user, value]),
        Entry::Record(Record { time, name, fields }) => {
            transaction.prepare_cached("INSERT INTO records VALUES (?, ?, ?)")?.execute(params![time, name, fields])
        }
    }
    .map(drop)
}

fn store_state(transaction: &Transaction<'_>, name: &str, state: Option<&Standing>) -> rusqlite::Result<()> {
    match state.and_then(|state| serde_json::to_string(state).ok()) {
        Some(state) => transaction.execute("INSERT OR REPLACE INTO alarms VALUES (?, ?)", [name, &state]),
        None => transaction.execute("DELETE FROM alarms WHERE name = ?", [name]),
    }
    .map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_ages_the_entries_by_a_day_at_most() {
        let insert =
            ["INSERT INTO records VALUES (?, '', '')", "INSERT INTO alarm_events VALUES (?, '', '', '', '', '', 0)"];
        crate::ageing::tests::check(SCHEMA, &insert, &TIMES);
    }
}
