//! Who serves a customer, and how late? Whom does a site serve?

use std::collections::BTreeMap;

use super::Answer;
use crate::error::{Error, Result};
use crate::front::FrontPlan;
use crate::input::{did_you_mean, folded, quoted};
use crate::model::{BlockId, ModeId, Network, Role, SiteId};
use crate::report::lateness::late_customers;
use crate::report::table::{Cell, Table, figure};
use crate::report::text::{grouped, listed, percent, printable};
use crate::report::view::View;

const MOST_NAMED: usize = 4;

/// All products between two sites, by one mode.
#[derive(Clone, Copy, Default)]
struct Link {
    units: f64,
    late_units: f64,
    longest_time: f64,
    /// `None` if it touches no customer.
    most_past_target: Option<f64>,
}

type Links = BTreeMap<(BlockId, SiteId, SiteId, ModeId), Link>;

fn links(network: &Network, plan: &FrontPlan, is_wanted: impl Fn(SiteId) -> bool) -> Links {
    let mut links = Links::new();
    for block in network.blocks() {
        let flows =
            plan.plan.flows_in(network, block).map(|(id, units)| (&network.lanes[id], units));
        for (lane, units) in flows.filter(|(lane, _)| is_wanted(lane.from) || is_wanted(lane.to)) {
            let link = links.entry((block, lane.from, lane.to, lane.mode)).or_default();
            let lateness = network.lateness(block, lane);
            link.units += units;
            link.late_units += if lateness > Some(0.0) { units } else { 0.0 };
            link.longest_time = link.longest_time.max(lane.time);
            link.most_past_target =
                lateness.map(|own| own.max(link.most_past_target.unwrap_or(0.0)));
        }
    }
    links
}

fn table(view: &View<'_>, links: &Links) -> Table {
    let network = view.network;
    let row = |(&(block, from, to, mode), link): (&(BlockId, SiteId, SiteId, ModeId), &Link)| {
        vec![
            (&network.periods[network.period_of(block)]).into(),
            (&network.scenario_of(block).name).into(),
            (&network.sites[from].name).into(),
            (&network.sites[to].name).into(),
            (&network.modes[mode]).into(),
            Cell::Figure(link.units),
            Cell::Figure(link.longest_time),
            figure(link.most_past_target.map(|_| link.late_units)),
            figure(link.most_past_target),
        ]
    };
    let [time, past] =
        ["Time", "Past target"].map(|label| format!("{label} ({})", view.units.time));
    let headings =
        ["Period", "Scenario", "From", "To", "Mode", "Units", &time, "Late units", &past];
    Table::new(&headings, links.iter().map(row))
}

/// For all customers.
pub fn everyone(view: &View<'_>) -> Answer {
    let network = view.network;
    let links = links(network, view.plan(), |site| network.role(site) == Role::Customer);
    let sentence = format!(
        "Each customer's deliveries and collections in {}. Filter To, or From, by a name.",
        view.full_name(view.featured)
    );
    Answer::new(
        "Who serves whom",
        "Who serves a customer, and how late?",
        sentence,
        table(view, &links),
    )
}

/// The site of a name, or the only one whose name holds it, whatever the letter case.
pub fn site_named(network: &Network, name: &str) -> Result<SiteId> {
    let wanted = folded(name);
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|own| own == name, &|own| folded(own) == wanted, &|own| folded(own).contains(&wanted)];
    let passing = |test: &&dyn Fn(&str) -> bool| -> Vec<_> {
        network.sites.entries().filter(|(_, site)| test(&site.name)).collect()
    };
    let why = match tests.iter().map(passing).find(|sites| !sites.is_empty()).as_deref() {
        Some([(site, _)]) => return Ok(*site),
        Some(several) => {
            let names: Vec<_> = several.iter().map(|(_, site)| &site.name).collect();
            format!("this may mean {}. Give the whole name.", listed(&names, 8))
        }
        None => {
            let hint = did_you_mean(name, network.sites.iter().map(|site| site.name.as_str()));
            format!("there is no such customer or site.{hint}")
        }
    };
    Err(Error::Input(format!("{}: {why}", quoted(name))))
}

pub fn answer(view: &View<'_>, position: usize, site: SiteId) -> Answer {
    let network = view.network;
    let plan = &view.front.plans[position];
    let name = printable(&network.sites[site].name);
    let links = links(network, plan, |own| own == site);
    let partners = |is_source: bool| {
        let mut units: BTreeMap<SiteId, f64> = BTreeMap::new();
        for (&(_, from, to, _), link) in links.iter().filter(|own| (own.0.2 == site) == is_source) {
            *units.entry(if is_source { from } else { to }).or_default() += link.units;
        }
        let mut sites: Vec<_> = units.keys().copied().collect();
        sites.sort_by(|a, b| units[b].total_cmp(&units[a]));
        let names: Vec<_> = sites.iter().map(|&own| &network.sites[own].name).collect();
        (!names.is_empty()).then(|| listed(&names, MOST_NAMED))
    };
    let is_customer = network.role(site) == Role::Customer;
    let gets = partners(true).map(|sites| format!("gets goods from {sites}"));
    let what = if is_customer { "returns" } else { "goods" };
    let gives = partners(false).map(|sites| format!("sends {what} to {sites}"));
    let deals = match [gets, gives].into_iter().flatten().collect::<Vec<_>>() {
        deals if !deals.is_empty() => deals.join(", and "),
        _ if is_customer => "is not served".into(),
        _ if plan.plan.design.opening(site).is_some() => "is open, but handles nothing".into(),
        _ => "is not open".into(),
    };
    let mut sentence = format!("In {}, {name} {deals}.", view.full_name(position));
    if is_customer {
        sentence += &lateness(view, plan, site);
    }
    let question = match is_customer {
        true => format!("Who serves {name}, and how late?"),
        false => format!("Whom does {name} serve?"),
    };
    Answer::new("Who serves whom", &question, sentence, table(view, &links))
}

/// Of a customer's deliveries, or of its collections if it gets none.
fn lateness(view: &View<'_>, plan: &FrontPlan, customer: SiteId) -> String {
    let network = view.network;
    let rows =
        |block| network.products.ids().map(move |product| network.demand(block, customer, product));
    let collects = network.blocks().flat_map(rows).all(|row| row.quantity == 0.0);
    let [mut due, mut late, mut missed, mut worst] = [0.0_f64; 4];
    for block in network.blocks() {
        let weight = network.weight(block);
        let units = rows(block).map(|row| if collects { row.returns } else { row.quantity });
        due += weight * units.sum::<f64>();
        if let Some(own) = late_customers(network, &plan.plan, block).get(&(customer, collects)) {
            late += weight * own.late_units;
            missed += weight * own.missed_units;
            worst = worst.max(own.worst);
        }
    }
    let service = if collects { "collections" } else { "deliveries" };
    let mut sentences = String::new();
    if late > missed {
        let [share, worst] = [percent((late - missed) / due), grouped(worst)];
        sentences +=
            &format!(" {share} of its {service} are late, by up to {worst} {}.", view.units.time);
    }
    if missed > 0.0 {
        sentences += &format!(" {} of its {service} are left out.", percent(missed / due));
    }
    if late == 0.0 && due > 0.0 { format!(" All its {service} are on time.") } else { sentences }
}
