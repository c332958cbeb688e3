//! Two coils on one variable: the later undoes the earlier on every scan.
//!
//! ```text
//! RUNG NO(Auto) COIL(Motor) END_RUNG
//! RUNG NO(Jog)  COIL(Motor) END_RUNG
//! ```

use rustc_hash::FxHashMap;

use stile_syntax::literal::Address;
use stile_syntax::{Code, Diagnostic, Span};

use crate::typed::{Coil, ElementKind, Place, PlaceKind, walk};
use crate::{Model, Role, Storage, VarId};

#[derive(PartialEq, Eq, Hash)]
enum Step {
    Var(VarId),
    Address(Address),
    Number(i128),
}

pub(super) fn check(model: &Model, diagnostics: &mut Vec<Diagnostic>) {
    let mut first_coils: FxHashMap<(Role, Vec<Step>), Span> = FxHashMap::default();
    for (_, block) in model.blocks().filter(|(_, block)| block.role != Role::Test) {
        walk(&block.body, &mut |statement| {
            for element in statement.elements() {
                let ElementKind::Coil(Coil::Plain | Coil::Negated, place) = &element.kind else { continue };
                let Some(path) = path(model, place) else { continue };
                let first = *first_coils.entry((block.role, path)).or_insert(element.span);
                if first != element.span {
                    let message = "two coils write one variable, so whichever runs last decides";
                    let advice = "join the rungs with a branch, `[…, …]`, or use SET and RESET";
                    let diagnostic = Diagnostic::new(Code::DoubleCoil, element.span, message, advice);
                    diagnostics.push(diagnostic.also(first, "the other coil"));
                }
            }
        });
    }
}

/// What tells a place from every other, if that is known before the program runs.
fn path(model: &Model, place: &Place) -> Option<Vec<Step>> {
    let own = match &place.kind {
        PlaceKind::Var(var) | PlaceKind::Member(_, var) => match &model[*var].storage {
            Storage::Located(address) => return Some(vec![Step::Address(address.clone())]),
            Storage::External(global) => return path(model, &Place { kind: PlaceKind::Var(*global), ..place.clone() }),
            _ => vec![Step::Var(*var)],
        },
        PlaceKind::Address(address) => vec![Step::Address(address.clone())],
        PlaceKind::Index(_, indices) => {
            indices.iter().map(|index| model.constant_number(index).map(Step::Number)).collect::<Option<_>>()?
        }
        PlaceKind::Bits(_, bit) => vec![Step::Number((*bit).into())],
        PlaceKind::Value(_) | PlaceKind::Deref { .. } | PlaceKind::This { .. } => return None,
    };
    let mut steps = place.parent().map_or(Some(Vec::new()), |parent| path(model, parent))?;
    steps.extend(own);
    Some(steps)
}
