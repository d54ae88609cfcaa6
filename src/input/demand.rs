//! What each customer takes and gives back, in each period of each scenario.

use std::collections::BTreeSet;

use ndarray::Array3;

use super::interpret::Context;
use super::names::{Keyed, most_specific};
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Demand, Id, IdVec, Role, Scenario, ScenarioId};

/// What a scenario multiplies.
#[derive(Clone, Copy)]
struct Factors {
    demand: f64,
    returns: f64,
}

pub fn scenarios(context: &Context<'_>, problems: &mut Problems) -> IdVec<ScenarioId, Scenario> {
    let rows = &context.scenarios.rows;
    let Some(first) = rows.first() else {
        return [Scenario { name: String::new(), probability: 1.0 }].into_iter().collect();
    };
    let odds = |row: &Row<'_>| row.number(Column::Probability).unwrap_or(1.0);
    let total: f64 = rows.iter().map(odds).sum();
    if total == 0.0 {
        let message = "every probability is 0. Give some scenario a higher one.";
        problems.add(first.problem(Column::Probability, message.into()));
    }
    let scenario = |row: &Row<'_>| Scenario {
        name: row.get(Column::Scenario).to_string(),
        probability: odds(row) / total,
    };
    rows.iter().map(scenario).collect()
}

/// By block, site and product.
pub fn demand(context: &Context<'_>, whole_units: bool, problems: &mut Problems) -> Array3<Demand> {
    let table = &context.tables[TableKind::Demand];
    let has_scenarios = !context.scenarios.rows.is_empty();
    if let Some(row) = table.rows().find(|&row| !has_scenarios && row.is_filled(Column::Scenario)) {
        let message = "there is no scenarios table, so this column is ignored.";
        problems.note(row.problem(Column::Scenario, message.into()));
    }
    let mut rows = Keyed::new();
    let mut customers = BTreeSet::new();
    for row in table.rows() {
        let customer = context.site_as(Role::Customer, row, Column::Customer, problems);
        let product = context.products.scope(row, Column::Product, problems);
        let period = context.periods.scope(row, Column::Period, problems);
        let scenario = match has_scenarios {
            true => context.scenarios.scope(row, Column::Scenario, problems),
            false => Some(None),
        };
        if whole_units && row.amount(Column::Quantity).fract() != 0.0 {
            let message = "whole_units is yes, so this must be a whole number. Round it, or set \
                           whole_units to no.";
            problems.add(row.problem(Column::Quantity, message.into()));
        }
        if let (Some(customer), Some(product), Some(period), Some(scenario)) =
            (customer, product, period, scenario)
        {
            rows.insert((customer, product, period, scenario), row, Column::Customer, problems);
            customers.insert(customer);
        }
    }

    let scenarios = context.scenarios.rows.len().max(1);
    let blocks = context.periods.rows.len() * scenarios;
    let mut demand =
        Array3::default((blocks, context.sites.rows.len(), context.products.rows.len()));
    for scenario in (0..scenarios).map(ScenarioId::new) {
        let own = context.scenarios.rows.get(scenario.index());
        let factor = |column| own.and_then(|row| row.number(column)).unwrap_or(1.0);
        let factors =
            Factors { demand: factor(Column::DemandFactor), returns: factor(Column::ReturnFactor) };
        for (customer, product) in
            customers.iter().flat_map(|&own| context.product_ids().map(move |id| (own, id)))
        {
            let row_in = |period| {
                let find = |[by_product, by_period, by_scenario]: [bool; 3]| {
                    let product = by_product.then_some(product);
                    let key = (
                        customer,
                        product,
                        by_period.then_some(period),
                        by_scenario.then_some(scenario),
                    );
                    (has_scenarios || !by_scenario).then(|| rows.get(key)).flatten()
                };
                most_specific([Column::Product, Column::Period, Column::Scenario], find, problems)
            };
            let by_period: Vec<_> = context.period_ids().map(row_in).collect();
            for (period, own) in over_time(&by_period, factors, whole_units).into_iter().enumerate()
            {
                demand
                    [[period * scenarios + scenario.index(), customer.index(), product.index()]] =
                    own;
            }
        }
    }
    demand
}

/// One customer's demand for one product, from its row of each period.
fn over_time(rows: &[Option<Row<'_>>], factors: Factors, whole_units: bool) -> Vec<Demand> {
    let mut demands = vec![Demand::default(); rows.len()];
    // Returns take the terms of the row of the period in which they arrive, or else of their own.
    let mut return_rows = rows.to_vec();
    for (period, row) in rows.iter().enumerate() {
        let Some(row) = *row else { continue };
        let quantity = row.amount(Column::Quantity) * factors.demand;
        let quantity = if whole_units { (quantity + 0.5).floor() } else { quantity };
        let own = &mut demands[period];
        own.quantity = quantity;
        own.delivery_target = row.amount(Column::DeliveryTarget);
        own.price = row.amount(Column::Price);
        own.is_optional = row.text(Column::Optional) == Some("yes");
        own.shortage_cost = match own.is_optional {
            true => row.amount(Column::ShortageCost),
            false => row.limit(Column::ShortageCost),
        };
        own.returns += factors.returns * row.amount(Column::Returns);
        let arrival = period + row.amount(Column::ReturnLag) as usize;
        if arrival < rows.len() {
            demands[arrival].returns += factors.returns * quantity * row.amount(Column::ReturnRate);
            return_rows[arrival].get_or_insert(row);
        }
    }
    for (demand, row) in demands.iter_mut().zip(return_rows) {
        let Some(row) = row else { continue };
        demand.collection_target = row.amount(Column::CollectionTarget);
        demand.uncollected_cost = row.limit(Column::UncollectedCost);
        if whole_units {
            demand.returns = (demand.returns - 1e-9).ceil().abs();
        }
    }
    demands
}
