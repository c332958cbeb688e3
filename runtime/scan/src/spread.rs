//! How measured times are spread.

use std::time::Duration;

use hdrhistogram::Histogram;

/// The percentiles are right to 1%.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spread {
    pub least: Duration,
    pub mean: Duration,
    pub median: Duration,
    pub p99: Duration,
    pub most: Duration,
}

/// It allocates nothing once it is made.
pub(crate) struct Tally {
    histogram: Histogram<u64>,
    least: u64,
    most: u64,
    total: u128,
}

impl Tally {
    /// A longer time counts as this in the percentiles.
    const MOST_NANOSECONDS: u64 = 60_000_000_000;

    pub fn new() -> std::io::Result<Self> {
        let histogram = Histogram::new_with_max(Self::MOST_NANOSECONDS, 2).map_err(std::io::Error::other)?;
        Ok(Self { histogram, least: u64::MAX, most: 0, total: 0 })
    }

    pub fn count(&mut self, nanoseconds: u64) {
        self.histogram.saturating_record(nanoseconds);
        (self.least, self.most) = (self.least.min(nanoseconds), self.most.max(nanoseconds));
        self.total += u128::from(nanoseconds);
    }

    pub fn spread(&self) -> Spread {
        let (least, mean) = (self.least.min(self.most), self.total / u128::from(self.histogram.len().max(1)));
        let [median, p99] = [0.5, 0.99].map(|share| self.histogram.value_at_quantile(share).clamp(least, self.most));
        let [least, mean, median, p99, most] = [least, mean as u64, median, p99, self.most].map(Duration::from_nanos);
        Spread { least, mean, median, p99, most }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_are_those_of_what_was_counted() {
        let mut tally = Tally::new().unwrap();
        (1..=1000).for_each(|microseconds| tally.count(1000 * microseconds));
        let Spread { least, mean, median, p99, most } = tally.spread();
        assert_eq!([least, mean, most].map(|time| time.as_nanos()), [1000, 500_500, 1_000_000]);
        assert!(
            (500..=505).contains(&median.as_micros()) && (990..=999).contains(&p99.as_micros()),
            "{median:?} {p99:?}"
        );
    }
}
