//! How safety stock is costed, in words.

use super::text::{Units, counted, grouped, significant};
use crate::model::{Id, Measure, Network, PeriodId, SafetyStock};

/// `None` if the network has none.
pub fn in_words(network: &Network) -> Option<String> {
    let stocks: Vec<_> =
        network.sites.iter().filter_map(|site| site.safety_stock.as_ref()).collect();
    let dearest = stocks.iter().max_by(|a, b| a.factor.total_cmp(&b.factor))?;
    let are_alike = stocks.iter().all(|own| own.factor == dearest.factor);
    let demand = dearest.demand[PeriodId::new(0)];
    let units = Units::of(network, Measure::default());
    let least_share = SafetyStock::highest_share(stocks.iter().map(|own| own.tangents.end).min()?);
    Some(format!(
        "Safety stock grows with the square root of what a DC sends. One that sent all {} units of a \
         period would pay {}{} for it, and one with a quarter of them half as much. The root is \
         taken by up to {}, which overstate it by at most {}% for a DC with {}% of the demand or more.",
        grouped(demand),
        if are_alike { "" } else { "up to " },
        units.money(dearest.exact_cost(demand)),
        counted(stocks.iter().map(|own| own.tangents.len()).max()?, "tangent"),
        significant(100.0 * SafetyStock::most_error(), 3),
        significant(100.0 * least_share, 2),
    ))
}
