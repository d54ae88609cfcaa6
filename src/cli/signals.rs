//! Ctrl-C, termination and a closed terminal.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// A flag that the first signal sets, so that the work can end in good order. A second Ctrl-C
/// ends the program at once.
pub fn interrupt() -> Arc<AtomicBool> {
    let interrupt = Arc::new(AtomicBool::new(false));
    // Where a handler cannot be set, the signal ends the program as it would have anyway.
    _ = flag::register_conditional_default(SIGINT, interrupt.clone());
    for signal in [SIGINT, SIGTERM] {
        _ = flag::register(signal, interrupt.clone());
    }
    #[cfg(unix)]
    if !is_ignored(libc::SIGHUP) {
        _ = flag::register(libc::SIGHUP, interrupt.clone());
    }
    interrupt
}

/// Under `nohup` a hang-up is ignored, and must stay so.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
