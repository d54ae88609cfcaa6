//! What if a site is down?

use std::io;

use super::Answer;
use crate::advice::down::{Down, Loss, Outage};
use crate::report::table::{Table, figure};
use crate::report::text::{counted, grouped, inert, listed, printable};
use crate::report::view::View;

const MOST_NAMED: usize = 4;

fn remark(outage: &Outage) -> &'static str {
    match outage.loss {
        None => "No routing was found",
        Some(loss) if loss.breaks_rules => "Breaks a minimum, a flow limit or the cap on CO2",
        Some(_) => "",
    }
}

fn worst(view: &View<'_>, outage: &Outage, loss: Loss) -> String {
    let effect = match loss {
        Loss { unmet_demand, .. } if unmet_demand > 0.0 => {
            format!("leaves {} units of demand unmet", grouped(unmet_demand))
        }
        Loss { uncollected, .. } if uncollected > 0.0 => {
            format!("leaves {} returns uncollected", grouped(uncollected))
        }
        Loss { extra_cost, .. } => format!("costs {} more", view.units.money(extra_cost)),
    };
    format!(
        "The worst is {} in period {}, which {effect}.",
        printable(&outage.site),
        printable(&outage.period)
    )
}

fn sentence(view: &View<'_>, down: &Down) -> String {
    let network = view.network;
    let span = if network.has_long_periods() { "one year of a period" } else { "one period" };
    let mut sentences = vec![format!(
        "Each site of {} is taken out for {span}. The rest serves what it must and can, at least cost, and is \
         held against the least cost with the site.",
        view.full_name(down.plan)
    )];
    if network.has_stock() {
        sentences.push(
            "The period starts with the plan's stock, and the figures count the later periods too."
                .into(),
        );
    }
    let mut known = down.outages.iter().filter_map(|own| Some((own, own.loss?)));
    sentences.extend(known.clone().next().map(|(outage, loss)| worst(view, outage, loss)));
    let mut critical = Vec::new();
    for (outage, _) in known.clone().filter(|(_, loss)| loss.unmet_demand > 0.0) {
        critical.extend((!critical.contains(&&outage.site)).then_some(&outage.site));
    }
    match critical.is_empty() {
        true if down.left_out > 0 || known.clone().count() < down.outages.len() => {}
        true => sentences.push("No single outage leaves demand unmet.".into()),
        false => {
            sentences.push(format!("Demand goes unmet without {}.", listed(&critical, MOST_NAMED)))
        }
    }
    if known.any(|(_, loss)| loss.unmet_demand + loss.uncollected > 0.0) {
        sentences.push(
            "A unit that is left adds to the cost only if the tables give it a penalty or a price."
                .into(),
        );
    }
    if network.settings.is_discrete() {
        sentences
            .push("Whole units and single sources are the best that a short search finds.".into());
    }
    sentences.extend(
        (down.left_out > 0)
            .then(|| format!("There was no time for {}.", counted(down.left_out, "more outage"))),
    );
    sentences.join(" ")
}

pub fn answer(view: &View<'_>, down: &Down) -> Answer {
    let row = |own: &Outage| {
        vec![
            (&own.site).into(),
            (&own.period).into(),
            figure(own.loss.map(|loss| loss.unmet_demand)),
            figure(own.loss.map(|loss| loss.uncollected)),
            figure(own.loss.map(|loss| loss.extra_cost)),
            remark(own).into(),
        ]
    };
    let cost = view.units.in_money("Extra cost");
    let headings = ["Site", "Period", "More unmet demand", "More returns left", &cost, "Remark"];
    Answer::new(
        "Down",
        "What if a site is down?",
        sentence(view, down),
        Table::new(&headings, down.outages.iter().map(row)),
    )
}

/// `down.csv`.
pub fn csv(view: &View<'_>, down: &Down) -> io::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record([
        "plan",
        "site",
        "period",
        "unmet_demand",
        "uncollected",
        "extra_cost",
        "remark",
    ])?;
    for own in &down.outages {
        writer.serialize((
            view.number(down.plan),
            inert(&own.site),
            inert(&own.period),
            own.loss.map(|loss| loss.unmet_demand),
            own.loss.map(|loss| loss.uncollected),
            own.loss.map(|loss| loss.extra_cost),
            remark(own),
        ))?;
    }
    writer.into_inner().map_err(|error| error.into_error())
}
