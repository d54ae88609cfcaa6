//! What a run's figures rest on, in words.

use super::summary;
use super::text::{Units, counted, grouped, listed, percent, printable};
use crate::method::Stop;
use crate::model::{CostParts, DelayMeasure, FlowLimit, Measure, Network, ShareOf, SingleSource};
use crate::run::Run;

const MOST_LISTED: usize = 8;

/// A topic and a sentence or two for each.
pub fn assumptions(run: &Run) -> Vec<(&'static str, String)> {
    let network = &run.instance.network;
    let record = &run.record;
    let units = Units::of(network, run.front.measure);
    let quantities = match network.settings.whole_units {
        true => "Whole units.",
        false => "Divisible: a flow may be a fraction of a unit.",
    };
    let measure = run.front.measure;
    let knee = match run.front.stated_price {
        stated if measure.is_surface() => format!(
            "{} With delay at that price, it is the plan that gives up about the same share of what can be gained in cost and in CO2.",
            match stated {
                Some(_) => "The price of delay is the delay_price in settings.",
                None => "The balance between cost and delay alone gives a price of delay.",
            }
        ),
        Some(price) => format!(
            "The least cost if {} costs {}, the delay_price in settings.",
            units.priced,
            units.money(price)
        ),
        None => format!(
            "The plan that gives up about the same share of what can be gained in cost and in {0}. \
             Plans that pay out of all proportion for less {0} have no say in that.",
            units.words.noun
        ),
    };
    let mut lines = vec![
        ("Network", summary::size(network)),
        ("Periods", printable(&network.periods.join(", "))),
        ("Cost", cost(network, &units)),
        second_objective(network, run.front.measure, &units),
        ("Service", service(network)),
        ("Quantities", quantities.into()),
        ("Recommendation", knee),
    ];
    lines.extend(measure.is_surface().then(|| second_objective(network, measure.last(), &units)));
    lines.extend(super::safety_stock::in_words(network).map(|line| ("Safety stock", line)));
    lines.extend(scenarios(network).map(|line| ("Scenarios", line)));
    lines.extend(limits(network, &units).map(|line| ("Limits", line)));
    if !record.what_if.is_empty() {
        lines.push(("What if", printable(&format!("Changed: {}.", record.what_if.join("; ")))));
    }
    lines.extend(
        record
            .picked
            .as_ref()
            .map(|picked| ("Choice", picked.described(&units, run.front.measure))),
    );
    lines.extend(summary::proof(run).into_iter().map(|line| ("Proof", line)));
    let method = match record.stop_reason {
        Stop::Evaluated => "A given design, routed optimally".into(),
        _ => format!("{}, seed {}", record.options.algorithm.name(), record.seed),
    };
    lines.push(("Method", format!("{method}; loopfront {}.", printable(&record.program_version))));
    lines
}

fn cost(network: &Network, units: &Units) -> String {
    let settings = &network.settings;
    let labels = CostParts::used_by(network).into_iter().map(|part| CostParts::LABELS[part]);
    let (gains, costs): (Vec<_>, Vec<_>) =
        labels.partition(|label| CostParts::GAINS.contains(label));
    let parts = format!("{}, less {}", costs.join(", "), gains.join(" and "))
        .to_lowercase()
        .replace("co2", "CO2");
    let step = if network.has_long_periods() { "year" } else { "period" };
    let discounting = match settings.discount_rate {
        0.0 => "not discounted".into(),
        rate => format!("discounted by {} a {step}; outlays are shown before that", percent(rate)),
    };
    let mut prices: Vec<_> =
        network.periods.ids().map(|period| network.co2_price(period)).collect();
    prices.sort_by(f64::total_cmp);
    prices.dedup();
    let carbon = match prices[..] {
        [] | [0.0] => String::new(),
        [price] => format!(" A unit of CO2 costs {}.", units.money(price)),
        [least, .., most] => format!(
            " A unit of CO2 costs {} to {}, by period.",
            units.money(least),
            units.money(most)
        ),
    };
    let long = match network.has_long_periods() {
        true => {
            " A period counts once for each year of its length, and its flows are those of one year."
        }
        false => "",
    };
    let lasting = match network.sites.iter().any(|site| site.life.is_some()) {
        true => {
            " Openings and steps count only for the part of their life that lies within the periods."
        }
        false => "",
    };
    format!("The sum of {parts}. Summed over all periods and {discounting}.{carbon}{long}{lasting}")
}

fn second_objective(network: &Network, measure: Measure, units: &Units) -> (&'static str, String) {
    let what = match measure.delay {
        _ if measure.is_co2() => {
            return (
                "CO2",
                format!(
                    "Of transport, handling and open sites over all periods, in {}.",
                    units.co2
                ),
            );
        }
        DelayMeasure::Late => "The units that miss the customer's target".into(),
        DelayMeasure::Total => format!(
            "The time past the customer's target, summed over all units, in {}",
            units.delay
        ),
        DelayMeasure::Worst => format!(
            "The time past the customer's target, of the worst-served unit, in {}",
            units.delay
        ),
    };
    let [delivery, collection] =
        [network.settings.delivery_weight, network.settings.collection_weight].map(grouped);
    ("Delay", format!("{what}. Deliveries weigh {delivery} and collections {collection}."))
}

fn service(network: &Network) -> String {
    let duty = match network.allows_shortage() {
        true => {
            "Demand and returns that have a penalty may be left out, and then count as late. The rest is served in its own period."
        }
        false => "Every demand is met and every return is collected in its own period.",
    };
    let sites = if network.allows_closing() {
        "only a site with a closing cost may close"
    } else {
        "an open site stays open"
    };
    let sourcing = match network.settings.single_source {
        SingleSource::No => "",
        SingleSource::Customer => {
            " In a period, each customer has one site for deliveries and one for returns."
        }
        SingleSource::Product => {
            " In a period, each customer has one site for each product's deliveries and one for its returns."
        }
    };
    let optional = match network.demand.iter().any(|row| row.is_optional) {
        true => " Optional demand may be left, and is then neither late nor short.",
        false => "",
    };
    let stock = match network.has_stock() {
        true => "Stock is counted, and pays for its holding, at the end of each period",
        false => "Nothing is stored",
    };
    format!("{duty}{optional} {stock}, and {sites}.{sourcing}")
}

fn scenarios(network: &Network) -> Option<String> {
    let listed =
        network.scenarios.iter().map(|own| format!("{} ({})", own.name, percent(own.probability)));
    let listed = printable(&listed.collect::<Vec<_>>().join(", "));
    network
        .has_scenarios()
        .then(|| format!("One design serves {listed}. Totals are expected values."))
}

fn limits(network: &Network, units: &Units) -> Option<String> {
    let mut limits = Vec::new();
    for count in &network.counts {
        let range = match (count.fewest, count.most) {
            (fewest, most) if fewest == most => format!("exactly {most}"),
            (fewest, f64::INFINITY) => format!("at least {fewest}"),
            (0.0, most) => format!("at most {most}"),
            (fewest, most) => format!("{fewest} to {most}"),
        };
        let when = count.named_period.map(|period| format!(" in {}", network.periods[period]));
        limits.push(format!("{range} of {}{}", count.group, when.unwrap_or_default()));
    }
    for (label, rules) in network.periods.iter().zip(network.period_rules.iter()) {
        limits.extend(
            rules
                .budget
                .is_finite()
                .then(|| format!("a budget of {} in {label}", units.money(rules.budget))),
        );
        limits.extend(
            rules
                .max_co2
                .is_finite()
                .then(|| format!("at most {} of CO2 in {label}", grouped(rules.max_co2))),
        );
    }
    let frozen = network.periods.entries().filter(|&(id, _)| !network.period_rules[id].may_build);
    let frozen: Vec<_> = frozen.map(|(_, label)| label).collect();
    limits.extend(
        (!frozen.is_empty()).then(|| format!("no building in {}", listed(&frozen, MOST_LISTED))),
    );
    limits.extend(
        network.flow_limits.iter().take(MOST_LISTED).map(|limit| flow_limit(network, limit)),
    );
    let more = network.flow_limits.len().saturating_sub(MOST_LISTED);
    limits.extend((more > 0).then(|| counted(more, "more flow limit")));
    let down: Vec<_> = network
        .sites
        .iter()
        .filter(|site| !site.outages.is_empty())
        .map(|site| &site.name)
        .collect();
    limits.extend(
        (!down.is_empty()).then(|| format!("the outages of {}", listed(&down, MOST_LISTED))),
    );
    let has_minimum = network.sites.iter().any(|site| site.min_throughput > 0.0);
    limits.extend(has_minimum.then(|| "each open site's minimum throughput".into()));
    (!limits.is_empty()).then(|| printable(&format!("Every plan keeps to {}.", limits.join("; "))))
}

/// Such as `Steel from recovery to plant: at least 16%`.
pub fn flow_limit(network: &Network, limit: &FlowLimit) -> String {
    let of = match limit.share_of {
        ShareOf::Arrivals => "",
        ShareOf::Demand => " of demand",
        ShareOf::Returns => " of returns",
    };
    let bounds = [
        (limit.min > 0.0).then(|| format!("at least {}", grouped(limit.min))),
        limit.max.is_finite().then(|| format!("at most {}", grouped(limit.max))),
        (limit.min_share > 0.0).then(|| format!("at least {}{of}", percent(limit.min_share))),
        limit.max_share.is_finite().then(|| format!("at most {}{of}", percent(limit.max_share))),
    ];
    format!(
        "{}: {}",
        limit.in_words(network),
        bounds.into_iter().flatten().collect::<Vec<_>>().join(" and ")
    )
}
