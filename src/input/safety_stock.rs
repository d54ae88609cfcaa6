//! What a planner says of safety stock becomes one factor on the root of a site's throughput.
//!
//! A site that sends `reference` units a period holds `days` of them, and one that sends `x` holds
//! `√(x / reference)` times as much. That costs `rate × value × days / 365 × √(reference × x)` a period,
//! however long the period is.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Axis;
use statrs::distribution::{ContinuousCDF, Normal};

use super::groups::Groups;
use super::interpret::Context;
use super::names::Keyed;
use super::problem::{Problem, Problems};
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{
    BlockId, Id, IdVec, Network, PeriodId, Role, SafetyStock, Site, SiteId, Tangent,
};

const DAYS_PER_YEAR: f64 = 365.0;
/// They reach down to 0.4% of the demand.
const MOST_TANGENTS: Tangent = 8;
const BY_VARIATION: [Column; 3] = [Column::Variation, Column::LeadTimeDays, Column::ServiceLevel];

pub fn add<'a>(
    context: &Context<'a>,
    groups: &Groups<'a, '_>,
    network: &mut Network,
    problems: &mut Problems,
) {
    let table = &context.tables[TableKind::SafetyStock];
    if table.is_empty() {
        return;
    }
    let market = Market::of(network);
    let mut names = Keyed::new();
    let mut factors = Vec::new();
    for row in table.rows() {
        names.insert(row.text(Column::Site), row, Column::Site, problems);
        factors.push(factor(row, &market).map_err(|problem| problems.add(problem)).unwrap_or(0.0));
    }
    let rows: BTreeMap<_, _> =
        groups.by_site(TableKind::SafetyStock, problems).into_iter().collect();
    let mut misplaced = rows.iter().filter(|own| network.role(*own.0) != Role::Distribution);
    if let Some((&site, row)) = misplaced.next() {
        let message = format!(
            "only distribution sites hold safety stock, and this is for a {} site. Name a \
             distribution site, a group of those, or the role.",
            network.role(site)
        );
        problems.add(row.problem(Column::Site, message));
    }
    for (site, row) in rows {
        let tangents = market.tangents(network, &network.sites[site]);
        let stock =
            SafetyStock { factor: factors[row.index()], tangents, demand: market.demand.clone() };
        network.sites[site].safety_stock = Some(stock).filter(|own| own.factor > 0.0);
    }
}

fn factor(row: Row<'_>, market: &Market) -> Result<f64, Problem> {
    let needed = |column: Column| {
        row.number(column)
            .ok_or_else(|| row.problem(column, "safety stock needs this. Fill it in.".into()))
    };
    let of_variation = BY_VARIATION.into_iter().find(|&column| row.is_filled(column));
    let (days, reference) = match (row.number(Column::DaysOfCover), of_variation) {
        (Some(0.0), None) => return Ok(0.0),
        (Some(days), None) => (days, needed(Column::ReferenceThroughput)?),
        (None, Some(_)) => {
            let level = needed(Column::ServiceLevel)?;
            if !(0.5..1.0).contains(&level) {
                let message = "a service level lies from 0.5 to under 1, such as 0.95.";
                return Err(row.problem(Column::ServiceLevel, message.into()));
            }
            let deviations = Normal::standard().inverse_cdf(level);
            let days =
                deviations * needed(Column::Variation)? * needed(Column::LeadTimeDays)?.sqrt();
            (days, row.number(Column::ReferenceThroughput).unwrap_or(market.usual_customer))
        }
        (Some(_), Some(column)) => {
            let message = "days_of_cover says how much stock there is already. Give only that, or else \
                           variation, lead_time_days and service_level.";
            return Err(row.problem(column, message.into()));
        }
        (None, None) => {
            let message = "give this with reference_throughput, or else variation, lead_time_days and service_level.";
            return Err(row.problem(Column::DaysOfCover, message.into()));
        }
    };
    Ok(needed(Column::CarryingRate)? * needed(Column::UnitValue)? * days / DAYS_PER_YEAR
        * reference.sqrt())
}

/// In units per period, as expected over the scenarios.
struct Market {
    /// A period without any has the most of the others.
    demand: Arc<IdVec<PeriodId, f64>>,
    /// Their mean if each counts by its units. So the variance of all together comes out right.
    usual_customer: f64,
}

impl Market {
    fn of(network: &Network) -> Self {
        let takes = |period: PeriodId, site: SiteId| -> f64 {
            let in_block = |block: BlockId| {
                let rows = network.demand.index_axis(Axis(0), block.index());
                let units: f64 = rows.row(site.index()).iter().map(|row| row.quantity).sum();
                network.scenario_of(block).probability * units
            };
            network.blocks_in(period).map(in_block).sum()
        };
        let mut totals = Vec::new();
        let mut squares = 0.0;
        for period in network.periods.ids() {
            let units: Vec<_> = network
                .sites
                .ids()
                .map(|site| takes(period, site))
                .filter(|&own| own > 0.0)
                .collect();
            let total: f64 = units.iter().sum();
            squares += units.iter().map(|own| own * own).sum::<f64>();
            totals.push(total);
        }
        let usual_customer = squares / totals.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        for stretch in network.design_periods() {
            let mean = totals[stretch.clone()].iter().sum::<f64>() / stretch.len() as f64;
            totals[stretch].fill(mean);
        }
        let most = totals.iter().copied().filter(|&own| own > 0.0).reduce(f64::max).unwrap_or(1.0);
        Self {
            usual_customer,
            demand: Arc::new(
                totals.into_iter().map(|own| if own > 0.0 { own } else { most }).collect(),
            ),
        }
    }

    /// From the most that the site could send, down.
    fn tangents(&self, network: &Network, site: &Site) -> Range<Tangent> {
        let least_volume =
            network.products.iter().map(|own| own.volume).fold(f64::INFINITY, f64::min);
        let share = |period: PeriodId| {
            site.capacity_after(site.most_steps_by(period)) / least_volume / self.demand[period]
        };
        // From its stock, a site may send more than it handles.
        let has_stock = !site.stock.is_empty();
        let most_share =
            if has_stock { 1.0 } else { network.periods.ids().map(share).fold(0.0, f64::max) };
        let first = SafetyStock::tangent_for(most_share).min(2 * MOST_TANGENTS);
        first..MOST_TANGENTS.max(first + 3)
    }
}
