//! What a manager reads first: the decision, what it leaves undone, and the saving against today.

use super::answers::{growth, today};
use super::text::{Words, counted, grouped, listed, percent, printable, short};
use super::view::View;
use crate::front::FrontPlan;
use crate::input::horizon_in_words;
use crate::model::Service;

const MOST_NAMED: usize = 3;
/// Less than this share of the units is rounding error.
const LEAST_UNSERVED: f64 = 1e-6;

/// A paragraph on the featured plan, and one on today's network.
pub fn paragraphs(view: &View<'_>) -> Vec<String> {
    let plan = view.plan();
    let name = view.full_name(view.featured);
    let mut sentences = vec![match view.front.plans.len() {
        _ if view.is_picked() => format!("The chosen plan is {name}."),
        1 => format!("There is one plan, so nothing to trade off: {name}."),
        _ => format!("The recommended plan is {name}."),
    }];
    sentences.extend(unserved(plan).map(|what| format!("It leaves {what}.")));
    sentences.extend(cost_and_service(view));
    sentences.extend(emissions(view));
    sentences.extend(price(view));
    sentences.extend(closings(view));
    if unserved(plan).is_none() {
        sentences.extend(growth::lead(view, view.featured));
    }
    sentences.extend(basis(view));
    [Some(sentences.join(" ")), today::lead(view)].into_iter().flatten().collect()
}

/// Such as `40 units of demand (50%) unserved`; `None` if a plan serves and collects everything.
pub fn unserved(plan: &FrontPlan) -> Option<String> {
    let part = |service: Service, noun: &str, verb: &str| {
        let share = service.missed / (service.units + service.missed);
        (share > LEAST_UNSERVED)
            .then(|| format!("{} {noun} ({}) {verb}", grouped(service.missed), percent(share)))
    };
    let expected = &plan.account.expected;
    let parts = [
        part(expected.delivery, "units of demand", "unserved"),
        part(expected.collection, "returns", "uncollected"),
    ];
    parts.into_iter().flatten().reduce(|first, second| format!("{first}, and {second}"))
}

/// What the featured plan costs and buys.
fn cost_and_service(view: &View<'_>) -> Vec<String> {
    let units = &view.units;
    let Words { noun, amount, .. } = units.words;
    let plan = view.plan();
    let cheapest = view.curve.0[0];
    let level = plan.account.expected.service_level().filter(|_| view.has_targets);
    let mut sentences = Vec::new();
    let cut = cheapest.impact - plan.impact();
    if cut > 1e-9 * cheapest.impact.abs() {
        // With credits CO2 can fall below zero, and a share of it then says nothing.
        let cut = match plan.impact() >= 0.0 {
            true => format!("by {}", percent(cut / cheapest.impact)),
            false => format!("from {} to {}", short(cheapest.impact), short(plan.impact())),
        };
        sentences.push(format!(
            "It costs {} more than the cheapest plan and cuts {noun} {cut}.",
            units.change(plan.cost() - cheapest.cost, cheapest.cost),
        ));
        sentences.extend(level.zip(cheapest.on_time).map(|(own, other)| {
            let [own, other] = [own, other].map(percent);
            let other = if own == other { "as".into() } else { format!("against {other}") };
            format!("{own} of {} are on time, {other} in the cheapest plan.", view.service)
        }));
    } else {
        let [cost, delay] = [units.money(plan.cost()), short(plan.impact())];
        let is_cheapest =
            plan.cost() <= cheapest.cost + 1e-9 * cheapest.cost.abs() || !view.is_surface();
        let which =
            if view.curve.0.len() > 1 && is_cheapest { "is the cheapest, at" } else { "costs" };
        sentences.push(format!("It {which} {cost}, with {amount} of {delay}."));
        sentences
            .extend(level.map(|own| format!("{} of {} are on time.", percent(own), view.service)));
    }
    sentences
}

/// Its CO2, where that is not the second objective.
fn emissions(view: &View<'_>) -> Option<String> {
    let own = view.shows_co2().then(|| view.plan().co2())?;
    let emits = format!("It emits {}", view.units.emissions(own));
    let cheapest = view.curve.0[0].co2.filter(|&other| short(other) != short(own));
    Some(match cheapest {
        None => format!("{emits}."),
        Some(other) if own.min(other) <= 0.0 => {
            format!("{emits}, against {} in the cheapest plan.", short(other))
        }
        Some(other) => {
            let way = if own < other { "less" } else { "more" };
            format!(
                "{emits}, {} {way} than the cheapest plan.",
                percent((own - other).abs() / other)
            )
        }
    })
}

fn closings(view: &View<'_>) -> Option<String> {
    let network = view.network;
    let closed = view.plan().investments(network).into_iter().filter(|made| made.closes);
    let names: Vec<_> = closed
        .map(|made| {
            let name = &network.sites[made.site].name;
            match network.periods.len() {
                1 => name.clone(),
                _ => format!("{name} (in {})", printable(&network.periods[made.period])),
            }
        })
        .collect();
    (!names.is_empty()).then(|| format!("It closes {}.", listed(&names, MOST_NAMED)))
}

/// What the figures are sums and means of.
fn basis(view: &View<'_>) -> Option<String> {
    let network = view.network;
    let is_discounted = network.settings.discount_rate > 0.0;
    let sums = (network.periods.len() > 1 || network.has_long_periods()).then(|| {
        let kind = if is_discounted { "present values" } else { "totals" };
        format!("{kind} over {}", horizon_in_words(network))
    });
    let means = network.has_scenarios().then(|| {
        format!("expected values across {}", counted(network.scenarios.len(), "scenario"))
    });
    let kinds = sums.into_iter().chain(means).reduce(|sums, means| format!("{sums}, and {means}"));
    kinds.map(|kinds| format!("Costs are {kinds}."))
}

fn price(view: &View<'_>) -> Option<String> {
    let front = view.front;
    let price = front.knee_price().filter(|_| front.plans.len() > 1)?;
    let priced = &view.units.priced;
    let money = |digits| view.units.price(price, digits);
    if view.is_surface() && view.shows_co2() {
        let (lot, units) = &view.units.co2_lot;
        let co2 = view.units.price(units * front.prices_at(&[view.featured])[0].co2, 3);
        return Some(match front.stated_price {
            Some(_) => format!(
                "With {priced} at {}, as the settings say, this values a {lot} at about {co2}.",
                money(9)
            ),
            None => {
                format!("This values {priced} at about {}, and a {lot} at about {co2}.", money(3))
            }
        });
    }
    let bound = match view.featured {
        _ if front.stated_price.is_some() => {
            return Some(format!(
                "It is the best if {priced} costs {}, as the settings say.",
                money(9)
            ));
        }
        0 => "no more than",
        last if last == front.fastest() => "no less than",
        _ => "about",
    };
    Some(format!("This values {priced} at {bound} {}.", money(3)))
}
