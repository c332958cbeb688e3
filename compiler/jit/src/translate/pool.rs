//! Real constants. No instruction has room for one, so each function has a table of its own beside the code.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{GlobalValueData, InstBuilder, MemFlagsData, Value, types};
use stile_ir::code::{ExprKind, FunctionId, Stmt};
use stile_ir::{Scalar, visit};

use super::{Symbol, Translator, memory_type};

/// A constant that is used this often gets a register, of which there are only so many.
const LEAST_USES: u32 = 4;
const MOST_REGISTERS: usize = 10;

#[derive(Default)]
pub(super) struct Pool {
    address: Option<Value>,
    /// The offset of each constant, and the register that it has.
    constants: BTreeMap<(Scalar, u64), (i32, Option<Value>)>,
}

impl Pool {
    pub fn bytes(&self) -> Vec<u8> {
        self.constants.keys().flat_map(|&(_, bits)| bits.to_le_bytes()).collect()
    }
}

/// Adds up how often each constant is used, where once in a loop is often.
fn count(body: &[Stmt], each: u32, uses: &mut BTreeMap<(Scalar, u64), u32>) {
    for stmt in body {
        visit::all_nodes(stmt, &mut |node| {
            if let (ExprKind::Const(bits @ 1..), true) = (&node.kind, node.ty.is_real()) {
                *uses.entry((node.ty, *bits)).or_default() += each;
            }
        });
        // Those are stored as integers.
        if let Stmt::Store(_, value) = stmt
            && let Some(own) = value.as_constant().and_then(|bits| uses.get_mut(&(value.ty, bits)))
        {
            *own -= each;
        }
        stmt.bodies(&mut |inner| count(inner, if let Stmt::Loop(..) = stmt { LEAST_USES } else { each }, uses));
    }
}

impl Translator<'_> {
    pub(super) fn open_pool(&mut self, id: FunctionId) {
        let mut uses = BTreeMap::new();
        count(&self.function.body, 1, &mut uses);
        uses.retain(|_, uses| *uses > 0);
        if uses.is_empty() {
            return;
        }
        let name = (self.setting.namer)(Symbol::Pool(id), self.b.func);
        let symbol = GlobalValueData::Symbol { name, offset: 0.into(), colocated: true, tls: false };
        let symbol = self.b.create_global_value(symbol);
        self.pool.address = Some(self.b.ins().symbol_value(types::I64, symbol));
        self.pool.constants = uses.keys().zip((0..).step_by(8)).map(|(&key, offset)| (key, (offset, None))).collect();
        // A call would take the registers away again.
        if visit::any(&self.function.body, Stmt::runs_other_code) {
            return;
        }
        let mut frequent: Vec<_> = uses.into_iter().filter(|&(_, uses)| uses >= LEAST_USES).collect();
        frequent.sort_by_key(|&(_, uses)| std::cmp::Reverse(uses));
        for (key @ (ty, bits), _) in frequent.into_iter().take(MOST_REGISTERS) {
            let value = self.real_constant(ty, bits);
            self.pool.constants.entry(key).and_modify(|(_, register)| *register = Some(value));
        }
    }

    pub(super) fn real_constant(&mut self, ty: Scalar, bits: u64) -> Value {
        match (self.pool.constants.get(&(ty, bits)), self.pool.address) {
            (Some(&(_, Some(register))), _) => register,
            (Some(&(offset, None)), Some(pool)) => {
                self.b.ins().load(memory_type(ty), MemFlagsData::trusted(), pool, offset)
            }
            _ => self.constant(ty, bits),
        }
    }
}
