//! What plants and recovery sites turn products into. No circle of processes may multiply a product.

use std::collections::{BTreeMap, BTreeSet};

use super::groups::Groups;
use super::interpret::Context;
use super::names::repeated;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Network, Process, ProcessId, ProductId, Role, SiteId};

/// A circle that gains less than this share is taken to gain nothing.
const LEAST_GAIN: f64 = 1e-9;

/// By site and the process's name.
type Rows<'a> = BTreeMap<(SiteId, &'a str), Vec<Row<'a>>>;

/// A product as it comes into a site.
type Intake = (SiteId, ProductId);

/// So many units come in at `to` for each that comes in at `from`.
struct Step {
    from: Intake,
    to: Intake,
    units: f64,
    process: Option<ProcessId>,
}

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let by_process = rows(groups, network, problems);
    for (&(site, name), rows) in &by_process {
        let process = process_of(context, name, rows, problems);
        if let Some(message) = objection(network, site, &process) {
            problems.add(rows[0].problem(Column::Process, message));
        }
        network.sites[site].processes.push(process);
    }
    if problems.is_empty()
        && let Some(id) = multiplying_process(network)
    {
        let message = "this is part of a circle of processes and lanes that gives back more than it \
                       takes, and so makes something from nothing. Correct what it takes and gives, \
                       or give the stages different products.";
        let row = by_process[&(id.site, network.process(id).name.as_str())][0];
        problems.add(row.problem(Column::Process, message.into()));
    }
}

fn rows<'a>(groups: &Groups<'a, '_>, network: &Network, problems: &mut Problems) -> Rows<'a> {
    let listed = groups.by_site(TableKind::Processes, problems);
    let is_able = |site: SiteId| matches!(network.role(site), Role::Plant | Role::Recovery);
    let useful: BTreeSet<_> =
        listed.iter().filter(|own| is_able(own.0)).map(|own| own.1.index()).collect();
    let mut by_process = Rows::new();
    for (site, row) in listed {
        if !useful.contains(&row.index()) {
            let message = format!(
                "only plants and recovery sites have processes, and this is a {} site. Name one of \
                 those, or delete the row.",
                network.role(site)
            );
            problems.add(row.problem(Column::Site, message));
        }
        let Some(name) = row.text(Column::Process).filter(|_| is_able(site)) else { continue };
        let is_own = |row: &Row<'_>| row.text(Column::Site) == Some(&network.sites[site].name);
        let rows = by_process.entry((site, name)).or_default();
        // A site's own rows come last, and replace a group's whole process.
        if is_own(&row) {
            rows.retain(is_own);
        }
        rows.push(row);
    }
    by_process
}

fn process_of(
    context: &Context<'_>,
    name: &str,
    rows: &[Row<'_>],
    problems: &mut Problems,
) -> Process {
    let mut process = Process { name: name.into(), ..Process::default() };
    for (index, &row) in rows.iter().enumerate() {
        process.cost += row.amount(Column::UnitCost);
        process.co2 += row.amount(Column::Co2);
        let Some(product) = context.products.find(row, Column::Product, problems) else { continue };
        for (column, side) in
            [(Column::Takes, &mut process.takes), (Column::Gives, &mut process.gives)]
        {
            let is_same = |other: &&Row<'_>| {
                other.amount(column) > 0.0 && other.get(Column::Product) == row.get(Column::Product)
            };
            match (row.amount(column), rows[..index].iter().find(is_same)) {
                (0.0, _) => {}
                (_, Some(&first)) => problems.add(repeated(row, column, first)),
                (units, None) => side.push((product, units)),
            }
        }
    }
    process
}

/// Why a site cannot have a process.
fn objection(network: &Network, id: SiteId, process: &Process) -> Option<String> {
    let site = &network.sites[id];
    Some(match site.role {
        _ if network.settings.whole_units => {
            "processes do not go with whole_units. Set that to no, or delete the processes.".into()
        }
        _ if !site.yields.is_empty() => format!(
            "{} has yields too, and may have only one of the two. Write its yields as processes.",
            site.name
        ),
        Role::Plant if process.gives.is_empty() => {
            "a process at a plant must give something. Fill in gives on one of its rows.".into()
        }
        Role::Recovery if process.takes.is_empty() => {
            "a process at a recovery site must take something. Fill in takes on one of its rows."
                .into()
        }
        _ => return None,
    })
}

/// A process on a circle that multiplies a product, found as Bellman and Ford find a negative cycle.
fn multiplying_process(network: &Network) -> Option<ProcessId> {
    let steps = steps(network);
    // By intake: the logarithm of the most that any path to it gains, and that path's last step.
    let mut best: BTreeMap<Intake, (f64, Option<&Step>)> =
        steps.iter().flat_map(|step| [step.from, step.to]).map(|own| (own, (0.0, None))).collect();
    let mut raised = None;
    for _ in 0..best.len() {
        raised = None;
        for step in &steps {
            let gain = best[&step.from].0 + libm::log(step.units);
            if gain > best[&step.to].0 + LEAST_GAIN {
                best.insert(step.to, (gain, Some(step)));
                raised = Some(step);
            }
        }
        raised?;
    }
    // Going back far enough from a step that still gains leads into the circle.
    let path = std::iter::successors(raised, |step| best[&step.from].1);
    let circle = path.skip(best.len()).take(best.len());
    circle.filter(|step| step.units > 1.0).find_map(|step| step.process)
}

/// The ways from one intake to the next that need nothing else.
fn steps(network: &Network) -> Vec<Step> {
    if !network.has_processes() {
        return Vec::new();
    }
    let mut targets: BTreeMap<Intake, BTreeSet<SiteId>> = BTreeMap::new();
    let may_circle = |site: SiteId| matches!(network.role(site), Role::Plant | Role::Recovery);
    for lane in network.lanes.iter().filter(|lane| may_circle(lane.from)) {
        let own = network.role(lane.to) == network.role(lane.from);
        targets.entry((lane.from, lane.product)).or_default().extend(own.then_some(lane.to));
    }
    let mut steps = Vec::new();
    for (&(site, product), onward) in &targets {
        if !network.sites[site].processes_take(product) {
            let step =
                |&to| Step { from: (site, product), to: (to, product), units: 1.0, process: None };
            steps.extend(onward.iter().map(step));
        }
    }
    for (site, data) in network.sites.entries() {
        for (index, process) in (0..).zip(&data.processes) {
            let [(input, taken)] = process.takes[..] else { continue };
            for &(output, given) in &process.gives {
                let onward = targets.get(&(site, output)).into_iter().flatten().copied();
                let onward = onward.chain(data.is_intermediate(output).then_some(site));
                steps.extend(onward.map(|to| Step {
                    from: (site, input),
                    to: (to, output),
                    units: given / taken,
                    process: Some(ProcessId { site, index }),
                }));
            }
        }
    }
    steps
}
