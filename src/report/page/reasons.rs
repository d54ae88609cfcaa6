//! What the tables say of why a site is open, or is not, in any plan.

use crate::model::{Site, SiteId, Status};
use crate::report::text::{grouped, printable};
use crate::report::view::View;

/// `None` where the plan has simply chosen to open it.
pub fn for_open(view: &View<'_>, id: SiteId) -> Option<String> {
    let network = view.network;
    let site = &network.sites[id];
    let is_decided = site.decided.len() == network.periods.len();
    let reason = match site.closing_cost {
        _ if is_decided => "The tables have decided that it is open.".into(),
        None if site.is_existing => {
            "It is kept because it exists and has no close_cost, so no plan may close it.".into()
        }
        Some(closing) if site.is_existing => return Some(for_kept(view, id, closing)),
        _ if site.status == Status::Open => "The tables or a what-if say that it must open.".into(),
        _ => return None,
    };
    Some(reason)
}

fn for_kept(view: &View<'_>, id: SiteId, closing: f64) -> String {
    let network = view.network;
    let money = |amount: f64| view.units.money(amount);
    let running: f64 = network.sites[id].in_period.iter().map(|own| own.operating_cost).sum();
    let price = match closing < 0.0 {
        true => format!("bring in {}", money(-closing)),
        false => format!("cost {}", money(closing)),
    };
    let reason = match closing >= running {
        true => format!(
            "It is kept because closing it would {price}, and save no more than {} in operating costs.",
            money(running)
        ),
        false => format!(
            "Closing it would {price} and save up to {} in operating costs, but no plan without it \
             was found that is as cheap and as {}.",
            money(running),
            view.units.words.good
        ),
    };
    let counts = network.counts.iter().filter(|own| own.sites.contains(&id) && own.fewest > 0.0);
    let rule = counts.max_by(|a, b| a.fewest.total_cmp(&b.fewest)).map(|count| {
        format!(
            " A rule keeps at least {} of {} open.",
            grouped(count.fewest),
            printable(&count.group)
        )
    });
    reason + &rule.unwrap_or_default()
}

pub fn for_not_open(site: &Site) -> Option<&'static str> {
    (site.status == Status::Closed).then_some("The tables or a what-if rule it out.")
}
