//! Ctrl-C, SIGTERM and SIGHUP end the search, which then reports its incumbent and bound.

use super::console;
use signal_hook::{consts, flag};
use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

#[cfg(unix)]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM];

/// Tools such as `timeout` send their signal twice at once; only a later one is meant as a second.
const SAME_REQUEST: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(50);
/// What a shell reports for a process that Ctrl-C ended.
const ABANDONED: c_int = 130;

/// The flag that the first signal sets. A second signal ends the process.
pub fn listen() -> Arc<AtomicBool> {
    let requested = Arc::new(AtomicBool::new(false));
    let next_abandons = Arc::new(AtomicBool::new(false));
    for &signal in SIGNALS.iter().filter(|&&signal| !is_ignored(signal)) {
        let installed = flag::register(signal, requested.clone()).and_then(|_| {
            flag::register_conditional_shutdown(signal, ABANDONED, next_abandons.clone())
        });
        if let Err(error) = installed {
            console::note(format_args!(
                "warning: Ctrl-C will end the search without a result: {error}"
            ));
        }
    }
    let watched = requested.clone();
    std::thread::spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            std::thread::sleep(POLL);
        }
        std::thread::sleep(SAME_REQUEST);
        next_abandons.store(true, Ordering::Relaxed);
    });
    requested
}

/// Whether the parent process, such as `nohup`, has set this signal to be ignored.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills in the
    // present one. The standard library and signal-hook cannot ask without also setting.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_signal: c_int) -> bool {
    false
}
