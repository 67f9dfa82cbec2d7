//! The command line: arguments, files, progress and exit status.

pub fn run_command_line() -> std::process::ExitCode {
    todo!()
}
