//! A depth-first branch and bound on a core: first on the bundles' sites, then on whole units.

use super::core::{Core, TIE_BREAK};
use super::{WholeFlows, WholeGoal};
use crate::formulation::OpenSite;
use crate::lp::routing::{Halt, Pricing, Simplex, Verdict};
use crate::meter::{Meter, Work};

/// A flow this near to a whole number of units is one.
const NEARLY_WHOLE: f64 = 1e-6;
/// A flow loses this much of its urgency with each split. Coming first is worth 1.
const URGENCY_PER_SPLIT: f64 = 0.4;
const MOST_DEPTH: usize = 2000;
/// The nodes that the search for a first plan may take: for each node of effort, and for each row.
const FIRST_NODES_PER_EFFORT: usize = 10;
const FIRST_NODES_PER_ROW: usize = 20;
const FIRST_NODES_PER_BUNDLE: usize = 4;
/// After a first plan, the work that each node of effort may take for each row, on average.
const WORK_PER_NODE_AND_ROW: usize = 250;

/// New bounds for some activities.
type Branch = Vec<(usize, [f64; 2])>;

struct Search<'a> {
    core: &'a Core,
    simplex: Simplex<'a>,
    goal: WholeGoal,
    halt: Halt<'a>,
    best: Option<Vec<(usize, f64)>>,
    cutoff: f64,
    /// By activity: how often the path to this node has split it. A fraction that only moves to and
    /// fro between some flows has its cause in another.
    splits: Vec<u32>,
    nodes_left: usize,
    meter: Meter,
    most_work: u64,
}

/// The best flows found whose value in the core is under `to_beat`.
pub fn search(
    core: Core,
    pricing: Pricing,
    goal: WholeGoal,
    to_beat: Option<f64>,
    halt: Halt<'_>,
    meter: &mut Meter,
) -> Option<WholeFlows> {
    let block = &core.block;
    let mut simplex = Simplex::new(block);
    let only_node = OpenSite { capacity: 0.0, bears_burdens: true };
    simplex.restart(&[Some(only_node)], pricing, Some(&core.prices));
    simplex.crash(core.basics.iter().copied());
    let for_units = if goal.whole_units { FIRST_NODES_PER_ROW * block.rows.len() } else { 1 };
    let for_sources = FIRST_NODES_PER_BUNDLE * core.bundle_lanes.len();
    let mut search = Search {
        core: &core,
        simplex,
        goal,
        halt,
        best: None,
        cutoff: f64::INFINITY,
        splits: vec![0; block.activities.len()],
        nodes_left: FIRST_NODES_PER_EFFORT * goal.effort + for_units + for_sources,
        meter: Meter::default(),
        most_work: u64::MAX,
    };
    to_beat.into_iter().for_each(|value| search.note_plan(value));
    search.branch(0);
    search.simplex.hand_over_work(&mut search.meter);
    match goal.whole_units {
        true => meter.charge(Work::WholeUnitPivots, search.meter.work() as usize),
        false => meter.absorb(&mut search.meter),
    }
    meter.charge(Work::CoreBuild, block.activities.len());
    let flows = search.best?;

    let mut whole = core.fixed;
    for (activity, lots) in flows {
        let units_per_lot = block.port_of(activity).lot.units;
        let meaning = block.activities[activity].meaning;
        let units = lots * units_per_lot;
        let units =
            if goal.whole_units && meaning.is_counted_in_units() { units.round() } else { units };
        if units > 0.0 {
            whole.totals.add(units / units_per_lot, core.notes[activity].terms, units_per_lot);
            whole.listing.add(core.notes[activity].member, meaning, units);
        }
    }
    Some(whole)
}

impl Search<'_> {
    fn branch(&mut self, depth: usize) {
        if self.nodes_left.is_multiple_of(16) && (self.halt)() {
            self.nodes_left = 0;
        }
        self.simplex.hand_over_work(&mut self.meter);
        if self.nodes_left == 0 || depth > MOST_DEPTH || self.meter.work() > self.most_work {
            return;
        }
        self.nodes_left -= 1;
        if self.simplex.solve(self.cutoff, self.halt) != Verdict::Optimal {
            return;
        }
        let flows: Vec<_> = self.simplex.activity_flows().collect();
        let Some(branches) = self.on_source(&flows).or_else(|| self.on_units(&flows)) else {
            self.best = Some(flows);
            return self.note_plan(self.simplex.objective);
        };
        for branch in branches {
            let undo: Branch = branch
                .iter()
                .map(|&(activity, _)| (activity, self.simplex.bounds[activity]))
                .collect();
            branch
                .into_iter()
                .for_each(|(activity, bounds)| self.simplex.set_bounds(activity, bounds));
            undo.iter().for_each(|&(activity, _)| self.splits[activity] += 1);
            self.branch(depth + 1);
            undo.iter().for_each(|&(activity, _)| self.splits[activity] -= 1);
            undo.into_iter()
                .for_each(|(activity, bounds)| self.simplex.set_bounds(activity, bounds));
        }
    }

    /// From here on only better plans count, and only the goal's effort is left.
    fn note_plan(&mut self, value: f64) {
        let effort = self.goal.effort;
        self.cutoff = value - TIE_BREAK * (1e-2 + value.abs());
        self.nodes_left = self.nodes_left.min(effort);
        let allowed = WORK_PER_NODE_AND_ROW * effort * self.core.block.rows.len();
        self.most_work = self.most_work.min(self.meter.work() + allowed as u64);
    }

    /// The bundle with the most lots away from its main site has only that site, or else not that.
    fn on_source(&self, flows: &[(usize, f64)]) -> Option<[Branch; 2]> {
        let notes = &self.core.notes;
        let sourced =
            flows.iter().filter_map(|&(activity, lots)| Some((notes[activity].source?, lots)));
        let mut sourced: Vec<_> = sourced.collect();
        sourced.sort_by_key(|&(source, _)| source);
        let splits = sourced.chunk_by(|a, b| a.0.0 == b.0.0).filter_map(|own| {
            let sum = |part: &[((usize, usize), f64)]| part.iter().map(|flow| flow.1).sum::<f64>();
            let by_site = own.chunk_by(|a, b| a.0 == b.0).map(|part| (sum(part), part[0].0));
            let (lots, main) = by_site.max_by(|a, b| a.0.total_cmp(&b.0))?;
            (own[0].0 != own[own.len() - 1].0).then(|| (sum(own) - lots, main))
        });
        let (_, main) = splits.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let lanes = self.core.bundle_lanes[main.0]
            .iter()
            .filter(|&&lane| self.simplex.bounds[lane][1] > 0.0);
        let shut = |is_main: bool| {
            let own = lanes.clone().filter(|&&lane| (notes[lane].source == Some(main)) == is_main);
            own.map(|&lane| (lane, [0.0; 2])).collect()
        };
        Some([shut(false), shut(true)])
    }

    /// The flow that is furthest from whole is rounded to its nearer side, or else to the other.
    fn on_units(&self, flows: &[(usize, f64)]) -> Option<[Branch; 2]> {
        let block = &self.core.block;
        let counted = flows.iter().filter(|flow| {
            self.goal.whole_units && block.activities[flow.0].meaning.is_counted_in_units()
        });
        let in_units =
            counted.map(|&(activity, lots)| (activity, lots * block.port_of(activity).lot.units));
        let distance = |units: f64| (units - units.round()).abs();
        let urgency = |&(activity, units): &(usize, f64)| {
            f64::from(u8::from(self.core.notes[activity].comes_first)) + distance(units)
                - URGENCY_PER_SPLIT * f64::from(self.splits[activity])
        };
        let fractional = in_units.filter(|&(_, units)| distance(units) > NEARLY_WHOLE);
        let (activity, units) = fractional.max_by(|a, b| urgency(a).total_cmp(&urgency(b)))?;
        let units_per_lot = block.port_of(activity).lot.units;
        let [lower, upper] = self.simplex.bounds[activity];
        let mut sides =
            [[lower, units.floor() / units_per_lot], [units.ceil() / units_per_lot, upper]];
        if units.fract() > 0.5 {
            sides.reverse();
        }
        Some(sides.map(|side| vec![(activity, side)]))
    }
}
