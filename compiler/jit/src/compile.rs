//! Runs Cranelift on a program's functions, to load them or to list them.

use std::fmt;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{self, ExternalName, UserExternalName, UserFuncName};
use cranelift_codegen::isa::TargetIsa;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{DataDescription, DataId, FuncId, Linkage, Module, ModuleReloc};
use rustc_hash::FxHashMap;
use stile_ir::code::FunctionId;
use stile_ir::{Program, in_parallel, visit};

use crate::helpers::Helper;
use crate::target::{Habits, aarch64, host};
use crate::translate::{Setting, Symbol, signature, statuses, translate};

/// The address space reserved for code. In one piece, it keeps every call within reach of its target.
const CODE_SPACE: usize = 1 << 30;

/// Why native code could not be made: the processor is not supported, or memory ran out.
#[derive(Debug)]
pub struct Error(pub(crate) String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

pub(crate) fn failure(cause: impl fmt::Debug) -> Error {
    Error(format!("{cause:?}"))
}

/// An empty module, for [`load`].
pub(crate) fn module() -> Result<JITModule, Error> {
    let mut builder = JITBuilder::with_isa(host()?, cranelift_module::default_libcall_names());
    builder.symbols(Helper::ALL.map(|helper| (helper.name(), helper.address())));
    builder.memory_provider(Box::new(ArenaMemoryProvider::new_with_size(CODE_SPACE).map_err(failure)?));
    Ok(JITModule::new(builder))
}

/// One function's code, before it is loaded.
struct Compiled {
    code: Vec<u8>,
    alignment: u64,
    relocations: Vec<ModuleReloc>,
    pool: Vec<u8>,
}

/// Compiles what the program's entries need. The answer is the address of each entry's code, and the bytes in all.
pub(crate) fn load(module: &mut JITModule, program: &Program) -> Result<(Vec<*const u8>, usize), Error> {
    let (isa, functions) = (host()?, program.used_functions());
    let names = declare(module, program, &functions)?;
    let namer = |symbol: Symbol, user: &mut ir::Function| {
        ExternalName::user(user.declare_imported_user_function(names[&symbol].clone()))
    };
    let setting = setting(program, &*isa, &namer);
    let id_of = |function: FunctionId| FuncId::from_u32(names[&Symbol::Function(function)].index);
    let compiled = compile_all(&setting, &*isa, &functions, id_of)?;

    let mut bytes = 0;
    for (&function, Compiled { code, alignment, relocations, pool }) in functions.iter().zip(compiled) {
        bytes += code.len() + pool.len();
        module.define_function_bytes(id_of(function), alignment, &code, &relocations).map_err(failure)?;
        if !pool.is_empty() {
            let mut data = DataDescription::new();
            data.define(pool.into());
            data.set_align(8);
            module.define_data(DataId::from_u32(names[&Symbol::Pool(function)].index), &data).map_err(failure)?;
        }
    }
    module.finalize_definitions().map_err(failure)?;
    Ok((program.entries().iter().map(|entry| module.get_finalized_function(id_of(entry.function))).collect(), bytes))
}

/// Compiles every block of the project, used or not, and keeps nothing.
pub fn check(program: &Program) -> Result<(), Error> {
    let isa = host()?;
    let namer = |_, user: &mut ir::Function| {
        ExternalName::user(user.declare_imported_user_function(UserExternalName::default()))
    };
    compile_all(&setting(program, &*isa, &namer), &*isa, &program.all_functions(), |_| FuncId::from_u32(0)).map(drop)
}

fn compile_all(
    setting: &Setting<'_>,
    isa: &dyn TargetIsa,
    functions: &[FunctionId],
    id_of: impl Fn(FunctionId) -> FuncId + Sync + Send,
) -> Result<Vec<Compiled>, Error> {
    let weight = functions.iter().map(|&function| visit::weight(&setting.program[function].body)).sum();
    in_parallel(functions.to_vec(), weight, |function| compile(setting, isa, function, id_of(function)))
        .into_iter()
        .collect()
}

/// The module's name for each symbol. Its functions are in namespace 0, and its data in 1.
fn declare(
    module: &mut JITModule,
    program: &Program,
    functions: &[FunctionId],
) -> Result<FxHashMap<Symbol, UserExternalName>, Error> {
    let own = functions.iter().flat_map(|&function| [Symbol::Function(function), Symbol::Pool(function)]);
    let has_status = statuses(program);
    let declared = |symbol: Symbol| {
        let signature = signature(program, &has_status, symbol, module.target_config());
        let name = match symbol {
            Symbol::Function(_) => module.declare_anonymous_function(&signature).map(|id| (0, id.as_u32())),
            Symbol::Helper(helper) => {
                module.declare_function(helper.name(), Linkage::Import, &signature).map(|id| (0, id.as_u32()))
            }
            Symbol::Pool(_) => module.declare_anonymous_data(false, false).map(|id| (1, id.as_u32())),
        };
        name.map(|(namespace, index)| (symbol, UserExternalName::new(namespace, index))).map_err(failure)
    };
    own.chain(Helper::ALL.map(Symbol::Helper)).map(declared).collect()
}

fn setting<'a>(
    program: &'a Program,
    isa: &dyn TargetIsa,
    namer: &'a (dyn Fn(Symbol, &mut ir::Function) -> ExternalName + Sync),
) -> Setting<'a> {
    Setting {
        program,
        target: isa.frontend_config(),
        habits: Habits::of(isa),
        can_fault: program.can_fault(),
        has_status: statuses(program),
        namer,
    }
}

fn compile(setting: &Setting<'_>, isa: &dyn TargetIsa, function: FunctionId, id: FuncId) -> Result<Compiled, Error> {
    let (clif, pool) = translate(setting, function);
    let mut context = Context::for_function(clif);
    context.compile(isa, &mut ControlPlane::default()).map_err(|error| failure(error.inner))?;
    let buffer = &context.compiled_code().ok_or_else(|| failure("no code was made"))?.buffer;
    let relocations = buffer.relocs().iter().map(|at| ModuleReloc::from_mach_reloc(at, &context.func, id)).collect();
    Ok(Compiled { code: buffer.data().to_vec(), alignment: buffer.alignment.into(), relocations, pool })
}

/// The stages of a function that can be shown.
#[derive(Clone, Copy, Debug)]
pub enum Listing {
    /// Cranelift IR, without the choices that suit one kind of processor. It is the same on every machine.
    Clif,
    /// Instructions for this machine.
    Assembly,
    /// Instructions for a 64-bit ARM processor.
    Aarch64,
}

/// The listing of each of these functions.
pub fn list(program: &Program, functions: &[FunctionId], listing: Listing) -> Result<Vec<String>, Error> {
    let isa = if let Listing::Aarch64 = listing { aarch64()? } else { host()? };
    let spelt = |id: FunctionId| program[id].name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    let namer = |symbol, _: &mut ir::Function| match symbol {
        Symbol::Function(function) => ExternalName::testcase(spelt(function)),
        Symbol::Helper(helper) => ExternalName::testcase(helper.name()),
        Symbol::Pool(function) => ExternalName::testcase(spelt(function) + "_constants"),
    };
    let mut setting = setting(program, &*isa, &namer);
    if let Listing::Clif = listing {
        setting.habits = Habits::default();
    }
    let listed = |&id: &FunctionId| {
        let mut function = translate(&setting, id).0;
        function.name = UserFuncName::testcase(spelt(id));
        if let Listing::Clif = listing {
            return Ok(function.display().to_string());
        }
        let mut context = Context::for_function(function);
        context.set_disasm(true);
        let code = context.compile(&*isa, &mut ControlPlane::default()).map_err(|error| failure(error.inner))?;
        Ok(format!("{}:\n{}", program[id].name, code.vcode.as_deref().unwrap_or_default()))
    };
    functions.iter().map(listed).collect()
}
