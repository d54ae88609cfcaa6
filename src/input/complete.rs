//! Writes into the tables what the format leaves implied, so that a clean copy says it all.

use std::collections::HashSet;

use super::limits;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::{Table, Tables};
use super::untidy::periods::moments;
use crate::model::Role;

pub fn complete(tables: &mut Tables, problems: &mut Problems) {
    if tables[TableKind::Products].is_empty() {
        let products = named_in(&tables[TableKind::Demand], Column::Product);
        list(&mut tables[TableKind::Products], Column::Product, products);
    }
    if tables[TableKind::Periods].is_empty() {
        let periods = periods_in_order(&tables[TableKind::Demand], problems);
        list(&mut tables[TableKind::Periods], Column::Period, periods);
    }
    unify_dates(tables);
    retailers_with_demand_become_customers(tables);
}

/// The distinct names in a column, in order of appearance.
fn named_in(table: &Table, column: Column) -> Vec<String> {
    let mut seen = HashSet::new();
    let names = table.rows().filter_map(|row| row.text(column));
    names.filter(|name| seen.insert(*name)).map(String::from).collect()
}

fn list(table: &mut Table, column: Column, mut names: Vec<String>) {
    if names.is_empty() {
        names.push("1".into());
    }
    for name in &names {
        table.push([(column, name.into())]);
    }
}

fn periods_in_order(demand: &Table, problems: &mut Problems) -> Vec<String> {
    let periods = named_in(demand, Column::Period);
    let orders = [0, 1].map(|reading| {
        let mut sorted = periods.clone();
        sorted.sort_by_cached_key(|label| {
            moments(label).map(|moments| (moments[reading] * 1e3) as i64)
        });
        sorted
    });
    let timeless = periods.iter().find(|label| moments(label).is_none());
    let unclear = orders[0].iter().zip(&orders[1]).find(|(a, b)| a != b).map(|(label, _)| label);
    if let Some(row) = timeless
        .or(unclear)
        .and_then(|label| demand.rows().find(|row| row.text(Column::Period) == Some(label)))
    {
        let cause = if timeless.is_some() {
            "only numbers and dates tell their own order"
        } else {
            "the order of these dates depends on whether the day or the month comes first"
        };
        problems.add(row.problem(
            Column::Period,
            format!("{cause}. Add a periods table that lists the periods in time order."),
        ));
    }
    let [order, _] = orders;
    order
}

/// A date that is written another way than in the periods table takes that table's spelling.
fn unify_dates(tables: &mut Tables) {
    let known = named_in(&tables[TableKind::Periods], Column::Period);
    let dates: Vec<_> = known
        .iter()
        .take(limits::PERIODS.most as usize)
        .filter_map(|label| Some((label, moments(label)?)))
        .collect();
    let listed: HashSet<_> = known.iter().map(String::as_str).collect();
    for kind in TableKind::ALL.into_iter().filter(|kind| kind.columns().contains(&Column::Period)) {
        tables[kind].update(Column::Period, |row| {
            let own = moments(row.text(Column::Period).filter(|label| !listed.contains(label))?)?;
            let mut same = dates
                .iter()
                .filter(|(_, moments)| moments.iter().any(|moment| own.contains(moment)));
            same.next().filter(|_| same.next().is_none()).map(|(label, _)| (*label).into())
        });
    }
}

fn retailers_with_demand_become_customers(tables: &mut Tables) {
    let (retailer, customer) = (Role::Retailer.name(), Role::Customer.name());
    let has_role = |tables: &Tables, role: &str| {
        tables[TableKind::Sites].rows().any(|row| row.text(Column::Role) == Some(role))
    };
    if !has_role(tables, retailer) {
        return;
    }
    let buyers: HashSet<String> =
        named_in(&tables[TableKind::Demand], Column::Customer).into_iter().collect();
    let had_customers = has_role(tables, customer);
    tables[TableKind::Sites].update(Column::Role, |row| {
        let buys = row.text(Column::Site).is_some_and(|site| buyers.contains(site));
        (buys && row.text(Column::Role) == Some(retailer)).then(|| customer.into())
    });
    // Where "retailer" is just the planner's word for customer, `rates` uses it that way too.
    if !had_customers && !has_role(tables, retailer) {
        for column in [Column::FromRole, Column::ToRole] {
            tables[TableKind::Rates].update(column, |row| {
                (row.text(column) == Some(retailer)).then(|| customer.into())
            });
        }
    }
}
