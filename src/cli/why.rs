//! `loopfront why`.

use std::path::PathBuf;

use clap::Args;

use super::flags::QuestionFlags;
use super::{Console, signals};
use crate::error::Result;
use crate::report::{View, WHY_FILE, answers};
use crate::run::{Run, prepare_with};
use crate::solve::Watch;

/// For each site, find what it costs to decide the opposite at the same service
#[derive(Args)]
#[command(after_help = "Examples:
  loopfront why output/europe
  loopfront why output/europe --site \"Lyon DC\"")]
pub struct Why {
    /// A run folder
    run: PathBuf,
    /// Only this site. May be repeated
    #[arg(long, value_name = "SITE")]
    site: Vec<String>,
    #[command(flatten)]
    question: QuestionFlags,
}

impl Why {
    pub fn run(self, console: &Console) -> Result<()> {
        let interrupt = signals::interrupt();
        let watch = Watch { interrupt: Some(&interrupt), ..Watch::default() };
        let mut run = Run::open(&self.run)?;
        let plan = run.position_of(self.question.plan)?;
        let out = self.question.out.as_ref().unwrap_or(&self.run);
        let destination = prepare_with(out, &[WHY_FILE])?;
        run.complete()?;
        let options = self.question.options();
        console.watching(watch, |watch| run.ask_why(plan, &self.site, &options, watch))?;
        console.tell_of(run.save_to(&destination)?);

        let view = View::of(&run);
        if let Some(why) = &run.advice.why {
            let answer = answers::why::answer(&view, why);
            console.say(answer.text(usize::MAX));
            console.json(|| {
                serde_json::json!({
                    "plan": view.number(plan),
                    "cost": run.front.plans[plan].cost(),
                    "sites": why.sites,
                    "answer": answer.json(),
                })
            });
        }
        console.say(format!(
            "Wrote {WHY_FILE} in {}, and added this to its page and workbook.",
            out.display()
        ));
        Ok(())
    }
}
