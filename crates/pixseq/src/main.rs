//! The `pixseq` command.

fn main() -> std::process::ExitCode {
    pixseq::run_command_line()
}
