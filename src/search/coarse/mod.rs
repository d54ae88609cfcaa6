//! A smaller network with the same sites, on which a large one is searched first.
//!
//! Products that have the same lanes are merged by volume into a few of them, and customers with
//! much the same lane costs into one of them. Only designs and multipliers come back from
//! there. Those are routed and evaluated anew, so nothing here bears on what is claimed.

mod lifting;

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

pub use lifting::lift;
use ndarray::{Array2, Array3};

use crate::formulation::Model;
use crate::model::{
    Demand, Id, IdVec, Lane, Network, ProductId, ProductTerms, Role, Settings, SingleSource, Site,
    SiteId, Stock,
};
use crate::parameters::Coarsening;

/// Customers are told apart by their lanes to so many sites.
const LANDMARKS: usize = 32;

pub struct Coarse {
    pub network: Network,
    /// Its units for each real one. Merging by volume changes their count, and so the total impact.
    pub unit_ratio: f64,
    /// By real product and by site: the one that stands for it here.
    pub products: IdVec<ProductId, ProductId>,
    pub sites: IdVec<SiteId, SiteId>,
}

/// `None` if the model is small, or cannot be made much smaller.
pub fn coarsen(model: &Model<'_>, parameters: &Coarsening) -> Option<Coarse> {
    let network = model.network;
    let flows = model.flow_count() as f64;
    if model.flow_count() <= parameters.from_flows {
        return None;
    }
    let product_count = network.products.len() as f64;
    // These tell products apart that lanes do not.
    let keeps_products =
        network.ties_products() || network.sites.iter().any(|site| !site.dated_terms.is_empty());
    let wanted = if keeps_products {
        product_count
    } else {
        product_count * parameters.wanted_flows / flows
    };
    let products = merge_products(network, wanted as usize);
    let kept_products = kept(&products);
    let product_share = kept_products.len() as f64 / product_count;

    let customers: Vec<_> = network.with_role(Role::Customer).collect();
    let largest_tier = model.tiers.iter().map(Vec::len).max().unwrap_or(0);
    let affordable =
        (customers.len() as f64 * parameters.wanted_flows / (flows * product_share)) as usize;
    let count = affordable
        .max(parameters.customers_per_site * largest_tier)
        .max(parameters.fewest_customers)
        .min(customers.len());
    if product_share * count as f64 / customers.len() as f64 > parameters.most_share {
        return None;
    }
    let sites = merge_customers(network, &customers, count);
    let coarse = merged(network, &products, &sites);
    let units = |network: &Network| {
        network.demand.iter().map(|demand| demand.quantity + demand.returns).sum::<f64>()
    };
    let unit_ratio = units(&coarse) / units(network);
    let products =
        products.map(|into| ProductId::new(kept_products.partition_point(|other| other < into)));
    Some(Coarse { network: coarse, unit_ratio, products, sites })
}

fn kept(products: &IdVec<ProductId, ProductId>) -> Vec<ProductId> {
    products.ids().filter(|&own| products[own] == own).collect()
}

/// By product: the one that stands for it. About `wanted` are left, if their lanes allow.
fn merge_products(network: &Network, wanted: usize) -> IdVec<ProductId, ProductId> {
    let mut hashers = network.products.map(|_| DefaultHasher::new());
    for lane in network.lanes.iter() {
        (lane.from, lane.to, lane.mode, lane.period).hash(&mut hashers[lane.product]);
    }
    // Only equality of the hashes counts, so their values need not be the same everywhere.
    let mut families: BTreeMap<u64, Vec<ProductId>> = BTreeMap::new();
    for (product, hasher) in hashers.entries() {
        families.entry(hasher.finish()).or_default().push(product);
    }
    let per_part = network.products.len().div_ceil(wanted.max(1));
    let mut into: IdVec<_, _> = network.products.ids().collect();
    for family in families.values_mut() {
        // Impact counts by the unit and capacity by volume, so like volumes go together.
        family.sort_by(|&a, &b| network.products[a].volume.total_cmp(&network.products[b].volume));
        for part in family.chunks(per_part) {
            part.iter().for_each(|&product| into[product] = part[(part.len() - 1) / 2]);
        }
    }
    into
}

/// By site: the one that stands for it. The cluster with the most scatter is halved until there are
/// `count`, and each is then represented by the customer nearest to its centre.
fn merge_customers(network: &Network, customers: &[SiteId], count: usize) -> IdVec<SiteId, SiteId> {
    let places = Places::new(network);
    let mut clusters = vec![places.cluster(customers.to_vec())];
    while clusters.len() < count {
        let widest = (0..clusters.len())
            .max_by(|&a, &b| clusters[a].scatter.total_cmp(&clusters[b].scatter));
        let Some(widest) = widest.filter(|&at| clusters[at].scatter > 0.0) else { break };
        let halves = places.halve(&clusters.swap_remove(widest));
        clusters.extend(halves);
    }
    let mut into: IdVec<_, _> = network.sites.ids().collect();
    for cluster in clusters {
        let distance = |&&site: &&SiteId| places.distance(site, &cluster.centre);
        let central = cluster.members.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        cluster
            .members
            .iter()
            .for_each(|&member| into[member] = central.copied().unwrap_or(member));
    }
    into
}

/// Each customer as a point: its least lane cost for a unit of volume to each of some sites.
struct Places {
    coordinates: Array2<f64>,
    /// By site: the volume that it takes and gives.
    weights: Vec<f64>,
}

struct Cluster {
    members: Vec<SiteId>,
    centre: Vec<f64>,
    scatter: f64,
}

impl Places {
    fn new(network: &Network) -> Self {
        let is_customer = network.sites.map(|site| site.role == Role::Customer);
        let ends = |lane: &Lane| {
            if is_customer[lane.to] { (lane.to, lane.from) } else { (lane.from, lane.to) }
        };
        let lanes = || network.lanes.iter().filter(|lane| is_customer[ends(lane).0]);
        let mut is_serving = network.sites.map(|_| false);
        lanes().for_each(|lane| is_serving[ends(lane).1] = true);
        let serving: Vec<_> = network.sites.ids().filter(|&site| is_serving[site]).collect();
        let mut axes = network.sites.map(|_| None);
        for (axis, &site) in
            serving.iter().step_by(serving.len().div_ceil(LANDMARKS).max(1)).enumerate()
        {
            axes[site] = Some(axis);
        }
        let mut coordinates = Array2::from_elem((network.sites.len(), LANDMARKS), f64::INFINITY);
        for lane in lanes() {
            let (customer, site) = ends(lane);
            if let Some(axis) = axes[site] {
                let least = &mut coordinates[[customer.index(), axis]];
                *least = least.min(lane.unit_cost / network.products[lane.product].volume);
            }
        }
        // A missing or forbidden lane is as far away as a long one.
        let mut costs: Vec<_> =
            coordinates.iter().copied().filter(|cost| cost.is_finite()).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let far = costs.get(costs.len() / 2).map_or(1.0, |median| 4.0 * median);
        coordinates.mapv_inplace(|cost| cost.min(far));
        let mut weights = vec![f64::MIN_POSITIVE; network.sites.len()];
        for ((_, site, product), demand) in network.demand.indexed_iter() {
            weights[site] += (demand.quantity + demand.returns)
                * network.products[ProductId::new(product)].volume;
        }
        Self { coordinates, weights }
    }

    fn distance(&self, site: SiteId, point: &[f64]) -> f64 {
        self.coordinates.row(site.index()).iter().zip(point).map(|(a, b)| (a - b) * (a - b)).sum()
    }

    fn cluster(&self, members: Vec<SiteId>) -> Cluster {
        let total: f64 = members.iter().map(|site| self.weights[site.index()]).sum();
        let mut centre = vec![0.0; LANDMARKS];
        for site in &members {
            let share = self.weights[site.index()] / total;
            centre
                .iter_mut()
                .zip(self.coordinates.row(site.index()))
                .for_each(|(mean, own)| *mean += share * own);
        }
        let scatter = members
            .iter()
            .map(|&site| self.weights[site.index()] * self.distance(site, &centre))
            .sum();
        Cluster { scatter: if members.len() > 1 { scatter } else { 0.0 }, members, centre }
    }

    /// Splits at the centre, across the line to the member that lies furthest out.
    fn halve(&self, cluster: &Cluster) -> [Cluster; 2] {
        let Cluster { members, centre, .. } = cluster;
        let outermost = members
            .iter()
            .max_by(|&&a, &&b| self.distance(a, centre).total_cmp(&self.distance(b, centre)));
        let outermost = self.coordinates.row(outermost.map_or(0, |site| site.index()));
        let along = |site: &SiteId| {
            let axes = self.coordinates.row(site.index()).into_iter().zip(outermost).zip(centre);
            axes.map(|((own, out), mean)| (own - mean) * (out - mean)).sum::<f64>()
        };
        let mut members = members.clone();
        members.sort_by_cached_key(|site| along(site) > 0.0);
        let outer = members.split_off(
            members.partition_point(|site| along(site) <= 0.0).clamp(1, members.len() - 1),
        );
        [self.cluster(members), self.cluster(outer)]
    }
}

/// The network in which each product and site has handed its demand to the one that stands for it.
/// The other customers stay, with no demand and no lanes, so that every site keeps its number.
fn merged(
    network: &Network,
    products: &IdVec<ProductId, ProductId>,
    sites: &IdVec<SiteId, SiteId>,
) -> Network {
    let kept = kept(products);
    let place = |product: ProductId| kept.partition_point(|&other| other < products[product]);
    let factor = |product: ProductId| {
        network.products[product].volume / network.products[products[product]].volume
    };

    let mut demand =
        Array3::<Demand>::default((network.blocks().len(), network.sites.len(), kept.len()));
    for ((block, site, product), own) in network.demand.indexed_iter() {
        let product = ProductId::new(product);
        let factor = factor(product);
        let sum = &mut demand[[block, sites[SiteId::new(site)].index(), place(product)]];
        add_units(
            (&mut sum.quantity, factor * own.quantity),
            [
                (&mut sum.delivery_target, own.delivery_target),
                (&mut sum.shortage_cost, own.shortage_cost / factor),
                (&mut sum.price, own.price / factor),
            ],
        );
        sum.is_optional = (sum.is_optional || own.is_optional) && sum.shortage_cost.is_finite();
        add_units(
            (&mut sum.returns, factor * own.returns),
            [
                (&mut sum.collection_target, own.collection_target),
                (&mut sum.uncollected_cost, own.uncollected_cost / factor),
            ],
        );
    }
    let site = |site: &Site| {
        let mut terms: Vec<_> = kept
            .iter()
            .map(|&product| ProductTerms { max_units: 0.0, ..site.for_product[product] })
            .collect();
        for (product, own) in site.for_product.entries() {
            terms[place(product)].max_units += factor(product) * own.max_units;
        }
        let mut stock = BTreeMap::new();
        for (&(stage, product), own) in &site.stock {
            let factor = factor(product);
            let holding_cost = own.holding_cost / factor;
            let empty = Stock { holding_cost, max_units: 0.0, initial: 0.0, closing: 0.0 };
            let sum = stock.entry((stage, ProductId::new(place(product)))).or_insert(empty);
            sum.holding_cost =
                if products[product] == product { holding_cost } else { sum.holding_cost };
            sum.max_units += factor * own.max_units;
            sum.initial += factor * own.initial;
            sum.closing += factor * own.closing;
        }
        Site { for_product: terms.into_iter().collect(), stock, ..site.clone() }
    };
    let is_kept = |lane: &&Lane| {
        products[lane.product] == lane.product
            && sites[lane.from] == lane.from
            && sites[lane.to] == lane.to
    };
    let lanes = network
        .lanes
        .iter()
        .filter(is_kept)
        .map(|lane| Lane { product: ProductId::new(place(lane.product)), ..*lane });
    Network {
        periods: network.periods.clone(),
        scenarios: network.scenarios.clone(),
        modes: network.modes.clone(),
        counts: network.counts.clone(),
        period_rules: network.period_rules.clone(),
        flow_limits: network.flow_limits.clone(),
        products: kept.iter().map(|&product| network.products[product].clone()).collect(),
        sites: network.sites.map(site),
        lanes: lanes.collect(),
        ranges: Vec::new(),
        roads: Default::default(),
        demand,
        scrap_rates: Array2::from_shape_fn((network.periods.len(), kept.len()), |(period, at)| {
            network.scrap_rates[[period, kept[at].index()]]
        }),
        hybrids: network.hybrids.clone(),
        settings: Settings {
            whole_units: false,
            single_source: SingleSource::No,
            ..network.settings.clone()
        },
    }
}

/// Adds to a quantity, and keeps each of its terms the mean over all its units.
fn add_units<const N: usize>((sum, quantity): (&mut f64, f64), terms: [(&mut f64, f64); N]) {
    if quantity > 0.0 {
        for (mean, own) in terms {
            *mean =
                if *sum == 0.0 { own } else { (*mean * *sum + own * quantity) / (*sum + quantity) };
        }
        *sum += quantity;
    }
}
