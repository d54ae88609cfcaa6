//! `loopfront show`.

use std::path::PathBuf;

use clap::Args;

use super::Console;
use crate::error::Result;
use crate::report::answers::{Answer, serving};
use crate::report::{View, summary};
use crate::run::Run;

/// Print who serves a customer or whom a site serves, or else all answers about a plan
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront show output/europe Berlin
  loopfront show output/europe --plan 12")]
pub struct Show {
    /// A run folder
    run: PathBuf,
    /// A customer or a site. A part of the name will do
    name: Option<String>,
    /// The plan's id in front.csv [default: the recommended one]
    #[arg(long, value_name = "ID")]
    plan: Option<usize>,
}

impl Show {
    pub fn run(self, console: &Console) -> Result<()> {
        let mut run = Run::open(&self.run)?;
        let position = run.position_of(self.plan)?;
        let network = &run.instance.network;
        let answers = match &self.name {
            Some(name) => vec![serving::answer(
                &View::of(&run),
                position,
                serving::site_named(network, name)?,
            )],
            None => {
                run.advice.add_headroom_of(network, &run.front, position, &|| false);
                run.complete()?;
                let view = View::of(&run);
                console.say(format!(
                    "{}\nThis plan is {}.\n",
                    view.heading(),
                    view.full_name(position)
                ));
                summary::all_answers(&view, position)
            }
        };
        answers.iter().for_each(|answer| console.say(answer.text(usize::MAX)));
        console.json(|| serde_json::json!({ "answers": answers.iter().map(Answer::json).collect::<Vec<_>>() }));
        Ok(())
    }
}
