//! What the page's script is told about a run. `web/types.d.ts` describes it.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::details::Details;
use super::reasons;
use crate::front::surface::SliceFloor;
use crate::front::{Curve, FrontPlan, Sample};
use crate::model::{CostParts, Id, Network, Role, Site, SiteId};
use crate::report::answers::{self, Answer, abatement, sweep, why};
use crate::report::assumptions::assumptions;
use crate::report::atlas::{self, Atlas};
use crate::report::chart::{CAP_COLOURS, sankey_svg};
use crate::report::summary;
use crate::report::table::Cell;
use crate::report::text::printable;
use crate::report::view::View;

/// If all plans together have more periods and scenarios, only the named ones get their answers.
const MOST_ANSWER_ROWS: usize = 20_000;
/// The same if there are more plans, as a surface has.
const MOST_ANSWERED_PLANS: usize = 2_000;

pub fn data(view: &View<'_>) -> Value {
    let run = view.run;
    let network = view.network;
    let atlas = Atlas::new(network);
    let details = Details::new(view);
    let (plans, designs) = plans(view);
    let counts_units = network.products.iter().all(|product| product.volume == 1.0);
    let site = |(id, site): (SiteId, &Site)| {
        let [x, y] = atlas.places[id].map(|pixel| (pixel * 100.0).round() / 100.0);
        json!({
            "name": printable(&site.name),
            "role": site.role.name(),
            "x": x,
            "y": y,
            "offset": atlas.offsets[id].map(|pixel| pixel.round() as i32),
            "far": atlas.pointers[id].map(|own| json!({ "arrow": own.arrow(), "remark": own.remark() })),
            "isDrawn": atlas.mark_of(network, id).is_some(),
            "isExisting": site.is_existing,
            "whyOpen": reasons::for_open(view, id),
            "whyNot": reasons::for_not_open(site),
            "regret": run.advice.why.as_ref().and_then(|own| why::of_site(view, own, &site.name)),
        })
    };
    let role = |role: Role| {
        let ([red, green, blue], corners) = atlas::mark(role);
        (
            role.name().to_string(),
            json!({ "colour": format!("rgb({red} {green} {blue})"), "corners": corners }),
        )
    };
    let links = details.links.iter().map(|&(from, to, mode)| {
        (
            from.index(),
            to.index(),
            atlas::is_return(network.role(from), network.role(to)),
            mode.index(),
        )
    });
    let mode = |(id, name): (_, &String)| {
        let colour =
            atlas::mode_colour(id).map(|[red, green, blue]| format!("rgb({red} {green} {blue})"));
        json!({ "name": printable(name), "colour": colour })
    };
    json!({
        "modes": network.modes.entries().map(mode).collect::<Vec<_>>(),
        "scenarios": network.scenarios.iter().map(|own| printable(&own.name)).collect::<Vec<_>>(),
        "likeliest": network.likeliest_scenario().index(),
        "heading": view.heading(),
        "headline": crate::report::headline::paragraphs(view),
        "answers": front_answers(view),
        "whyPlan": run.advice.why.as_ref().map(|why| why.plan),
        "hasRules": network.has_spanning_rules(),
        "loadUnit": if counts_units { "units" } else { "units of volume" },
        "service": view.service,
        "hasTargets": view.has_targets,
        "landmarks": view.landmarks(),
        "named": if view.is_picked() { &[0] } else { &view.rows[..] },
        "wholeFront": run.advice.whole_front.as_ref().map(|whole| samples(&whole.curve)),
        "today": run.advice.today.as_ref().map(|today| samples(&today.curve)).unwrap_or_default(),
        "warnings": run.record.warnings.iter().map(|own| printable(own)).collect::<Vec<_>>(),
        "size": summary::size(network),
        "units": view.units,
        "partLabels": CostParts::LABELS,
        "periods": network.periods.iter().map(|label| printable(label)).collect::<Vec<_>>(),
        "sites": network.sites.entries().map(site).collect::<Vec<_>>(),
        "roles": Role::ALL.into_iter().map(role).collect::<serde_json::Map<_, _>>(),
        "links": links.collect::<Vec<_>>(),
        "featured": view.featured,
        "loops": loops(view),
        "knee": view.knee,
        "band": view.front.band().iter().map(|point| [point.impact as f32, point.cost as f32]).collect::<Vec<_>>(),
        "plans": plans,
        "details": details.changes,
        "isSurface": view.is_surface(),
        "showsCo2": view.shows_co2() || view.is_surface(),
        "co2Label": view.units.co2_label(),
        "capColours": CAP_COLOURS.map(|own| format!("rgb({} {} {})", own.0, own.1, own.2)),
        "floors": view.front.slice_floors.iter().map(floor).collect::<Value>(),
        "designs": designs,
        "assumptions": assumptions(run),
        "ground": ground(&atlas),
    })
}

/// The plans, and their distinct lists of investments.
fn plans(view: &View<'_>) -> (Vec<Value>, Vec<Vec<Value>>) {
    let network = view.network;
    let front = view.front;
    let rows_per_period = if network.has_stock() { 8 } else { 2 };
    let answer_rows =
        front.plans.len() * (rows_per_period * network.periods.len() + network.scenarios.len());
    let landmarks = view.landmark_positions();
    let samples = front.curve(network).0;
    let mut designs = Vec::new();
    let mut plans = Vec::new();
    let mut design_of = HashMap::new();
    for (position, plan) in front.plans.iter().enumerate() {
        let own = investments(network, plan);
        let design = *design_of.entry(own.clone()).or_insert(designs.len());
        designs.extend((design == designs.len()).then_some(own));
        let is_named = view.rows.contains(&position) || landmarks.contains(&position);
        let has_answers = (answer_rows <= MOST_ANSWER_ROWS
            && front.plans.len() <= MOST_ANSWERED_PLANS)
            || is_named;
        let answers = if has_answers { answers::of_plan(view, position) } else { Vec::new() };
        let expected = &plan.account.expected;
        plans.push(json!({
            "name": view.full_name(position),
            "cost": plan.cost(),
            "delay": plan.impact(),
            "bound": plan.bound,
            "row": position,
            "co2": samples[position].co2,
            "family": samples[position].family,
            "design": design,
            "blends": front.blends_with_next(network, position),
            "parts": plan.account.parts().signed(),
            "onTime": expected.service_level(),
            "collectedOnTime": expected.delivery.on_time_share().and(expected.collection.on_time_share()),
            "delivery": expected.delivery.mean_time(),
            "collection": expected.collection.mean_time(),
            "answers": answers.iter().map(shown).collect::<Value>(),
        }));
    }
    (plans, designs)
}

/// The Sankey diagrams of the plans that have a name, each with the plan's position.
fn loops(view: &View<'_>) -> Vec<Value> {
    let mut positions = if view.is_picked() { Vec::new() } else { view.rows.clone() };
    positions
        .extend(view.landmarks().into_iter().map(|(_, position)| position).chain([view.featured]));
    positions.sort_unstable();
    positions.dedup();
    let picture = |plan: usize| Some(json!({ "plan": plan, "svg": sankey_svg(view, plan)?.ok()? }));
    positions.into_iter().filter_map(picture).collect()
}

fn investments(network: &Network, plan: &FrontPlan) -> Vec<Value> {
    let investments = plan.investments(network).into_iter();
    investments
        .map(|made| {
            let [site, period] = [made.site.index(), made.period.index()];
            let is_idle = plan.is_idle(made.site);
            let [opening, expansion, closing] = made.outlays(network);
            let closing = made.closes.then_some(closing);
            json!([site, period, made.opens, made.steps, opening + expansion, closing, is_idle])
        })
        .collect()
}

fn samples(curve: &Curve) -> Vec<Value> {
    let figures = |own: &Sample| {
        json!({
            "cost": own.cost,
            "delay": own.impact,
            "onTime": own.on_time,
            "blends": own.blends,
            "co2": own.co2,
            "family": own.family,
        })
    };
    curve.0.iter().map(figures).collect()
}

fn floor(slice: &SliceFloor) -> Value {
    let points: Vec<_> = slice.floor.points().iter().map(|own| [own.impact, own.cost]).collect();
    json!({ "charge": slice.co2_charge, "cap": slice.co2_cap, "points": points })
}

fn shown(answer: &Answer) -> Value {
    let table = &answer.table;
    let heading = |(column, heading): (usize, &String)| match table.is_numeric(column) {
        true => format!("#{heading}"),
        false => heading.clone(),
    };
    let rows = table.rows.iter().map(|row| row.iter().map(Cell::shown).collect::<Value>());
    json!({
        "topic": answer.topic,
        "question": answer.question,
        "sentence": answer.sentence,
        "headings": table.headings.iter().enumerate().map(heading).collect::<Value>(),
        "rows": rows.collect::<Value>(),
        "plots": answer.plots,
    })
}

/// Those that do not follow the chosen plan.
fn front_answers(view: &View<'_>) -> Vec<Value> {
    let advice = &view.run.advice;
    // The script works out the abatement, for whatever service is chosen.
    let fixed = answers::of_front(view).into_iter().filter(|own| own.topic != abatement::TOPIC);
    let mut all: Vec<_> = fixed.map(|own| shown(&own)).collect();
    all.extend(answers::asked_once(view).iter().map(shown));
    for own in &advice.sweeps {
        all.push(shown(&Answer {
            plots: sweep::plots(view, own).into(),
            ..sweep::answer(view, own)
        }));
    }
    all
}

fn ground(atlas: &Atlas) -> Value {
    let mut countries = String::new();
    for ring in &atlas.countries {
        ring.iter().enumerate().for_each(|(at, [x, y])| {
            _ = write!(countries, "{}{x:.1} {y:.1}", if at == 0 { 'M' } else { ' ' })
        });
        countries.push('Z');
    }
    let columns: Vec<_> = atlas.columns.iter().map(|(role, x)| (role.name(), x)).collect();
    json!({
        "size": atlas::SIZE,
        "isMap": atlas.ground.is_map(),
        "hasSea": atlas.ground.has_sea(),
        "countries": countries,
        "columns": columns,
        "credit": atlas.ground.credit(),
    })
}
