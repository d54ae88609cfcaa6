//! Bills of materials become processes.
//!
//! A bill is either the rows that share a `bom`, which a production policy names, or the rows that
//! list the `component`s of one `product`.

use std::collections::{BTreeMap, HashSet};

use crate::input::problem::{Problems, did_you_mean};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables, Value};
use crate::input::untidy::aliases::folded;
use crate::model::Role;

/// By the folded name of the bill, or else of its product.
type Bills<'a> = BTreeMap<String, Vec<Row<'a>>>;

pub fn to_processes(tables: &mut Tables, problems: &mut Problems) {
    let [bills, policies] = [TableKind::Bills, TableKind::Policies]
        .map(|kind| std::mem::replace(&mut tables[kind], Table::new(kind, kind.name().into())));
    if bills.is_empty() {
        if !policies.is_empty() {
            problems.warn(
                policies.problem("this is ignored, as there are no bills of materials.".into()),
            );
        }
        return;
    }
    let by_name = grouped(&bills, problems);
    let processes = &mut tables[TableKind::Processes];
    match policies.is_empty() {
        true => add_lists(&by_name, processes, problems),
        false => add_policies(&policies, &by_name, processes, problems),
    }
}

fn included(table: &Table) -> impl Iterator<Item = Row<'_>> {
    table.rows().filter(|row| row.text(Column::Inclusion) != Some("exclude"))
}

/// What is made, if the row says so itself.
fn parent(row: Row<'_>) -> Option<&str> {
    row.text(Column::Product).filter(|_| row.is_filled(Column::Component))
}

fn grouped<'a>(bills: &'a Table, problems: &mut Problems) -> Bills<'a> {
    let mut by_name = Bills::new();
    for row in included(bills) {
        match row.text(Column::Bill).or(parent(row)) {
            Some(name) => by_name.entry(folded(name)).or_default().push(row),
            None => {
                let message = "this row does not say what it is a part of. Give it a bom, or a product and its component.";
                problems.add(row.problem(Column::Product, message.into()));
            }
        }
    }
    by_name
}

/// With no policies, a product's list holds at the sites that its rows name, or else at every plant.
fn add_lists(bills: &Bills<'_>, processes: &mut Table, problems: &mut Problems) {
    for rows in bills.values() {
        let mut lists: BTreeMap<_, Vec<_>> = BTreeMap::new();
        rows.iter().for_each(|&row| {
            lists.entry((parent(row), row.text(Column::Site))).or_default().push(row)
        });
        for ((product, site), list) in lists {
            let Some(product) = product else {
                let message = "nothing says which product this bill makes, or where. Add a table \
                               production_policies with the columns site, product and bom.";
                problems.add(list[0].problem(Column::Bill, message.into()));
                continue;
            };
            let making =
                Making { origin: list[0], site, product, bill: list[0].text(Column::Bill) };
            // A site's own process replaces that of all plants, so it needs the shared rows too.
            let shared = rows.iter().filter(|row| site.is_some() && !row.is_filled(Column::Site));
            making.add(&shared.chain(&list).copied().collect::<Vec<_>>(), processes);
        }
    }
}

fn add_policies(
    policies: &Table,
    bills: &Bills<'_>,
    processes: &mut Table,
    problems: &mut Problems,
) {
    let mut used = HashSet::new();
    for policy in included(policies) {
        let Some(product) = policy.text(Column::Product) else { continue };
        let making = Making {
            origin: policy,
            site: policy.text(Column::Site),
            product,
            bill: policy.text(Column::Bill),
        };
        let name = folded(making.bill.unwrap_or(product));
        if let Some(bill) = making.bill.filter(|_| !bills.contains_key(&name)) {
            let hint =
                did_you_mean(bill, bills.values().filter_map(|rows| rows[0].text(Column::Bill)));
            let message = format!(
                "there is no such bill of materials.{hint} Add its rows, or clear the cell."
            );
            problems.add(policy.problem(Column::Bill, message));
        }
        let is_here = |row: &Row<'_>| {
            row.text(Column::Site).is_none_or(|own| making.site.map(folded) == Some(folded(own)))
        };
        let rows: Vec<_> =
            bills.get(&name).into_iter().flatten().copied().filter(is_here).collect();
        used.extend(rows.iter().map(|row| row.index()));
        making.add(&rows, processes);
    }
    for unused in
        bills.values().filter_map(|rows| rows.iter().find(|row| !used.contains(&row.index())))
    {
        let message =
            "this is ignored, as no production policy uses it. Add one, or delete the bill's rows.";
        problems.warn(unused.problem(Column::Product, message.into()));
    }
}

/// One way of making a product.
struct Making<'a> {
    /// The row that asks for it, with its cost and CO2 for each unit.
    origin: Row<'a>,
    site: Option<&'a str>,
    product: &'a str,
    bill: Option<&'a str>,
}

impl Making<'_> {
    fn add(&self, rows: &[Row<'_>], processes: &mut Table) {
        let name =
            self.bill.map_or(self.product.into(), |bill| format!("{} by {bill}", self.product));
        let key = [
            (Column::Site, self.site.unwrap_or(Role::Plant.name()).into()),
            (Column::Process, Value::from(&name)),
        ];
        let mut batch = 1.0;
        for &row in rows {
            let product =
                row.text(Column::Component).or(row.text(Column::Product)).unwrap_or_default();
            let side = match row.text(Column::ProductType) {
                Some("end product") if folded(product) == folded(self.product) => {
                    batch = row.amount(Column::Quantity);
                    continue;
                }
                Some("end product" | "byproduct") => Column::Gives,
                _ => Column::Takes,
            };
            let cells =
                [(Column::Product, product.into()), (side, row.get(Column::Quantity).clone())];
            processes.push_for(row, key.iter().cloned().chain(cells));
        }
        let of_batch = |column: Column| match *self.origin.get(column) {
            Value::Number(figure) => (column, Value::Number(batch * figure)),
            Value::Measured(figure, unit) => (column, Value::Measured(batch * figure, unit)),
            _ => (column, Value::Blank),
        };
        let made = [(Column::Product, self.product.into()), (Column::Gives, batch.into())];
        let figures = [Column::UnitCost, Column::Co2].map(of_batch);
        processes.push_for(self.origin, key.into_iter().chain(made).chain(figures));
    }
}
