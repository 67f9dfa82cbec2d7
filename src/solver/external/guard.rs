//! No solver outlives us, even if we are killed.
//!
//! The solver joins the process group of a guard: a second blendc that only waits for its input, a
//! pipe from us, to close. Then it kills the group, with all that the solver may have started.

#[cfg(unix)]
pub use with_process_groups::{Guard, serve_as_guard_if_asked};
#[cfg(not(unix))]
pub use without_process_groups::{Guard, serve_as_guard_if_asked};

#[cfg(unix)]
mod with_process_groups {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command, Stdio};

    /// Holds the solver's folder, in the guard's environment only.
    const FOLDER: &str = "BLENDC_GUARDED_FOLDER";
    const ARGUMENT: &str = "--guard-solver";

    pub struct Guard(Child);

    impl Guard {
        pub fn start(folder: &Path) -> io::Result<Self> {
            let mut command = Command::new(std::env::current_exe()?);
            command.arg(ARGUMENT).env(FOLDER, folder).process_group(0);
            command.stdin(Stdio::piped());
            command.stdout(Stdio::null()).stderr(Stdio::null());
            command.spawn().map(Self)
        }

        pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
            command.process_group(self.0.id() as i32).spawn()
        }

        /// As Ctrl-C does, after which most solvers report what they have.
        pub fn interrupt(child: &mut Child) {
            // It may just have ended.
            let _ = kill_process(Pid::from_child(child), Signal::INT);
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
            let _ = self.0.wait();
        }
    }

    /// Returns at once, unless this process was started as a guard.
    pub fn serve_as_guard_if_asked() {
        let is_asked = std::env::args_os()
            .nth(1)
            .is_some_and(|first| first == ARGUMENT);
        if let Some(folder) = std::env::var_os(FOLDER).filter(|_| is_asked) {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            let _ = std::fs::remove_dir_all(folder);
            let _ = kill_process_group(rustix::process::getpid(), Signal::KILL);
        }
    }
}

/// The solver is stopped with the search, but survives if blendc itself is killed.
#[cfg(not(unix))]
mod without_process_groups {
    use std::io;
    use std::process::{Child, Command};

    pub struct Guard;

    impl Guard {
        pub fn start(_folder: &std::path::Path) -> io::Result<Self> {
            Ok(Self)
        }

        pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
            command.spawn()
        }

        pub fn interrupt(child: &mut Child) {
            let _ = child.kill();
        }
    }

    pub fn serve_as_guard_if_asked() {}
}
