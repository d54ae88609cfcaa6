//! The networks on which mechanisms are judged: one of each kind.

use std::path::Path;

use loopfront::internals::{
    self, Model, Network, Role, SingleSource, SiteCount, Size, geographic, mehrbod, wang_hsu,
};
use loopfront::{DelayMeasure, Instance, Objective, Options};
use serde_json::{Value, json};

use crate::support::{self, Outcome};

/// What each run gets for its search, and again for a proof: about three seconds of one core.
const WORK: f64 = 3e9;

pub struct Case {
    pub name: String,
    pub network: Network,
    pub options: Options,
    /// Changes to the engine's parameters, for all runs of this case.
    pub parameters: Value,
    /// Whether it gets a tree over its whole programme.
    pub is_small: bool,
}

impl Case {
    fn new(name: &str, network: Network) -> Self {
        let flows = Model::new(&network, Default::default()).flow_count();
        let budget = json!({
            "most_work": WORK, "proof_work": WORK, "dense_proof_work": WORK, "overtime": 1.0,
        });
        let mut options = Options::default();
        options.threads = Some(1);
        Self {
            name: name.into(),
            network,
            options,
            parameters: json!({ "budget": budget }),
            is_small: flows <= internals::Parameters::default().programme_tree.most_flows,
        }
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    pub fn is_sourced(&self) -> bool {
        self.network.settings.single_source != SingleSource::No
    }

    pub fn is_discrete(&self) -> bool {
        self.network.settings.is_discrete()
    }

    pub fn is_surface(&self) -> bool {
        self.options.objective == Objective::DelayAndCo2
    }

    pub fn is_worst(&self) -> bool {
        self.options.delay == DelayMeasure::Worst
    }
}

fn on_map(customers: usize, sites: usize, products: usize, periods: usize) -> Outcome<Network> {
    let generated = geographic(Size { customers, sites, products, periods }, 1)?;
    Ok(internals::network(&generated.instance).clone())
}

fn of_mehrbod(scenario: usize) -> Outcome<Network> {
    Ok(internals::network(&mehrbod(scenario, 1, 2.0)?.instance).clone())
}

fn read(path: &Path) -> Outcome<Network> {
    Ok(internals::network(&Instance::read(path)?).clone())
}

fn shipped(name: &str) -> Outcome<Network> {
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("instances").join(name))
}

/// No returns and no expansion, and capacities from a third to the whole of those drawn.
fn as_location(case: &mut Case) {
    let network = &mut case.network;
    network.demand.iter_mut().for_each(|row| row.returns = 0.0);
    network.hybrids.clear();
    for (index, site) in network.sites.iter_mut().enumerate() {
        site.capacity *= (3 + index * 5 % 7) as f64 / 9.0;
        site.in_period.iter_mut().for_each(|terms| terms.max_expansions = 0);
    }
}

/// Every other DC stands and may close, at most a third are open, and each later year has a budget.
fn as_brownfield(case: &mut Case) {
    let network = &mut case.network;
    let centres: Vec<_> = network.with_role(Role::Distribution).collect();
    for &id in centres.iter().step_by(2) {
        let site = &mut network.sites[id];
        site.status = internals::Status::Open;
        site.is_existing = true;
        site.closing_cost = Some(40e3);
        site.in_period.iter_mut().for_each(|terms| terms.opening_cost = 0.0);
    }
    network.period_rules.iter_mut().skip(1).for_each(|rules| rules.budget = 500e3);
    let most = centres.len().div_ceil(3) as f64;
    let exactly = SiteCount::exactly(most, centres, network.last_period());
    network.counts.push(SiteCount { fewest: 0.0, ..exactly });
}

/// Each step is a hundredth of one that was drawn.
fn with_fine_steps(case: &mut Case) {
    for site in case.network.sites.iter_mut() {
        site.expansion_size /= 100.0;
        for terms in site.in_period.iter_mut() {
            terms.expansion_cost /= 100.0;
            terms.max_expansions *= 100;
        }
    }
}

/// A surface gets several times the work of a front, so that is cut here.
fn as_surface(case: &mut Case) {
    case.options.objective = Objective::DelayAndCo2;
    case.parameters["budget"]["most_work"] = json!(WORK / 2.0);
}

fn worst(case: &mut Case) {
    case.options.delay = DelayMeasure::Worst;
}

fn sourced(case: &mut Case) {
    case.network.settings.single_source = SingleSource::Customer;
}

/// The generated and shipped networks, and then those that the command line names.
pub fn suite() -> Outcome<Vec<Case>> {
    let mut cases = vec![
        Case::new("mehrbod-5", of_mehrbod(5)?),
        Case::new("mehrbod-6", of_mehrbod(6)?),
        Case::new("map", on_map(70, 44, 1, 3)?),
        Case::new("map, 150 sites", on_map(100, 150, 1, 1)?),
        Case::new("map, short run", on_map(100, 44, 3, 3)?)
            .with(|case| case.options.tuning.evaluations = Some(1500)),
        Case::new("brownfield", on_map(50, 36, 1, 3)?).with(as_brownfield),
        Case::new("fine steps", on_map(60, 30, 1, 3)?).with(with_fine_steps),
        Case::new("location, worst delay", on_map(100, 130, 1, 1)?).with(as_location).with(worst),
        Case::new("single sources", on_map(50, 30, 1, 3)?).with(sourced),
        Case::new("coarse", on_map(500, 40, 2, 2)?).with(|case| {
            case.parameters["coarse"] = json!({ "from_flows": 50_000, "wanted_flows": 8e3 });
        }),
        Case::new("mehrbod-3", of_mehrbod(3)?),
        Case::new("small brownfield", on_map(12, 16, 2, 3)?).with(as_brownfield),
        Case::new("small, single sources", on_map(10, 12, 1, 2)?).with(sourced),
        Case::new("whole units", internals::network(&wang_hsu(3)?.instance).clone()),
        Case::new("small, whole units", of_mehrbod(1)?).with(in_whole_units),
        Case::new("batteries, CO2", shipped("batteries")?)
            .with(|case| case.options.objective = Objective::Co2),
        Case::new("batteries, surface", shipped("batteries")?).with(as_surface),
    ];
    for (name, path) in support::named_instances()? {
        let case = Case::new(&name, read(&path)?);
        let case = if name.starts_with("surface") { case.with(as_surface) } else { case };
        cases.push(if support::has_worst_delay(&name) { case.with(worst) } else { case });
    }
    if let Some(work) = support::flag("work") {
        let work: f64 = work.parse()?;
        let budget = json!({ "least_work": work, "most_work": work, "proof_work": 0.0, "dense_proof_work": 0.0 });
        cases.iter_mut().for_each(|case| case.parameters["budget"] = budget.clone());
    }
    Ok(cases)
}

fn in_whole_units(case: &mut Case) {
    case.network.settings.whole_units = true;
    for row in case.network.demand.iter_mut() {
        row.quantity = row.quantity.round();
        row.returns = row.returns.round();
    }
}
