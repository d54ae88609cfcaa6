//! What each role does, written as recipes: its own processes, and presets for all the rest.

use super::handling::relays_returns;
use super::sorting::largest_fraction;
use crate::formulation::builder::SiteBuilder;
use crate::formulation::gates::{Gate, Survey};
use crate::formulation::{Meaning, Operation};
use crate::model::{Network, Process, ProcessId, ProductId, Role, Site, SiteId, Stream};

const GOODS_IN: Gate = Gate::In(Stream::Goods);
const GOODS_OUT: Gate = Gate::Out(Stream::Goods);
const RETURNS_IN: Gate = Gate::In(Stream::Returns);
const RETURNS_OUT: Gate = Gate::Out(Stream::Returns);
const SCRAP_IN: Gate = Gate::In(Stream::Scrap);
const SCRAP_OUT: Gate = Gate::Out(Stream::Scrap);

/// A product at one of a site's gates: just arrived, or ready to leave.
pub(super) type Stage = (ProductId, Gate);

/// What one run of something does, in the user's units.
pub(super) struct Recipe {
    pub meaning: Meaning,
    /// Positive for what it gives, and negative for what it takes.
    pub entries: Vec<(Stage, f64)>,
    pub cost: f64,
    pub co2: f64,
    /// Infinite unless the rule itself limits the runs.
    pub most_runs: f64,
}

/// Whether a site's equations are more than goods passed on: it has processes, or it is a recovery
/// site that has yields, sells, or has lanes beyond those from collection to plants and distribution.
/// Such a recovery site counts what arrives.
pub(in crate::formulation) fn changes_goods(
    network: &Network,
    survey: &Survey,
    id: SiteId,
) -> bool {
    let site = &network.sites[id];
    let has_other_lanes = |product: ProductId| {
        survey.to_own_role.has_any(id, product)
            || survey.to_disposal.has_any(id, product)
            || survey.with_customers.contains(id, product, GOODS_IN)
    };
    let does_more = || {
        !site.yields.is_empty()
            || site.all_terms().any(|terms| terms.resale_price.is_some())
            || network.products.ids().any(has_other_lanes)
    };
    !site.processes.is_empty() || (site.role == Role::Recovery && does_more())
}

/// What one unit of a product becomes by a site's yields.
pub(in crate::formulation) fn outputs_of(site: &Site, input: ProductId) -> Vec<(ProductId, f64)> {
    let rows = site.yields.iter().filter(|row| row.input == input);
    let listed: Vec<_> = rows.map(|row| (row.output, row.quantity)).collect();
    if listed.is_empty() { vec![(input, 1.0)] } else { listed }
}

impl Recipe {
    fn preset(operation: Operation, product: ProductId, entries: &[(Gate, f64)]) -> Self {
        Self {
            meaning: Meaning::Local(operation, product),
            entries: entries.iter().map(|&(gate, units)| ((product, gate), units)).collect(),
            cost: 0.0,
            co2: 0.0,
            most_runs: f64::INFINITY,
        }
    }

    fn moving(operation: Operation, product: ProductId, [from, to]: [Gate; 2]) -> Self {
        Self::preset(operation, product, &[(from, -1.0), (to, 1.0)])
    }

    fn of_process(id: ProcessId, process: &Process) -> Self {
        let taken = process.takes.iter().map(|&(product, units)| ((product, GOODS_IN), -units));
        let given = process.gives.iter().map(|&(product, units)| ((product, GOODS_OUT), units));
        Self {
            meaning: Meaning::Run(id),
            entries: taken.chain(given).collect(),
            cost: process.cost,
            co2: process.co2,
            most_runs: f64::INFINITY,
        }
    }
}

/// All that a site can do.
pub(super) fn recipes(site: &SiteBuilder<'_, '_>) -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for &product in &site.products {
        match site.site.role {
            Role::Supplier | Role::Plant => add_making(site, product, &mut recipes),
            Role::Collection => add_sorting(site, product, &mut recipes),
            Role::Recovery => recipes.extend(recovering(site, product)),
            Role::Disposal => {
                recipes.push(Recipe::preset(Operation::Dump, product, &[(SCRAP_IN, -1.0)]))
            }
            _ => recipes.push(Recipe::moving(Operation::Pass, product, [GOODS_IN, GOODS_OUT])),
        }
        let is_drop_off =
            site.site.role == Role::Collection && site.has_lanes(product, RETURNS_OUT);
        if is_drop_off || relays_returns(site, product) {
            recipes.push(Recipe::moving(Operation::Relay, product, [RETURNS_IN, RETURNS_OUT]));
        }
    }
    let processes = (0..).zip(&site.site.processes);
    recipes.extend(
        processes.map(|(index, own)| Recipe::of_process(ProcessId { site: site.id, index }, own)),
    );

    let stages = recipes.iter().flat_map(|recipe| &recipe.entries).map(|entry| entry.0);
    let mut outputs: Vec<_> =
        stages.filter(|stage| stage.1 == GOODS_OUT).map(|stage| stage.0).collect();
    outputs.sort_unstable();
    outputs.dedup();
    for product in outputs {
        if site.site.processes_take(product) && site.site.is_intermediate(product) {
            recipes.push(Recipe::moving(Operation::Feed, product, [GOODS_OUT, GOODS_IN]));
        }
        let price = site.site.terms(site.period, product).resale_price;
        if let Some(price) = price.filter(|_| !site.stores_output(product)) {
            let sale = Recipe::preset(Operation::Sell, product, &[(GOODS_OUT, -1.0)]);
            recipes.push(Recipe { cost: -price, ..sale });
        }
    }
    recipes
}

/// A supplier, and a plant with no supplier lane and no processes, make whatever does not arrive.
fn add_making(site: &SiteBuilder<'_, '_>, product: ProductId, recipes: &mut Vec<Recipe>) {
    let data = site.site;
    let arrives = site.has_lanes(product, GOODS_IN);
    let makes = data.processes.is_empty() && !data.is_supplied;
    let passes = if data.processes.is_empty() {
        arrives || !makes
    } else {
        arrives && !data.processes_take(product)
    };
    if passes {
        recipes.push(Recipe::moving(Operation::Pass, product, [GOODS_IN, GOODS_OUT]));
    }
    if makes {
        let gate = if arrives { GOODS_IN } else { GOODS_OUT };
        recipes.push(Recipe::preset(Operation::Make, product, &[(gate, 1.0)]));
    }
}

fn add_sorting(site: &SiteBuilder<'_, '_>, product: ProductId, recipes: &mut Vec<Recipe>) {
    let rate = site.network.scrap_rate(site.period, site.id, product);
    let split = [(RETURNS_IN, -1.0), (GOODS_OUT, 1.0 - rate), (SCRAP_OUT, rate)];
    recipes.push(Recipe::preset(Operation::Sort, product, &split));
    if let Some(cost) = site.site.scrap_cost {
        recipes.push(Recipe {
            cost,
            ..Recipe::preset(Operation::Dump, product, &[(SCRAP_OUT, -1.0)])
        });
    }
    // Scrap rounds down: less than one unit of it is kept instead.
    if site.network.settings.whole_units {
        let kept = Recipe::moving(Operation::Round, product, [SCRAP_OUT, GOODS_OUT]);
        recipes.push(Recipe { most_runs: largest_fraction(rate), ..kept });
    }
}

/// `None` if the site's processes see to the product.
fn recovering(site: &SiteBuilder<'_, '_>, input: ProductId) -> Option<Recipe> {
    let mut recipe = Recipe::preset(Operation::Yield, input, &[(GOODS_IN, -1.0)]);
    let outputs = outputs_of(site.site, input).into_iter();
    recipe.entries.extend(outputs.map(|(output, units)| ((output, GOODS_OUT), units)));
    (!site.site.processes_take(input)).then_some(recipe)
}
