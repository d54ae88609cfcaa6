//! The curve of a design that is given.

use super::{Outcome, checked, on_threads, usable_threads, with_tangents};
use crate::error::{Failure, Result};
use crate::front::with_low_steps;
use crate::method::{Control, Found, Options, Stop, Watch};
use crate::model::{Design, Network};
use crate::search::{Budget, Seed};
use crate::surface::{Subject, Surface};
use crate::{diagnose, search};

/// Of the work of a default run, for a design whose curve is the result.
const WORK_SHARE: f64 = 1.0;

/// The curve of one design, or why it has none. Its bounds hold for plans of this design only.
pub fn evaluate(
    network: &Network,
    design: &Design,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Outcome, Failure> {
    options.validate()?;
    diagnose::ensure_bounded(network, options.measure())?;
    diagnose::ensure_design_is_allowed(network, design)?;
    match trace(network, design, WORK_SHARE, options, watch) {
        Err(error @ Failure::NoPlan(_)) => {
            diagnose::ensure_design_works(network, design).and(Err(error))
        }
        result => result,
    }
}

/// The same for a design that keeps the rules, with a share of the work of a default run.
pub fn trace(
    network: &Network,
    design: &Design,
    work_share: f64,
    options: &Options,
    watch: Watch<'_>,
) -> Result<Outcome, Failure> {
    let options = &options.with_max_plans(network);
    on_threads(Some(usable_threads(network, options)?), || {
        let control = Control::new(network, options, watch);
        let decided = network.with_design(design);
        let model = search::model_of(&decided, options.measure());
        if !model.allows(&model.levels(design)) {
            return Err(Failure::no_plan_found("this design breaks a rule.".into()));
        }
        if decided.has_safety_stock() {
            let search = |network: &Network, _: &[Seed<'_>]| {
                choose_tangents(network, work_share, options, &control)
            };
            return checked(network, options, with_tangents(&decided, &[], options, search)?);
        }
        if options.measure().is_surface() {
            let found =
                Surface::run(&decided, Subject::Given(design, work_share), options, &control)?;
            return checked(network, options, found);
        }
        let mut found = search::route_design(&model, design, work_share, options, &control);
        let settings = &network.settings;
        if settings.is_discrete() && !settings.whole_units && !options.measure().is_worst() {
            found.claims = with_low_steps(network, found.claims, control.most_plans);
        }
        checked(network, options, found)
    })
}

/// A design leaves them open, so this takes a search.
fn choose_tangents(
    network: &Network,
    work_share: f64,
    options: &Options,
    control: &Control<'_>,
) -> Result<Found, Failure> {
    let found = if options.measure().is_surface() {
        Surface::run(network, Subject::AllDesigns, options, control)?
    } else {
        let model = search::model_of(network, options.measure());
        let share = work_share.max(options.parameters.budget.least_tangent_share);
        let budget = Budget::of_question(&model, options, share, control.most_plans);
        search::run_slice(&model, &[], budget, options, control)
    };
    let is_cut_short = matches!(found.stop, Stop::Interrupted | Stop::TimeLimit);
    Ok(Found { stop: if is_cut_short { found.stop } else { Stop::Evaluated }, ..found })
}
