//! The history of variables. Samples wait in memory, and a thread of its own writes them every few seconds.

pub(crate) mod sampler;
mod stretch;
mod trend;

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use rusqlite::{OptionalExtension, Transaction, params};
use stile_control::Runtime;
use stile_io::Severity;

use crate::ageing::Times;
use crate::database::Database;
use crate::{locked, milliseconds, now};
use stretch::Stretch;
pub(crate) use trend::Series;

const SCHEMA: &str = "
    CREATE TABLE series (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE COLLATE NOCASE);
    CREATE TABLE samples (series INTEGER NOT NULL, time INTEGER NOT NULL, value REAL, PRIMARY KEY (series, time))
        WITHOUT ROWID;
    CREATE TABLE summaries (series INTEGER NOT NULL, level INTEGER NOT NULL, bucket INTEGER NOT NULL, first INTEGER,
        last INTEGER, value REAL, least REAL, greatest REAL, gap INTEGER, PRIMARY KEY (series, level, bucket)) WITHOUT ROWID;";
const TIMES: Times = Times {
    between: "SELECT time FROM series CROSS JOIN samples ON series = id WHERE time >= ? AND time < ? ORDER BY id, time LIMIT 1",
    before: "SELECT max((SELECT max(time) FROM samples WHERE series = id AND time < ?)) FROM series",
};
/// A summary covers the times that are the same once they are shifted right by one of these.
const LEVELS: [u32; 2] = [21, 15];
const MOST_WAITING: usize = 1_000_000;
const WRITING: Duration = Duration::from_secs(5);
const PRUNING: Duration = Duration::from_secs(600);

/// A time, and the value from then on. With none, a gap begins.
type Point = (i64, Option<f64>);

#[derive(Default)]
struct Waiting {
    series: HashMap<String, VecDeque<Point>>,
    count: usize,
    lost: u64,
    is_closing: bool,
}

pub(crate) struct History {
    path: PathBuf,
    /// When this process began. What an earlier one left without a gap ends where its samples do.
    began: i64,
    waiting: Mutex<Waiting>,
    closed: Condvar,
}

impl History {
    pub fn new(folder: &Path) -> Self {
        Self { path: folder.join("history.sqlite"), began: now(), waiting: Mutex::default(), closed: Condvar::new() }
    }

    /// The answer is whether the point has had room. If not, a gap begins.
    fn add(&self, name: &str, (time, value): Point) -> bool {
        let waiting = &mut *locked(&self.waiting);
        let has_room = waiting.count < MOST_WAITING || value.is_none();
        waiting.lost += u64::from(!has_room);
        if !waiting.series.contains_key(name) {
            waiting.series.insert(name.to_owned(), VecDeque::new());
        }
        let is_in_gap = |own: &VecDeque<Point>| own.back().is_some_and(|(_, last)| last.is_none());
        if let Some(own) = waiting.series.get_mut(name).filter(|own| has_room || !is_in_gap(own)) {
            own.push_back((time, value.filter(|_| has_room)));
            waiting.count += 1;
        }
        has_room
    }

    /// Has the writer end, after a last try.
    pub fn close(&self) {
        locked(&self.waiting).is_closing = true;
        self.closed.notify_one();
    }

    /// The writer's thread. The answer is whether all is stored in the end.
    pub fn keep_writing(&self, runtime: &Runtime) -> bool {
        let (mut database, mut pruned) =
            (Database::new(self.path.clone(), "the history", SCHEMA, false), None::<Instant>);
        let mut is_first = true;
        loop {
            drop(self.closed.wait_timeout_while(locked(&self.waiting), WRITING, |own| !own.is_closing));
            let (batch, is_closing) = {
                let waiting = locked(&self.waiting);
                (waiting.series.clone(), waiting.is_closing)
            };
            let keep = runtime.version().project.supervision.keep_history;
            let is_due = |keep: &Duration| pruned.is_none_or(|last| last.elapsed() >= PRUNING.min(*keep));
            let keep = keep.filter(is_due);
            let store = |transaction: &Transaction<'_>| {
                if is_first {
                    end_all(transaction)?;
                }
                keep.into_iter().try_for_each(|keep| prune(transaction, keep))?;
                batch.iter().try_for_each(|(name, points)| insert(transaction, series(transaction, name)?, points))
            };
            let has_work = !batch.is_empty() || keep.is_some() && self.path.exists();
            let is_stored = has_work && database.write(runtime, store, |transaction| transaction.commit());
            if is_stored {
                (pruned, is_first) = (keep.map(|_| Instant::now()).or(pruned), false);
                self.forget(&batch, runtime);
            }
            if is_closing {
                return is_stored || batch.is_empty();
            }
        }
    }

    fn forget(&self, stored: &HashMap<String, VecDeque<Point>>, runtime: &Runtime) {
        let mut waiting = locked(&self.waiting);
        waiting.count -= stored.values().map(VecDeque::len).sum::<usize>();
        waiting.series.retain(|name, own| {
            own.drain(..stored.get(name).map_or(0, VecDeque::len));
            !own.is_empty()
        });
        if std::mem::take(&mut waiting.lost) > 0 {
            runtime.say(Severity::Warning, None, "samples had no room to wait for the disk, so the history has a gap");
        }
    }
}

fn series(transaction: &Transaction<'_>, name: &str) -> rusqlite::Result<i64> {
    transaction.prepare_cached("INSERT OR IGNORE INTO series (name) VALUES (?)")?.execute([name])?;
    transaction.prepare_cached("SELECT id FROM series WHERE name = ?")?.query_row([name], |row| row.get(0))
}

fn all_series(transaction: &Transaction<'_>) -> rusqlite::Result<Vec<i64>> {
    transaction.prepare("SELECT id FROM series")?.query_map([], |row| row.get(0))?.collect()
}

fn last_point(connection: &rusqlite::Connection, series: i64, until: i64) -> rusqlite::Result<Option<Point>> {
    let query = "SELECT time, value FROM samples WHERE series = ? AND time <= ? ORDER BY time DESC LIMIT 1";
    connection.prepare_cached(query)?.query_row([series, until], |row| row.try_into()).optional()
}

/// Begins a gap after each series that a kill has left without one.
fn end_all(transaction: &Transaction<'_>) -> rusqlite::Result<()> {
    all_series(transaction)?.into_iter().try_for_each(|series| match last_point(transaction, series, i64::MAX)? {
        Some((time, Some(_))) => insert(transaction, series, &[(time.saturating_add(1), None)].into()),
        _ => Ok(()),
    })
}

fn prune(transaction: &Transaction<'_>, keep: Duration) -> rusqlite::Result<()> {
    let Some(cutoff) = TIMES.cutoff(transaction, now(), milliseconds(keep))? else { return Ok(()) };
    for series in all_series(transaction)? {
        transaction.prepare_cached("DELETE FROM samples WHERE series = ? AND time < ?")?.execute([series, cutoff])?;
        let mut statement =
            transaction.prepare_cached("DELETE FROM summaries WHERE series = ? AND level = ? AND bucket < ?")?;
        LEVELS.iter().try_for_each(|&level| statement.execute([series, level.into(), cutoff >> level]).map(drop))?;
    }
    Ok(())
}

fn insert(transaction: &Transaction<'_>, series: i64, points: &VecDeque<Point>) -> rusqlite::Result<()> {
    let mut statement = transaction.prepare_cached("INSERT OR REPLACE INTO samples VALUES (?, ?, ?)")?;
    let mut summaries: BTreeMap<(u32, i64), Stretch> = BTreeMap::new();
    for &(time, value) in points {
        statement.execute(params![series, time, value])?;
        LEVELS.iter().for_each(|&level| summaries.entry((level, time >> level)).or_default().add((time, value).into()));
    }
    let query = format!("SELECT {} FROM summaries WHERE series = ? AND level = ? AND bucket = ?", Stretch::COLUMNS);
    let mut read = transaction.prepare_cached(&query)?;
    let mut write =
        transaction.prepare_cached("INSERT OR REPLACE INTO summaries VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)")?;
    for ((level, bucket), more) in summaries {
        let mut own = read.query_row(params![series, level, bucket], Stretch::of_row).optional()?.unwrap_or_default();
        own.add(more);
        let Stretch { known, gap } = own;
        let [first, last] = [known.map(|own| own.first), known.map(|own| own.last)];
        let [value, least, greatest] =
            [known.map(|own| own.value), known.map(|own| own.least), known.map(|own| own.greatest)];
        write.execute(params![series, level, bucket, first, last, value, least, greatest, gap])?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_ages_the_samples_by_a_day_at_most() {
        let schema = [SCHEMA, "INSERT INTO series VALUES (1, 'Gone'), (2, 'A'), (3, 'B');"].concat();
        let insert = ["INSERT INTO samples VALUES (2, ?, 0)", "INSERT INTO samples VALUES (3, ?, 0)"];
        crate::ageing::tests::check(&schema, &insert, &TIMES);
    }
}
