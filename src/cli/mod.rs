//! The command line: a file for each command. Nothing else in the crate prints.

mod allocator;
mod check;
mod compare;
mod console;
mod convert;
mod diff;
mod down;
mod evaluate;
mod explore;
mod export;
mod flags;
mod generate;
mod init;
mod merge;
mod pick;
mod premises;
mod question;
mod report;
mod rules;
mod show;
mod signals;
mod sweep;
mod why;
mod wording;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

pub use allocator::Explaining;
use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;
use console::Console;

use crate::report::summary;
use crate::run::Run;

#[derive(Parser)]
#[command(name = "loopfront", version, about, max_term_width = 100)]
#[command(after_help = "Example:
  loopfront init network.xlsx
  loopfront explore network.xlsx --out results

Exit status: 0 done; 1 any other failure; 2 bad usage or input; 3 no feasible plan exists.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Subcommand)]
enum Command {
    Init(init::Init),
    Check(check::Check),
    Explore(explore::Explore),
    Pick(pick::Pick),
    Show(show::Show),
    Why(why::Why),
    Sweep(sweep::Sweep),
    Down(down::Down),
    Rules(rules::Rules),
    Evaluate(evaluate::Evaluate),
    Diff(diff::Diff),
    Report(report::Report),
    Convert(convert::Convert),
    Export(export::Export),
    Generate(generate::Generate),
    Compare(compare::Compare),
    Merge(merge::Merge),
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  source <(loopfront completions bash)")]
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
}

/// Runs the program. This is not part of the library's API.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// The same with these arguments, of which the first is the program's name. Gives the exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let Arguments { command, console } = Arguments::parse_from(arguments);
    let result = match command {
        Command::Init(command) => command.run(&console),
        Command::Check(command) => command.run(&console),
        Command::Explore(command) => command.run(&console),
        Command::Pick(command) => command.run(&console),
        Command::Show(command) => command.run(&console),
        Command::Why(command) => command.run(&console),
        Command::Sweep(command) => command.run(&console),
        Command::Down(command) => command.run(&console),
        Command::Rules(command) => command.run(&console),
        Command::Evaluate(command) => command.run(&console),
        Command::Diff(command) => command.run(&console),
        Command::Report(command) => command.run(&console),
        Command::Convert(command) => command.run(&console),
        Command::Export(command) => command.run(&console),
        Command::Generate(command) => command.run(&console),
        Command::Compare(command) => command.run(&console),
        Command::Merge(command) => command.run(&console),
        Command::Completions { shell } => {
            print_completions(shell);
            Ok(())
        }
    };
    result.map_or_else(|error| console.fail(&error), |()| 0)
}

fn print_completions(shell: Shell) {
    // Into memory first, as the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "loopfront", &mut script);
    _ = std::io::stdout().write_all(&script);
}

/// Sums up a run that has been written.
fn tell(run: &Run, status: &str, folder: &Path, console: &Console) {
    console.say(format!("{}\n{status}", summary::size(&run.instance.network)));
    console.tell(&run.summary());
    console.say(format!("Wrote {}. Open report.html or report.xlsx in it.", folder.display()));
}
