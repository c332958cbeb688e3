//! Carries values by name from one memory to another.

mod plan;
mod step;

use std::fmt;
use std::ops::Range;

use super::Outline;
use step::{Site, Step};

/// Why values are carried over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// The scans go on, so no address may change and no new contact may see an edge.
    OnlineChange,
    /// The program starts anew, on a scan clock that is so many nanoseconds ahead of the old one.
    Restart { clock_shift: i64 },
}

/// All that is to be done, worked out beforehand.
pub struct Transfer {
    steps: Vec<Step>,
    differences: Vec<Difference>,
    /// The old variables that are gone and whose addresses were taken, each with the index of its difference.
    gone: Vec<(Range<u32>, usize)>,
}

/// A variable that is not the same on both sides.
#[derive(Clone, Debug)]
pub struct Difference {
    pub path: String,
    /// How many other instances of its block or structure there are. `[*]` in the path stands for all elements.
    pub others: u32,
    pub fate: Fate,
    /// It is not worth telling of, unless a value is lost.
    pub is_slight: bool,
}

/// With the names of the types.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fate {
    Added(String),
    Dropped(String),
    Converted(String, String),
    /// An array lacks some of its elements.
    Shrunk(String, String),
    /// The types have nothing in common, so it starts anew.
    Replaced(String, String),
    /// Its address is taken, and it is not where and what it was.
    Moved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Harmless,
    LosesValue,
    Dangles,
}

impl Transfer {
    pub fn new(old: &Outline, new: &Outline, occasion: Occasion) -> Self {
        plan::transfer(old, new, occasion)
    }

    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// A place for each difference, for [`Self::apply`] to fill.
    pub fn blank_verdicts(&self) -> Vec<Verdict> {
        vec![Verdict::Harmless; self.differences.len()]
    }

    /// Carries the values over, and leaves all else in `to` as it is. It allocates nothing.
    ///
    /// `verdicts` may have a place for each difference. The answer is the worst that is known.
    pub fn apply(&self, from: &[u8], to: &mut [u8], verdicts: &mut [Verdict]) -> Verdict {
        for (verdict, difference) in verdicts.iter_mut().zip(&self.differences) {
            *verdict = match difference.fate {
                Fate::Moved => Verdict::Dangles,
                Fate::Dropped(_) | Fate::Shrunk(..) | Fate::Replaced(..) if !difference.is_slight => {
                    Verdict::LosesValue
                }
                _ => Verdict::Harmless,
            };
        }
        let mut site = Site { from, to, gone: &self.gone, verdicts };
        site.run(&self.steps, 0, 0);
        verdicts.iter().copied().max().unwrap_or(Verdict::Harmless)
    }

    /// Stretches that cover all that it reads, in order.
    pub fn sources(&self) -> Vec<Range<u32>> {
        let mut sources: Vec<Range<u32>> = self.steps.iter().map(Step::source).collect();
        sources.sort_unstable_by_key(|source| source.start);
        sources
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let others = if self.others > 0 { format!(" (and {} like it)", self.others) } else { String::new() };
        let path = &self.path;
        match &self.fate {
            Fate::Added(ty) => write!(f, "added      {path}{others} : {ty}"),
            Fate::Dropped(ty) => write!(f, "dropped    {path}{others} : {ty}"),
            Fate::Converted(old, new) | Fate::Shrunk(old, new) => {
                write!(f, "converted  {path}{others} : {old} to {new}")
            }
            Fate::Replaced(old, new) => write!(f, "replaced   {path}{others} : {old} by {new}"),
            Fate::Moved => write!(f, "moved      {path}{others}"),
        }
    }
}
