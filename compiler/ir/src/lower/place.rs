//! Where variables and their parts are, and how they are read and written.

use stile_sema::typed::{self, Place, PlaceKind, TextOp};
use stile_sema::{Storage, Type, TypeId, VarId};
use stile_syntax::Span;

use super::builder::Builder;
use super::text::packed;
use crate::arena::{FIRST_FREE, LIMIT, is_of_test};
use crate::code::{Address, Expr, Index, Stmt, Temp};
use crate::fault::Cause;
use crate::image::members;
use crate::{BinaryOp, Routine, Scalar};

/// A place whose indices have been worked out and checked. It stays the same whatever runs afterwards.
#[derive(Clone, Debug)]
pub(super) enum Location {
    Register(Temp),
    Memory(Address),
    /// A BOOL that may have been written as something else. Any byte but 0 counts as TRUE.
    Byte(Address),
    /// Some bits of an integer of the type `whole`, from the bit `lowest` up.
    Bits {
        of: Box<Location>,
        whole: Scalar,
        lowest: u32,
    },
    /// A caller's string, which brings its own capacity.
    Text(Expr),
}

/// A place on the way to another. Behind a pointer, only what is accessed in the end is checked.
enum Reached {
    Checked(Location),
    /// `offset` is an `i64`, and `span` is that of the pointer.
    Beyond {
        pointer: Expr,
        offset: Expr,
        span: Span,
    },
}

impl Location {
    pub fn read(&self, ty: Scalar) -> Expr {
        match self {
            Self::Register(temp) => Expr::temp(ty, *temp),
            Self::Memory(address) => Expr::load(ty, address.clone()),
            Self::Byte(address) => {
                Expr::load(Scalar::U8, address.clone()).binary(BinaryOp::Ne, Expr::number(Scalar::U8, 0))
            }
            Self::Text(packed) => packed.clone(),
            Self::Bits { of, whole, lowest } => {
                let shifted = of.read(*whole).binary(BinaryOp::Shr, Expr::number(Scalar::U32, (*lowest).into()));
                shifted.and(Expr::number(*whole, ty.range().1)).convert(ty)
            }
        }
    }

    /// This location of a value of the type `ty`, as it must be accessed if it `is_exposed`.
    fn guarded(self, ty: Option<Scalar>, is_exposed: impl FnOnce() -> bool) -> Self {
        match self {
            Self::Memory(address) if ty == Some(Scalar::Bool) && is_exposed() => Self::Byte(address),
            other => other,
        }
    }

    /// The address of an array, a structure, an instance or an aliased variable, all of which are in memory.
    pub fn address(&self) -> Address {
        match self {
            Self::Memory(address) | Self::Byte(address) => address.clone(),
            Self::Text(packed) => Address::held_by(packed.clone().convert(Scalar::U32)),
            Self::Register(_) | Self::Bits { .. } => Address::default(),
        }
    }
}

impl Reached {
    /// So many bytes further on. `most` is the greatest that `bytes`, a `u32`, can be.
    fn further(self, builder: &mut Builder<'_, '_>, bytes: Expr, most: u32) -> Self {
        match self {
            Self::Beyond { pointer, offset, span } => Self::Beyond {
                pointer,
                offset: builder.pin(offset.binary(BinaryOp::Add, bytes.convert(Scalar::I64))),
                span,
            },
            Self::Checked(location) if let Some(known) = bytes.as_constant().filter(|&known| known <= most.into()) => {
                Self::Checked(Location::Memory(location.address().plus(known as u32)))
            }
            Self::Checked(location) => {
                let mut address = location.address();
                let (earlier, earlier_most) =
                    address.index.take().map_or((Expr::number(Scalar::U32, 0), 0), |index| (index.count, index.most));
                let count = builder.pin(earlier.binary(BinaryOp::Add, bytes));
                address.index = Some(Box::new(Index { count, first: 0, stride: 1, most: earlier_most + most }));
                Self::Checked(Location::Memory(address))
            }
        }
    }

    fn at(pointer: Expr, span: Span) -> Self {
        Self::Beyond { pointer, offset: Expr::number(Scalar::I64, 0), span }
    }
}

impl Builder<'_, '_> {
    pub fn write(&mut self, location: &Location, value: Expr) {
        match location {
            Location::Register(temp) => self.emit(Stmt::Set(*temp, value)),
            Location::Memory(_) | Location::Text(_) => self.emit(Stmt::Store(location.address(), value)),
            Location::Byte(address) => self.emit(Stmt::Store(address.clone(), value.convert(Scalar::U8))),
            Location::Bits { of, whole, lowest } => {
                let others = of.read(*whole).and(Expr::number(*whole, !(value.ty.range().1 << lowest)));
                let placed = value.convert(*whole).binary(BinaryOp::Shl, Expr::number(Scalar::U32, (*lowest).into()));
                self.write(of, others.or(placed));
            }
        }
    }

    /// Gives a value to a place that the program names. That may be a part of an instance of a block that extends the
    /// place's type, which keeps its tag and its own variables.
    pub fn assign_to(&mut self, place: &Place, location: &Location, value: Expr) {
        let model = self.model;
        let (&Type::Record(record), false) = (model.ty(place.ty), place.is_exact(model)) else {
            return self.assign(location, place.ty, value);
        };
        let first = model[record].tag.map_or(0, |_| Scalar::U32.bytes());
        let ends = members(model, record).map(|(offset, var)| offset + model.layout(model[var].ty).size);
        let (to, from) = (location.address().plus(first), Address::held_by(value).plus(first));
        self.emit(Stmt::Copy { to, from, bytes: ends.fold(first, u32::max) - first });
    }

    /// Writes a value of any type.
    pub fn assign(&mut self, location: &Location, ty: TypeId, value: Expr) {
        if self.model.scalar(ty).is_some() {
            return self.write(location, value);
        }
        self.emit(match self.model.text(ty) {
            Some((wide, _)) => Stmt::Text {
                routine: Routine::new(TextOp::Copy, wide),
                arguments: vec![self.fetch(location, ty), value],
                result: None,
            },
            None => {
                Stmt::Copy { to: location.address(), from: Address::held_by(value), bytes: self.model.layout(ty).size }
            }
        });
        // The value may have come from a block that extends this one.
        if let &Type::Record(record) = self.model.ty(ty)
            && let Some(tag) = self.model[record].tag
        {
            self.emit(Stmt::Store(location.address(), Expr::constant(Scalar::U32, tag.into())));
        }
    }

    /// Reads a value of any type.
    pub fn fetch(&self, location: &Location, ty: TypeId) -> Expr {
        match (self.model.scalar(ty), self.model.text(ty), location) {
            (Some(scalar), ..) => location.read(scalar),
            (_, _, Location::Text(packed)) => packed.clone(),
            (_, Some((_, capacity)), _) => packed(location.address(), capacity),
            _ => location.address().value(),
        }
    }

    pub fn location(&mut self, place: &Place) -> Location {
        let location = match self.reach(place) {
            Reached::Checked(location) => location,
            Reached::Beyond { pointer, offset, span } => {
                // A string ends at its NUL, which may be long before the end of the type that a pointer gives it.
                let size = self.model.text(place.ty).map_or(self.model.layout(place.ty).size, |_| 1);
                Location::Memory(self.follow(pointer, offset, size, span))
            }
        };
        location.guarded(self.model.scalar(place.ty), || self.lowering.exposure.has(self.model, place))
    }

    /// The address of a place, which is not checked until something follows it.
    pub fn address_of(&mut self, place: &Place) -> Expr {
        // Equal literals share their characters, but what a pointer writes must not change the others.
        if let PlaceKind::Value(value) = &place.kind
            && let typed::ExprKind::Text(codes) = &value.kind
        {
            let (literal, name) = (self.value(value), format!("'{}'", String::from_utf16_lossy(codes)));
            let own = Address::at(self.lowering.arena.reserve_pointed(&name, self.model.layout(value.ty), value.span));
            self.assign(&Location::Memory(own.clone()), value.ty, literal);
            return own.value();
        }
        self.mark_pointed(place);
        match self.reach(place) {
            Reached::Checked(location) if matches!(self.model.ty(place.ty), Type::OpenArray { .. }) => {
                location.read(Scalar::U32)
            }
            Reached::Checked(location) => location.address().value(),
            Reached::Beyond { pointer, offset, .. } => pointer.binary(BinaryOp::Add, offset.convert(Scalar::U32)),
        }
    }

    /// The variable or the field that a place is, if it is all of one.
    pub fn variable_at(&self, place: &Place) -> Option<VarId> {
        let (PlaceKind::Var(var) | PlaceKind::Member(_, var)) = place.kind else { return None };
        Some(if let Storage::External(global) = self.model[var].storage { global } else { var })
    }

    /// What lies behind a pointer has been marked already.
    fn mark_pointed(&mut self, place: &Place) {
        let (model, arena, root) = (self.model, &mut self.lowering.arena, place.outwards().last().unwrap_or(place));
        match (&root.kind, model.extent_of(place), model.ty(root.ty)) {
            (PlaceKind::Deref { .. }, ..) => {}
            (&PlaceKind::Var(var), ..) if model[var].by_reference => arena.marks.in_outs_escape = true,
            (_, Some(var), _) => _ = arena.marks.pointed.insert(var),
            (PlaceKind::This { .. }, _, &Type::Record(record)) => _ = arena.marks.pointed_records.insert(record),
            (PlaceKind::Address(address), ..) => {
                let offset = arena.offset_at(address, root.ty, root.span);
                arena.marks.pointed_offsets.insert(offset);
            }
            _ => {}
        }
    }

    /// The address `offset` beyond a pointer, after a check that `size` bytes there are among the variables.
    pub fn follow(&mut self, pointer: Expr, offset: Expr, size: u32, span: Span) -> Address {
        let number = |number: u32| Expr::number(Scalar::I64, number.into());
        let (pointer, has_offset) = (self.pin(pointer), offset.as_constant() != Some(0));
        // Counted from the first variable, so that one unsigned comparison tests both ends.
        let start = pointer.clone().convert(Scalar::I64).binary(BinaryOp::Sub, number(FIRST_FREE));
        let distance = self.pin(start.binary(BinaryOp::Add, offset));
        let limit = Expr::load(LIMIT.scalar, Address::at(LIMIT.offset)).convert(Scalar::I64);
        let starts = limit.binary(BinaryOp::Sub, number(FIRST_FREE + size - 1)).binary(BinaryOp::Max, number(0));
        let is_within = distance.clone().convert(Scalar::U64).binary(BinaryOp::Lt, starts.convert(Scalar::U64));
        let is_not_null = if has_offset {
            pointer.clone().binary(BinaryOp::Ne, Expr::number(Scalar::U32, 0))
        } else {
            Expr::bool(true)
        };
        let evidence = vec![pointer, distance.clone().binary(BinaryOp::Add, number(FIRST_FREE))];
        self.check(is_within.and(is_not_null), span, Cause::Pointer { pointer: span }, evidence);
        Address::held_by(distance.convert(Scalar::U32)).plus(FIRST_FREE)
    }

    fn reach(&mut self, place: &Place) -> Reached {
        Reached::Checked(match &place.kind {
            PlaceKind::Var(var) if self.model[*var].by_reference && !self.locals.contains_key(var) => {
                self.kept_in_out(*var, place.span)
            }
            PlaceKind::Var(var) => self.variable_location(*var),
            PlaceKind::This { .. } => Location::Memory(self.this.clone()),
            PlaceKind::Address(address) => {
                Location::Memory(Address::at(self.lowering.arena.offset_at(address, place.ty, place.span)))
            }
            PlaceKind::Member(base, var) => {
                if self.model[*var].wire.is_some() {
                    let base = self.location(base).address();
                    return Reached::Checked(self.member_location(base, *var));
                }
                let base = self.reach(base);
                let Storage::Member { offset } = self.model[*var].storage else {
                    return Reached::Checked(self.variable_location(*var));
                };
                return base.further(self, Expr::number(Scalar::U32, offset.into()), offset);
            }
            PlaceKind::Index(base, indices) => return self.element(base, indices),
            PlaceKind::Deref { pointer, .. } => {
                let address = self.value(pointer);
                return Reached::at(self.pin(address), pointer.span);
            }
            PlaceKind::Bits(base, lowest) => {
                Location::Bits { of: Box::new(self.location(base)), whole: self.scalar(base.ty), lowest: *lowest }
            }
            PlaceKind::Value(expr) => {
                let value = self.value(expr);
                if self.model.scalar(expr.ty).is_none() {
                    let value = self.pin(value);
                    return Reached::Checked(self.referred(value));
                }
                let temp = self.function.new_temp(value.ty);
                self.emit(Stmt::Set(temp, value));
                Location::Register(temp)
            }
        })
    }

    /// The location that an in-out, or a value that travels as its address, stands for.
    pub fn referred(&self, value: Expr) -> Location {
        if value.ty == Scalar::U64 { Location::Text(value) } else { Location::Memory(Address::held_by(value)) }
    }

    /// An in-out whose address is in the instance, where a pointer may have changed it, or no call may have put it yet.
    fn kept_in_out(&mut self, var: VarId, span: Span) -> Location {
        let ty = self.model[var].ty;
        let kept = self.member_location(self.this.clone(), var).read(self.reference_scalar(ty));
        let kept = self.pin(kept);
        let size = self.model.text(ty).map_or(self.model.layout(ty).size, |_| 1);
        let address = self.follow(kept.clone().convert(Scalar::U32), Expr::number(Scalar::I64, 0), size, span);
        if kept.ty == Scalar::U64 { Location::Text(kept) } else { Location::Memory(address) }
    }

    /// How an in-out of this type is passed.
    pub fn reference_scalar(&self, ty: TypeId) -> Scalar {
        if self.model.text(ty).is_some() { Scalar::U64 } else { Scalar::U32 }
    }

    /// A global, or a variable of the block being lowered.
    pub fn variable_location(&mut self, var: VarId) -> Location {
        match self.locals.get(&var) {
            Some(location) => location.clone(),
            None => self.member_location(self.this.clone(), var),
        }
    }

    /// A variable of the record at `base`, or of a function, which has no instance.
    pub fn member_location(&mut self, base: Address, var: VarId) -> Location {
        let ty = self.model.scalar(self.model[var].ty).filter(|_| !self.model[var].by_reference);
        self.wired_location(base, var).guarded(ty, || self.lowering.exposure.has_var(self.model, var))
    }

    fn wired_location(&mut self, base: Address, var: VarId) -> Location {
        let own = self.own_location(base.clone(), var);
        let Some(wire) = self.model[var].wire else { return own };
        let (wire, null) = (self.own_location(base, wire).read(Scalar::U32), Expr::number(Scalar::U32, 0));
        let address = wire.clone().binary(BinaryOp::Ne, null).select(wire, own.address().value());
        let (size, span) = (self.model.layout(self.model[var].ty).size, self.model[var].span);
        Location::Memory(self.follow(address, Expr::number(Scalar::I64, 0), size, span))
    }

    /// Where the variable is unless VAR_CONFIG gives it an address.
    pub fn own_location(&mut self, base: Address, var: VarId) -> Location {
        Location::Memory(match self.model[var].storage {
            Storage::Member { offset } if !is_of_test(self.model, var) => base.plus(offset),
            _ => Address::at(self.lowering.arena.offset_of(var)),
        })
    }

    fn element(&mut self, array: &Place, indices: &[typed::Expr]) -> Reached {
        let model = self.model;
        let bounds = match model.ty(array.ty) {
            Type::Array { bounds, .. } => bounds,
            Type::OpenArray { element, .. } => {
                let description = self.location(array).address();
                let field = |offset: u32, ty| Expr::load(ty, description.clone().plus(offset));
                let dimensions = (0..indices.len() as u32)
                    .map(|nth| (field(4 + 8 * nth, Scalar::I32), field(8 + 8 * nth, Scalar::U32)));
                return self.open_element(
                    field(0, Scalar::U32),
                    dimensions.collect(),
                    indices,
                    model.layout(*element).size,
                    array.span,
                );
            }
            _ => {
                let text = self.location(array);
                let text = self.fetch(&text, array.ty);
                let capacity = text.clone().binary(BinaryOp::Shr, Expr::number(Scalar::U32, 32)).convert(Scalar::U32);
                let unit = model.layout(array.ty).align;
                return self.open_element(
                    text.convert(Scalar::U32),
                    vec![(Expr::number(Scalar::I32, 1), capacity)],
                    indices,
                    unit,
                    array.span,
                );
            }
        };
        let (mut reached, mut stride) = (self.reach(array), model.layout(array.ty).size);
        for (index, &(low, high)) in indices.iter().zip(bounds) {
            let last = (high - low) as u32;
            stride /= last + 1;
            let (nth, ty) = match array.kind {
                PlaceKind::Deref { raw: true, .. } => {
                    (self.wide_index(index).1.binary(BinaryOp::Sub, Expr::number(Scalar::I64, low.into())), Scalar::I64)
                }
                _ => (self.checked_index(index, (low, high), Some(array.span)), Scalar::U32),
            };
            reached = reached.further(self, nth.binary(BinaryOp::Mul, Expr::number(ty, stride.into())), last * stride);
        }
        reached
    }

    /// An element of an array whose dimensions, each a first index and a length, are known only at run time.
    fn open_element(
        &mut self,
        first: Expr,
        dimensions: Vec<(Expr, Expr)>,
        indices: &[typed::Expr],
        size: u32,
        array: Span,
    ) -> Reached {
        let (pointer, mut nth) = (self.pin(first), Expr::number(Scalar::U32, 0));
        for (index, (low, length)) in indices.iter().zip(dimensions) {
            let (value, wide) = self.wide_index(index);
            let (low, length) = (self.pin(low), self.pin(length));
            let above = self.pin(wide.binary(BinaryOp::Sub, low.clone().convert(Scalar::I64)).convert(Scalar::U64));
            let holds = above.clone().binary(BinaryOp::Lt, length.clone().convert(Scalar::U64));
            self.check(holds, index.span, Cause::OpenIndex { ty: value.ty, array }, vec![value, low, length.clone()]);
            nth = self.pin(nth.binary(BinaryOp::Mul, length).binary(BinaryOp::Add, above.convert(Scalar::U32)));
        }
        Reached::Beyond {
            pointer,
            offset: nth.convert(Scalar::I64).binary(BinaryOp::Mul, Expr::number(Scalar::I64, size.into())),
            span: array,
        }
    }

    /// An index, and the same as an `i64` that is far enough from its limits to calculate with.
    fn wide_index(&mut self, index: &typed::Expr) -> (Expr, Expr) {
        let value = self.value(index);
        let value = self.pin(value);
        let far = |sign: i128| Expr::number(value.ty, sign << 32);
        let near = match value.ty {
            Scalar::I64 => value.clone().binary(BinaryOp::Min, far(1)).binary(BinaryOp::Max, far(-1)),
            Scalar::U64 => value.clone().binary(BinaryOp::Min, far(1)),
            _ => value.clone(),
        };
        (value, near.convert(Scalar::I64))
    }

    /// How far `index` is above the lower bound, as a `u32`, after a check that it is within the bounds.
    pub fn checked_index(&mut self, index: &typed::Expr, bounds: (i64, i64), array: Option<Span>) -> Expr {
        let (low, high) = bounds;
        let value = self.value(index);
        let value = self.pin(value);
        // One unsigned comparison tests both bounds, if the subtraction can't wrap a bad index into the range.
        let wide = match value.ty {
            Scalar::U64 => value.clone().binary(BinaryOp::Min, Expr::number(Scalar::U64, i64::MAX.into())),
            Scalar::U32 if low < 0 => value.clone().convert(Scalar::U64),
            Scalar::I64 => value.clone().convert(Scalar::U64),
            _ => value.clone().convert(Scalar::U32),
        };
        let ty = wide.ty;
        let nth = self.pin(wide.binary(BinaryOp::Sub, Expr::number(ty, low.into())));
        let holds = nth.clone().binary(BinaryOp::Le, Expr::number(ty, (high - low).into()));
        self.check(holds, index.span, Cause::Index { ty: value.ty, array, bounds }, vec![value]);
        nth.convert(Scalar::U32)
    }
}
