//! A host that has changed the floating-point mode.

/// Runs `call` with every trap unmasked, tiny values flushed and rounding towards zero, and asserts
/// that it leaves all that as it was.
#[cfg(target_arch = "x86_64")]
pub(super) fn in_strange_mode(call: &dyn Fn() -> i32) -> i32 {
    use std::arch::asm;
    const STRANGE: u32 = 0xe040;
    let (mut before, mut after) = (0_u32, 0_u32);
    // SAFETY: the instructions touch only these four-byte values, and the mode is valid.
    unsafe { asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut before, in(reg) &STRANGE) };
    let status = call();
    // SAFETY: as above.
    unsafe { asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &raw mut after, in(reg) &before) };
    assert_eq!(after, STRANGE);
    status
}

/// Runs `call` with tiny values flushed and rounding towards zero, and asserts that it leaves that as
/// it was. Few of these processors can trap.
#[cfg(target_arch = "aarch64")]
pub(super) fn in_strange_mode(call: &dyn Fn() -> i32) -> i32 {
    use std::arch::asm;
    const STRANGE: u64 = 0x01c0_0000;
    let (before, after): (u64, u64);
    // SAFETY: the instructions touch only the control register, and the mode is valid.
    unsafe { asm!("mrs {}, fpcr", "msr fpcr, {}", out(reg) before, in(reg) STRANGE) };
    let status = call();
    // SAFETY: as above.
    unsafe { asm!("mrs {}, fpcr", "msr fpcr, {}", out(reg) after, in(reg) before) };
    assert_eq!(after, STRANGE);
    status
}

/// The library promises nothing about the modes of other processors.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) fn in_strange_mode(call: &dyn Fn() -> i32) -> i32 {
    call()
}
