//! Loaded native code and the memory that it runs on.
//!
//! One allocation holds a [`Control`] block and then the arena. Native code is given the arena's address and reaches
//! the control block below it, where no offset of the PLC program, which is unsigned, can point.

use std::alloc::{self, Layout};
use std::mem::{ManuallyDrop, offset_of};
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use cranelift_jit::JITModule;
use stile_ir::code::MOST_PATIENCE;
use stile_ir::{Fault, Program, Routine, SiteId};

use crate::{Error, compile};

/// Cache lines of its own, so that the watchdog's thread shares none with the program's variables.
#[repr(C, align(64))]
struct Control {
    alarm: AtomicU32,
    site: u32,
    values: [u64; Fault::MOST_VALUES],
    /// The innermost running test's `&mut dyn FnMut(Wait) -> Result<(), Fault>`, or null.
    waiter: *mut (),
    /// Those of the operation on strings that is being called.
    arguments: [u64; Routine::MOST_ARGUMENTS],
    arena_bytes: usize,
}

const CONTROL_BYTES: usize = size_of::<Control>();
/// Room after the arena, since a BOOL may be read together with the bytes that follow it.
const SLACK_BYTES: usize = 8;
pub(crate) const ALARM_OFFSET: i32 = offset_of!(Control, alarm) as i32 - CONTROL_BYTES as i32;
pub(crate) const ARGUMENTS_OFFSET: i32 = offset_of!(Control, arguments) as i32 - CONTROL_BYTES as i32;
pub(crate) const SITE_OFFSET: i32 = offset_of!(Control, site) as i32 - CONTROL_BYTES as i32;
pub(crate) const VALUES_OFFSET: i32 = offset_of!(Control, values) as i32 - CONTROL_BYTES as i32;

type Waiter<'a> = &'a mut dyn FnMut(Wait) -> Result<(), Fault>;

/// A test's request to let time pass.
#[derive(Clone, Copy, Debug)]
pub struct Wait {
    pub nanoseconds: i64,
    /// Whether the project is to be scanned meanwhile.
    pub scanning: bool,
    site: SiteId,
}

impl Wait {
    /// The fault that ends a test whose request can't be met.
    pub fn refusal(self) -> Fault {
        Fault { site: self.site, values: [self.nanoseconds as u64, 0, 0, 0] }
    }
}

/// What a machine owns. Whoever might still touch it holds an `Arc`.
struct Loaded {
    module: ManuallyDrop<JITModule>,
    entries: Vec<*const u8>,
    code_bytes: usize,
    control: NonNull<Control>,
    layout: Layout,
}

// SAFETY: the code never changes once loaded, and the module is only touched to free it. Of the memory, other threads
// touch only the atomic alarm; the rest is reached through the one `Machine`, under its borrows.
unsafe impl Send for Loaded {}
// SAFETY: as above.
unsafe impl Sync for Loaded {}

impl Loaded {
    fn arena_bytes(&self) -> usize {
        self.layout.size() - CONTROL_BYTES - SLACK_BYTES
    }
}

impl Drop for Loaded {
    fn drop(&mut self) {
        // SAFETY: the last owner is gone, so no code is running. The memory was allocated with this layout.
        unsafe {
            ManuallyDrop::take(&mut self.module).free_memory();
            alloc::dealloc(self.control.as_ptr().cast(), self.layout);
        }
    }
}

/// A program as native code, with its arena.
pub struct Machine(Arc<Loaded>);

impl Machine {
    /// Compiles the program, and gives its variables their initial values.
    pub fn new(program: &Program) -> Result<Self, Error> {
        let layout =
            Layout::from_size_align(CONTROL_BYTES + program.image().len() + SLACK_BYTES, align_of::<Control>());
        let layout = layout.map_err(compile::failure)?;
        let module = ManuallyDrop::new(compile::module()?);
        // SAFETY: the layout's size is not zero. All zeros is a valid `Control`.
        let control =
            NonNull::new(unsafe { alloc::alloc_zeroed(layout) }).ok_or_else(|| compile::failure("out of memory"))?;
        let mut loaded = Loaded { module, entries: Vec::new(), code_bytes: 0, control: control.cast(), layout };
        (loaded.entries, loaded.code_bytes) = compile::load(&mut loaded.module, program)?;
        // SAFETY: the control block has just been allocated, and nothing else has it yet.
        unsafe { loaded.control.as_mut().arena_bytes = program.image().len() };
        let mut machine = Self(Arc::new(loaded));
        machine.arena_mut().copy_from_slice(program.image());
        Ok(machine)
    }

    /// The size of the native code.
    pub fn code_bytes(&self) -> usize {
        self.0.code_bytes
    }

    #[inline]
    pub fn arena(&self) -> &[u8] {
        // SAFETY: the arena is initialised, and nothing writes it while `self` is borrowed.
        unsafe { std::slice::from_raw_parts(self.base(), self.0.arena_bytes()) }
    }

    #[inline]
    pub fn arena_mut(&mut self) -> &mut [u8] {
        // SAFETY: the arena is initialised, and only this machine reaches it. Native code holds no reference to it.
        unsafe { std::slice::from_raw_parts_mut(self.base(), self.0.arena_bytes()) }
    }

    /// The means by which another thread stops this machine's loops.
    pub fn alarm(&self) -> Alarm {
        Alarm(self.0.clone())
    }

    /// Runs the entry with this index in [`Program::entries`].
    #[inline]
    pub fn run(&mut self, entry: usize) -> Result<(), Fault> {
        // SAFETY: `self` is borrowed for the whole call, so it stays loaded and nothing else uses its memory.
        unsafe { enter(&self.0, entry) }
    }

    /// Runs a test. Each of its requests to let time pass goes to `on_wait`, which may run other entries.
    pub fn run_test(
        &mut self,
        entry: usize,
        mut on_wait: impl FnMut(&mut Machine, Wait) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        // Whatever `on_wait` does to the machine, the code under way must stay loaded.
        let loaded = self.0.clone();
        let control = loaded.control.as_ptr();
        let mut waiter: Waiter<'_> = &mut |wait| on_wait(self, wait);
        // SAFETY: `waiter` outlives the call, and its address is withdrawn afterwards. The test's code uses the memory
        // only while `on_wait` is not running.
        unsafe {
            let outer = std::ptr::replace(&raw mut (*control).waiter, (&raw mut waiter).cast());
            let ended = enter(&loaded, entry);
            (*control).waiter = outer;
            ended
        }
    }

    fn base(&self) -> *mut u8 {
        self.0.control.as_ptr().wrapping_add(1).cast()
    }
}

/// # Safety
/// No reference to the arena or to the control block's plain fields may be alive during the call.
#[inline]
unsafe fn enter(loaded: &Loaded, entry: usize) -> Result<(), Fault> {
    let control = loaded.control.as_ptr();
    // SAFETY: an entry has this signature. Its code comes from a `Program`, whose addresses are all within the arena,
    // and the arena has the size of that program's image.
    unsafe {
        let code = std::mem::transmute::<*const u8, extern "C" fn(*mut Control) -> u32>(loaded.entries[entry]);
        if code(control.add(1)) == 0 {
            return Ok(());
        }
        Err(Fault { site: SiteId((*control).site), values: std::mem::take(&mut (*control).values) })
    }
}

/// What native code calls for a `Wait` statement. It returns a status.
///
/// # Safety
/// `arena` must be the address that the running code was given.
pub(crate) unsafe extern "C" fn wait(arena: *mut u8, nanoseconds: i64, scanning: u64) -> u64 {
    // SAFETY: the control block lies just below the arena, and its waiter is null or was set by `run_test`, which has
    // not returned yet.
    unsafe {
        let control = arena.cast::<Control>().sub(1);
        // Withdrawn meanwhile, so that what the waiter runs can't call it again.
        let address = std::ptr::replace(&raw mut (*control).waiter, std::ptr::null_mut());
        let Some(waiter) = address.cast::<Waiter<'_>>().as_mut() else { return 0 };
        let ended = waiter(Wait { nanoseconds, scanning: scanning != 0, site: SiteId((*control).site) });
        (*control).waiter = address;
        let Err(fault) = ended else { return 0 };
        ((*control).site, (*control).values) = (fault.site.0, fault.values);
        1
    }
}

/// What native code calls for a `Text` statement.
///
/// # Safety
/// `arena` must be the address that the running code was given.
pub(crate) unsafe extern "C" fn text(arena: *mut u8, routine: u64, _: u64) -> u64 {
    // SAFETY: the control block lies just below the arena and has its size. While native code runs, no reference to
    // either is alive.
    unsafe {
        let control = arena.cast::<Control>().sub(1);
        Routine::from_code(routine as u32)
            .run(std::slice::from_raw_parts_mut(arena, (*control).arena_bytes), (*control).arguments)
    }
}

/// The flag that a machine's loops look at on each turn.
#[derive(Clone)]
pub struct Alarm(Arc<Loaded>);

impl Alarm {
    /// The number of steps after which no loop goes on.
    pub const STEPS: u32 = MOST_PATIENCE as u32 + 1;

    /// Sets the alarm to a step from 0, which is calm, to [`Self::STEPS`]. Outer loops stop at lower steps.
    pub fn set(&self, step: u32) {
        // SAFETY: the `Arc` keeps the control block alive, and this field is only ever used atomically.
        unsafe { &(*self.0.control.as_ptr()).alarm }.store(step, Ordering::Relaxed);
    }
}
