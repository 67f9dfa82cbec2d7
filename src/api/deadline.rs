//! Waiting for work that may not notice in time that it should stop.
//!
//! The search asks often whether to stop, but on a very large model a single step, such as building
//! the program or handing it to HiGHS, takes many seconds. So such work runs on a thread of its own,
//! and the caller goes on without it once it is overdue. The thread ends when it next asks.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work is overdue after the time limit plus this share of it, or plus this long if that is more.
const GRACE: (f64, Duration) = (0.02, Duration::from_millis(500));
/// How long someone who has cancelled waits for the work to end by itself.
const GRACE_AFTER_CANCEL: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// When work is overdue, under a time limit that began at `started`.
pub fn overdue_at((started, limit): (Instant, Duration)) -> Instant {
    started + limit + limit.mul_f64(GRACE.0).max(GRACE.1)
}

/// The result of `work`, or `None` if it is not there by `overdue`, or soon after `is_cancelled` holds.
pub fn wait_for<T: Send + 'static>(
    mut overdue: Instant,
    is_cancelled: impl Fn() -> bool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    // The work is shared so that it can still be done here if no thread is to be had.
    let work = Arc::new(Mutex::new(Some(work)));
    let run = move || {
        let work = work.lock().unwrap_or_else(PoisonError::into_inner).take();
        work.map(|work| work())
    };
    let (ended, has_ended) = mpsc::channel::<()>();
    let on_thread = run.clone();
    let spawned = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || {
            let _dropped_at_the_end = ended;
            on_thread()
        });
    let Ok(thread) = spawned else {
        return run();
    };
    while has_ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
        if is_cancelled() {
            overdue = overdue.min(Instant::now() + GRACE_AFTER_CANCEL);
        }
        if Instant::now() >= overdue {
            return None;
        }
    }
    thread.join().unwrap_or_else(|panic| resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::wait_for;
    use std::sync::mpsc;
    use std::time::{Duration, Instant};

    fn tomorrow() -> Instant {
        Instant::now() + Duration::from_secs(86_400)
    }

    #[test]
    fn work_that_ends_gives_its_result_or_its_panic() {
        assert_eq!(wait_for(tomorrow(), || false, || 7), Some(7));
        let panics = || wait_for::<()>(tomorrow(), || false, || panic!("in the work"));
        assert!(std::panic::catch_unwind(panics).is_err());
    }

    #[test]
    fn work_that_never_asks_is_left_behind_when_overdue_or_cancelled() {
        for (overdue, is_cancelled) in [(Instant::now(), false), (tomorrow(), true)] {
            let (release, released) = mpsc::channel::<()>();
            let blocked = move || released.recv();
            assert_eq!(wait_for(overdue, || is_cancelled, blocked), None);
            drop(release);
        }
    }
}
