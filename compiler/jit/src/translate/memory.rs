//! Loads and stores, and the addresses that they use.

use std::collections::VecDeque;
use std::ops::Range;

use cranelift_codegen::ir::{InstBuilder, InstructionData, MemFlagsData, Value, types};
use rustc_hash::FxHashMap;
use stile_ir::code::{Address, Expr, ExprKind, Function, Stmt, Temp};
use stile_ir::{Scalar, visit};

use super::windows::Windows;
use super::{Holder, Translator, memory_type, register_type};
use crate::target::Habits;

/// Loads and stores can't trap, since the IR has checked them. They need not be aligned.
pub(super) const IN_ARENA: MemFlagsData = MemFlagsData::new().with_notrap();

/// Up to this many bytes are copied or cleared in line.
const MOST_INLINE_BYTES: u32 = 64;
/// How many stores may still be on their way to the cache.
const MOST_PENDING: usize = 48;
/// A lighter function may be run again while its own stores are still pending.
const LEAST_WIDE_WEIGHT: usize = 300;

pub(super) struct Memory {
    /// For the temps that addresses start from: the arena's address plus theirs. Each is good until its list ends.
    pointers: Vec<(Temp, Value)>,
    /// For each temp, whether an address starts from it, and whether it is an index or is copied to one.
    is_base: Vec<bool>,
    pub is_counter: Vec<bool>,
    wholes: FxHashMap<Value, Value>,
    pub windows: Windows,
    /// The bytes that the latest stores have written.
    pending: VecDeque<Range<u32>>,
    is_wide: bool,
    /// How many loops enclose the code at hand.
    pub loops: u32,
}

/// The temp that an expression copies or converts.
fn source(expr: &Expr) -> Option<Temp> {
    match &expr.kind {
        ExprKind::Temp(temp) => Some(*temp),
        ExprKind::Convert(operand) => source(operand),
        _ => None,
    }
}

fn roles(function: &Function) -> (Vec<bool>, Vec<bool>) {
    let (mut is_base, mut is_counter) = (vec![false; function.temps.len()], vec![false; function.temps.len()]);
    let mut copies = Vec::new();
    visit::statements(&function.body, &mut |stmt| {
        visit::all_addresses(stmt, &mut |address| {
            if let Some(ExprKind::Temp(base)) = address.base.as_ref().map(|base| &base.kind) {
                is_base[base.index()] = true;
            }
            if let Some(count) = address.index.as_ref().and_then(|index| source(&index.count)) {
                is_counter[count.index()] = true;
            }
        });
        if let Stmt::Set(to, value) = stmt {
            copies.extend(source(value).map(|from| (*to, from)));
        }
    });
    copies.into_iter().rev().for_each(|(to, from)| is_counter[from.index()] |= is_counter[to.index()]);
    (is_base, is_counter)
}

impl Memory {
    pub fn new(function: &Function, habits: Habits) -> Self {
        let is_long = visit::weight(&function.body) >= LEAST_WIDE_WEIGHT;
        let (is_base, is_counter) = roles(function);
        Self {
            pointers: Vec::new(),
            is_base,
            is_counter,
            wholes: FxHashMap::default(),
            windows: Windows::new(habits.short_offsets.filter(|_| is_long)),
            pending: VecDeque::new(),
            is_wide: habits.has_memory_operands && is_long,
            loops: 0,
        }
    }

    /// Called where a list of statements starts. What is worked out in it can't be used after [`Self::release`].
    pub fn mark(&mut self) -> usize {
        self.windows.depth += 1;
        self.pointers.len()
    }

    pub fn release(&mut self, mark: usize) {
        self.windows.leave();
        self.pointers.truncate(mark);
    }

    pub fn reads_wide(&self) -> bool {
        self.is_wide && self.loops == 0
    }

    /// Whether a BOOL is best read with the three bytes after it. That stalls if a store to one of them is pending.
    pub fn can_read_wide(&self, address: &Address) -> bool {
        let is_settled = |at: u32| !self.pending.iter().any(|bytes| bytes.start < at + 4 && at < bytes.end);
        self.reads_wide() && address.fixed().is_some_and(is_settled)
    }
}

impl Translator<'_> {
    /// Works out the address that a temp stands for where it is set, which may be outside the loop that uses it.
    pub(super) fn prepare_base(&mut self, temp: Temp) {
        if self.memory.is_base[temp.index()] {
            self.pointer(&Expr::temp(Scalar::U32, temp));
        }
    }

    /// The 32 bits of a value that has no more, noted so that [`Self::as_distance`] finds the whole again.
    pub(super) fn low_half(&mut self, wide: Value) -> Value {
        let low = self.b.ins().ireduce(types::I32, wide);
        self.memory.wholes.insert(low, wide);
        low
    }

    /// A value of 32 bits as 64, with no sign.
    pub(super) fn as_distance(&mut self, value: Value) -> Value {
        let dfg = &self.b.func.dfg;
        match (self.memory.wholes.get(&value), dfg.value_def(value).inst().map(|inst| dfg.insts[inst])) {
            (Some(&whole), _) => whole,
            (_, Some(InstructionData::UnaryImm { imm, .. })) => {
                self.b.ins().iconst(types::I64, i64::from(imm.bits() as u32))
            }
            _ => self.b.ins().uextend(types::I64, value),
        }
    }

    pub(super) fn load(&mut self, address: &Address, ty: Scalar) -> Value {
        let (base, offset) = self.address(address);
        let ins = self.b.ins();
        let value = match ty {
            Scalar::Bool | Scalar::U8 => ins.uload8(types::I32, IN_ARENA, base, offset),
            Scalar::I8 => ins.sload8(types::I32, IN_ARENA, base, offset),
            Scalar::U16 => ins.uload16(types::I32, IN_ARENA, base, offset),
            Scalar::I16 => ins.sload16(types::I32, IN_ARENA, base, offset),
            _ => ins.load(memory_type(ty), IN_ARENA, base, offset),
        };
        self.narrowed(value, register_type(ty))
    }

    pub(super) fn store(&mut self, to: &Address, value: &Expr) {
        let (base, offset) = self.address(to);
        let unsigned = value.ty.unsigned();
        let stored = match value.as_constant() {
            Some(bits) => self.b.ins().iconst(memory_type(unsigned), unsigned.wrap(bits) as i64),
            None => {
                let loose = self.loose(value).value;
                self.narrowed(loose, memory_type(value.ty))
            }
        };
        self.b.ins().store(IN_ARENA, stored, base, offset);
        if self.memory.is_wide && to.base.is_none() {
            let pending = &mut self.memory.pending;
            pending.truncate(MOST_PENDING);
            pending
                .push_front(to.offset..to.offset + to.index.as_ref().map_or(0, |index| index.most) + unsigned.bytes());
        }
    }

    /// Copies bytes, or with no source clears them.
    pub(super) fn fill(&mut self, to: &Address, from: Option<&Address>, bytes: u32) {
        let (to, from) = (self.address(to), from.map(|from| self.address(from)));
        if bytes > MOST_INLINE_BYTES {
            let mut whole = |(base, offset): (Value, i32)| self.b.ins().iadd_imm_s(base, i64::from(offset));
            let (to, from) = (whole(to), from.map(whole));
            let (size, target) = (self.b.ins().iconst(types::I64, i64::from(bytes)), self.setting.target);
            match from {
                Some(from) => self.b.call_memmove(target, to, from, size),
                None => {
                    let zero = self.b.ins().iconst(types::I8, 0);
                    self.b.call_memset(target, to, zero, size);
                }
            }
            return;
        }
        // All is read before any is written, since the two may overlap.
        let mut pieces = Vec::new();
        let mut done = 0;
        for ty in [types::I64, types::I32, types::I16, types::I8] {
            while bytes - done >= ty.bytes() {
                let piece = match from {
                    Some((base, offset)) => self.b.ins().load(ty, IN_ARENA, base, offset + done as i32),
                    None => self.b.ins().iconst(ty, 0),
                };
                pieces.push((done as i32, piece));
                done += ty.bytes();
            }
        }
        for (at, piece) in pieces {
            self.b.ins().store(IN_ARENA, piece, to.0, to.1 + at);
        }
    }

    fn address(&mut self, address: &Address) -> (Value, i32) {
        let offset = address.offset as i32;
        let (start, offset) = match &address.base {
            Some(base) => (self.pointer(base), offset),
            None => self.memory.windows.reach(address.offset).unwrap_or((self.arena, offset)),
        };
        let Some(index) = &address.index else { return (start, offset) };
        let count = self.value(&index.count);
        let mut distance = self.as_distance(count);
        if index.stride > 1 {
            distance = match index.stride.is_power_of_two() {
                true => self.b.ins().ishl_imm_u(distance, i64::from(index.stride.ilog2())),
                false => self.b.ins().imul_imm_u(distance, i64::from(index.stride)),
            };
        }
        (self.b.ins().iadd(start, distance), offset - (index.first * index.stride) as i32)
    }

    fn pointer(&mut self, base: &Expr) -> Value {
        let temp = match base.kind {
            ExprKind::Temp(temp) if matches!(self.temps[temp.index()], Holder::Value(_)) => Some(temp),
            _ => None,
        };
        if let Some(&(_, known)) = self.memory.pointers.iter().find(|&&(own, _)| Some(own) == temp) {
            return known;
        }
        let offset = self.value(base);
        let offset = self.as_distance(offset);
        let pointer = self.b.ins().iadd(self.arena, offset);
        self.memory.pointers.extend(temp.map(|temp| (temp, pointer)));
        pointer
    }
}
