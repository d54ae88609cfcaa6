//! Customers that no chain of lanes serves, and the lanes or the `max_km` that would.

use std::borrow::Cow;
use std::collections::HashSet;

use super::{Edit, Obstacles, names, of_product};
use crate::formulation::Usable;
use crate::formulation::rules::return_share;
use crate::model::{Lane, Network, ProductId, Role, SiteId, Status};

/// The roles that a missing lane may join: the usual loop, and any that the network joins already.
pub fn joinable(network: &Network) -> Vec<(Role, Role)> {
    use Role::*;
    let mut pairs = vec![
        (Plant, Distribution),
        (Distribution, Customer),
        (Customer, Collection),
        (Collection, Recovery),
        (Collection, Disposal),
        (Recovery, Distribution),
    ];
    let has =
        |role| network.with_role(role).any(|site| network.sites[site].status != Status::Closed);
    pairs.extend(
        [
            (Distribution, (Plant, Customer)),
            (Distribution, (Recovery, Plant)),
            (Recovery, (Collection, Plant)),
        ]
        .into_iter()
        .filter(|(absent, _)| !has(*absent))
        .map(|(_, pair)| pair),
    );
    if network.with_role(Plant).any(|plant| !network.sites[plant].processes.is_empty()) {
        pairs.extend([(Supplier, Plant), (Plant, Disposal)]);
    }
    let used = network.lanes.iter().map(|lane| (network.role(lane.from), network.role(lane.to)));
    for pair in used.chain(network.ranges.iter().map(|range| (range.from, range.to))) {
        if !pairs.contains(&pair) && pair.0 != pair.1 {
            pairs.push(pair);
        }
    }
    pairs
}

/// Whether some lane between its ends runs in every period.
pub fn is_always_there(network: &Network, lane: &Lane) -> bool {
    let lanes = || network.lanes_between(lane.from, lane.to, lane.product);
    network.periods.ids().all(|period| lanes().any(|id| network.lanes[id].runs_in(period)))
}

/// Each is added for the periods in which its like is missing.
pub fn add_lanes(network: &mut Network, lanes: impl IntoIterator<Item = Lane>) {
    let mut all = network.lanes.to_vec();
    for lane in lanes {
        let alike =
            network.lanes_between(lane.from, lane.to, lane.product).map(|id| &network.lanes[id]);
        let alike: Vec<_> = alike.filter(|other| other.mode == lane.mode).collect();
        let gaps = network
            .periods
            .ids()
            .filter(|&own| lane.runs_in(own) && !alike.iter().any(|other| other.runs_in(own)));
        match alike.is_empty() {
            true => all.push(lane),
            false => all.extend(gaps.map(|period| Lane { period: Some(period), ..lane })),
        }
    }
    all.sort_by_key(|lane| (lane.key(), lane.period));
    all.dedup_by_key(|lane| (lane.key(), lane.period));
    network.lanes = all.into_iter().collect();
}

/// Adds a missing lane to the network and the obstacles: as a longer `max_km` if that cut it off.
pub fn repair_lanes(network: &mut Network, lanes: &[Lane], obstacles: &mut Obstacles) {
    let mut added = lanes.to_vec();
    let before = network.ranges.clone();
    for lane in lanes {
        let key = (network.role(lane.from), network.role(lane.to), lane.product);
        let km = network.km(lane.from, lane.to);
        match network
            .ranges
            .iter_mut()
            .find(|range| (range.from, range.to, range.product) == key)
            .zip(km)
        {
            Some((range, km)) => range.max_km = range.max_km.max(km.ceil()),
            None => obstacles.add(Edit::Lane(lane.from, lane.to, lane.product)),
        }
    }
    for (range, _) in
        network.ranges.iter().zip(before).filter(|(now, before)| now.max_km > before.max_km)
    {
        obstacles.add(Edit::MaxKm(*range));
        let lanes = network.with_role(range.from).flat_map(|from| {
            network
                .with_role(range.to)
                .map(move |to| Lane { mode: range.mode, ..Lane::free(from, to, range.product) })
        });
        added.extend(lanes.filter(|lane| {
            lane.from != lane.to
                && network.km(lane.from, lane.to).is_some_and(|km| km <= range.max_km)
        }));
    }
    add_lanes(network, added);
}

/// Gives each customer that has no lane to a working site its nearest one. Sites that do not work
/// are the elastic routing's business. False if some customer has no site to turn to at all.
pub fn connect(network: &mut Cow<'_, Network>, obstacles: &mut Obstacles) -> bool {
    let usable = Usable::new(network);
    let ends = |lane: &Lane| {
        [(lane.to, true), (lane.from, false)].map(|end| (end, lane.product, lane.period))
    };
    let is_working = |lane: &&Lane| usable.allows(network, lane);
    let working: HashSet<_> = network.lanes.iter().filter(is_working).flat_map(ends).collect();
    let mut missing = Vec::new();
    let mut has_hope = true;
    for (product, delivers) in
        network.products.ids().flat_map(|product| [(product, true), (product, false)])
    {
        let is_cut_off = |customer: SiteId, block| {
            let row = network.demand(block, customer, product);
            let has_need = match delivers {
                true => row.quantity > 0.0 && row.shortage_cost.is_infinite(),
                false => row.returns > 0.0 && row.uncollected_cost.is_infinite(),
            };
            let has_lane = |period| working.contains(&((customer, delivers), product, period));
            has_need && !has_lane(None) && !has_lane(Some(network.period_of(block)))
        };
        let cut_off: Vec<_> = network
            .with_role(Role::Customer)
            .filter(|&customer| network.blocks().any(|block| is_cut_off(customer, block)))
            .collect();
        if cut_off.is_empty() {
            continue;
        }
        let what = of_product(network, "of", product);
        let who = names(network, &cut_off);
        obstacles.causes.push(match delivers {
            true => format!("No chain of lanes brings goods{what} to the customer {who}."),
            false => format!(
                "No chain of lanes takes the returns{what} from the customer {who} to recovery \
                 and disposal."
            ),
        });
        let partners = partners(network, product, delivers);
        for customer in cut_off {
            let lanes = partners.iter().map(|&site| {
                if delivers {
                    Lane::free(site, customer, product)
                } else {
                    Lane::free(customer, site, product)
                }
            });
            let rank = |lane: &Lane| {
                (
                    !usable.allows(network, lane),
                    !network.has_lane(lane.from, lane.to, product),
                    network.km(lane.from, lane.to).unwrap_or(0.0).to_bits(),
                )
            };
            let nearest = lanes.min_by_key(rank);
            has_hope &= nearest.is_some();
            missing.extend(nearest.filter(|lane| !is_always_there(network, lane)));
        }
    }
    if !has_hope {
        obstacles
            .causes
            .push("There is no site that could: add one, or clear a status of closed.".into());
    } else if !missing.is_empty() {
        repair_lanes(network.to_mut(), &missing, obstacles);
    }
    has_hope
}

/// The sites that could deliver to customers, or collect from them.
fn partners(network: &Network, product: ProductId, delivers: bool) -> Vec<SiteId> {
    let pairs = joinable(network);
    let faces = |role| {
        pairs.contains(&if delivers { (role, Role::Customer) } else { (Role::Customer, role) })
    };
    let is_able = |&id: &SiteId| {
        let site = &network.sites[id];
        let has_room =
            delivers || site.role != Role::Distribution || return_share::room(network, id) > 0.0;
        faces(site.role)
            && site.status != Status::Closed
            && site.for_product[product].max_units > 0.0
            && has_room
    };
    network.facilities().filter(is_able).collect()
}
