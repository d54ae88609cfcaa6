//! Rate cards become unit costs, so that nothing after reading knows of them.
//!
//! A row of `lanes` offers a price to every lane between its [`ends`], and a row of `rates` to every
//! lane between two roles. For each product, the most specific of a lane's [`offers`] counts, in the
//! weight break ([`breaks`]) of the usual shipment. A [`quote`] is its price for one unit. A lane with
//! a zone gets that from the [`tariffs`].

mod breaks;
mod ends;
mod lanes;
mod offers;
mod quote;
mod rates;
mod remarks;
mod sample;
mod tariffs;

use std::collections::HashSet;

use quote::Pricer;
pub use sample::Sample;
use sample::Samples;

use super::problem::{Problem, Problems};
use super::schema::{Column, TableKind};
use super::table::{Table, Tables, Value};
use super::units::Converted;

/// The rows that leave a table, and the plain ones that take their place.
#[derive(Default)]
struct Rewrite {
    removed: Vec<usize>,
    added: Vec<PlainRow>,
}

struct PlainRow {
    /// The row that it stands for.
    origin: (TableKind, usize),
    cells: Vec<(Column, Value)>,
}

/// What pricing has to say.
struct Findings<'p> {
    problems: &'p mut Problems,
    /// A card's fault would come up again on each of its lanes.
    said: HashSet<(String, String)>,
    samples: Samples,
}

pub fn price(tables: &mut Tables, converted: &Converted, problems: &mut Problems) -> Vec<Sample> {
    let mut findings = Findings { problems, said: HashSet::new(), samples: Samples::default() };
    let pricer = Pricer::new(tables, converted);
    remarks::make(tables, &pricer, findings.problems);
    let (of_rates, by_distance) = rates::rewrite(tables, &pricer, &mut findings);
    let of_lanes = lanes::rewrite(tables, &by_distance, &pricer, &mut findings);
    let rewritten = [(TableKind::Rates, of_rates), (TableKind::Lanes, of_lanes)];
    let rewritten = rewritten.map(|(kind, rewrite)| (kind, rewrite.into_table(kind, tables)));
    for (kind, (removed, added)) in rewritten {
        tables[kind].remove(&removed);
        if !added.is_empty() {
            tables[kind].append(added);
        }
    }
    for kind in TableKind::ALL {
        kind.card_columns().iter().for_each(|&column| tables[kind].clear(column));
    }
    tables[TableKind::Tariffs] = Table::new(TableKind::Tariffs, TableKind::Tariffs.name().into());
    findings.samples.into_list()
}

impl Rewrite {
    fn into_table(mut self, kind: TableKind, tables: &Tables) -> (Vec<usize>, Table) {
        let mut table = Table::new(kind, tables[kind].source.clone());
        for PlainRow { origin, cells } in self.added {
            table.push_for(tables[origin.0].row(origin.1), cells);
        }
        self.removed.sort_unstable();
        self.removed.dedup();
        (self.removed, table)
    }
}

impl Findings<'_> {
    fn refuse(&mut self, problem: Problem) {
        if self.said.insert((problem.source().into(), problem.message.clone())) {
            self.problems.add(problem);
        }
    }
}

/// One entry for all products if it is the same for each, or else one for each that has any.
fn by_product<T>(
    each: Vec<Option<T>>,
    pricer: &Pricer<'_>,
    is_same: impl Fn(&T, &T) -> bool,
) -> Vec<(Value, T)> {
    let are_same = |pair: &[Option<T>]| {
        pair[0].as_ref().zip(pair[1].as_ref()).is_some_and(|(first, next)| is_same(first, next))
    };
    if each.windows(2).all(are_same) {
        return each.into_iter().flatten().take(1).map(|own| (Value::Blank, own)).collect();
    }
    let named = pricer.products().iter().zip(each);
    named.filter_map(|(product, own)| Some((Value::from(&product.name), own?))).collect()
}
