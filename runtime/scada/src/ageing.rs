//! Which stored rows are too old.
//!
//! A clock that has been set ahead by mistake looks just like a long pause, and must not delete everything. So a pause
//! counts as a day at most.

use rusqlite::{Connection, OptionalExtension};

const DAY: i64 = 86_400_000;

/// The queries for the times at which a file has rows.
pub(crate) struct Times {
    /// One from `?1` until before `?2`. The earlier it is, the fewer are asked for.
    pub between: &'static str,
    /// The latest before `?1`.
    pub before: &'static str,
}

impl Times {
    /// The time before which rows are older than `keep`, if any can be.
    pub fn cutoff(&self, file: &Connection, now: i64, keep: i64) -> rusqlite::Result<Option<i64>> {
        let find = |query, limits: &[i64]| {
            let found = file.prepare_cached(query)?.query_row(rusqlite::params_from_iter(limits), |row| row.get(0));
            found.optional().map(Option::<Option<i64>>::flatten)
        };
        let (mut time, mut left) = (now, keep);
        while left > DAY {
            let earlier = match find(self.between, &[time.saturating_sub(DAY), time])? {
                None => find(self.before, &[time])?,
                near => near,
            };
            let Some(earlier) = earlier else { return Ok(None) };
            (time, left) = (earlier, left - time.saturating_sub(earlier).min(DAY));
        }
        Ok(Some(time.saturating_sub(left)))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    const HOUR: i64 = DAY / 24;

    /// Each of `insert` stores a row at the time that it is given. They take turns.
    pub fn check(schema: &str, insert: &[&str], times: &Times) {
        let cutoff = |hours: &[i64], now: i64, keep: i64| {
            let file = Connection::open_in_memory().unwrap();
            file.execute_batch(schema).unwrap();
            for (hour, insert) in hours.iter().zip(insert.iter().cycle()) {
                file.execute(insert, [hour * HOUR]).unwrap();
            }
            times.cutoff(&file, now * HOUR, keep * HOUR).unwrap().map(|time| time / HOUR)
        };
        let steady: Vec<i64> = (0..=1000).collect();
        assert_eq!(cutoff(&steady, 1000, 100), Some(900));
        assert_eq!(cutoff(&steady, 1020, 100), Some(920), "a short pause counts");
        assert_eq!(cutoff(&steady, 1000, 2000), None);
        assert_eq!(cutoff(&steady, 90_000, 100), Some(924), "the clock is far ahead");
        assert_eq!(cutoff(&steady, 1060, 100), Some(924), "it is ahead by less than `keep`");
        let resumed: Vec<i64> = (0..=1000).chain(90_000..=90_010).collect();
        assert_eq!(cutoff(&resumed, 90_010, 100), Some(934));
        assert_eq!(cutoff(&resumed, 1005, 100), Some(905), "it has been set right again");
        assert_eq!(cutoff(&[0, 500, 1000, 1500], 1500, 60), Some(488), "each pause counts as a day");
        assert_eq!(cutoff(&[], 1000, 100), None);
    }
}
