//! What a change does to the variables, in words, and whether it may be made.

use std::collections::BTreeSet;

use stile_ir::{Difference, Fate, Occasion, Program, Transfer, Verdict};
use stile_project::Project;

use crate::{Change, Refusal};

/// How many variables are named for one remark.
const MOST_NAMED: usize = 10;

/// What an operator has agreed to.
#[derive(Clone, Copy)]
pub(super) struct Consent {
    pub how: Change,
    /// A rollback drops what the last load has added.
    pub may_drop: bool,
}

impl Consent {
    pub fn worst_for(self, difference: &Difference) -> Verdict {
        let is_added_one = matches!(difference.fate, Fate::Dropped(_) | Fate::Shrunk(..));
        if self.how.may_lose_values || self.may_drop && is_added_one { Verdict::LosesValue } else { Verdict::Harmless }
    }

    /// `lines` tell of the change, and `lost_forces` is how many of those can't be carried over.
    pub fn judge(
        self,
        transfer: &Transfer,
        verdicts: &[Verdict],
        lost_forces: usize,
        lines: &[String],
    ) -> Result<(), Refusal> {
        let beyond =
            transfer.differences().iter().zip(verdicts).filter(|&(own, &verdict)| verdict > self.worst_for(own));
        let named = |wanted: Verdict| {
            let paths: Vec<&str> =
                beyond.clone().filter(|&(_, &verdict)| verdict == wanted).map(|(own, _)| own.path.as_str()).collect();
            (!paths.is_empty()).then(|| stile_syntax::list(paths, "and"))
        };
        let refusal = if let Some(paths) = named(Verdict::Dangles) {
            Refusal::of_request(
                format!("a pointer may hold the address of {paths}, which this change would move or remove"),
                "undo that part of the change, or stop the plant and load it with `--reset`",
            )
        } else if let Some(paths) = named(Verdict::LosesValue) {
            Refusal::of_request(format!("this change would lose the value of {paths}"), "add `--yes` if that is meant")
        } else if lost_forces > 0 && !self.how.may_lose_values {
            Refusal::of_request("this change would end a force", "unforce it first, or add `--yes`")
        } else {
            return Ok(());
        };
        Err(refusal.after(lines.to_vec()))
    }
}

pub(super) fn described(transfer: &Transfer, verdicts: &[Verdict]) -> Vec<String> {
    let line = |(difference, verdict): (&Difference, &Verdict)| match verdict {
        Verdict::Harmless => (!difference.is_slight).then(|| difference.to_string()),
        Verdict::LosesValue => Some(format!("{difference}; its value is lost")),
        Verdict::Dangles => Some(format!("{difference}; its address is taken")),
    };
    transfer.differences().iter().zip(verdicts).filter_map(line).collect()
}

/// Whoever changes an initial value expects to see it, and an online change does not bring it.
pub(super) fn new_initial_values(old: &Program, new: &Program) -> Vec<String> {
    let mut carried = new.image().to_vec();
    Transfer::new(old.outline(), new.outline(), Occasion::Restart { clock_shift: 0 }).apply(
        old.image(),
        &mut carried,
        &mut [],
    );
    let (mut lines, mut next) = (Vec::new(), 0);
    while let Some(further) = carried[next..].iter().zip(&new.image()[next..]).position(|(old, new)| old != new) {
        next += further + 1;
        let Some(variable) = new.symbols().value_at(next as u32 - 1) else { continue };
        next = (variable.offset + variable.size()) as usize;
        let [before, after] = [&carried[..], new.image()].map(|image| variable.format(|slot| slot.read(image)));
        if before != after {
            lines.push(format!("kept       {} : its new initial value `{after}` is not applied", variable.path));
        }
        if lines.len() == MOST_NAMED {
            break;
        }
    }
    lines
}

/// An input that loses its point looks as alive as before.
pub(super) fn unwired(old: &Project, new: &Project) -> Vec<String> {
    let inputs = |project: &Project| -> BTreeSet<String> {
        project.devices.iter().flat_map(|device| &device.inputs).map(|input| input.point.name.clone()).collect()
    };
    let (before, after) = (inputs(old), inputs(new));
    let is_left = |path: &&String| new.program.symbols().find(path).is_ok_and(|own| new.feeder(&own).is_none());
    let line = |path| format!("unwired    {path} : no device gives it a value now, so it keeps its last");
    before.difference(&after).filter(is_left).take(MOST_NAMED).map(line).collect()
}
