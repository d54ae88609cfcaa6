//! Writes into the tables what the format leaves implied, so that a clean copy says it all.

use std::collections::HashSet;

use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::{Table, Tables};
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

/// Where a label stands in time: a number, or a date written as year-month-day.
fn moment(label: &str) -> Option<f64> {
    let is_date = label.len() == 10 && label.split('-').map(str::len).eq([4, 2, 2]);
    let digits = if is_date { label.replace('-', "") } else { label.into() };
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

fn periods_in_order(demand: &Table, problems: &mut Problems) -> Vec<String> {
    let has_no_order = |label: &str| moment(label).is_none();
    if let Some(row) = demand.rows().find(|row| row.text(Column::Period).is_some_and(has_no_order))
    {
        let message = "only numbers and dates tell their own order. \
            Add a periods table that lists the periods in time order.";
        problems.add(row.problem(Column::Period, message.into()));
    }
    let mut periods = named_in(demand, Column::Period);
    periods.sort_by(|a, b| moment(a).unwrap_or(0.0).total_cmp(&moment(b).unwrap_or(0.0)));
    periods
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
