//! Puts a serial port in the kernel's RS-485 mode, in which it raises RTS to drive the line while it sends.

use std::os::fd::AsRawFd;

/// Linux's `struct serial_rs485`: flags, two delays and padding.
type Settings = [u32; 8];

const ENABLED: u32 = 1;
const RTS_ON_SEND: u32 = 1 << 1;
const RTS_AFTER_SEND: u32 = 1 << 2;

nix::ioctl_read_bad!(get, nix::libc::TIOCGRS485, Settings);
nix::ioctl_write_ptr_bad!(set, nix::libc::TIOCSRS485, Settings);

/// The delays stay as the board has set them, and so does the level of RTS if it has chosen one.
pub(crate) fn enable(port: &impl AsRawFd) -> nix::Result<()> {
    let mut settings = Settings::default();
    // SAFETY: the descriptor is open, and the kernel writes a `serial_rs485`, which has this size.
    unsafe { get(port.as_raw_fd(), &raw mut settings) }?;
    settings[0] |= if settings[0] & RTS_AFTER_SEND == 0 { ENABLED | RTS_ON_SEND } else { ENABLED };
    // SAFETY: as above. The kernel writes back what it has accepted, and `settings` is ours to change.
    unsafe { set(port.as_raw_fd(), (&raw mut settings).cast_const()) }.map(drop)
}
