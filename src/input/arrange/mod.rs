//! Tables in the layouts that people keep become tables of the format.

mod bills;
mod complete;
mod customers;
mod namesakes;
mod orders;
mod pivot;
mod rate_ends;
mod sizes;
mod spelling;
mod supply;
mod times;
mod totals;

pub use complete::complete;
pub use supply::ADDED_SUPPLY;

use super::cards::{self, Sample};
use super::places::{self, Placement};
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::{Table, Tables};
use super::units::{self, Mentions};
use super::{Reading, anywhere, values};

const DEMAND_KEYS: [Column; 4] =
    [Column::Customer, Column::Product, Column::Period, Column::Scenario];

/// Where tables name sites.
const SITE_COLUMNS: [(TableKind, Column); 14] = [
    (TableKind::SitePeriods, Column::Site),
    (TableKind::SiteProducts, Column::Site),
    (TableKind::Yields, Column::Site),
    (TableKind::Processes, Column::Site),
    (TableKind::Outages, Column::Site),
    (TableKind::Stock, Column::Site),
    (TableKind::SafetyStock, Column::Site),
    (TableKind::FlowLimits, Column::From),
    (TableKind::FlowLimits, Column::To),
    (TableKind::Demand, Column::Customer),
    (TableKind::Hybrids, Column::Distribution),
    (TableKind::Hybrids, Column::Collection),
    (TableKind::Lanes, Column::From),
    (TableKind::Lanes, Column::To),
];

/// What there is to show of the work.
pub struct Arranged {
    pub placements: Vec<Placement>,
    pub samples: Vec<Sample>,
    pub has_proposed_sites: bool,
}

pub fn arrange(
    tables: &mut Tables,
    mut times: Table,
    mentions: Mentions,
    reading: &Reading,
    problems: &mut Problems,
) -> Arranged {
    if !reading.is_verbatim {
        totals::drop_totals(tables, problems);
        for kind in TableKind::ALL {
            pivot::fill_labels(&mut tables[kind], reading.blank_labels, problems);
        }
    }
    for kind in TableKind::ALL {
        values::validate(&mut tables[kind], reading, problems);
    }
    values::validate(&mut times, reading, problems);
    times::add(&mut tables[TableKind::Lanes], &times, problems);
    bills::to_processes(tables, problems);
    let has_proposed_sites = !reading.is_verbatim && anywhere::propose_if_lacking(tables, problems);
    anywhere::take_country_for_countries(tables);
    customers::take_from_demand(tables, problems);
    orders::date_to_period(tables, reading, problems);
    complete(tables, reading, problems);
    namesakes::tell_apart(tables, problems);
    let converted = units::convert(tables, mentions, reading, problems);
    orders::add_up(tables, reading.add_up, problems);
    let sizes = sizes::set_aside(tables, problems);
    let placements = places::locate(tables, reading.is_verbatim, problems);
    let samples = cards::price(tables, &converted, problems);
    if !reading.is_verbatim {
        supply::add_if_lacking(tables, problems);
    }
    sizes.restore(tables);
    Arranged { placements, samples, has_proposed_sites }
}
