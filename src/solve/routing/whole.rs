//! Whole units: a short branch and bound around the divisible optimum.
//!
//! It works on a *core*: the open sites, and the customers that are nearest to using another
//! port. There each lane is a plain arc with bounds, so the same simplex solves it.

use super::prices::SHUT;
use super::program::{Meaning, NOWHERE, Node, Program, Row};
use super::simplex::{Simplex, Verdict};
use crate::model::{Id, LaneId, Point, SiteId};

/// The most customers' groups that may change in the core, beside those already split.
const FREE_GROUPS: usize = 160;
const LANES_PER_GROUP: usize = 8;
const WHOLE: f64 = 1e-6;

#[derive(Default)]
pub struct Whole {
    pub lanes: Vec<(LaneId, f64)>,
    pub totals: Point,
    pub worst: f64,
}

/// The core, with each arc's real cost and delay, and the flows that it leaves as they are.
struct Core {
    program: Program,
    terms: Vec<Point>,
    /// Scrap totals, which are branched on first: once they are whole, the rest usually is.
    is_scrap: Vec<bool>,
    prices: Vec<f64>,
    fixed: Whole,
}

impl Whole {
    fn add(&mut self, lane: Option<LaneId>, terms: Point, flow: f64) {
        self.lanes.extend(lane.map(|lane| (lane, flow)));
        self.totals.cost += flow * terms.cost;
        self.totals.delay += flow * terms.delay;
        self.worst = self.worst.max(terms.delay);
    }
}

/// `solved` must be optimal. The search ends `effort` nodes after its first plan.
///
/// With `most_delay` it finds the cheapest flows within that total delay, whatever the weight.
pub fn whole_flows(
    solved: &mut Simplex<'_>,
    effort: usize,
    most_delay: Option<f64>,
) -> Option<Whole> {
    let core = Core::around(solved, most_delay);
    let mut simplex = Simplex::new(&core.program);
    simplex.restart(&[Some(0.0)], solved.pricing, Some(&core.prices));
    let patience = 10 * effort + 20 * core.program.rows.len();
    let mut search = Search {
        core: &core,
        simplex,
        best: None,
        cutoff: f64::INFINITY,
        nodes_left: patience,
        effort,
    };
    search.branch(0);
    solved.work += search.simplex.work + 50 * core.program.arcs.len() as u64;
    let flows = search.best?;
    let mut whole = core.fixed;
    for (arc, flow) in flows.into_iter().filter(|&(_, flow)| flow > 0.5) {
        let lane = match core.program.arcs[arc].meaning {
            Meaning::Lane(lane) => Some(lane),
            _ => None,
        };
        whole.add(lane, core.terms[arc], flow.round());
    }
    Some(whole)
}

impl Core {
    fn around(solved: &Simplex<'_>, most_delay: Option<f64>) -> Self {
        let source = solved.program;
        let mut core = Self {
            program: Program { unit_volume: 1.0, dust: source.dust, ..Program::default() },
            terms: Vec::new(),
            is_scrap: Vec::new(),
            prices: Vec::new(),
            fixed: Whole::default(),
        };
        // No flow is larger than this, and a finite bound lets a branch be undone at no cost.
        let plenty = (2.0 * source.groups.iter().map(|group| group.quantity).sum::<f64>()).ceil();
        let ports = core.copy_sites(solved);
        for arc in source
            .arcs
            .iter()
            .filter(|arc| arc.ends.iter().all(|&end| solved.prices.port[end] != SHUT))
        {
            let upper = if matches!(arc.meaning, Meaning::Slack(_)) {
                arc.upper
            } else {
                arc.upper.min(plenty)
            };
            core.add_arc(
                arc.ends.map(|end| ports[end]),
                arc.cost,
                upper,
                arc.meaning,
                Point { cost: arc.cost, delay: 0.0 },
            );
        }
        let delay_row = most_delay.map(|most| {
            let row = core.add_row(Row::AtMost(most), -solved.pricing.weight);
            let port = core.program.add_port([(row, 1.0)]);
            core.add_arc(
                [port, NOWHERE],
                0.0,
                f64::INFINITY,
                Meaning::Slack(row),
                Point::default(),
            );
            row
        });
        core.add_customers(solved, &ports, delay_row);
        let program = &mut core.program;
        core.is_scrap = vec![false; program.arcs.len()];
        for rounding in program.arcs.iter().filter(|arc| arc.meaning == Meaning::Rounding) {
            program.ports[rounding.ends[0]]
                .links
                .iter()
                .for_each(|link| core.is_scrap[link.arc as usize] = true);
        }
        let bounded =
            (0..program.arcs.len()).filter(|&arc| program.arcs[arc].upper.is_finite()).collect();
        let (site, rows, ports) = (SiteId::new(0), 0..program.rows.len(), 1..program.ports.len());
        program.nodes.push(Node {
            site,
            rows,
            ports,
            balances: Vec::new(),
            bounded,
            most_load: 0.0,
        });
        core
    }

    /// Copies the open sites' rows and ports, and gives each old port's new number.
    fn copy_sites(&mut self, solved: &Simplex<'_>) -> Vec<usize> {
        let source = solved.program;
        self.program.add_port([]);
        // The core is one node, whose first row is its capacity row; this one stays empty.
        self.add_row(Row::Equal(0.0), 0.0);
        self.program.add_port([]);
        let (mut rows, mut ports) = (vec![0; source.rows.len()], vec![NOWHERE; source.ports.len()]);
        for node in source
            .nodes
            .iter()
            .zip(&solved.capacities)
            .filter_map(|(node, open)| open.and(Some(node)))
        {
            for row in node.rows.clone() {
                let target = solved.targets[row];
                let kind = if matches!(source.rows[row], Row::Equal(_)) {
                    Row::Equal(target)
                } else {
                    Row::AtMost(target)
                };
                rows[row] = self.add_row(kind, solved.prices.row[row]);
            }
            for port in node.ports.clone() {
                ports[port] = self.program.add_port(
                    source.ports[port].entries.iter().map(|&(row, factor)| (rows[row], factor)),
                );
            }
        }
        ports
    }

    fn add_row(&mut self, row: Row, price: f64) -> usize {
        self.prices.push(price);
        self.program.add_row(row)
    }

    fn add_arc(
        &mut self,
        ends: [usize; 2],
        value: f64,
        upper: f64,
        meaning: Meaning,
        terms: Point,
    ) {
        let meaning = match meaning {
            Meaning::Slack(_) => Meaning::Slack(self.program.ports[ends[0]].entries[0].0),
            other => other,
        };
        self.program.add_arc(ends, value, upper, meaning);
        self.terms.push(terms);
    }

    fn add_customers(&mut self, solved: &Simplex<'_>, ports: &[usize], delay_row: Option<usize>) {
        let source = solved.program;
        // Each group's open lanes, as their price and place, best first.
        let options = |group: usize| {
            let (layer, terms) = (source.groups[group].layer, source.terms_of(group));
            let price = |&place: &usize| {
                (
                    solved.pricing.of(terms[place])
                        - solved.prices.port[source.layers[layer].ports[place]],
                    place,
                )
            };
            let mut options: Vec<_> =
                solved.members.open[layer].iter().map(price).filter(|o| o.0.is_finite()).collect();
            options.sort_by(|a, b| a.0.total_cmp(&b.0));
            options
        };
        let regret = |options: &[(f64, usize)]| {
            options.get(1).map_or(f64::INFINITY, |second| second.0 - options[0].0)
        };
        let mut groups: Vec<_> =
            (0..source.groups.len()).map(|group| (group, options(group))).collect();
        groups.sort_by(|a, b| regret(&a.1).total_cmp(&regret(&b.1)));
        let flows = solved.group_flows();
        for (rank, (group, options)) in groups.iter().enumerate() {
            let (data, member) = (source.groups[*group], solved.members.groups[*group]);
            let port = |place: usize| ports[source.layers[data.layer].ports[place]];
            if member.splits == 0 && (rank >= FREE_GROUPS || options.len() < 2) {
                let place = member.place as usize;
                self.fixed.add(
                    source.lanes[data.first + place],
                    source.terms[data.first + place],
                    data.quantity,
                );
                let delay = delay_row.map(|row| (row, source.terms[data.first + place].delay));
                for &(row, factor) in self.program.ports[port(place)].entries.iter().chain(&delay) {
                    if let Row::Equal(target) | Row::AtMost(target) = &mut self.program.rows[row] {
                        *target -= factor * data.quantity;
                    }
                }
                continue;
            }
            let row = self.add_row(Row::Equal(data.quantity), options[0].0);
            for (order, &(_, place)) in options.iter().enumerate() {
                let is_kept = order < LANES_PER_GROUP
                    || flows.iter().any(|flow| (flow.0, flow.1) == (*group, place));
                if let Some(lane) = source.lanes[data.first + place].filter(|_| is_kept) {
                    let terms = source.terms[data.first + place];
                    let customer = self.program.add_port(
                        delay_row.map(|row| (row, terms.delay)).into_iter().chain([(row, 1.0)]),
                    );
                    let value =
                        if delay_row.is_some() { terms.cost } else { solved.pricing.of(terms) };
                    self.add_arc(
                        [port(place), customer],
                        value,
                        data.quantity,
                        Meaning::Lane(lane),
                        terms,
                    );
                }
            }
        }
    }
}

struct Search<'a> {
    core: &'a Core,
    simplex: Simplex<'a>,
    best: Option<Vec<(usize, f64)>>,
    cutoff: f64,
    nodes_left: usize,
    effort: usize,
}

impl Search<'_> {
    /// Depth first, nearer side first.
    fn branch(&mut self, depth: usize) {
        if self.nodes_left == 0 || depth > 2000 {
            return;
        }
        self.nodes_left -= 1;
        if self.simplex.solve(self.cutoff) != Verdict::Optimal {
            return;
        }
        let Some((arc, flow)) = self.fractional_arc() else {
            self.best = Some(self.flows().collect());
            self.cutoff = self.simplex.objective - 1e-9 * (1.0 + self.simplex.objective.abs());
            self.nodes_left = self.nodes_left.min(self.effort);
            return;
        };
        let [lower, upper] = self.simplex.bounds[arc];
        let mut sides = [[lower, flow.floor()], [flow.ceil(), upper]];
        if flow.fract() > 0.5 {
            sides.reverse();
        }
        for side in sides {
            self.simplex.set_bounds(arc, side);
            self.branch(depth + 1);
        }
        self.simplex.set_bounds(arc, [lower, upper]);
    }

    /// The flows that must be whole.
    fn flows(&self) -> impl Iterator<Item = (usize, f64)> {
        let arcs = &self.core.program.arcs;
        self.simplex
            .arc_flows()
            .filter(|&(arc, _)| matches!(arcs[arc].meaning, Meaning::Lane(_) | Meaning::Dumping))
    }

    fn fractional_arc(&self) -> Option<(usize, f64)> {
        let distance = |flow: f64| (flow - flow.round()).abs();
        let urgency = |&(arc, flow): &(usize, f64)| {
            f64::from(u8::from(self.core.is_scrap[arc])) + distance(flow)
        };
        let fractional = self.flows().filter(|&(_, flow)| distance(flow) > WHOLE);
        fractional.max_by(|a, b| urgency(a).total_cmp(&urgency(b)))
    }
}
