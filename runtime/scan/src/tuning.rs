//! What Linux is asked for, so that scans start on time.

use nix::sched::{CpuSet, sched_getaffinity, sched_setaffinity};
use nix::sys::mman::{MlockAllFlags, mlockall};
use nix::unistd::Pid;
use thread_priority::{
    RealtimeThreadSchedulePolicy, ThreadPriority, ThreadSchedulePolicy, set_thread_priority_and_policy,
    thread_native_id,
};

const THIS_THREAD: Pid = Pid::from_raw(0);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    /// That of the scan thread under SCHED_FIFO. The watchdog's is one higher.
    pub priority: Option<u8>,
    /// The one core that the scan thread runs on.
    pub cpu: Option<u16>,
    pub lock_memory: bool,
}

fn set_priority(priority: u8) -> bool {
    let policy = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    let set = |value| set_thread_priority_and_policy(thread_native_id(), ThreadPriority::Crossplatform(value), policy);
    priority.try_into().is_ok_and(|value| set(value).is_ok())
}

impl Tuning {
    /// The answer is whether the watchdog can interrupt a scan thread that has its priority.
    pub(crate) fn apply_to_watchdog(self) -> bool {
        self.priority.is_some_and(|priority| set_priority(priority + 1))
    }

    /// The answer tells of each thing that was refused, and what to do about it.
    pub(crate) fn apply_to_scan(self, is_watched: bool) -> Vec<String> {
        // By default a sleep may last 50 µs too long. That is no reason to complain.
        let _ = nix::sys::prctl::set_timerslack(1);
        let mut refusals = Vec::new();
        if let Some(priority) = self.priority.filter(|&priority| !is_watched || !set_priority(priority)) {
            let limit = priority + 1;
            refusals.push(format!(
                "`priority = {priority}` is not permitted, so the scan has an ordinary one; \
                 allow it with LimitRTPRIO={limit} in the systemd unit, or `ulimit -r {limit}`"
            ));
        }
        let mut only = CpuSet::new();
        let pin = |cpu: u16| only.set(cpu.into()).and_then(|()| sched_setaffinity(THIS_THREAD, &only));
        if let (Some(cpu), Some(Err(_))) = (self.cpu, self.cpu.map(pin)) {
            refusals.push(format!(
                "`cpu = {cpu}` is not a core that this process may use, so the scan runs on any; they count from 0"
            ));
        }
        // The stacks and the space for code are reserved far larger than they are used.
        let as_used = MlockAllFlags::from_bits_retain(nix::libc::MCL_ONFAULT);
        if self.lock_memory && mlockall(MlockAllFlags::MCL_CURRENT | MlockAllFlags::MCL_FUTURE | as_used).is_err() {
            refusals.push(
                "`lock_memory` is not permitted, so the program may be paged out; \
                 allow it with LimitMEMLOCK=infinity in the systemd unit, or `ulimit -l unlimited`"
                    .to_owned(),
            );
        }
        refusals
    }

    /// Keeps the calling thread, and those that it starts, off one core, so that the scan always finds that free.
    pub fn leave_a_core(self) {
        let Ok(mut allowed) = sched_getaffinity(THIS_THREAD) else { return };
        let first = (0..CpuSet::count()).find(|&cpu| allowed.is_set(cpu) == Ok(true));
        if let Some(cpu) = self.cpu.map(usize::from).or(first) {
            // With one core this fails, and changes nothing.
            let _ = allowed.unset(cpu).and_then(|()| sched_setaffinity(THIS_THREAD, &allowed));
        }
    }
}
