//! A site's [recipes](super::presets) become its equations.
//!
//! Each stage gets an equation, and each recipe an activity. But a counted stage that one preset alone
//! uses needs neither: the recipe is *folded* into the stage's port, whose flow is then its runs.
//!
//! An activity ends at the balance port of one of its stages, its *main* one, and the equations are
//! put in such an order that all its other stages are priced first. Where processes feed each other
//! in a circle there is no such order, and their runs get an upper bound instead.

use std::collections::BTreeMap;

use super::handling::counted_gates;
use super::presets::{Recipe, Stage, recipes};
use crate::formulation::builder::{Seed, SiteBuilder};
use crate::formulation::gates::Gate;
use crate::formulation::{Activity, Balance, Lot, Meaning, NOWHERE};
use crate::model::{Role, Stream};

/// Processes that follow each other at one site more often than this are taken for a circle.
const MOST_DEPTH: usize = 32;

type Balances = BTreeMap<Stage, Balance>;

/// A recipe that has an activity, with the entry of its main stage.
struct Run<'r> {
    recipe: &'r Recipe,
    main: (Stage, f64),
}

pub(super) fn add(site: &mut SiteBuilder<'_, '_>) {
    let recipes = recipes(site);
    let mut users: BTreeMap<Stage, usize> = BTreeMap::new();
    for product in site.products.clone() {
        users.extend(counted_gates(site, product).into_iter().map(|gate| ((product, gate), 0)));
    }
    recipes
        .iter()
        .flat_map(|own| &own.entries)
        .for_each(|entry| *users.entry(entry.0).or_default() += 1);
    let folds: Vec<_> = recipes.iter().map(|recipe| folded_into(site, recipe, &users)).collect();
    folds.iter().flatten().for_each(|(stage, _)| _ = users.remove(stage));
    let balances: Balances =
        users.into_keys().map(|stage| (stage, add_balance(site, stage))).collect();

    let mut runs = Vec::new();
    for (recipe, fold) in recipes.iter().zip(folds) {
        match fold {
            Some(entry @ ((product, gate), _)) => {
                let port = site.port(product, gate);
                add_entries(site, port, recipe, entry, &balances);
            }
            None => {
                runs.extend(main_entry(site, recipe, &balances).map(|main| Run { recipe, main }))
            }
        }
    }
    let depths = depths(&runs, &balances);
    runs.iter().for_each(|run| add_run(site, run, &balances, &depths));
    let mut ordered: Vec<_> = balances.iter().collect();
    ordered.sort_by_key(|(stage, _)| depths[stage]);
    site.node.balances = ordered.into_iter().map(|(_, &balance)| balance).collect();
    add_refeeds(site, &balances);
    seed_gates(site, balances.into_keys());
}

/// A recovery site counts only what arrives, so its processes may also be fed from its own stock.
fn add_refeeds(site: &mut SiteBuilder<'_, '_>, balances: &Balances) {
    for (&(product, gate), balance) in balances {
        if site.site.role == Role::Recovery
            && gate == Gate::In(Stream::Goods)
            && site.stores_output(product)
            && site.site.processes_take(product)
            && site.site.is_intermediate(product)
        {
            let port = site.inner_port(site.lot(product));
            site.add_entry(port, balance.row, 1.0);
            site.parent.refeeds.insert(product, port);
        }
    }
}

fn is_counted(site: &SiteBuilder<'_, '_>, (product, gate): Stage) -> bool {
    counted_gates(site, product).contains(&gate)
}

/// The entry of the counted stage that a recipe is folded into, if it is.
fn folded_into(
    site: &SiteBuilder<'_, '_>,
    recipe: &Recipe,
    users: &BTreeMap<Stage, usize>,
) -> Option<(Stage, f64)> {
    let mut counted = recipe.entries.iter().filter(|entry| is_counted(site, entry.0));
    let entry = counted.next().filter(|entry| users[&entry.0] == 1)?;
    (matches!(recipe.meaning, Meaning::Local(..)) && counted.next().is_none()).then_some(*entry)
}

/// The equation of a stage. Lanes settle it, unless it is counted: then runs do.
fn add_balance(site: &mut SiteBuilder<'_, '_>, stage @ (product, gate): Stage) -> Balance {
    let name = if gate == Gate::Out(Stream::Scrap) { "scrap" } else { "balance" };
    let sign = if matches!(gate, Gate::In(_)) { 1.0 } else { -1.0 };
    if !is_counted(site, stage) {
        let port = site.port(product, gate);
        return site.add_balance(name, product, port, sign);
    }
    let inner = site.inner_port(site.lot(product));
    let balance = site.add_balance(name, product, inner, -sign);
    // A product with no lanes here has no counted port.
    if site.products.binary_search(&product).is_ok() {
        let port = site.port(product, gate);
        site.add_entry(port, balance.row, sign);
    }
    balance
}

/// Gives a port a recipe's entries but one, for each lot of that one.
fn add_entries(
    site: &mut SiteBuilder<'_, '_>,
    port: usize,
    recipe: &Recipe,
    (own, own_units): (Stage, f64),
    balances: &Balances,
) {
    let runs_per_lot = site.lot(own.0).units / own_units.abs();
    for &(stage, units) in recipe.entries.iter().filter(|entry| entry.0 != own) {
        site.add_entry(port, balances[&stage].row, units * runs_per_lot / site.lot(stage.0).units);
    }
}

/// Of the stages whose equations a recipe could settle, the bulkiest that is no mere side: neither
/// a part that can be bought, nor a by-product that can be dumped.
fn main_entry(
    site: &SiteBuilder<'_, '_>,
    recipe: &Recipe,
    balances: &Balances,
) -> Option<(Stage, f64)> {
    let rank = |&((product, gate), units): &(Stage, f64)| {
        let survey = site.survey();
        let is_side = [&survey.from_suppliers, &survey.to_disposal]
            .iter()
            .any(|gates| gates.contains(site.id, product, gate));
        (!is_side, (units.abs() * site.network.products[product].volume).to_bits())
    };
    let settled = recipe.entries.iter().filter(|(stage, units)| units * balances[stage].sign > 0.0);
    settled.copied().max_by_key(rank)
}

impl Run<'_> {
    fn other_stages(&self) -> impl Iterator<Item = Stage> {
        self.recipe.entries.iter().map(|entry| entry.0).filter(|&stage| stage != self.main.0)
    }
}

/// By stage: the longest chain of runs through which it takes its price.
fn depths(runs: &[Run<'_>], balances: &Balances) -> BTreeMap<Stage, usize> {
    let mut depths: BTreeMap<_, _> = balances.keys().map(|&stage| (stage, 0)).collect();
    let mut has_risen = true;
    while std::mem::take(&mut has_risen) {
        for run in runs.iter().filter(|run| run.recipe.most_runs.is_infinite()) {
            let after = run.other_stages().map(|stage| depths[&stage] + 1).max().unwrap_or(0);
            if after.min(MOST_DEPTH) > depths[&run.main.0] {
                depths.insert(run.main.0, after.min(MOST_DEPTH));
                has_risen = true;
            }
        }
    }
    depths
}

fn add_run(
    site: &mut SiteBuilder<'_, '_>,
    run: &Run<'_>,
    balances: &Balances,
    depths: &BTreeMap<Stage, usize>,
) {
    let Run { recipe, main: (main, main_units) } = *run;
    let lot = site.lot(main.0);
    let runs_per_lot = lot.units / main_units.abs();
    let is_plain = matches!(recipe.meaning, Meaning::Local(..)) && recipe.entries.len() == 1;
    let mut own_port = NOWHERE;
    let mut most_runs = recipe.most_runs;
    if !is_plain {
        own_port = site.inner_port(Lot { units: runs_per_lot, ..lot });
        add_entries(site, own_port, recipe, run.main, balances);
        site.node.has_runs |= most_runs.is_infinite();
    }
    if !is_plain && site.changes_goods {
        let useful_runs = useful_runs(site, recipe);
        site.cap(own_port, useful_runs / runs_per_lot);
        if run.other_stages().any(|stage| depths[&stage] >= depths[&main]) {
            most_runs = useful_runs;
        }
    }
    let Balance { port, sign, .. } = balances[&main];
    let ends = if sign > 0.0 { [own_port, port] } else { [port, own_port] };
    let activity =
        Activity { upper: most_runs / runs_per_lot, ..Activity::plain(ends, 0.0, recipe.meaning) };
    site.add_activity(activity, recipe.cost * runs_per_lot, recipe.co2 * runs_per_lot);
}

/// No plan needs more runs of a recipe at a site that changes products.
fn useful_runs(site: &SiteBuilder<'_, '_>, recipe: &Recipe) -> f64 {
    let limited = match recipe.meaning {
        Meaning::Run(id) => site.totals().most_runs(site.network.process(id)),
        Meaning::Local(_, product) => site.totals().most_units(product),
        _ => f64::INFINITY,
    };
    if limited.is_finite() {
        return limited * (1.0 + 1e-6);
    }
    let volume =
        |&((product, _), units): &(Stage, f64)| units.abs() * site.network.products[product].volume;
    site.parent.idle_volume / recipe.entries.iter().map(volume).fold(0.0, f64::max)
}

/// Notes the flow at each gate that the equations alone do not show.
fn seed_gates(site: &mut SiteBuilder<'_, '_>, stages: impl Iterator<Item = Stage>) {
    let mut stages: Vec<_> = stages.filter(|&stage| !is_counted(site, stage)).collect();
    for &product in &site.products {
        stages.extend(counted_gates(site, product).into_iter().map(|gate| (product, gate)));
    }
    for (product, gate) in stages {
        let port = site.port(product, gate);
        if site.changes_goods {
            let lots = site.totals().at_gate(product, gate) / site.lot(product).units;
            site.seed(port, Seed::Changes(site.site.role, lots));
        }
        if site.survey().on_circles.contains(&(site.id, product)) {
            site.seed(
                port,
                Seed::Circles(site.parent.circling_volume / site.volume_of_lot(product)),
            );
        }
    }
}
