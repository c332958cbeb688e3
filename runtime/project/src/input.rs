//! The input file of a simulation: a table of values to write before given scans.

use std::path::Path;

use stile_ir::{Fault, Role, Slot, Variable};
use stile_scan::Simulation;
use stile_syntax::{Code, Diagnostic, Span};

use crate::sheet::{Cell, rows, with_decimal_point};
use crate::{Project, Report, files};

/// How many bad cells are reported.
const MOST_MISTAKES: usize = 20;

/// What to write, and when.
#[derive(Default)]
pub struct Script {
    /// Whether a row's moment is in nanoseconds, or the number of a scan.
    by_time: bool,
    /// In the order of their moments.
    writes: Vec<Write>,
    done: usize,
}

struct Write {
    moment: i64,
    slot: Slot,
    value: u64,
    in_model: bool,
}

impl Script {
    pub fn load(path: &Path, project: &Project, report: &mut Report) -> Option<Self> {
        let file = files::read(path, report)?.add_to(report);
        let (delimiter, rows) = rows(file, report)?;
        let Some((header, rows)) = rows.split_first() else {
            let advice = "start it with a row such as `scan,Start,Pressure`";
            report.add(Diagnostic::new(Code::BadInput, Span::new(file, 0..0), "the input file is empty", advice));
            return None;
        };
        let column_of = |name: &str| header.iter().position(|cell| cell.text.eq_ignore_ascii_case(name));
        let (scan, time) = (column_of("scan"), column_of("time_ms"));
        let Some(when) = scan.or(time) else {
            let advice = "the first row names the columns, as in `scan,Start,Pressure`; remove anything above it";
            report.add(Diagnostic::new(
                Code::BadInput,
                header[0].span,
                "there is no `scan` or `time_ms` column",
                advice,
            ));
            return None;
        };
        let is_variable = |at: usize| Some(at) != scan && Some(at) != time && !header[at].text.is_empty();
        let columns: Vec<Option<Variable>> = (0..header.len())
            .map(|at| is_variable(at).then(|| column(&header[at], project, report)).flatten())
            .collect();
        if report.has_errors() {
            return None;
        }

        let mut script = Self { by_time: scan.is_none(), ..Self::default() };
        let mut mistakes = Vec::new();
        for row in rows {
            let moment =
                script.moment(row.get(when).unwrap_or(&row[0]), delimiter).map_err(|mistake| mistakes.push(mistake));
            for (at, cell) in row
                .iter()
                .enumerate()
                .filter(|(at, cell)| !cell.text.is_empty() && Some(*at) != scan && Some(*at) != time)
            {
                let Some(Some(variable)) = columns.get(at) else {
                    let advice = "name its column in the first row; a decimal comma needs `;` between the cells";
                    mistakes.push(Diagnostic::new(
                        Code::BadInput,
                        cell.span,
                        format!("`{}` is under no variable", cell.text),
                        advice,
                    ));
                    continue;
                };
                let is_number = variable.value().is_some_and(|(_, ty)| !ty.is_character());
                let text = if is_number { with_decimal_point(&cell.text, delimiter) } else { cell.exact.clone() };
                match (project.program.symbols().literal(variable, &text), moment) {
                    (Ok(values), Ok(moment)) => {
                        let in_model = variable.role == Role::Model;
                        script.writes.extend(values.into_iter().map(|(slot, value)| Write {
                            moment,
                            slot,
                            value,
                            in_model,
                        }));
                    }
                    (Ok(_), Err(())) => {}
                    (Err(advice), _) => {
                        let message = format!(
                            "`{}` is not a value for `{}`, which is {}",
                            cell.text,
                            header[at].text,
                            variable.type_name()
                        );
                        mistakes.push(Diagnostic::new(Code::BadInput, cell.span, message, advice));
                    }
                }
            }
            if mistakes.len() >= MOST_MISTAKES {
                break;
            }
        }
        mistakes.into_iter().for_each(|mistake| report.add(mistake));
        script.writes.sort_by_key(|write| write.moment);
        (!report.has_errors()).then_some(script)
    }

    fn moment(&self, cell: &Cell, delimiter: u8) -> Result<i64, Diagnostic> {
        let number = with_decimal_point(&cell.text, delimiter).parse::<f64>().ok();
        let (moment, advice) = match self.by_time {
            true => (
                number.filter(|&time| time >= 0.0).map(|time| (time * 1e6).round()),
                "write the milliseconds since the first scan",
            ),
            false => (
                number.filter(|&scan| scan >= 1.0 && scan.fract() == 0.0),
                "write the number of a scan; the first is 1",
            ),
        };
        let message = || format!("`{}` does not say when this row is to be written", cell.text);
        moment.map(|moment| moment as i64).ok_or_else(|| Diagnostic::new(Code::BadInput, cell.span, message(), advice))
    }

    /// Writes what is due, and runs the scan with this number, from 1.
    #[inline]
    pub fn step(&mut self, simulation: &mut Simulation<'_>, scan: u64) -> Result<(), Fault> {
        let now = if self.by_time { simulation.next_scan() } else { scan as i64 };
        let waiting = &self.writes[self.done..];
        let due = &waiting[..waiting.iter().take_while(|write| write.moment <= now).count()];
        self.done += due.len();
        due.iter().for_each(|write| write.slot.write(simulation.arena(), write.value));
        // The plant model sees the values too, but in this scan it does not get to overrule them.
        simulation.step(|arena| {
            due.iter().filter(|write| !write.in_model).for_each(|write| write.slot.write(arena, write.value))
        })
    }
}

fn column(name: &Cell, project: &Project, report: &mut Report) -> Option<Variable> {
    let (code, message, advice) = match project.program.symbols().find(&name.text) {
        Ok(variable) if variable.constant => {
            (Code::BadInput, format!("`{}` is a constant", name.text), "name a variable".to_owned())
        }
        Ok(variable) if variable.is_single() => return Some(variable),
        Ok(variable) => {
            let message = format!("`{}` is {}, not a single value", name.text, variable.type_name());
            (Code::BadInput, message, "give each field or element a column of its own".to_owned())
        }
        Err(bad) => (Code::UnknownVariable, bad.problem, bad.advice.text),
    };
    report.add(Diagnostic::new(code, name.span, message, advice));
    None
}
