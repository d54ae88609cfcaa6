//! The cards among `rates` become plain rates for each product.

use std::collections::BTreeMap;

use super::ends::Reach;
use super::offers::{self, Offer};
use super::quote::{Pricer, Quoting};
use super::sample::Steps;
use super::tariffs::mode_of;
use super::{Findings, PlainRow, Rewrite, breaks, by_product};
use crate::input::interpret::role_in;
use crate::input::problem::Problem;
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Tables, Value};
use crate::model::Role;

const PER_UNIT: [Column; 3] = [Column::CostPerKm, Column::BaseCost, Column::Co2PerKm];
const PER_LANE: [Column; 5] =
    [Column::Speed, Column::BaseTime, Column::MaxKm, Column::MinKm, Column::Period];

const NO_MINIMUM: &str = "a min_charge in rates does not go with rates of the same mode for a group, a \
                          site, a period or a distance band. Move the rows with a min_charge to \
                          lanes, where from and to may name roles and groups.";

type Cells = Vec<(Column, Value)>;

/// What the rows share that compete only by product and weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key<'t> {
    roles: Option<(Role, Role)>,
    ends: [&'t str; 2],
    mode: &'t str,
    period: Option<&'t str>,
    /// As bits.
    min_km: u64,
}

impl<'t> Key<'t> {
    fn of(row: Row<'t>) -> Option<Self> {
        Some(Self {
            roles: roles_of(row),
            ends: [row.text(Column::FromRole)?, row.text(Column::ToRole)?],
            mode: mode_of(row),
            period: row.text(Column::Period),
            min_km: row.amount(Column::MinKm).to_bits(),
        })
    }
}

fn roles_of(row: Row<'_>) -> Option<(Role, Role)> {
    role_in(row, Column::FromRole).zip(role_in(row, Column::ToRole))
}

/// A minimum charge makes short lanes dearer by the km, which no plain rate can say. The rows of its
/// roles and mode come back beside the rewrite, to be priced lane by lane.
pub fn rewrite<'t>(
    tables: &'t Tables,
    pricer: &Pricer<'t>,
    findings: &mut Findings<'_>,
) -> (Rewrite, Vec<Row<'t>>) {
    let mut by_key: BTreeMap<Key<'t>, Vec<Row<'t>>> = BTreeMap::new();
    let rates = tables[TableKind::Rates].rows();
    for row in rates.clone().filter(|&row| pricer.has_known_product(row)) {
        let is_refused = roles_of(row).is_some_and(|(from, to)| !from.may_send_to(to));
        if let Some(key) = Key::of(row).filter(|_| !is_refused) {
            by_key.entry(key).or_default().push(row);
        }
    }
    let is_narrow = |row: Row<'_>| {
        roles_of(row).is_none() || row.is_filled(Column::Period) || row.amount(Column::MinKm) > 0.0
    };
    let has_minimum = |row: &Row<'_>| row.amount(Column::MinCharge) > 0.0;
    let is_card = |row: &Row<'_>| {
        breaks::is_break(*row) || PER_UNIT.into_iter().any(|column| pricer.is_pending(*row, column))
    };
    let mut rewrite = Rewrite::default();
    let mut by_distance = Vec::new();
    for (key, rows) in by_key {
        if let Some(row) = rows.iter().find(|row| has_minimum(row)) {
            // Priced lane by lane, it would take the place of the narrower rates.
            if rates.clone().any(|other| is_narrow(other) && mode_of(other) == key.mode) {
                findings.refuse(row.problem(Column::MinCharge, NO_MINIMUM.into()));
            }
            by_distance.extend(&rows);
        } else if rows.iter().any(is_card) {
            rewrite.added.extend(plain_rows(key, &rows, pricer, findings));
        } else {
            continue;
        }
        rewrite.removed.extend(rows.into_iter().map(Row::index));
    }
    (rewrite, by_distance)
}

fn figures<'t>(quoting: &mut Quoting<'_, 't>, row: Row<'t>) -> Result<Option<Cells>, Problem> {
    let mut cells: Cells = PER_LANE.map(|column| (column, row.get(column).clone())).into();
    for column in PER_UNIT {
        cells.extend(quoting.per_unit(&[row], column)?.map(|figure| (column, figure.into())));
    }
    Ok(Some(cells))
}

fn plain_rows<'t>(
    Key { ends: [from, to], mode, period, .. }: Key<'t>,
    rows: &[Row<'t>],
    pricer: &Pricer<'t>,
    findings: &mut Findings<'_>,
) -> Vec<PlainRow> {
    let offer = |&row| Offer { lane: (0, 0, mode), reach: [Reach::Rate; 2], row };
    let offers: Vec<_> = rows.iter().map(offer).collect();
    let mut each = Vec::new();
    for (product, goods) in pricer.products().iter().enumerate() {
        let rows = offers::most_specific(&offers, &goods.name);
        let steps =
            rows.first().map_or(Steps::UNWANTED, |&row| findings.samples.steps_for(row, mode));
        let mut quoting = Quoting { pricer, product, steps };
        let found = quoting.in_break(&rows, None).and_then(|rows| quoting.agreed(&rows, figures));
        let found = found.unwrap_or_else(|problem| {
            findings.refuse(problem);
            None
        });
        if let Some((row, _)) = found {
            findings.samples.add(row, [from, to, &goods.name, mode], quoting.steps);
        }
        each.push(found);
    }
    let plain_row = |(product, (row, mut cells)): (Value, (Row<'_>, Cells))| {
        cells.extend([
            (Column::FromRole, from.into()),
            (Column::ToRole, to.into()),
            (Column::Product, product),
            (Column::Mode, mode.into()),
        ]);
        PlainRow { origin: (TableKind::Rates, row.index()), cells }
    };
    // A period's row for all products would tie with a product's row for all periods.
    by_product(each, pricer, |a, b| a.1 == b.1 && period.is_none())
        .into_iter()
        .map(plain_row)
        .collect()
}
