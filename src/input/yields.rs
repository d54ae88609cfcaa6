//! What products become at recovery sites. No chain of yields may make units out of nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::groups::Groups;
use super::interpret::Context;
use super::names::repeated;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Network, ProductId, Role, SiteId, Yield};

/// By site, input and output.
type Rows<'a> = BTreeMap<(SiteId, ProductId, ProductId), Row<'a>>;

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let rows = rows(context, groups, network, problems);
    for (&(site, input, output), row) in &rows {
        network.sites[site].yields.push(Yield {
            input,
            output,
            quantity: row.amount(Column::Quantity),
        });
    }
    if let Some(row) = rows.values().next().filter(|_| network.settings.whole_units) {
        let message = "yields do not go with whole_units. Set that to no, or delete the yields.";
        problems.add(row.problem(Column::Quantity, message.into()));
    }
    let made =
        rows.iter().filter(|(key, row)| key.1 != key.2 && row.amount(Column::Quantity) > 0.0);
    let changes: BTreeSet<_> = made.map(|(&(_, input, output), _)| (input, output)).collect();
    for (&(site, input, output), row) in &rows {
        let quantity = row.amount(Column::Quantity);
        let (column, message) = match input == output {
            true if quantity > 1.0 => {
                (Column::Quantity, "a product cannot multiply itself. Give at most 1.")
            }
            true if quantity == 1.0 && makes_endlessly(network, site, input) => (
                Column::Quantity,
                "the product comes out whole beside other outputs, and lanes between recovery \
                 sites bring it back, so those would be made without end. Give less than 1, or \
                 delete those lanes.",
            ),
            false if quantity > 0.0 && leads_to(&changes, output, input) => (
                Column::Output,
                "other yields turn this back into the input. Give the two stages different \
                 products, so that there is no cycle.",
            ),
            _ => continue,
        };
        problems.add(row.problem(column, message.into()));
    }
}

fn rows<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &Network,
    problems: &mut Problems,
) -> Rows<'a> {
    let mut rows = Rows::new();
    let listed = groups.by_site(TableKind::Yields, problems);
    let recovers = |site: SiteId| network.role(site) == Role::Recovery;
    let useful = listed.iter().filter(|(site, _)| recovers(*site));
    let useful_lines: BTreeSet<_> = useful.map(|(_, row)| row.index()).collect();
    for (site, row) in listed {
        if !useful_lines.contains(&row.index()) {
            let message = "only recovery sites have yields. Name one, or delete the row.";
            problems.add(row.problem(Column::Site, message.into()));
        }
        let input = context.products.find(row, Column::Input, problems);
        let output = context.products.find(row, Column::Output, problems);
        if let Some((input, output)) = input.zip(output).filter(|_| recovers(site))
            && let Some(earlier) = rows.insert((site, input, output), row)
            && earlier.get(Column::Site) == row.get(Column::Site)
        {
            problems.add(repeated(row, Column::Site, earlier));
        }
    }
    rows
}

/// Whether a product that a site does not use up gives other outputs there, and can come back.
fn makes_endlessly(network: &Network, site: SiteId, product: ProductId) -> bool {
    let own =
        |site: SiteId| network.sites[site].yields.iter().filter(move |row| row.input == product);
    if !own(site).any(|row| row.output != product && row.quantity > 0.0) {
        return false;
    }
    let keeps_it = |&site: &SiteId| {
        own(site).next().is_none()
            || own(site).any(|row| row.output == product && row.quantity >= 1.0)
    };
    let sites: Vec<_> = network.with_role(Role::Recovery).filter(keeps_it).collect();
    let pairs = sites.iter().flat_map(|&from| sites.iter().map(move |&to| (from, to)));
    leads_to(&pairs.filter(|&(from, to)| network.has_lane(from, to, product)).collect(), site, site)
}

/// Whether a path of at least one arc joins two vertices.
fn leads_to<T: Copy + Ord>(arcs: &BTreeSet<(T, T)>, from: T, to: T) -> bool {
    let mut reached = BTreeSet::new();
    let mut waiting = vec![from];
    while let Some(vertex) = waiting.pop() {
        let next = arcs.iter().filter(|arc| arc.0 == vertex).map(|arc| arc.1);
        waiting.extend(next.filter(|&next| reached.insert(next)));
    }
    reached.contains(&to)
}
