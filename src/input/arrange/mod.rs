//! Tables in the layouts that people keep become tables of the format.

mod complete;
mod customers;
mod namesakes;
mod orders;
mod pivot;
mod spelling;
mod supply;
mod times;
mod totals;

pub use complete::complete;
pub use supply::ADDED_SUPPLY;

use super::places::{self, Placement};
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::{Table, Tables};
use super::{Reading, values};

const DEMAND_KEYS: [Column; 4] =
    [Column::Customer, Column::Product, Column::Period, Column::Scenario];

/// Where tables name sites.
const SITE_COLUMNS: [(TableKind, Column); 8] = [
    (TableKind::SitePeriods, Column::Site),
    (TableKind::SiteProducts, Column::Site),
    (TableKind::Yields, Column::Site),
    (TableKind::Demand, Column::Customer),
    (TableKind::Hybrids, Column::Distribution),
    (TableKind::Hybrids, Column::Collection),
    (TableKind::Lanes, Column::From),
    (TableKind::Lanes, Column::To),
];

pub fn arrange(
    tables: &mut Tables,
    mut times: Table,
    reading: &Reading,
    problems: &mut Problems,
) -> Vec<Placement> {
    if !reading.is_verbatim {
        totals::drop_totals(tables, problems);
        for kind in TableKind::ALL {
            pivot::fill_labels(&mut tables[kind], reading.blank_labels, problems);
        }
    }
    for kind in TableKind::ALL {
        values::validate(&mut tables[kind], problems);
    }
    values::validate(&mut times, problems);
    times::add(&mut tables[TableKind::Lanes], &times, problems);
    customers::take_from_demand(tables, problems);
    orders::date_to_period(tables, reading, problems);
    complete(tables, reading, problems);
    namesakes::tell_apart(tables, problems);
    orders::add_up(tables, reading.add_up, problems);
    let placements = places::locate(tables, problems);
    if !reading.is_verbatim {
        supply::add_if_lacking(tables, problems);
    }
    placements
}
