//! Ctrl-C and termination.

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
    interrupt
}
