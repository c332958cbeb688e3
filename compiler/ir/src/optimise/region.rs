//! Which bytes an access may touch, and so which accesses may meet.

use crate::arena::FIRST_FREE;
use crate::code::{Address, Expr, ExprKind, Function, Stmt, Temp};
use crate::visit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Base {
    Arena,
    /// The instance that the function was called for.
    Instance,
    /// An address that has this number in the pass at hand.
    Held(u32),
    /// An address that may differ from one access to the next.
    Unknown,
}

/// Bytes from `start` up to `end`, counted from a base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Region {
    pub base: Base,
    pub start: u32,
    pub end: u32,
}

impl Region {
    pub fn may_overlap(self, other: Self) -> bool {
        if self.base == other.base && self.base != Base::Unknown {
            return self.start < other.end && other.start < self.end;
        }
        // The clock and its kin lie where no address leads.
        let is_system = |region: Self| region.base == Base::Arena && region.end <= FIRST_FREE;
        !is_system(self) && !is_system(other)
    }
}

/// What a function may take for granted about memory.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// Where the variables end.
    pub limit: u32,
    pub instance: Option<(Temp, u32)>,
}

impl Frame {
    pub fn new(function: &Function, limit: u32) -> Self {
        Self { limit, instance: function.instance }
    }

    pub fn region(self, address: &Address, bytes: u32) -> Region {
        let base = match (address.base.as_deref(), self.instance) {
            (None, _) => Base::Arena,
            (Some(base), Some((instance, _))) if base.kind == ExprKind::Temp(instance) => Base::Instance,
            _ => Base::Unknown,
        };
        let reach = address.index.as_ref().map_or(0, |index| index.most);
        Region { base, start: address.offset, end: address.offset.saturating_add(reach).saturating_add(bytes) }
    }

    /// The exact bytes of an access that needs no check, so that it may be made at any point of the function.
    pub fn safe_region(self, address: &Address, bytes: u32) -> Option<Region> {
        let region = self.region(address, bytes);
        let room = match region.base {
            Base::Arena => self.limit,
            Base::Instance => self.instance?.1,
            Base::Held(_) | Base::Unknown => return None,
        };
        (address.index.is_none() && region.end <= room).then_some(region)
    }

    /// What the statement itself writes, if it is a store or the like.
    pub fn target(self, stmt: &Stmt) -> Option<Region> {
        match stmt {
            Stmt::Store(to, value) => Some(self.region(to, value.ty.bytes())),
            Stmt::Copy { to, bytes, .. } | Stmt::Zero { to, bytes } => Some(self.region(to, *bytes)),
            _ => None,
        }
    }

    /// All that `body` may write, or none if that can be anything.
    pub fn written_by(self, body: &[Stmt]) -> Option<Vec<Region>> {
        let (mut regions, mut is_known) = (Vec::new(), true);
        visit::statements(body, &mut |stmt| {
            is_known &= !stmt.runs_other_code();
            regions.extend(self.target(stmt));
        });
        regions.sort_unstable();
        regions.dedup();
        is_known.then_some(regions)
    }

    /// Whether this node, its operands aside, is quick and harmless to work out where the program would not have.
    pub fn can_run_early(self, node: &Expr) -> bool {
        match &node.kind {
            ExprKind::Load(address) => self.safe_region(address, node.ty.bytes()).is_some(),
            _ => !node.is_slow(),
        }
    }
}
