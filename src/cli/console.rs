//! What goes to the terminal. Results go to standard output, all else to standard error.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

use indicatif::{ProgressBar, ProgressStyle};

use super::wording::with_flags;
use crate::error::Error;
use crate::library::Summary;
use crate::method::{Progress, Watch};
use crate::report::text::{counted, printable};
use crate::run::Backup;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Console {
    /// Print only notes, warnings and errors
    #[arg(long, short, global = true)]
    quiet: bool,
    /// Print the summary as JSON
    #[arg(long, global = true)]
    json: bool,
}

/// A label for standard error, in colour on a terminal unless `NO_COLOR` is set.
fn label(word: &str, colour: u8) -> String {
    let is_plain = !std::io::stderr().is_terminal()
        || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    if is_plain { format!("{word}:") } else { format!("\x1b[1;{colour}m{word}:\x1b[0m") }
}

/// Keeps line breaks, and disarms every other control character.
fn safe(text: impl Display) -> String {
    text.to_string().split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

// Failed writes are ignored throughout: a closed pipe means that nobody is listening.
impl Console {
    pub fn say(&self, text: impl Display) {
        if !self.quiet && !self.json {
            _ = writeln!(std::io::stdout(), "{}", safe(text));
        }
    }

    pub fn json(&self, summary: impl FnOnce() -> serde_json::Value) {
        if self.json {
            _ = writeln!(std::io::stdout(), "{:#}", summary());
        }
    }

    pub fn note(&self, text: impl Display) {
        _ = writeln!(
            std::io::stderr(),
            "{} {}",
            label("note", 33),
            safe(with_flags(&text.to_string()))
        );
    }

    pub fn warn(&self, text: impl Display) {
        _ = writeln!(
            std::io::stderr(),
            "{} {}",
            label("warning", 35),
            safe(with_flags(&text.to_string()))
        );
    }

    pub fn tell(&self, summary: &Summary) {
        summary.notes().iter().for_each(|note| self.note(note));
        self.say(summary);
        self.json(|| summary.json.clone());
    }

    pub fn tell_of(&self, backup: Option<Backup>) {
        backup.into_iter().for_each(|backup| self.note(backup));
    }

    /// Gives the exit status.
    pub fn fail(&self, error: &Error) -> u8 {
        let message = with_flags(&error.to_string());
        _ = writeln!(std::io::stderr(), "{} {}", label("error", 31), safe(&message));
        self.json(|| serde_json::json!({ "error": message, "exit_status": error.exit_code() }));
        error.exit_code()
    }

    /// Does some work that reports its progress, under a bar.
    pub fn watching<T>(&self, watch: Watch<'_>, work: impl FnOnce(Watch<'_>) -> T) -> T {
        const STEPS: f64 = 1000.0;
        let bar = self.progress(STEPS as u64);
        let listener = |progress: &Progress<'_>| {
            if !progress.front.is_empty() {
                bar.set_message(counted(progress.front.len(), "plan"));
            }
            bar.set_position((STEPS * progress.done) as u64);
        };
        work(watch.on_progress(&listener))
    }

    /// A bar that only shows on a terminal, and goes when it is dropped.
    fn progress(&self, steps: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {elapsed}  {msg}");
        (if self.quiet { ProgressBar::hidden() } else { ProgressBar::new(steps) })
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(indicatif::ProgressFinish::AndClear)
    }
}
