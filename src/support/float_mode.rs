//! The processor's floating-point mode, for the length of a call.
//!
//! Some hosts unmask traps, flush tiny values to zero or round another way. Rust assumes that none
//! of that is so, and a trap on a NaN that is being refused would end the process. So on x86-64 and
//! AArch64 each call of the C ABI runs in the standard mode, and then gives the host its own back.

/// Runs `work` with traps masked, rounding to nearest and gradual underflow, and then gives the thread
/// its own mode back.
///
/// The C ABI does this by itself. Use it round the Rust API in a process whose other code changes the
/// mode. It has an effect on x86-64 and AArch64.
#[inline]
pub fn in_standard_float_mode<T>(work: impl FnOnce() -> T) -> T {
    let _restore = FloatMode::STANDARD.enter();
    work()
}

/// The control bits of MXCSR, or of FPCR.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct FloatMode(u32);

/// Restores the previous mode when it is dropped.
pub(crate) struct Restore {
    mode: Option<u32>,
    #[cfg(target_arch = "aarch64")]
    _flags: register::Flags,
}

impl FloatMode {
    /// Every trap masked, rounding to nearest, and gradual underflow.
    pub(crate) const STANDARD: Self = Self(register::STANDARD);

    #[inline(always)]
    pub(crate) fn current() -> Self {
        Self(register::read() & !register::FLAGS)
    }

    /// Switches to this mode, unless it is in force.
    #[inline(always)]
    pub(crate) fn enter(self) -> Restore {
        let previous = register::read();
        let differs = previous & !register::FLAGS != self.0;
        if differs {
            register::write(self.0);
        }
        Restore {
            mode: differs.then_some(previous),
            #[cfg(target_arch = "aarch64")]
            _flags: register::Flags::current(),
        }
    }
}

impl Drop for Restore {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(previous) = self.mode {
            register::write(previous);
        }
    }
}

// Neither block is marked as leaving memory alone, so the call's loads and stores, and with them its
// arithmetic, stay between the two switches.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub(super) const STANDARD: u32 = 0x1f80;
    /// The sticky exception flags, which are no part of a mode.
    pub(super) const FLAGS: u32 = 0x3f;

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

#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub(super) const STANDARD: u32 = 0;
    /// The flags have a register of their own.
    pub(super) const FLAGS: u32 = 0;

    #[inline(always)]
    pub(super) fn read() -> u32 {
        let value: u64;
        // SAFETY: the instruction only reads a register that every program may.
        unsafe { asm!("mrs {}, fpcr", out(reg) value, options(nostack, preserves_flags)) };
        value as u32
    }

    #[cold]
    pub(super) fn write(value: u32) {
        // SAFETY: `value` is the standard mode or came from `read`. Only the host's code does
        // arithmetic in any other mode.
        unsafe {
            asm!("msr fpcr, {}", in(reg) u64::from(value), options(nostack, preserves_flags))
        };
    }

    /// The invalid, divide-by-zero and overflow flags of FPSR, which it puts back when it is dropped.
    /// For this processor the compiler divides before it has tested the divisor, and raises them.
    pub(super) struct Flags(u64);

    impl Flags {
        const WATCHED: u64 = 7;

        #[inline(always)]
        pub(super) fn current() -> Self {
            let value;
            // SAFETY: the instruction only reads a register that every program may.
            unsafe { asm!("mrs {}, fpsr", out(reg) value, options(nostack, preserves_flags)) };
            Self(value)
        }
    }

    impl Drop for Flags {
        #[inline(always)]
        fn drop(&mut self) {
            let now = std::mem::ManuallyDrop::new(Self::current());
            if (now.0 ^ self.0) & Self::WATCHED != 0 {
                // SAFETY: the value came from this register, and its flags affect no result.
                unsafe { asm!("msr fpsr, {}", in(reg) self.0, options(nostack)) };
            }
        }
    }
}

/// Elsewhere the mode is taken to be the standard one.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod register {
    pub(super) const STANDARD: u32 = 0;
    pub(super) const FLAGS: u32 = 0;

    pub(super) fn read() -> u32 {
        STANDARD
    }

    pub(super) fn write(_value: u32) {}
}
