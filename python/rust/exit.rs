//! Surviving the interpreter's exit while a daemon thread is inside a call.
//!
//! Before 3.14, Python ends a thread with `pthread_exit` if it asks for the GIL during the exit. Any
//! Python code that runs under our frames can ask: a conversion, a callback, a finalizer. glibc then
//! unwinds the thread's stack, and unwinding Rust frames in that way aborts the process. Other C
//! libraries do not unwind, and need nothing.
//!
//! So each thread that calls us gets a cleanup handler, which glibc runs before it unwinds anything. If
//! the thread is inside a call, the handler puts it to sleep until the process ends, as Python 3.14
//! does itself. The exit waits for no one, and a thread that is outside our calls ends as usual.

/// Makes it safe to run Python code under Rust frames on this thread, for the rest of the call.
///
/// Reading an argument or an object's content does this, so a method seldom needs to.
#[inline]
pub fn protect_thread() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::register_handler();
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::cell::UnsafeCell;
    use std::ffi::{c_int, c_void};
    use std::ptr::null_mut;

    /// How many frames are searched for one of ours. A deeper stack is taken to have one.
    const MOST_FRAMES: usize = 4096;

    type Handler = extern "C" fn(*mut c_void);

    /// glibc's `_pthread_cleanup_buffer`: an entry in a thread's list of cleanup handlers.
    #[repr(C)]
    struct Entry {
        handler: Option<Handler>,
        argument: *mut c_void,
        cancel_type: c_int,
        previous: *mut Entry,
    }

    const BLANK: Entry =
        Entry { handler: None, argument: null_mut(), cancel_type: 0, previous: null_mut() };

    unsafe extern "C" {
        fn _pthread_cleanup_push(entry: *mut Entry, handler: Handler, argument: *mut c_void);
        fn _pthread_cleanup_pop(entry: *mut Entry, execute: c_int);
    }

    /// A thread's entry. glibc runs a handler once the unwinding has passed its entry's address, and
    /// it counts an address outside the stack as passed from the start. Hence the box.
    struct HeapEntry(Box<UnsafeCell<Entry>>);

    impl Drop for HeapEntry {
        fn drop(&mut self) {
            // SAFETY: the entry is alive. Its `previous` is null, so this empties the list of a thread
            // that is ending, and leaves no pointer to the box.
            unsafe { _pthread_cleanup_pop(self.0.get(), 0) };
        }
    }

    thread_local! {
        static ENTRY: HeapEntry = HeapEntry(Box::new(UnsafeCell::new(BLANK)));
    }

    /// Registers the handler if the thread has none. It looks each time, as `longjmp` empties the list.
    #[inline]
    pub fn register_handler() {
        if has_handler() {
            return;
        }
        // This fails only while the thread's own data is being destroyed.
        let _ = ENTRY.try_with(|entry| {
            // SAFETY: the list is empty, so the entry is not in it. It leaves before it is freed.
            unsafe { _pthread_cleanup_push(entry.0.get(), sleep_if_in_call, null_mut()) }
        });
    }

    /// Whether the thread's list has an entry. Only pushing another reveals that.
    #[inline]
    fn has_handler() -> bool {
        let mut probe = BLANK;
        // SAFETY: the probe is in the list only between these two calls, and is not run.
        unsafe {
            _pthread_cleanup_push(&raw mut probe, sleep_if_in_call, null_mut());
            _pthread_cleanup_pop(&raw mut probe, 0);
        }
        !probe.previous.is_null()
    }

    /// The handler. It never returns if the thread that is being ended has frames of ours.
    extern "C" fn sleep_if_in_call(_argument: *mut c_void) {
        let mut frames = vec![null_mut(); MOST_FRAMES];
        // SAFETY: `frames` has room for that many addresses.
        let count = unsafe { libc::backtrace(frames.as_mut_ptr(), MOST_FRAMES as c_int) } as usize;
        let extension = module_of(sleep_if_in_call as *const c_void);
        let is_ours = |frame: &&*mut c_void| module_of(**frame) == extension;
        // The innermost frames are this handler's own.
        let is_in_call = frames[..count].iter().skip_while(is_ours).any(|frame| is_ours(&frame));
        if is_in_call || count == MOST_FRAMES {
            loop {
                std::thread::sleep(std::time::Duration::MAX);
            }
        }
    }

    /// Where the program or shared library that holds `address` is loaded, or null if none does.
    fn module_of(address: *const c_void) -> *mut c_void {
        // SAFETY: the struct holds only pointers, which may be null.
        let mut found: libc::Dl_info = unsafe { std::mem::zeroed() };
        // SAFETY: `dladdr` takes any address, and writes only to `found`.
        unsafe { libc::dladdr(address, &raw mut found) };
        found.dli_fbase
    }
}
