//! The `loopfront` program.

use loopfront::cli::Explaining;

#[global_allocator]
static ALLOCATOR: Explaining = Explaining;

fn main() -> std::process::ExitCode {
    loopfront::cli::main()
}
