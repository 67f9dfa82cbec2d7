//! What shows on standard error while a search runs.

use super::console;
use crate::report::{cut, progress_line};
use crate::search::Progress;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const REDRAW: Duration = Duration::from_millis(100);
const ERASE_LINE: &str = "\r\x1b[K";

/// One line that is redrawn on a terminal; elsewhere, plain lines that grow rarer with time.
pub struct Monitor {
    pub started: Instant,
    /// Goes before each line.
    pub label: String,
    pub quiet: bool,
}

impl Monitor {
    /// Runs `search` with a function to which it reports.
    pub fn watch<T>(&self, search: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T) -> T {
        if self.quiet {
            return search(&|_| {});
        }
        let (sender, receiver) = mpsc::channel();
        std::thread::scope(|scope| {
            scope.spawn(move || self.show(&receiver));
            // The display ends when this closure, and the sender with it, is dropped.
            search(&move |progress| {
                let _ = sender.send(progress);
            })
        })
    }

    fn show(&self, receiver: &Receiver<Progress>) {
        let live = console::is_capable_terminal(&std::io::stderr());
        let mut latest = Progress {
            seconds: 0.0,
            objective: None,
            bound: None,
        };
        let mut printed = latest;
        let mut due = Instant::now() + if live { REDRAW } else { Duration::from_secs(1) };
        loop {
            match receiver.recv_timeout(REDRAW) {
                // Reports from several threads may overtake each other.
                Ok(progress) if progress.seconds >= latest.seconds => latest = progress,
                Ok(_) | Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            if Instant::now() < due || (!live && latest == printed) {
                continue;
            }
            let elapsed = self.started.elapsed();
            let line = self.label.clone() + &progress_line(latest, elapsed.as_secs_f64());
            if live {
                // A line that wraps could not be erased.
                let size = terminal_size::terminal_size_of(std::io::stderr());
                let line = cut(
                    &line,
                    size.map_or(80, |size| usize::from(size.0.0))
                        .saturating_sub(1),
                );
                console::to_standard_error(&format!("{ERASE_LINE}{line}"));
                due = Instant::now() + REDRAW;
            } else {
                console::note(line);
                due = Instant::now() + (elapsed / 8).max(Duration::from_secs(1));
            }
            printed = latest;
        }
        if live {
            console::to_standard_error(ERASE_LINE);
        }
    }
}
