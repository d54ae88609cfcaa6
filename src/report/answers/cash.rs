//! What cash, in which year?

use super::Answer;
use crate::model::PeriodId;
use crate::report::table::{Cell, Table, figure};
use crate::report::text::printable;
use crate::report::view::View;

pub fn answer(view: &View<'_>, position: usize) -> Answer {
    let network = view.network;
    let units = &view.units;
    let by_period = &view.front.plans[position].account.by_period;
    // Investment, running cost and their sum, as they are paid; and that sum's present value.
    let cash = |period: PeriodId| {
        let parts = &by_period[period];
        let [invested, all] =
            [parts.investment(), parts.total()].map(|own| own * network.discount_divisor(period));
        [invested, all - invested, all, parts.total()]
    };
    let periods: Vec<_> =
        network.periods.entries().map(|(id, label)| (&**label, cash(id))).collect();
    let sums = [0, 1, 2, 3].map(|at| periods.iter().map(|period| period.1[at]).sum::<f64>());
    let is_discounted = network.settings.discount_rate > 0.0;
    let row = |&(label, [invested, running, all, present]): &(&str, [f64; 4])| {
        let paid = [invested, running, all].map(Cell::Figure);
        [label.into()]
            .into_iter()
            .chain(paid)
            .chain([figure(is_discounted.then_some(present))])
            .collect()
    };
    let total = (periods.len() > 1).then_some(("All", sums));
    let headings =
        ["Investment", "Running cost", "Cash", "Present value"].map(|own| units.in_money(own));
    let headings: Vec<_> =
        ["Period"].into_iter().chain(headings.iter().map(String::as_str)).collect();

    let peak = periods.iter().rev().max_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let invests = match peak.map(|&(label, cash)| (printable(label), cash[0])) {
        Some((_, most)) if most <= 0.0 => "It needs no investment".into(),
        Some((label, most)) if periods.len() > 1 && most < sums[0] => {
            format!(
                "It invests {}, of which {} in period {label}",
                units.money(sums[0]),
                units.money(most)
            )
        }
        Some((label, most)) if periods.len() > 1 => {
            format!("It invests {} in period {label}", units.money(most))
        }
        _ => format!("It invests {}", units.money(sums[0])),
    };
    let running = units.money(sums[1] / periods.len() as f64);
    let mean = if periods.len() > 1 { " a period on average" } else { "" };
    let expected = if network.has_scenarios() { ", as expected over the scenarios" } else { "" };
    let sentence = format!("{invests}, and costs {running}{mean} to run{expected}.");
    let table = Table::new(&headings, periods.iter().chain(&total).map(row));
    Answer::new("Cash", "What cash, in which year?", sentence, table)
}
