//! The elastic routing of the fully built network: every limit may be passed, at a price.

use std::collections::BTreeMap;

use super::edit::StockCell;
use super::stranded::{add_lanes, is_always_there, joinable, repair_lanes};
use super::{
    Edit, MOST_LISTED, Obstacles, ample_capacities, names, of_product, rounded_down, rounded_up,
};
use crate::formulation::rules::return_share;
use crate::formulation::{Limit, Meaning, Model, Node};
use crate::lp::routing::{Pricing, Router, Simplex, Verdict};
use crate::model::{
    BlockId, Design, Id, Lane, LaneId, ModeId, Network, PeriodId, Plan, Role, SiteId, StockId,
    Stream,
};

/// What one block's routing needs beyond what there is.
#[derive(Default)]
struct Lack {
    /// In volume, or in units for a limit on units.
    limits: Vec<(SiteId, Limit, f64)>,
    /// The sites at which more capacity would help.
    bottlenecks: Vec<SiteId>,
    lanes: Vec<(Lane, f64)>,
    /// The units beyond a lane's limit.
    lane_limits: Vec<(LaneId, f64)>,
}

/// Repairs the block that lacks most, and again, until none lacks anything. Tells whether it
/// got there.
pub fn relieve(network: &mut Network, obstacles: &mut Obstacles) -> bool {
    let mut may_add_lanes = false;
    for _ in 0..4 * network.blocks().len() + 4 {
        let Some(lacks) = lacks(network, may_add_lanes) else {
            if std::mem::replace(&mut may_add_lanes, true) {
                obstacles.causes.extend(beyond_relief(network));
                return false;
            }
            continue;
        };
        let size = |lack: &Lack| {
            lack.limits
                .iter()
                .map(|limit| limit.2)
                .chain(lack.lanes.iter().map(|lane| lane.1))
                .chain(lack.lane_limits.iter().map(|lane| lane.1))
                .sum::<f64>()
        };
        let Some((block, lack)) = lacks
            .iter()
            .enumerate()
            .filter(|(_, lack)| size(lack) > 0.0)
            .max_by(|a, b| size(a.1).total_cmp(&size(b.1)))
        else {
            return true;
        };
        let period = network.period_of(BlockId::new(block));
        explain(network, BlockId::new(block), lack, obstacles);
        repair_lanes(network, &lack.lanes.iter().map(|lane| lane.0).collect::<Vec<_>>(), obstacles);
        if lack.lanes.is_empty() {
            lack.limits.iter().for_each(|&(site, limit, more)| {
                raise(network, (site, period), limit, more, obstacles)
            });
            for &(lane, more) in &lack.lane_limits {
                let most = &mut network.lanes[lane].max_units;
                *most = rounded_up(
                    *most + if network.settings.whole_units { more.ceil() } else { more },
                );
                let lane = &network.lanes[lane];
                obstacles.add(Edit::LaneUnits(lane.key(), lane.period, lane.max_units));
            }
        }
        may_add_lanes = false;
    }
    false
}

/// What is wrong if neither capacity nor lanes would help.
fn beyond_relief(network: &Network) -> Vec<String> {
    let surplus = surplus_returns(network).unwrap_or_default();
    let blocks = network.blocks().zip(surplus).filter(|&(_, units)| units > 0.0);
    let mut causes: Vec<_> = blocks
        .map(|(block, units)| {
            let units = rounded_up(units);
            format!("In period {}, {units} returns have nowhere to go.", network.label(block))
        })
        .collect();
    let remedy = match causes.is_empty() {
        true => {
            "No more capacity and no lane between sites would help. See that there is a plant, and \
             a place for recovered goods and for scrap, and that they are not closed."
        }
        false => {
            "Recovered goods must all be delivered or kept in stock, and scrap needs a place. Give \
             the returns an uncollected_cost in demand, so that some may stay with the customer. \
             Or sell the surplus, with a resale_price in site_products. Or scrap more, with a \
             higher scrap_rate and a scrap_cost or a disposal site. See too that no site which they \
             need is closed."
        }
    };
    causes.insert(causes.len().min(MOST_LISTED - 1), remedy.into());
    causes
}

/// By block: the fewest returns that must stay where they are, whatever is built. `None` if even
/// that gives no plan.
fn surplus_returns(network: &Network) -> Option<Vec<f64>> {
    let mut elastic = at_no_cost(network, true);
    let largest = network.products.iter().map(|product| product.volume).fold(1.0, f64::max);
    for row in elastic.demand.iter_mut().filter(|row| row.uncollected_cost.is_infinite()) {
        row.uncollected_cost = LEFT_BEHIND * largest;
    }
    // Those that may stay as it is are no surplus.
    for row in elastic.demand.iter_mut().filter(|row| row.uncollected_cost == 0.0) {
        row.returns = 0.0;
    }
    let model = Model::elastic(&elastic);
    let flows = routed(&model)?.flows().into();
    let plan = Plan { design: Design::all_closed(network).into(), flows };
    let left = |block: BlockId| {
        let due: f64 = elastic.products.ids().map(|own| elastic.total_demand(block, own).1).sum();
        let is_collected =
            |&(lane, _): &(LaneId, f64)| elastic.role(elastic.lanes[lane].from) == Role::Customer;
        let flows = plan.flows_in(&elastic, block).filter(is_collected);
        let left = due - flows.map(|(_, units)| units).sum::<f64>();
        if left > 1e-9 * due { left } else { 0.0 }
    };
    Some(network.blocks().map(left).collect())
}

/// An elastic model at least cost; `None` if no amount of stretching helps.
fn routed<'a>(model: &'a Model<'a>) -> Option<Router<'a>> {
    let mut router = Router::new(model);
    let zeros = model.blocks.iter().map(|block| vec![0.0; block.rows.len()]).collect();
    let capacities = ample_capacities(model);
    router.restart(&capacities, Pricing::COST_ONLY, Some(&std::sync::Arc::new(zeros)));
    (router.solve(f64::INFINITY, &|| false) == Verdict::Optimal).then_some(router)
}

/// By block; `None` if no amount of stretching helps.
fn lacks(network: &Network, may_add_lanes: bool) -> Option<Vec<Lack>> {
    let elastic = at_no_cost(network, may_add_lanes);
    let model = Model::elastic(&elastic);
    let router = routed(&model)?;
    let lack = |id: BlockId| {
        let block = model.blocks.iter().position(|block| block.members.contains(&id))?;
        Some(Lack::of(network, id, &model, router.block(block)))
    };
    network.blocks().map(lack).collect()
}

impl Lack {
    fn of(network: &Network, id: BlockId, elastic: &Model<'_>, solved: &Simplex<'_>) -> Self {
        let block = solved.block;
        let period = network.period_of(id);
        let is_here = |node: &Node| block.members[node.member] == id;
        let mut lack = Self::default();
        for (activity, lots) in solved.activity_flows() {
            let amount = lots * block.port_of(activity).lot.units;
            match block.activities[activity].meaning {
                Meaning::Slack(_) => {}
                _ if !is_here(block.node_of(activity)) => {}
                Meaning::Excess(limit) => {
                    let site = elastic.sites[block.node_of(activity).facility].site;
                    lack.limits.push((site, limit, amount))
                }
                Meaning::Lane(lane) => {
                    let lane = elastic.network.lanes[lane];
                    let stated = network.lanes_between(lane.from, lane.to, lane.product);
                    let mut stated =
                        stated.filter(|&id| network.lanes[id].runs_in(period)).peekable();
                    if stated.peek().is_none() {
                        lack.lanes.push((lane, amount));
                    } else if lane.mode.index() == network.modes.len() {
                        lack.lane_limits.extend(stated.next().map(|limited| (limited, amount)));
                    }
                }
                _ => {}
            }
        }
        let nodes = block.nodes.iter().filter(|node| is_here(node) && !node.is_store);
        let binding =
            nodes.filter(|node| solved.prices.row[node.rows.start] < -LEAST_BINDING_PRICE);
        lack.bottlenecks = binding.map(|node| elastic.sites[node.facility].site).collect();
        lack
    }
}

/// Against the price of 1 for a unit of excess.
const LEAST_BINDING_PRICE: f64 = 0.01;
/// A unit of volume on a new lane costs far more than a unit of excess, which costs 1.
const NEW_LANE: f64 = 1e3;
/// A return that is left behind costs more than any chain of new lanes.
const LEFT_BEHIND: f64 = 1e6;

/// The network with next to no costs. What is left of them keeps the pivots from going in circles.
pub(super) fn without_costs(network: &Network) -> Network {
    let volume = |lane: &Lane| network.products[lane.product].volume;
    let mut elastic = network.clone();
    elastic.settings.co2_price = 0.0;
    elastic.settings.discount_rate = 0.0;
    for rules in elastic.period_rules.iter_mut() {
        rules.co2_price = None;
        rules.length = 1;
    }
    elastic.scenarios.iter_mut().for_each(|scenario| scenario.probability = 1.0);
    for row in elastic.demand.iter_mut() {
        row.price = 0.0;
        for penalty in [&mut row.shortage_cost, &mut row.uncollected_cost] {
            *penalty = if penalty.is_finite() { 0.0 } else { f64::INFINITY };
        }
    }
    for site in elastic.sites.iter_mut() {
        site.scrap_cost = site.scrap_cost.map(|_| 0.0);
        site.processes.iter_mut().for_each(|process| process.cost = 0.0);
        for terms in site.all_terms_mut() {
            terms.resale_price = terms.resale_price.map(|_| 0.0);
            terms.unit_cost = 0.0;
        }
        for (&(_, product), stock) in &mut site.stock {
            stock.holding_cost = 1e-6 * network.products[product].volume;
        }
    }
    for (index, lane) in elastic.lanes.iter_mut().enumerate() {
        lane.unit_cost = 1e-9 * volume(lane) * (1 + index.wrapping_mul(2_654_435_761) % 997) as f64;
    }
    elastic
}

/// The same, with the lanes that an elastic model needs.
fn at_no_cost(network: &Network, may_add_lanes: bool) -> Network {
    let volume = |lane: &Lane| network.products[lane.product].volume;
    let mut elastic = without_costs(network);
    // A limit of zero would hide the lanes that passing it could use.
    for terms in elastic.sites.iter_mut().flat_map(|site| site.all_terms_mut()) {
        terms.max_units = terms.max_units.max(1e-12);
    }
    // Where all lanes between two sites are limited, one of a further mode takes what passes that.
    let is_limited = |lane: &&Lane| {
        lane.max_units.is_finite()
            && network
                .lanes_between(lane.from, lane.to, lane.product)
                .map(|id| &network.lanes[id])
                .filter(|other| lane.period.is_none_or(|own| other.runs_in(own)))
                .all(|other| other.max_units.is_finite())
    };
    let mode = ModeId::new(network.modes.len());
    let overflow = |lane: &Lane| Lane {
        mode,
        period: lane.period,
        unit_cost: volume(lane),
        ..Lane::free(lane.from, lane.to, lane.product)
    };
    add_lanes(&mut elastic, network.lanes.iter().filter(is_limited).map(overflow));
    let pairs = joinable(network)
        .into_iter()
        .filter(|&(from, to)| may_add_lanes && from != Role::Customer && to != Role::Customer);
    let ends = pairs.flat_map(|(from, to)| {
        network
            .with_role(from)
            .flat_map(move |from| network.with_role(to).map(move |to| (from, to)))
    });
    let lanes = ends.flat_map(|(from, to)| {
        network.products.ids().map(move |product| Lane::free(from, to, product))
    });
    add_lanes(
        &mut elastic,
        lanes.filter(|lane| !is_always_there(network, lane) && makes_sense(network, lane)).map(
            |lane| Lane {
                unit_cost: volume(&lane)
                    * (NEW_LANE + network.km(lane.from, lane.to).unwrap_or(0.0)),
                ..lane
            },
        ),
    );
    elastic
}

/// Whether a new lane leaves a plant doing what it does. A first supplier lane would not, nor one
/// that brings in the goods that its processes make.
fn makes_sense(network: &Network, lane: &Lane) -> bool {
    let [origin, target] = [lane.from, lane.to].map(|site| &network.sites[site]);
    match (origin.role, target.role) {
        (Role::Supplier, _) if !target.processes.is_empty() => target.processes_take(lane.product),
        (Role::Supplier, Role::Plant) => target.is_supplied,
        _ => true,
    }
}

fn explain(network: &Network, block: BlockId, lack: &Lack, obstacles: &mut Obstacles) {
    let mut say = |what: String| {
        obstacles.causes.push(format!("In period {}, {what}.", network.label(block)))
    };
    let name = |site: SiteId| &network.sites[site].name;
    for (lane, units) in &lack.lanes {
        let units = rounded_up(*units);
        let product = of_product(network, "of", lane.product);
        say(match (network.role(lane.from), network.stream(lane)) {
            (Role::Collection | Role::Recovery, Stream::Goods) => format!(
                "{units} recovered units{product} at {} have nowhere to go",
                name(lane.from)
            ),
            (_, Stream::Goods) => {
                format!("{units} units{product} have no way to get to {}", name(lane.to))
            }
            (_, Stream::Returns) => {
                format!("{units} returned units{product} at {} have nowhere to go", name(lane.from))
            }
            (_, Stream::Scrap) => {
                format!("{units} scrapped units{product} at {} have nowhere to go", name(lane.from))
            }
        });
    }
    for &(lane, more) in lack.lane_limits.iter().filter(|_| lack.lanes.is_empty()) {
        let Lane { from, to, product, .. } = network.lanes[lane];
        let product = of_product(network, "of", product);
        say(format!(
            "{} more units{product} must go from {} to {} than its lanes' max_units",
            rounded_up(more),
            name(from),
            name(to)
        ));
    }
    let mut by_role = BTreeMap::new();
    for &(site, limit, more) in lack.limits.iter().filter(|_| lack.lanes.is_empty()) {
        match limit {
            Limit::Capacity => *by_role.entry(network.role(site)).or_insert(0.0) += more,
            Limit::ReturnShare => {
                say(format!("{} lacks {} of room for returns", name(site), rounded_up(more)))
            }
            Limit::MaxUnits(product) => say(format!(
                "{} must handle {} more units{} than its max_units",
                name(site),
                rounded_up(more),
                of_product(network, "of", product)
            )),
            Limit::Storage => say(format!("{} lacks {} of storage", name(site), rounded_up(more))),
            Limit::MaxStock(_, product) => say(format!(
                "{} must hold {} more units{} than the max_units of its stock",
                name(site),
                rounded_up(more),
                of_product(network, "of", product)
            )),
            Limit::InitialStock(_, product) => say(format!(
                "{} units{} in the initial stock of {} can neither be used nor kept",
                rounded_up(more),
                of_product(network, "of", product),
                name(site)
            )),
            Limit::FinalStock(_, product) => say(format!(
                "the final stock{} at {} cannot be reached, by {} units",
                of_product(network, "of", product),
                name(site),
                rounded_up(more)
            )),
        }
    }
    for (role, more) in by_role {
        let sites: Vec<_> =
            lack.bottlenecks.iter().copied().filter(|&site| network.role(site) == role).collect();
        let held = rounded_up(
            sites
                .iter()
                .map(|&site| network.sites[site].full_capacity(network.period_of(block)))
                .sum(),
        );
        let who = match sites.len() {
            1 => format!("the {role} site {} lacks", names(network, &sites)),
            _ => format!("the {role} sites {} together lack", names(network, &sites)),
        };
        say(format!(
            "{who} {} of capacity, beyond the {held} there is when fully built",
            rounded_up(more)
        ));
    }
}

fn raise(
    network: &mut Network,
    (id, period): (SiteId, PeriodId),
    limit: Limit,
    more: f64,
    obstacles: &mut Obstacles,
) {
    // With whole units a site must also hold the unit that the divisible routing would split.
    let largest = network.products.iter().map(|product| product.volume).fold(0.0, f64::max);
    let is_uneven = network.products.iter().any(|product| product.volume != 1.0);
    let more = if network.settings.whole_units {
        (more - 1e-9).ceil() + if is_uneven { largest.ceil() } else { 0.0 }
    } else {
        more
    };
    let room = return_share::room(network, id) + more;
    let site = &mut network.sites[id];
    obstacles.add(match limit {
        Limit::MaxUnits(product) => {
            let dated = site.dated_terms.get_mut(&(period, product));
            let period = dated.is_some().then_some(period);
            let most = &mut dated.unwrap_or(&mut site.for_product[product]).max_units;
            *most = rounded_up(*most + more);
            Edit::MaxUnits(id, product, period, *most)
        }
        Limit::Storage => {
            site.storage = rounded_up(site.storage + more);
            Edit::Storage(id, site.storage)
        }
        Limit::MaxStock(stage, product)
        | Limit::InitialStock(stage, product)
        | Limit::FinalStock(stage, product) => {
            let Some(stock) = site.stock.get_mut(&(stage, product)) else { return };
            let lowered = |units: f64| rounded_down((units - more).max(0.0));
            let (cell, figure, to) = match limit {
                Limit::InitialStock(..) => {
                    (StockCell::Initial, lowered(stock.initial), &mut stock.initial)
                }
                Limit::FinalStock(..) => {
                    (StockCell::Final, lowered(stock.closing), &mut stock.closing)
                }
                _ => {
                    (StockCell::MaxUnits, rounded_up(stock.max_units + more), &mut stock.max_units)
                }
            };
            *to = figure;
            Edit::Stock(StockId { site: id, stage, product }, cell, figure)
        }
        Limit::ReturnShare if room <= site.capacity => {
            site.return_share = rounded_up(room / site.capacity).min(1.0);
            Edit::ReturnShare(id, site.return_share)
        }
        Limit::ReturnShare | Limit::Capacity => {
            site.capacity = rounded_up(if limit == Limit::ReturnShare {
                room / site.return_share
            } else {
                site.capacity + more
            });
            Edit::Capacity(id, site.capacity)
        }
    });
}
