//! Reading and setting variables between two scans.

use std::collections::HashMap;
use std::time::Duration;

use stile_ir::{Slot, Variable};
use stile_project::{Project, Report};
use stile_scan::{Engine, State};
use stile_syntax::Code;

use super::{PATIENCE, Runtime};
use crate::{Answer, Refusal, Reply};

/// A value that an operator has given for a variable.
pub(super) struct Assignment {
    pub variable: Variable,
    pub values: Vec<(Slot, u64)>,
    /// As it would be printed.
    pub text: String,
}

impl Assignment {
    pub fn new(project: &Project, path: &str, text: &str) -> Result<Self, Refusal> {
        let variable = find(project, path)?;
        if variable.constant {
            return Err(Refusal::of_request(
                format!("`{path}` is a constant"),
                "change it in the source, and load that",
            ));
        } else if !variable.is_single() {
            let message = format!("`{path}` is {}, not a single value", variable.type_name());
            return Err(Refusal::new(Code::UnknownVariable, message, "name one of its fields or elements"));
        }
        let values = project.program.symbols().literal(&variable, text).map_err(|advice| {
            Refusal::new(
                Code::BadInput,
                format!("`{text}` is not a value for `{path}`, which is {}", variable.type_name()),
                advice,
            )
        })?;
        Ok(Self { text: variable.format_as(&values), variable, values })
    }
}

pub(super) fn find(project: &Project, path: &str) -> Result<Variable, Refusal> {
    project
        .program
        .symbols()
        .find(path)
        .map_err(|bad| Refusal::new(Code::UnknownVariable, bad.problem, bad.advice.text))
}

impl Runtime {
    pub(super) async fn get(&self, paths: &[String]) -> Result<Vec<(String, String)>, Refusal> {
        let (current, mut report) = (self.current.read().await, Report::default());
        let project = &current.version.project;
        let variables = project.columns(paths, &mut report);
        if report.has_errors() {
            return Err(Refusal(report.take_text().0));
        }
        let (values, _) = self.read(project, &Vec::from_iter(&variables), Vec::new(), PATIENCE).await?;
        Ok(variables.iter().map(|variable| (variable.path.clone(), variable.format(|slot| values[&slot]))).collect())
    }

    /// The label and the text of each value of the live status. There are none while a scan takes long.
    pub async fn shown(&self) -> Vec<(String, String)> {
        let Ok(current) = self.current.try_read() else { return Vec::new() };
        let project = &current.version.project;
        let variables: Vec<_> = project.shown.iter().map(|shown| &shown.variable).collect();
        let read = self.read(project, &variables, Vec::new(), Duration::from_millis(200));
        let Ok((values, _)) = read.await else { return Vec::new() };
        project.shown.iter().map(|shown| (shown.label.clone(), shown.format(|slot| values[&slot]))).collect()
    }

    /// The values of the variables and of some `other` slots, and the state then. Outside RUN an output reads as its safe
    /// value, so that it does not seem to be on.
    pub(super) async fn read(
        &self,
        project: &Project,
        variables: &[&Variable],
        mut others: Vec<Slot>,
        patience: Duration,
    ) -> Result<(HashMap<Slot, u64>, State), Refusal> {
        others.extend(variables.iter().flat_map(|variable| variable.slots()));
        others.sort_unstable_by_key(|slot| slot.offset);
        others.dedup();
        let slots: Vec<(Slot, u64)> = others.into_iter().map(|slot| (slot, 0)).collect();
        let read = |engine: &mut Engine, (slots, state): &mut (Vec<(Slot, u64)>, State)| *state = engine.read(slots);
        let (slots, state) = self.errand_within(patience, (slots, State::Stop), read).await?;
        let mut values: HashMap<Slot, u64> = slots.into_iter().collect();
        if state != State::Run {
            values.extend(variables.iter().filter_map(|variable| project.safe_value(variable)));
        }
        Ok((values, state))
    }

    pub(super) async fn set(&self, path: &str, text: &str, user: &str) -> Reply {
        self.assign(path, text, user).await?;
        Ok(Answer::Done { lines: Vec::new(), warnings: self.save_or_warn().await })
    }

    pub(super) async fn assign(&self, path: &str, text: &str, user: &str) -> Result<(), Refusal> {
        let current = self.current.read().await;
        let project = &current.version.project;
        let Assignment { variable, values, text } = Assignment::new(project, path, text)?;
        if current.forces.iter().any(|force| force.is_at(project, variable.offset)) {
            return Err(Refusal::of_request(
                format!("`{path}` is forced"),
                "force it to another value, or unforce it first",
            ));
        } else if let Some(device) = project.feeder(&variable) {
            let message = format!("`{path}` gets its value from the device `{device}` before each scan");
            return Err(Refusal::of_request(message, "force it instead"));
        }
        let exchange = |engine: &mut Engine, [old, new]: &mut [Vec<(Slot, u64)>; 2]| {
            engine.read(old);
            engine.write(new);
        };
        let [old, _] = self.errand([values.clone(), values], exchange).await?;
        self.act(user, &format!("set {} to `{text}`, from `{}`", variable.path, variable.format_as(&old)));
        Ok(())
    }
}
