//! The system's allocator, except that running out of memory is a message and not an abort.

#![allow(unsafe_code, reason = "an allocator is an unsafe interface")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

const MESSAGE: &[u8] = b"error: there is not enough memory. Any earlier results are as they were. \
    Lower --threads or --max-plans, merge products, periods or customers, or use a machine with \
    more memory.\n";

pub struct Explaining;

/// Ends the program with status 1 if the system gave no memory. It allocates nothing itself.
#[inline]
fn or_exit(pointer: *mut u8) -> *mut u8 {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    if !pointer.is_null() {
        return pointer;
    }
    if !IS_EXITING.swap(true, Ordering::SeqCst) {
        _ = std::io::stderr().write_all(MESSAGE);
        std::process::exit(1);
    }
    // Another thread is saying it.
    loop {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
}

// SAFETY: every call goes to the system's allocator with the same arguments.
unsafe impl GlobalAlloc for Explaining {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_exit(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_exit(unsafe { System.realloc(pointer, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
