//! What cash, in which year?

use super::Answer;
use crate::model::{Investment, PeriodId};
use crate::report::table::{Cell, Table, figure};
use crate::report::text::printable;
use crate::report::view::View;

pub fn answer(view: &View<'_>, position: usize) -> Answer {
    let network = view.network;
    let units = &view.units;
    let plan = &view.front.plans[position];
    let by_period = &plan.account.by_period;
    let investments = plan.plan.design.investments(network);
    // As they are paid: investment, closing, running cost and their sum; and its present value.
    let cash = |period: PeriodId| {
        let parts = &by_period[period];
        let paid = |part: f64| part * network.discount_divisor(period);
        // What a site is still worth at the end is no cost, but it is paid all the same.
        let lasting = |made: &Investment| {
            let [opening, expansion, _] = made.outlays(network);
            (opening + expansion) * (1.0 - network.share_used_up(made.site, period))
        };
        let lasting: f64 =
            investments.iter().filter(|made| made.period == period).map(lasting).sum();
        let [invested, closing, all] = [parts.investment(), parts.closing, parts.total()].map(paid);
        let running =
            (all - invested - closing) * (network.length(period) / network.annuity(period));
        let present = parts.total() + lasting / network.discount_divisor(period);
        [invested + lasting, closing, running, invested + lasting + closing + running, present]
    };
    let periods: Vec<_> =
        network.periods.entries().map(|(id, label)| (&**label, cash(id))).collect();
    let sums = [0, 1, 2, 3, 4].map(|at| periods.iter().map(|period| period.1[at]).sum::<f64>());
    let [_, all_closing, all_running, ..] = sums;
    let is_discounted = network.settings.discount_rate > 0.0;
    let row = |&(label, [invested, closing, running, all, present]): &(&str, [f64; 5])| {
        vec![
            label.into(),
            Cell::Figure(invested),
            figure((all_closing != 0.0).then_some(closing)),
            Cell::Figure(running),
            Cell::Figure(all),
            figure(is_discounted.then_some(present)),
        ]
    };
    let total = (periods.len() > 1).then_some(("All", sums));
    let headings = ["Investment", "Closing", "Running cost", "Cash", "Present value"];
    let headings = headings.map(|own| units.in_money(own));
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
    let running = units
        .money(all_running / network.periods.ids().map(|own| network.length(own)).sum::<f64>());
    let mean = match periods.len() {
        _ if network.has_long_periods() => " a year on average",
        1 => "",
        _ => " a period on average",
    };
    let expected = if network.has_scenarios() { ", as expected over the scenarios" } else { "" };
    let closes = match all_closing {
        0.0 => String::new(),
        0.0.. => format!(", pays {} to close sites", units.money(all_closing)),
        _ => format!(", gets {} from closing sites", units.money(-all_closing)),
    };
    let sentence = format!("{invests}{closes}, and costs {running}{mean} to run{expected}.");
    let table = Table::new(&headings, periods.iter().chain(&total).map(row));
    Answer::new("Cash", "What cash, in which year?", sentence, table)
}
