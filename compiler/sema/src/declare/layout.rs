//! The sizes of types, and the offsets of fields. Fields lie in the order declared, each aligned to its own size.

use stile_syntax::{Code, Span, fold_case};

use crate::checker::Checker;
use crate::scalar::Scalar;
use crate::{Layout, MOST_BYTES, Record, RecordId, Storage, Taken, Type, TypeId, VarId};

/// How deep arrays, structures and instances may nest. Later phases recurse over types, and rely on this.
const MOST_NESTING: u32 = 200;

impl Checker<'_> {
    /// The room that a value of `ty` takes. A problem is reported once, at `span`, and the type then takes none.
    pub fn layout(&mut self, ty: TypeId, span: Span) -> Layout {
        if let Some(known) = self.model.layouts[ty.0 as usize] {
            return known;
        }
        if self.sizing.len() > MOST_NESTING as usize {
            self.too_nested(span);
            return Layout::EMPTY;
        }
        if !self.sizing.insert(ty) {
            let message = format!("{} contains itself, so it would have no end", self.name_of(ty));
            self.complain(Code::Circular, span, message, "remove this, or pass it in under VAR_IN_OUT");
            return Layout::EMPTY;
        }
        let (size, inner) = match self.model.ty(ty).clone() {
            Type::Array { bounds, element } => {
                let element = self.layout(element, span);
                let lengths = bounds.iter().map(|(low, high)| (high - low + 1) as u64);
                // Elements of no size still take time to visit, so each counts as a byte.
                (lengths.fold(u64::from(element.size.max(1)), u64::saturating_mul), element)
            }
            Type::Record(record) => self.place_members(record),
            Type::Text { wide, capacity } => {
                let unit = Layout::of(if wide { Scalar::U16 } else { Scalar::U8 });
                (((capacity + 1) * unit.size).into(), unit)
            }
            // The address of the caller's array, and for each dimension its first index and its length.
            Type::OpenArray { dimensions, .. } => (4 + 8 * u64::from(dimensions), Layout::of(Scalar::U32)),
            _ => self.model.scalar(ty).map_or((0, Layout::EMPTY), |scalar| (scalar.bytes().into(), Layout::of(scalar))),
        };
        let mut layout = Layout { size: size as u32, align: inner.align, depth: inner.depth + 1 };
        if size > MOST_BYTES.into() {
            let message =
                format!("{} takes more than the {} MB that a program may use", self.name_of(ty), MOST_BYTES >> 20);
            self.complain(Code::TooLarge, span, message, "make its arrays smaller");
            layout = Layout::EMPTY;
        } else if layout.depth > MOST_NESTING {
            self.too_nested(span);
            layout = Layout::EMPTY;
        }
        self.sizing.remove(&ty);
        self.model.layouts[ty.0 as usize] = Some(layout);
        layout
    }

    /// Refuses arrays of arrays that go too deep, before anything recurses over them.
    pub(super) fn require_shallow(&mut self, ty: TypeId, span: Span) -> bool {
        let shallow = std::iter::successors(Some(ty), |&ty| self.inner_of(ty)).nth(MOST_NESTING as usize).is_none();
        if !shallow {
            self.too_nested(span);
        }
        shallow
    }

    /// The type of an array's elements, or of what a pointer points to.
    pub(super) fn inner_of(&self, ty: TypeId) -> Option<TypeId> {
        match *self.model.ty(ty) {
            Type::Array { element, .. }
            | Type::OpenArray { element, .. }
            | Type::Pointer(element)
            | Type::Reference(element) => Some(element),
            _ => None,
        }
    }

    /// Gives each member its offset. The answer is the record's size, and the greatest alignment and depth in it.
    fn place_members(&mut self, record: RecordId) -> (u64, Layout) {
        let Record { tag, is_union, .. } = self.model[record];
        let mut inner = tag.map_or(Layout::EMPTY, |_| Layout::of(Scalar::U32));
        let (mut size, mut next, mut taken) = (u64::from(inner.size), u64::from(inner.size), Taken::default());
        let mut members = Vec::new();
        for var in self.model[record].members.clone() {
            if !matches!(self.model[var].storage, Storage::Member { .. }) {
                continue;
            }
            let ty = self.var_type(var);
            let member = if self.model[var].by_reference {
                Layout::of(if self.model.text(ty).is_some() { Scalar::U64 } else { Scalar::U32 })
            } else {
                self.layout(ty, self.model[var].span)
            };
            let fits = |&at: &u64| at % u64::from(member.align) == 0 && taken.claim(at..at + u64::from(member.size));
            members.push((var, member, self.pinned(record, var).filter(fits)));
        }
        for (var, member, pinned) in members {
            let free = if is_union { 0 } else { taken.first_fit(next, member.size.into(), member.align.into()) };
            let offset = pinned.unwrap_or(free);
            next = if pinned.is_some() { next } else { free + u64::from(member.size) };
            self.model[var].storage = Storage::Member { offset: offset as u32 };
            size = size.max(offset + u64::from(member.size));
            inner = Layout { size: 0, align: inner.align.max(member.align), depth: inner.depth.max(member.depth) };
        }
        // Even an empty record has an address of its own.
        (size.max(1).next_multiple_of(inner.align.into()), inner)
    }

    /// Where a variable was in the running program, if it must stay there. The order of a structure's fields is a part
    /// of the language, and the blocks of a family share their offsets.
    fn pinned(&self, record: RecordId, var: VarId) -> Option<u64> {
        let Record { name, block, tag, .. } = &self.model[record];
        let pins = self.model.pins().filter(|pins| block.is_some() && tag.is_none() && !pins.members.is_empty())?;
        pins.members.get(&(fold_case(name), fold_case(&self.model[var].name))).map(|&offset| offset.into())
    }

    fn too_nested(&mut self, span: Span) {
        let message = format!("arrays, structures and instances nest more than {MOST_NESTING} deep here");
        self.complain(Code::TooDeep, span, message, "flatten the type");
    }
}
