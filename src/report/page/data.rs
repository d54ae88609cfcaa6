//! What the page's script is told about a run. `web/types.d.ts` describes it.

use std::fmt::Write;

use serde_json::{Value, json};

use super::details::Details;
use crate::model::{CostParts, Design, Id, Network, Role};
use crate::report::assumptions::assumptions;
use crate::report::atlas::{self, Atlas};
use crate::report::facts::{agreements, outlays, stretches};
use crate::report::summary;
use crate::report::text::{Units, printable};
use crate::run::{Run, design_ids};

pub fn data(run: &Run) -> Value {
    let (network, front) = (&run.instance.network, &run.front);
    let (atlas, details, ids) =
        (Atlas::new(network), Details::new(network, front), design_ids(front));
    let (mut plans, mut designs) = (Vec::new(), Vec::new());
    for (position, (plan, end)) in front.plans.iter().zip(stretches(front)).enumerate() {
        if ids[position] > designs.len() {
            designs.push(investments(network, &plan.plan.design));
        }
        plans.push(json!({
            "cost": plan.cost(),
            "delay": plan.second(),
            "bound": plan.bound,
            "design": ids[position] - 1,
            "blends": front.blends_with_next(network, position),
            "parts": plan.account.parts().signed(),
            "onTime": plan.account.on_time_share(),
            "delivery": plan.account.delivery.mean_time(),
            "collection": plan.account.collection.mean_time(),
            "stretchEnd": (end * 1e4).round() / 1e4,
            "changes": details.changes[position],
        }));
    }
    let site = |(id, site): (_, &crate::model::Site)| {
        let [x, y]: [f64; 2] = atlas.places[id].map(|pixel: f64| (pixel * 10.0).round() / 10.0);
        json!({ "name": printable(&site.name), "role": site.role.name(), "x": x, "y": y })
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
        "advice": summary::advice(run),
        "warnings": run.record.warnings.iter().map(|own| printable(own)).collect::<Vec<_>>(),
        "size": summary::size(network),
        "units": Units::of(network, front.measure),
        "partLabels": CostParts::LABELS,
        "periods": network.periods.iter().map(|label| printable(label)).collect::<Vec<_>>(),
        "sites": network.sites.entries().map(site).collect::<Vec<_>>(),
        "roles": Role::ALL.into_iter().map(role).collect::<serde_json::Map<_, _>>(),
        "links": links.collect::<Vec<_>>(),
        "knee": front.knee(),
        "band": front.band().iter().map(|point| [point.delay as f32, point.cost as f32]).collect::<Vec<_>>(),
        "plans": plans,
        "designs": designs,
        "agreements": agreements(network, front),
        "assumptions": assumptions(run),
        "ground": ground(&atlas),
    })
}

fn investments(network: &Network, design: &Design) -> Vec<Value> {
    let investments = design.investments(network).into_iter();
    investments
        .map(|made| {
            json!([
                made.site.index(),
                made.period.index(),
                made.opens,
                made.steps,
                outlays(network, made).iter().sum::<f64>(),
                made.closes
            ])
        })
        .collect()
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
        "isMap": atlas.is_map,
        "countries": countries,
        "columns": columns,
        "credit": atlas::CREDIT,
    })
}
