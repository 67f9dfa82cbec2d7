fn main() -> std::process::ExitCode {
    blendc::run_command_line()
}
