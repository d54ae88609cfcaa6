//! The `loopfront` program.

fn main() -> std::process::ExitCode {
    loopfront::cli::main()
}
