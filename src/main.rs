//! The `ecopace` command.

fn main() -> std::process::ExitCode {
    ecopace::run_command()
}
