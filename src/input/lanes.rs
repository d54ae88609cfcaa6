//! Makes every lane: those that `rates` implies, and those that `lanes` lists in their place.

use std::collections::BTreeSet;

use super::groups::Groups;
use super::interpret::Context;
use super::limits;
use super::names::{Scope, overlapping, repeated};
use super::problem::{Problem, Problems};
use super::rates::{Rates, Terrain};
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{Id, IdVec, Lane, LaneId, LaneRange, ModeId, PeriodId, ProductId, Role, SiteId};

pub struct Lanes {
    pub modes: IdVec<ModeId, String>,
    pub all: IdVec<LaneId, Lane>,
    pub ranges: Vec<LaneRange>,
}

/// The names of the modes, in order. The first is blank.
pub struct Modes<'a>(Vec<&'a str>);

/// A row of `lanes`.
struct Listed<'a> {
    way: (SiteId, SiteId, ModeId),
    product: Scope<ProductId>,
    period: Scope<PeriodId>,
    row: Row<'a>,
}

pub fn lanes<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    terrain: Terrain<'_>,
    problems: &mut Problems,
) -> Result<Lanes, Problem> {
    let modes = Modes::new(context)?;
    let listed = listed(context, &modes, problems);
    let rates = Rates::new(context, groups, &modes, terrain, problems);
    let is_dated = rates.are_dated() || listed.iter().any(|own| own.period.is_some());
    ensure_count_is_within_limits(context, &listed, &rates, is_dated)?;

    rates.report_unknown_lengths(context, problems);

    let mut in_period = |period: Scope<PeriodId>| {
        // Of lanes with the same key the first is kept, so the most specific come first.
        let mut lanes = Vec::new();
        for named in (0..=2).rev() {
            let holds = |own: &&Listed<'_>| own.period.is_none() || own.period == period;
            for own in listed.iter().filter(|own| own.named() == named).filter(holds) {
                match own.product {
                    Some(product) => lanes.push(own.lane(product)),
                    None => lanes.extend(context.product_ids().map(|product| own.lane(product))),
                }
            }
        }
        rates.add_lanes(period, &mut lanes, problems);
        lanes.sort_by_key(Lane::key);
        lanes.dedup_by_key(|lane| lane.key());
        lanes
    };
    let all = match is_dated {
        true => merged(context.period_ids().map(|period| in_period(Some(period))).collect()),
        false => in_period(None),
    };
    Ok(Lanes {
        modes: modes.0.into_iter().map(String::from).collect(),
        all: all.into_iter().collect(),
        ranges: rates.ranges(),
    })
}

/// Each period's lanes as one list, in which a lane that never changes stands once.
fn merged(by_period: Vec<Vec<Lane>>) -> Vec<Lane> {
    let periods = by_period.len();
    let mut dated = Vec::new();
    for (period, lanes) in (0..).map(PeriodId::new).zip(by_period) {
        dated.extend(lanes.into_iter().map(|lane| Lane { period: Some(period), ..lane }));
    }
    dated.sort_by_key(Lane::key);
    let undated = |lane: &Lane| Lane { period: None, ..*lane };
    let mut lanes = Vec::new();
    for same in dated.chunk_by(|a, b| a.key() == b.key()) {
        let first = undated(&same[0]);
        match same.len() == periods && same.iter().all(|lane| undated(lane) == first) {
            true => lanes.push(first),
            false => lanes.extend(same),
        }
    }
    lanes
}

impl Listed<'_> {
    /// How many of product and period it names.
    fn named(&self) -> usize {
        usize::from(self.product.is_some()) + usize::from(self.period.is_some())
    }

    fn lane(&self, product: ProductId) -> Lane {
        let (from, to, mode) = self.way;
        Lane {
            from,
            to,
            product,
            mode,
            period: None,
            unit_cost: self.row.amount(Column::UnitCost),
            time: self.row.amount(Column::Time),
            co2: self.row.amount(Column::Co2),
            max_units: self.row.limit(Column::MaxUnits),
        }
    }
}

impl<'a> Modes<'a> {
    pub fn new(context: &Context<'a>) -> Result<Self, Problem> {
        let rows = [TableKind::Lanes, TableKind::Rates].map(|kind| context.tables[kind].rows());
        let named = rows.into_iter().flatten().filter_map(|row| row.text(Column::Mode));
        let names: BTreeSet<_> = named.chain([""]).collect();
        limits::MODES
            .ensure_within(&context.tables[TableKind::Lanes].source, names.len() as u64)?;
        Ok(Self(names.into_iter().collect()))
    }

    pub fn of(&self, row: Row<'_>) -> ModeId {
        let name = row.text(Column::Mode).unwrap_or("");
        ModeId::new(self.0.partition_point(|&other| other < name))
    }
}

fn ensure_count_is_within_limits(
    context: &Context<'_>,
    listed: &[Listed<'_>],
    rates: &Rates<'_, '_>,
    is_dated: bool,
) -> Result<(), Problem> {
    let products = context.products.rows.len() as u64;
    let periods = context.periods.rows.len() as u64;
    let in_all_periods =
        |own: &Listed<'_>| own.product.map_or(products, |_| 1) * own.period.map_or(periods, |_| 1);
    let listed = listed.iter().map(in_all_periods).sum::<u64>() / periods.max(1);
    let rated = rates.most_lanes();
    let kind = if rated > listed { TableKind::Rates } else { TableKind::Lanes };
    let source = &context.tables[kind].source;
    limits::LANES.ensure_within(source, (listed + rated) * if is_dated { periods } else { 1 })?;
    let blocks = periods * context.scenarios.rows.len().max(1) as u64;
    limits::FLOWS.ensure_within(source, (listed + rated) * blocks)
}

/// Why no lane may join two roles.
pub fn refusal(from: Role, to: Role) -> String {
    let allowed: Vec<_> = from.targets().map(Role::name).collect();
    let rule = match allowed.as_slice() {
        [] => format!("Nothing leaves a {from} site."),
        roles => format!("Lanes from {from} go to: {}.", roles.join(", ")),
    };
    format!("a lane cannot go from {from} to {to}. {rule} Correct the row or delete it.")
}

fn listed<'a>(
    context: &Context<'a>,
    modes: &Modes<'_>,
    problems: &mut Problems,
) -> Vec<Listed<'a>> {
    let mut listed: Vec<Listed<'a>> = Vec::new();
    for row in context.tables[TableKind::Lanes].rows() {
        let from = context.sites.find(row, Column::From, problems);
        let to = context.sites.find(row, Column::To, problems);
        let product = context.products.scope(row, Column::Product, problems);
        let period = context.periods.scope(row, Column::Period, problems);
        let (Some(from), Some(to), Some(product), Some(period)) = (from, to, product, period)
        else {
            continue;
        };
        let Some((from_role, to_role)) = context.role(from).zip(context.role(to)) else { continue };
        if from == to {
            let message = "a lane cannot lead from a site to itself. Correct the row or delete it.";
            problems.add(row.problem(Column::To, message.into()));
        } else if [from_role, to_role].contains(&Role::Customer) && row.is_filled(Column::MaxUnits)
        {
            let message = "only a lane between two facilities can have a limit. Leave it blank.";
            problems.add(row.problem(Column::MaxUnits, message.into()));
        } else if !from_role.may_send_to(to_role) {
            problems.add(row.problem(Column::To, refusal(from_role, to_role)));
        } else {
            listed.push(Listed { way: (from, to, modes.of(row)), product, period, row });
        }
    }
    listed.sort_by_key(|own| (own.way, own.product, own.period));
    listed.chunk_by(|a, b| a.way == b.way).for_each(|rows| report_ties(rows, problems));
    listed
}

/// `rows` are those of one way, in order of product and period.
fn report_ties(rows: &[Listed<'_>], problems: &mut Problems) {
    let scopes = |own: &Listed<'_>| (own.product, own.period);
    for pair in rows.windows(2).filter(|pair| scopes(&pair[0]) == scopes(&pair[1])) {
        problems.add(repeated(pair[1].row, Column::From, pair[0].row));
    }
    for of_period in rows.iter().filter(|own| own.product.is_none() && own.period.is_some()) {
        let is_tied = |own: &&Listed<'_>| {
            own.product.is_some()
                && own.period.is_none()
                && rows.binary_search_by_key(&(own.product, of_period.period), scopes).is_err()
        };
        if let Some(of_product) = rows.iter().find(is_tied) {
            problems.add(overlapping(
                of_period.row,
                of_product.row,
                &[Column::Product, Column::Period],
            ));
        }
    }
}
