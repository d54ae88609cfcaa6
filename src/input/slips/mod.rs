//! What the format allows, but is more likely a slip than meant.

mod blanks;
mod coordinates;

use std::collections::HashMap;

use super::interpret::role_in;
use super::problem::{Problem, Problems, and_more};
use super::schema::{Column, TableKind};
use super::table::{Row, Tables};
use super::untidy::aliases::folded;
use crate::model::Role;

struct Inspection<'a, 'p> {
    tables: &'a Tables,
    /// By name.
    sites: HashMap<&'a str, Row<'a>>,
    is_verbatim: bool,
    problems: &'p mut Problems,
}

pub fn inspect(tables: &Tables, is_verbatim: bool, problems: &mut Problems) {
    let sites = tables[TableKind::Sites].firsts(Column::Site).into_iter().collect();
    let mut inspection = Inspection { tables, sites, is_verbatim, problems };
    inspection.blank_costs();
    inspection.blank_times();
    inspection.blank_probabilities();
    inspection.other_blanks();
    inspection.coordinates();
    inspection.lanes_the_wrong_way();
    inspection.sites_twice();
}

/// A problem on the first of some rows, which counts the others.
fn on_first<'a>(
    mut rows: impl Iterator<Item = Row<'a>>,
    column: Column,
    message: &str,
) -> Option<Problem> {
    let first = rows.next()?;
    Some(first.problem(column, format!("{message}{}", and_more(rows.count() + 1))))
}

impl Inspection<'_, '_> {
    fn ask(&mut self, problem: Option<Problem>) {
        match problem {
            Some(problem) if !self.is_verbatim => self.problems.add(problem),
            problem => self.warn(problem),
        }
    }

    fn warn(&mut self, problem: Option<Problem>) {
        problem.into_iter().for_each(|problem| self.problems.warn(problem));
    }

    fn role_at(&self, row: Row<'_>, column: Column) -> Option<Role> {
        role_in(*self.sites.get(row.text(column)?)?, Column::Role)
    }

    /// A matrix with the customers down its side makes lanes for returns, which nothing can use.
    fn lanes_the_wrong_way(&mut self) {
        let takes_no_returns = |row: Row<'_>| {
            let site = row.text(Column::To).and_then(|name| self.sites.get(name));
            site.is_some_and(|site| !site.is_filled(Column::ReturnShare))
        };
        let lanes = self.tables[TableKind::Lanes].rows().filter(|&row| {
            self.role_at(row, Column::From) == Some(Role::Customer)
                && self.role_at(row, Column::To) == Some(Role::Distribution)
                && takes_no_returns(row)
        });
        self.warn(on_first(
            lanes,
            Column::To,
            "this lane leads from a customer to a site that takes no returns, so it is never used. \
             If it is for deliveries, swap from and to: a matrix has the origins down its side, \
             unless a mapping says `transposed = true`.",
        ));
    }

    fn sites_twice(&mut self) {
        let mut seen = HashMap::new();
        let sites = self.tables[TableKind::Sites].firsts(Column::Site).into_iter();
        let twice = sites.filter(|(name, row)| {
            seen.insert((folded(name), row.text(Column::Role)), ()).is_some()
        });
        let message = "an earlier site has this name but for letter case or spacing. They are taken for two sites.";
        self.warn(on_first(twice.map(|own| own.1), Column::Site, message));
    }
}
