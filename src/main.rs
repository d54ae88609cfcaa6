//! The `loopfront` program.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::Explaining = allocator::Explaining;

fn main() -> std::process::ExitCode {
    loopfront::cli::main()
}
