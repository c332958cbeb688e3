//! The processor that code is made for.

use cranelift_codegen::ir::Endianness;
use cranelift_codegen::isa::{self, OwnedTargetIsa, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};

use crate::compile::{Error, failure};

/// What makes code short on a kind of processor. Any choice gives the same results.
#[derive(Clone, Copy, Default)]
pub(crate) struct Habits {
    /// Whether an operation can take an operand straight from memory.
    pub has_memory_operands: bool,
    /// The least and the greatest offset from a register that makes a load or a store shorter than others.
    pub short_offsets: Option<(i64, i64)>,
}

impl Habits {
    pub fn of(isa: &dyn TargetIsa) -> Self {
        match isa.name() {
            "x64" => Self { has_memory_operands: true, short_offsets: Some((-128, 127)) },
            "aarch64" => Self { has_memory_operands: false, short_offsets: Some((0, 4095)) },
            _ => Self::default(),
        }
    }
}

/// This machine, with all the instructions that it has.
pub(crate) fn host() -> Result<OwnedTargetIsa, Error> {
    finish(cranelift_native::builder().map_err(failure)?)
}

/// Any 64-bit ARM processor.
pub(crate) fn aarch64() -> Result<OwnedTargetIsa, Error> {
    finish(isa::lookup_by_name("aarch64-unknown-linux-gnu").map_err(failure)?)
}

fn finish(builder: isa::Builder) -> Result<OwnedTargetIsa, Error> {
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    let choices = [
        ("opt_level", "none"),
        ("enable_verifier", verify),
        ("unwind_info", "false"),
        ("is_pic", "false"),
        ("use_colocated_libcalls", "false"),
    ];
    choices.into_iter().try_for_each(|(name, value)| flags.set(name, value)).map_err(failure)?;
    let isa = builder.finish(settings::Flags::new(flags)).map_err(failure)?;
    if isa.pointer_bits() != 64 || isa.endianness() != Endianness::Little {
        return Err(Error("Stile needs a little-endian 64-bit processor".to_owned()));
    }
    Ok(isa)
}
