//! The processor's floating-point mode, for the length of a call.
//!
//! Some hosts unmask traps, flush tiny values to zero or round another way. Rust assumes that none
//! of that is so, and a trap on a NaN that is being refused would end the process. So on x86-64 each
//! call runs in the standard mode, and then gives the host its own back.

/// The control bits of MXCSR.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct FloatMode(u32);

/// Restores the previous mode when it is dropped.
pub(super) struct Restore(Option<u32>);

/// The sticky exception flags, which are no part of a mode.
const FLAGS: u32 = 0x3f;

impl FloatMode {
    /// Every trap masked, rounding to nearest, and gradual underflow.
    pub(super) const STANDARD: Self = Self(0x1f80);

    #[inline(always)]
    pub(super) fn current() -> Self {
        Self(register::read() & !FLAGS)
    }

    /// Switches to this mode, unless it is in force.
    #[inline(always)]
    pub(super) fn enter(self) -> Restore {
        let previous = register::read();
        if previous & !FLAGS == self.0 {
            return Restore(None);
        }
        register::write(self.0);
        Restore(Some(previous))
    }
}

impl Drop for Restore {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(previous) = self.0 {
            register::write(previous);
        }
    }
}

// Neither block is marked as leaving memory alone, so the call's loads and stores, and with them its
// arithmetic, stay between the two switches.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    #[inline(always)]
    pub(super) fn read() -> u32 {
        let mut value = 0;
        // SAFETY: the instruction writes the four bytes of `value`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack, preserves_flags)) };
        value
    }

    #[cold]
    pub(super) fn write(value: u32) {
        // SAFETY: `value` is the standard mode or came from `read`, so it has no reserved bit. Only
        // the host's code does arithmetic in any other mode.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const value, options(nostack)) };
    }
}

/// Elsewhere the mode is taken to be the standard one.
#[cfg(not(target_arch = "x86_64"))]
mod register {
    pub(super) fn read() -> u32 {
        super::FloatMode::STANDARD.0
    }

    pub(super) fn write(_value: u32) {}
}
