//! How closed is the loop?

use super::Answer;
use crate::report::circularity::Circularity;
use crate::report::table::{Cell, Table};
use crate::report::text::percent;
use crate::report::view::View;

/// A smaller one is not worth a sentence.
const LEAST_SHARE: f64 = 5e-3;

/// `None` if nothing is returned.
pub fn answer(view: &View<'_>, position: usize) -> Option<Answer> {
    let own = Circularity::of(view.network, &view.front.plans[position])?;
    let [reused, recycled, disposed] = own.shares();
    let rows = [
        ("Collected, of all returns", own.collected, own.collected_share()),
        ("Reused as goods", own.reused, reused),
        ("Recycled as parts or material", own.recycled, recycled),
        ("Disposed of", own.disposed, disposed),
    ];
    let rows = rows
        .map(|(label, volume, share)| vec![label.into(), Cell::Figure(volume), Cell::Share(share)]);
    let table = Table::new(&["Returns", "Volume", "Share"], rows);
    Some(Answer::new("Loop", "How closed is the loop?", sentence(&own), table))
}

pub fn sentence(own: &Circularity) -> String {
    let collected = percent(own.collected_share());
    let [reused, recycled, disposed] = own.shares().map(percent);
    let used_up = 1.0 - own.shares().iter().sum::<f64>();
    let rest = if own.collected > 0.0 && used_up > LEAST_SHARE {
        " Recovery uses up the rest."
    } else {
        ""
    };
    format!(
        "{collected} of the returns are collected. Of that volume, {reused} is reused, {recycled} recycled and \
         {disposed} disposed of.{rest}"
    )
}
