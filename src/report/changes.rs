//! What a plan builds, and what it builds differently from another, in words.
//!
//! Each text starts with a word of ours, so that no spreadsheet takes a site's name for a formula.

use std::collections::BTreeMap;

use super::text::{counted, listed, printable};
use crate::front::FrontPlan;
use crate::model::{Investment, Network, PeriodId, SiteId};

const MOST_NAMED: usize = 5;

/// Which sites close, open and expand when.
pub fn what_to_build(network: &Network, plan: &FrontPlan) -> String {
    let name = |made: &Investment| network.sites[made.site].name.clone();
    let opening = |made: &Investment| match plan.is_idle(made.site) {
        true => format!("{} (idle)", name(made)),
        false => name(made),
    };
    let expansion =
        |made: &Investment| format!("{} ({})", name(made), counted(made.steps as usize, "step"));
    let mut sentences = Vec::new();
    for made in plan.investments(network).chunk_by(|a, b| a.period == b.period) {
        let label = &network.periods[made[0].period];
        let closed: Vec<_> = made.iter().filter(|made| made.closes).map(name).collect();
        let opened = made.iter().filter(|made| made.opens).map(opening).collect();
        let expanded = made.iter().filter(|made| made.steps > 0).map(expansion).collect();
        for (verb, sites) in [("close", closed), ("open", opened), ("expand", expanded)] {
            if !sites.is_empty() {
                sentences.push(format!("In period {label}, {verb} {}.", sites.join(", ")));
            }
        }
    }
    match sentences.is_empty() {
        true => "Nothing opens or expands.".into(),
        false => printable(&sentences.join(" ")),
    }
}

/// What a plan does at one site.
#[derive(Clone, Default, PartialEq)]
struct Schedule {
    opens: Option<PeriodId>,
    closes: Option<PeriodId>,
    steps: Vec<(PeriodId, u32)>,
}

impl Schedule {
    fn all_steps(&self) -> u32 {
        self.steps.iter().map(|own| own.1).sum()
    }

    /// The most telling way in which it differs from another, with its place in the text.
    fn change_from(&self, before: &Self) -> Option<(usize, &'static str)> {
        let change = match [(before.opens, self.opens), (before.closes, self.closes)] {
            [(None, Some(_)), _] => (0, "Adds"),
            [(Some(_), None), _] => (1, "Does without"),
            [_, (Some(_), None)] => (2, "Keeps"),
            [_, (None, Some(_))] => (3, "Closes"),
            [(old, new), _] if new < old => (4, "Opens earlier:"),
            [(old, new), _] if new > old => (5, "Opens later:"),
            [_, (old, new)] if new < old => (6, "Closes earlier:"),
            [_, (old, new)] if new > old => (7, "Closes later:"),
            _ if self.all_steps() > before.all_steps() => (8, "Expands more:"),
            _ if self.all_steps() < before.all_steps() => (9, "Expands less:"),
            _ if self != before => (10, "Expands at another time:"),
            _ => return None,
        };
        Some(change)
    }
}

fn schedules(network: &Network, plan: &FrontPlan) -> BTreeMap<SiteId, Schedule> {
    let mut schedules: BTreeMap<_, Schedule> = BTreeMap::new();
    for made in plan.investments(network) {
        let own = schedules.entry(made.site).or_default();
        own.opens = own.opens.or(made.opens.then_some(made.period));
        own.closes = own.closes.or(made.closes.then_some(made.period));
        own.steps.extend((made.steps > 0).then_some((made.period, made.steps)));
    }
    schedules
}

/// Against another plan, or without one against doing nothing.
pub fn what_changes(network: &Network, before: Option<&FrontPlan>, plan: &FrontPlan) -> String {
    let old = before.map(|before| schedules(network, before)).unwrap_or_default();
    let new = schedules(network, plan);
    let untouched = Schedule::default();
    let mut changes: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for site in network.facilities() {
        let [old, new] = [&old, &new].map(|all| all.get(&site).unwrap_or(&untouched));
        if let Some(change) = new.change_from(old) {
            changes.entry(change).or_default().push(&network.sites[site].name);
        }
    }
    let sentence = |((_, verb), sites): (&(_, &str), &Vec<_>)| {
        format!("{verb} {}.", listed(sites, MOST_NAMED))
    };
    match (changes.is_empty(), before) {
        (true, None) => "Nothing opens or expands.".into(),
        (true, Some(_)) => "The same sites, with other routes.".into(),
        _ => changes.iter().map(sentence).collect::<Vec<_>>().join(" "),
    }
}

/// Such as `adds A and does without B`; empty if there is no difference.
pub fn other_sites<S: AsRef<str>>(added: &[S], dropped: &[S]) -> String {
    let parts = [("adds", added), ("does without", dropped)].into_iter();
    let parts = parts.filter(|(_, sites)| !sites.is_empty());
    let parts = parts.map(|(verb, sites)| format!("{verb} {}", listed(sites, MOST_NAMED)));
    parts.collect::<Vec<_>>().join(", and ")
}
