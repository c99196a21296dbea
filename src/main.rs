fn main() -> std::process::ExitCode {
    squall::run_command_line()
}
