//! Ctrl-C and SIGTERM ask the search to end with what it has.

use super::console;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Tools such as `timeout` send their signal twice at once; only a later one is meant as a second.
const SAME_REQUEST: Duration = Duration::from_secs(1);
/// What a shell reports for a process that Ctrl-C ended.
const ABANDONED: i32 = 130;

/// The flag that the first signal sets. A second signal ends the process.
pub fn listen() -> &'static AtomicBool {
    let mut first = None;
    let installed = ctrlc::set_handler(move || {
        REQUESTED.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_REQUEST {
            std::process::exit(ABANDONED);
        }
    });
    if let Err(error) = installed {
        console::note(format_args!(
            "warning: Ctrl-C will end the search without a result: {error}"
        ));
    }
    &REQUESTED
}

pub fn was_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
