//! Runs a solver's program, with no shell in between, until it ends or must be stopped.

use super::guard::Guard;
use crate::solver::interface::Job;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// How long a solver may overrun its own time limit, and then how long it has to heed Ctrl-C.
const GRACE: Duration = Duration::from_millis(700);
const POLL: Duration = Duration::from_millis(5);

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Exited(ExitStatus),
    /// Whether blendc stopped it, or a signal that stops blendc too.
    Stopped,
}

pub struct Finished {
    pub ending: Ending,
    pub log: String,
}

pub fn run(program: &Path, arguments: &[String], folder: &Path, job: &Job) -> io::Result<Finished> {
    let log_path = folder.join("output.log");
    let log = File::create(&log_path)?;
    let mut command = Command::new(program);
    command
        .args(arguments)
        .current_dir(folder)
        .env("LC_ALL", "C");
    command
        .stdin(Stdio::null())
        .stdout(log.try_clone()?)
        .stderr(log);
    let guard = Guard::start(folder)?;
    let mut child = guard.spawn(&mut command)?;
    let ending = wait(&mut child, job);
    drop(guard);
    let log = String::from_utf8_lossy(&std::fs::read(log_path)?).into_owned();
    Ok(Finished {
        ending: ending?,
        log,
    })
}

fn wait(child: &mut Child, job: &Job) -> io::Result<Ending> {
    let (started, mut interrupted) = (Instant::now(), None::<Instant>);
    loop {
        match (child.try_wait()?, interrupted) {
            (Some(exit), None) if !exit.success() && is_cancelled_soon(job) => {
                return Ok(Ending::Stopped);
            }
            (Some(exit), None) => return Ok(Ending::Exited(exit)),
            (Some(_), Some(_)) => return Ok(Ending::Stopped),
            (None, Some(since)) if since.elapsed() > GRACE => child.kill()?,
            (None, None) if (job.cancelled)() || started.elapsed() > job.time_limit + GRACE => {
                Guard::interrupt(child);
                interrupted = Some(Instant::now());
            }
            _ => {}
        }
        std::thread::sleep(POLL);
    }
}

/// A scheduler signals the processes of a job one by one, and may reach the solver before us.
fn is_cancelled_soon(job: &Job) -> bool {
    let since = Instant::now();
    while since.elapsed() < GRACE {
        if (job.cancelled)() {
            return true;
        }
        std::thread::sleep(POLL);
    }
    false
}
