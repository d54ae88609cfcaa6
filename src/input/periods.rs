//! What the rows of `periods` say of time, building, money and CO2.

use super::interpret::Context;
use super::limits::MOST_YEARS;
use super::problem::Problems;
use super::schema::{Column, TableKind};
use super::table::Row;
use super::units::HOURS_PER_YEAR;
use super::untidy::period_length;
use crate::model::{IdVec, PeriodId, PeriodRules};

/// A discount rate that comes to more than this in a year was likely meant for a year.
const MOST_YEARLY_RATE: f64 = 0.25;

pub fn rules(context: &Context<'_>, problems: &mut Problems) -> IdVec<PeriodId, PeriodRules> {
    let of_row = |&row: &Row<'_>| PeriodRules {
        length: length(row, problems),
        may_build: row.text(Column::MayBuild) != Some("no"),
        budget: row.limit(Column::Budget),
        co2_price: row.number(Column::Co2Price),
        max_co2: row.limit(Column::MaxCo2),
    };
    let rules: IdVec<PeriodId, _> = context.periods.rows.iter().map(of_row).collect();
    let mut demand = context.tables[TableKind::Demand].rows();
    if rules.iter().any(|own| own.length > 1)
        && let Some(row) = demand.find(|row| row.amount(Column::ReturnLag) > 0.0)
    {
        let message = "a return_lag does not go with periods whose length is above 1. Give the \
                       returns of each period under returns, or list every year as a period.";
        problems.add(row.problem(Column::ReturnLag, message.into()));
    }
    if rules.first().is_some_and(|first| !first.may_build) {
        let must_open = |row: &&Row<'_>| {
            row.text(Column::MustOpen) == Some("yes")
                && row.text(Column::Status).is_none_or(|status| status == "candidate")
        };
        for row in context.sites.rows.iter().filter(must_open) {
            let message = "the first period's may_build is no, so nothing can open in it. Clear one \
                           of the two cells.";
            problems.add(row.problem(Column::MustOpen, message.into()));
        }
    }
    rules
}

/// The rate holds for each period, which is easy to miss where those are months.
pub fn warn_of_yearly_rate(context: &Context<'_>, problems: &mut Problems) {
    let mut settings = context.tables[TableKind::Settings].rows();
    let Some(row) = settings.find(|row| row.text(Column::Name) == Some("discount_rate")) else {
        return;
    };
    let labels: Vec<_> = context.periods.names().collect();
    let Some(hours) = period_length::hours_of(&labels).filter(|&own| own < HOURS_PER_YEAR) else {
        return;
    };
    let yearly = libm::pow(1.0 + row.amount(Column::Value), HOURS_PER_YEAR / hours) - 1.0;
    if yearly > MOST_YEARLY_RATE {
        let message = format!(
            "this rate holds for each {}, which is {:.0}% a year. If it is a yearly rate, write it \
             like \"8% a year\".",
            period_length::name_of(hours).unwrap_or("period"),
            100.0 * yearly
        );
        problems.warn(row.problem(Column::Value, message));
    }
}

fn length(row: Row<'_>, problems: &mut Problems) -> u32 {
    let length = row.number(Column::Length).unwrap_or(1.0);
    if !(1.0..=MOST_YEARS).contains(&length) {
        let message =
            format!("a length lies between 1 and {MOST_YEARS}. Leave the cell blank for 1.");
        problems.add(row.problem(Column::Length, message));
        return 1;
    }
    length as u32
}
