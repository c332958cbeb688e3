//! One function as Cranelift IR.
//!
//! Every function takes the arena's address and then its own parameters. It returns a status, which is 1 after a fault,
//! and then its result. One that can't fault has no status, unless it is an entry.
//!
//! The IR has been optimised already, so Cranelift's own optimiser is off. What is emitted here is what runs: each file
//! picks the forms that Cranelift turns into the fewest instructions.

mod arithmetic;
mod control;
mod convert;
mod divide;
mod logic;
mod memory;
mod pool;
mod windows;

use cranelift_codegen::ir::{self, AbiParam, Block, ExtFuncData, FuncRef, InstBuilder, Signature, Type, Value, types};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use rustc_hash::FxHashMap;
use stile_ir::code::{Expr, ExprKind, Function, FunctionId, Label, Stmt, Temp};
use stile_ir::{BinaryOp, Program, Routine, Scalar};

use crate::helpers::Helper;
use crate::machine::ARGUMENTS_OFFSET;
use crate::target::Habits;
use memory::Memory;
use pool::Pool;

/// Something that a function refers to, whose address is known only when it is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Function(FunctionId),
    Helper(Helper),
    /// The real constants of this function.
    Pool(FunctionId),
}

/// What is the same for all the functions of a program.
pub(crate) struct Setting<'a> {
    pub program: &'a Program,
    pub target: TargetFrontendConfig,
    pub habits: Habits,
    /// For each function, whether it may fault, and whether it returns a status.
    pub can_fault: Vec<bool>,
    pub has_status: Vec<bool>,
    /// Gives the name by which the function being built refers to a symbol.
    pub namer: &'a (dyn Fn(Symbol, &mut ir::Function) -> ir::ExternalName + Sync),
}

/// The type of the register that holds a value. An integer of up to 32 bits is extended to those.
fn register_type(ty: Scalar) -> Type {
    if ty.is_integer() && ty.bytes() < 4 { types::I32 } else { memory_type(ty) }
}

fn memory_type(ty: Scalar) -> Type {
    match (ty, ty.bytes()) {
        (Scalar::F32, _) => types::F32,
        (Scalar::F64, _) => types::F64,
        (_, 1) => types::I8,
        (_, 2) => types::I16,
        (_, 4) => types::I32,
        _ => types::I64,
    }
}

/// For each function, whether it returns a status.
pub(crate) fn statuses(program: &Program) -> Vec<bool> {
    let mut statuses = program.can_fault();
    program.entries().iter().for_each(|entry| statuses[entry.function.index()] = true);
    statuses
}

pub(crate) fn signature(
    program: &Program,
    has_status: &[bool],
    callee: Symbol,
    target: TargetFrontendConfig,
) -> Signature {
    let mut signature = Signature::new(target.default_call_conv);
    if let Symbol::Function(id) = callee {
        let function = &program[id];
        let passed = |temp: &Temp| AbiParam::new(register_type(function.temps[temp.index()]));
        signature.params.push(AbiParam::new(target.pointer_type()));
        signature.params.extend(function.parameters.iter().map(passed));
        signature.returns.extend(has_status[id.index()].then(|| AbiParam::new(types::I32)));
        signature.returns.extend(function.result.iter().map(passed));
    } else {
        signature.params.extend([AbiParam::new(types::I64); 3]);
        signature.returns.push(AbiParam::new(types::I64));
    }
    signature
}

/// The function, and the bytes of its pool.
pub(crate) fn translate(setting: &Setting<'_>, id: FunctionId) -> (ir::Function, Vec<u8>) {
    let function = &setting.program[id];
    let mut clif = ir::Function::new();
    clif.signature = signature(setting.program, &setting.has_status, Symbol::Function(id), setting.target);
    let mut context = FunctionBuilderContext::new();
    let mut b = FunctionBuilder::new(&mut clif, &mut context);
    let entry = b.create_block();
    b.append_block_params_for_function_params(entry);
    b.switch_to_block(entry);
    b.seal_block(entry);
    let passed = b.block_params(entry).to_vec();
    let memory = Memory::new(function, setting.habits);
    let holder = |(nth, (&ty, is_single)): (usize, (&Scalar, bool))| match register_type(ty) {
        _ if is_single => Holder::Value(None),
        types::I32 if memory.is_counter[nth] => Holder::Counter(b.declare_var(types::I64)),
        register => Holder::Variable(b.declare_var(register)),
    };
    let temps = function.temps.iter().zip(function.single_assignments()).enumerate().map(holder).collect();
    let mut translator = Translator {
        b,
        setting,
        function,
        arena: passed[0],
        temps,
        reads: function.read_counts(),
        memory,
        pool: Pool::default(),
        exits: FxHashMap::default(),
        callees: FxHashMap::default(),
        fault_exits: vec![None],
        has_status: setting.has_status[id.index()],
        is_open: true,
        is_last: true,
        is_aside: false,
    };
    for (&parameter, &value) in function.parameters.iter().zip(&passed[1..]) {
        translator.set(parameter, Loose::exact(value));
    }
    translator.open_pool(id);
    translator.list(&function.body);
    let pool = translator.pool.bytes();
    translator.finish();
    (clif, pool)
}

/// A value whose bits above those of its type may be rubbish. Sums, logic and stores don't look at them.
#[derive(Clone, Copy)]
struct Loose {
    value: Value,
    /// Whether they are the extension of the value after all.
    is_exact: bool,
}

impl Loose {
    fn exact(value: Value) -> Self {
        Self { value, is_exact: true }
    }

    fn rough(value: Value) -> Self {
        Self { value, is_exact: false }
    }
}

#[derive(Clone, Copy)]
enum Holder {
    /// The temp is set in one place, so it needs no help to be in SSA form.
    Value(Option<Loose>),
    Variable(Variable),
    /// A variable of 32 bits that serves as an index. It is kept in 64, ready to be added to an address.
    Counter(Variable),
}

struct Translator<'a> {
    b: FunctionBuilder<'a>,
    setting: &'a Setting<'a>,
    function: &'a Function,
    arena: Value,
    temps: Vec<Holder>,
    /// For each temp, in how many places it is read.
    reads: Vec<u32>,
    memory: Memory,
    pool: Pool,
    /// Where each label's `Break` goes, once there is one.
    exits: FxHashMap<Label, Block>,
    callees: FxHashMap<Symbol, FuncRef>,
    /// Where a fault goes, once there is one: for the function, and then for each enclosing `OnFault`.
    fault_exits: Vec<Option<Block>>,
    /// Whether control can reach the next instruction.
    is_open: bool,
    /// Whether the function ends with the statement at hand.
    is_last: bool,
    /// Whether the code at hand stands after the rest of the function, out of its way.
    is_aside: bool,
    has_status: bool,
}

impl Translator<'_> {
    fn finish(mut self) {
        self.leave();
        if let Some(faulted) = self.fault_exits.pop().flatten() {
            self.enter(faulted);
            let status = self.b.ins().iconst(types::I32, 1);
            let result = self.function.result.map(|result| self.constant(self.function.temps[result.index()], 0));
            self.b.ins().return_(&Vec::from_iter([status].into_iter().chain(result)));
        }
        self.b.finalize(self.setting.target);
    }

    /// Returns, with no fault.
    fn leave(&mut self) {
        if std::mem::take(&mut self.is_open) {
            let status = self.has_status.then(|| self.b.ins().iconst(types::I32, 0));
            let read = |temp: Temp| Expr::temp(self.function.temps[temp.index()], temp);
            let result = self.function.result.map(read).map(|result| self.value(&result));
            self.b.ins().return_(&Vec::from_iter(status.into_iter().chain(result)));
        }
    }

    fn list(&mut self, body: &[Stmt]) {
        let (mark, is_last) = (self.memory.mark(), self.is_last);
        for (nth, stmt) in body.iter().enumerate() {
            if !self.is_open {
                break;
            }
            self.move_windows(&body[nth..]);
            self.is_last = is_last && nth + 1 == body.len() && !matches!(stmt, Stmt::Loop(..) | Stmt::OnFault { .. });
            self.stmt(stmt);
            if let [.., Stmt::Set(temp, rung), Stmt::Store(to, _)] = &body[..=nth] {
                self.read_back(*temp, rung, stmt, to);
            }
        }
        self.is_last = is_last;
        self.memory.release(mark);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Set(temp, value) => {
                let value = self.loose(value);
                self.set(*temp, value);
            }
            Stmt::Store(address, value) => self.store(address, value),
            Stmt::Copy { to, from, bytes } => self.fill(to, Some(from), *bytes),
            Stmt::Zero { to, bytes } => self.fill(to, None, *bytes),
            Stmt::If(condition, then, otherwise) => self.choice(condition, then, otherwise),
            Stmt::Switch { value, arms, otherwise } => self.switch(value, arms, otherwise),
            Stmt::Block(label, body) => {
                self.list(body);
                self.close(*label);
            }
            Stmt::Loop(label, body) => self.repeat(*label, body),
            Stmt::Break(label) => {
                let exit = self.exit(*label);
                self.jump(exit);
            }
            Stmt::OnFault { body, saves } => self.on_fault(body, saves),
            Stmt::Text { routine, arguments, result } => {
                self.put(arguments, ARGUMENTS_OFFSET, Routine::MOST_ARGUMENTS);
                let code = self.constant(Scalar::U64, routine.code().into());
                let bits = self.call(Symbol::Helper(Helper::Text), &[self.arena, code, code])[0];
                if let Some(temp) = *result {
                    let value = self.with_bits(self.function.temps[temp.index()], bits);
                    self.set(temp, value);
                }
            }
            Stmt::Call { function, arguments, result, .. } => {
                let arena = self.arena;
                let arguments: Vec<Value> =
                    std::iter::once(arena).chain(arguments.iter().map(|value| self.value(value))).collect();
                let returned = self.call(Symbol::Function(*function), &arguments);
                if self.setting.can_fault[function.index()] {
                    self.pass_on_fault(returned[0]);
                }
                result.iter().zip(returned.last()).for_each(|(&temp, &value)| self.set(temp, Loose::exact(value)));
            }
            Stmt::Check { holds, site, values } => self.check(holds, *site, values),
            Stmt::Poll { site, patience } => self.poll(*site, *patience),
            Stmt::Wait { nanoseconds, scanning, site } => {
                self.record_site(*site);
                let (nanoseconds, scanning) = (self.value(nanoseconds), self.constant(Scalar::U64, (*scanning).into()));
                let status = self.call(Symbol::Helper(Helper::Wait), &[self.arena, nanoseconds, scanning])[0];
                self.pass_on_fault(status);
            }
        }
    }

    fn call(&mut self, callee: Symbol, arguments: &[Value]) -> Vec<Value> {
        let reference = *self.callees.entry(callee).or_insert_with(|| {
            let Setting { program, has_status, target, .. } = self.setting;
            let signature = self.b.import_signature(signature(program, has_status, callee, *target));
            let name = (self.setting.namer)(callee, self.b.func);
            let colocated = matches!(callee, Symbol::Function(_));
            self.b.import_function(ExtFuncData { name, signature, colocated, patchable: false })
        });
        let call = self.b.ins().call(reference, arguments);
        self.b.inst_results(call).to_vec()
    }

    fn set(&mut self, temp: Temp, value: Loose) {
        match self.temps[temp.index()] {
            Holder::Value(_) => {
                self.temps[temp.index()] = Holder::Value(Some(value));
                self.prepare_base(temp);
            }
            Holder::Counter(variable) => {
                let value = self.tidied(value, self.function.temps[temp.index()]);
                let wide = self.as_distance(value);
                self.b.def_var(variable, wide);
            }
            Holder::Variable(variable) => {
                let value = self.tidied(value, self.function.temps[temp.index()]);
                self.b.def_var(variable, value);
            }
        }
    }

    /// The value in its [`register_type`].
    fn value(&mut self, expr: &Expr) -> Value {
        let loose = self.loose(expr);
        self.tidied(loose, expr.ty)
    }

    fn loose(&mut self, expr: &Expr) -> Loose {
        match &expr.kind {
            ExprKind::Const(bits) if expr.ty.is_real() => Loose::exact(self.real_constant(expr.ty, *bits)),
            ExprKind::Const(bits) => Loose::exact(self.constant(expr.ty, *bits)),
            ExprKind::Temp(temp) => match self.temps[temp.index()] {
                Holder::Value(value) => value.unwrap_or_else(|| Loose::exact(self.constant(expr.ty, 0))),
                Holder::Variable(variable) => Loose::exact(self.b.use_var(variable)),
                Holder::Counter(variable) => {
                    let wide = self.b.use_var(variable);
                    Loose::exact(self.low_half(wide))
                }
            },
            ExprKind::Load(address) => Loose { value: self.load(address, expr.ty), is_exact: expr.ty != Scalar::Bool },
            _ if logic::is_logic(expr) => Loose::rough(self.logic(expr)),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(BinaryOp::Add, left, right) if expr.fits => {
                let (left, right) = (self.value(left), self.value(right));
                Loose::exact(self.b.ins().iadd(left, right))
            }
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Convert(operand) => self.convert(operand, expr.ty, expr.fits),
            ExprKind::Select(condition, then, otherwise) => {
                let (then, otherwise) = match expr.ty {
                    Scalar::Bool => (Loose::exact(self.value(then)), Loose::exact(self.value(otherwise))),
                    _ => (self.loose(then), self.loose(otherwise)),
                };
                let condition = self.value(condition);
                let value = self.b.ins().select(condition, then.value, otherwise.value);
                Loose { value, is_exact: then.is_exact && otherwise.is_exact }
            }
        }
    }
}
