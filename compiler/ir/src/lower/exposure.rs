//! Which BOOLs may hold another byte than 0 or 1, because a pointer or a union can write them as something else.
//!
//! Those are accessed as bytes, and compared with 0. All others are taken as they are, which keeps rungs short.

use rustc_hash::FxHashSet;
use stile_sema::typed::{Place, PlaceKind};
use stile_sema::{Model, Storage, Type, TypeId, VarId};

use crate::Scalar;

#[derive(Default)]
pub(super) struct Exposure {
    vars: FxHashSet<VarId>,
    /// Arrays and records, which take their bytes along when they are copied.
    types: FxHashSet<TypeId>,
}

impl Exposure {
    pub fn of(model: &Model) -> Self {
        let (mut exposure, has_pointers) = (Self::default(), model.has_pointers());
        for (id, var) in model.vars() {
            let is_in_union = var.owner.is_some_and(|owner| model[owner].is_union);
            if is_in_union || has_pointers && var.aliased {
                exposure.add(model, id);
            }
        }
        // Any of them may be passed for an in-out.
        let is_any =
            exposure.vars.iter().any(|&var| model.scalar(model.innermost(model[var].ty)) == Some(Scalar::Bool));
        exposure.vars.extend(model.vars().filter(|(_, var)| is_any && var.by_reference).map(|(id, _)| id));
        exposure
    }

    fn add(&mut self, model: &Model, var: VarId) {
        self.vars.insert(var);
        if let Storage::External(global) = model[var].storage {
            self.vars.insert(global);
        }
        let mut ty = model[var].ty;
        while model.scalar(ty).is_none() && self.types.insert(ty) {
            match *model.ty(ty) {
                Type::Array { element, .. } => ty = element,
                Type::Record(record) => model.members(record).for_each(|(member, _)| self.add(model, member)),
                _ => {}
            }
        }
    }

    pub fn has_var(&self, model: &Model, var: VarId) -> bool {
        self.vars.contains(&var)
            || matches!(model[var].storage, Storage::External(global) if self.vars.contains(&global))
    }

    pub fn has(&self, model: &Model, place: &Place) -> bool {
        let is_exposed = |part: &Place| match part.kind {
            PlaceKind::Var(var) | PlaceKind::Member(_, var) if self.has_var(model, var) => true,
            PlaceKind::Deref { .. } => true,
            _ => self.types.contains(&part.ty),
        };
        !matches!(place.kind, PlaceKind::Bits(..)) && place.outwards().any(is_exposed)
    }
}
