//! The command line: a file for each command. Nothing else in the crate prints.

mod check;
mod console;
mod explore;
mod flags;
mod generate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use console::Console;

#[derive(Parser)]
#[command(name = "loopfront", version, about, max_term_width = 100)]
#[command(after_help = "Example:
  loopfront explore instances/europe --out output/europe

Exit status: 0 done; 1 any other failure; 2 bad usage or input; 3 no feasible plan exists.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Explore(explore::Explore),
    Check(check::Check),
    Generate(generate::Generate),
}

/// Runs the program. This is not part of the library's API.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new();
    let result = match arguments.command {
        Command::Explore(command) => command.run(&console),
        Command::Check(command) => command.run(&console),
        Command::Generate(command) => command.run(&console),
    };
    result.map_or_else(|error| console.fail(&error), |()| ExitCode::SUCCESS)
}
