//! No solver outlives us, even if we are killed.
//!
//! The solver joins the process group of a guard: a shell that only waits for its input, a pipe from
//! us, to close. Then it kills the group, with all that the solver may have started.

#[cfg(unix)]
pub use with_process_groups::Guard;
#[cfg(not(unix))]
pub use without_process_groups::Guard;

#[cfg(unix)]
mod with_process_groups {
    use rustix::process::{Pid, Signal, kill_process, kill_process_group};
    use std::io;
    use std::os::unix::process::CommandExt;
    use std::path::Path;
    use std::process::{Child, Command, Stdio};

    /// The guard's script, whose `$1` is the solver's folder. It ignores the signals that a scheduler sends to every
    /// process of a job, so that it does not end before blendc.
    const WATCH: &str =
        r#"trap '' HUP INT TERM; read -r _; command -p rm -rf -- "$1"; kill -KILL 0"#;

    pub struct Guard(Child);

    impl Guard {
        pub fn start(folder: &Path) -> io::Result<Self> {
            let mut command = Command::new("/bin/sh");
            command.args(["-c", WATCH, "blendc-guard"]).arg(folder);
            command.process_group(0).stdin(Stdio::piped());
            command.stdout(Stdio::null()).stderr(Stdio::null());
            command.spawn().map(Self)
        }

        pub fn spawn(&self, command: &mut Command) -> io::Result<Child> {
            command.process_group(self.0.id() as i32).spawn()
        }

        /// Interrupts the solver as Ctrl-C does, after which most solvers report what they have.
        pub fn interrupt(child: &Child) {
            // An error is ignored, since the process may just have ended.
            let _ = kill_process(Pid::from_child(child), Signal::INT);
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
            let _ = self.0.wait();
        }
    }
}

/// For Windows, from its documentation; it has not been run. The solver is stopped with the search,
/// but survives if blendc itself is killed.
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

        /// Ctrl-C cannot be sent to one process, but the user's reaches every process of the
        /// console. So the solver is only given its time to report.
        pub fn interrupt(_child: &Child) {}
    }
}
