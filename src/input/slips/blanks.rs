//! A blank is 0. Among filled cells it is more likely a figure that nobody has yet.

use std::collections::HashSet;

use super::{Inspection, on_first};
use crate::input::groups::names_of;
use crate::input::interpret::role_in;
use crate::input::schema::{Column, TableKind};
use crate::input::table::Row;
use crate::model::Role;

fn has_any(row: Row<'_>, columns: &[Column]) -> bool {
    columns.iter().any(|&column| row.is_filled(column))
}

fn is_above_zero(row: Row<'_>, columns: &[Column]) -> bool {
    columns.iter().any(|&column| row.amount(column) > 0.0)
}

impl Inspection<'_, '_> {
    pub fn blank_costs(&mut self) {
        const OF_RATE: [Column; 2] = [Column::CostPerKm, Column::BaseCost];
        let lanes = self.tables[TableKind::Lanes].rows();
        let rates = self.tables[TableKind::Rates].rows();
        let has_costs = lanes.clone().any(|row| is_above_zero(row, &[Column::UnitCost]))
            || rates.clone().any(|row| is_above_zero(row, &OF_RATE));
        let message = "other lanes have a cost, and this blank would make this one free. Fill it in, \
                       write 0 if it is free, or delete the row if there is no such lane.";
        if has_costs {
            self.ask(on_first(
                lanes.filter(|row| !row.is_filled(Column::UnitCost)),
                Column::UnitCost,
                message,
            ));
            self.ask(on_first(
                rates.filter(|&row| !has_any(row, &OF_RATE)),
                Column::CostPerKm,
                message,
            ));
        }
    }

    /// Only the lanes that reach a customer, or leave one, count for delay.
    pub fn blank_times(&mut self) {
        const OF_RATE: [Column; 2] = [Column::Speed, Column::BaseTime];
        let tables = self.tables;
        let is_customer = |row: &Row<'_>| role_in(*row, Column::Role) == Some(Role::Customer);
        let customers = tables[TableKind::Sites].rows().filter(is_customer);
        let of_customers: HashSet<_> = customers.flat_map(names_of).collect();
        for (end, role_at_end) in [(Column::To, Column::ToRole), (Column::From, Column::FromRole)] {
            let lanes = tables[TableKind::Lanes]
                .rows()
                .filter(|&row| self.role_at(row, end) == Some(Role::Customer));
            let (timed, untimed): (Vec<_>, Vec<_>) =
                lanes.partition(|row| row.is_filled(Column::Time));
            let rates = tables[TableKind::Rates].rows().filter(|&row| {
                row.text(role_at_end).is_some_and(|name| of_customers.contains(name))
            });
            let has_times = timed.iter().any(|&row| is_above_zero(row, &[Column::Time]))
                || rates.clone().any(|row| is_above_zero(row, &OF_RATE));
            if has_times {
                let message = "other lanes of customers take time, and with none given this one would \
                               be instant. Give its time, or 0 if it takes none.";
                self.ask(on_first(untimed.into_iter(), Column::Time, message));
                self.ask(on_first(
                    rates.filter(|&row| !has_any(row, &OF_RATE)),
                    Column::BaseTime,
                    message,
                ));
            }
        }
    }

    pub fn blank_probabilities(&mut self) {
        let scenarios = self.tables[TableKind::Scenarios].rows();
        if scenarios.clone().any(|row| row.number(Column::Probability).is_some_and(|own| own < 1.0))
        {
            let message = "other scenarios have a probability, and this blank would count as 1 before \
                           all are scaled to add up. Give its probability.";
            let unweighted = scenarios.filter(|row| !row.is_filled(Column::Probability));
            self.ask(on_first(unweighted, Column::Probability, message));
        } else {
            let message = "other scenarios have a weight here, and this blank counts as 1.";
            let has_weights = scenarios.clone().any(|row| row.amount(Column::Probability) > 1.0);
            let unweighted =
                scenarios.filter(|row| has_weights && !row.is_filled(Column::Probability));
            self.warn(on_first(unweighted, Column::Probability, message));
        }
    }

    pub fn other_blanks(&mut self) {
        let tables = self.tables;
        let demand = tables[TableKind::Demand].rows();
        let delivers = |row: &Row<'_>| row.amount(Column::Quantity) > 0.0;
        let returns = |row: &Row<'_>| is_above_zero(*row, &[Column::Returns, Column::ReturnRate]);
        let with_rate = demand.clone().filter(|row| row.amount(Column::ReturnRate) > 0.0);
        let returned: HashSet<_> = with_rate.map(|row| row.text(Column::Product)).collect();
        let may_return = demand.clone().filter(delivers).filter(|row| {
            returned.contains(&row.text(Column::Product)) && !row.is_filled(Column::Returns)
        });
        self.blank_among(may_return, Column::ReturnRate, "nothing comes back");
        let late = "any time counts as late";
        self.blank_among(demand.clone().filter(delivers), Column::DeliveryTarget, late);
        self.blank_among(demand.clone().filter(returns), Column::CollectionTarget, late);
        self.blank_among(
            demand.filter(|row| !row.is_filled(Column::Returns)),
            Column::Quantity,
            "there is no demand",
        );
        self.blank_among(tables[TableKind::Lanes].rows(), Column::Co2, "the lane emits nothing");
        self.blank_among(
            tables[TableKind::Rates].rows(),
            Column::Co2PerKm,
            "its lanes emit nothing",
        );

        let priced_by_period: HashSet<_> =
            tables[TableKind::SitePeriods].names(Column::Site).into_iter().collect();
        for role in Role::ALL.into_iter().filter(|&role| role != Role::Customer) {
            let sites = tables[TableKind::Sites].rows().filter(|&row| {
                let names =
                    [Column::Site, Column::Role].map(|column| row.text(column).unwrap_or(""));
                role_in(row, Column::Role) == Some(role)
                    && row.text(Column::Status) != Some("closed")
                    && !names.iter().any(|name| priced_by_period.contains(name))
            });
            let candidates = sites.clone().filter(|row| row.text(Column::Status) != Some("open"));
            self.blank_among(candidates.clone(), Column::OpenCost, "the site opens for free");
            let unpriced = candidates.filter(|row| !row.is_filled(Column::OpenCost));
            self.blank_among(unpriced, Column::OperatingCost, "the site runs for free");
            let growing = sites.filter(|row| row.amount(Column::MaxExpansions) > 0.0);
            self.blank_among(growing, Column::ExpansionCost, "the site expands for free");
        }
    }

    fn blank_among<'r>(
        &mut self,
        rows: impl Iterator<Item = Row<'r>> + Clone,
        column: Column,
        result: &str,
    ) {
        if rows.clone().any(|row| row.amount(column) > 0.0) {
            let message = format!(
                "like rows have a figure here, and this blank is 0, so {result}. Write 0 if that is meant."
            );
            self.warn(on_first(rows.filter(|row| !row.is_filled(column)), column, &message));
        }
    }
}
