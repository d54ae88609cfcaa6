//! The lanes that `rates` makes from the sites' places.
//!
//! Of the rows that hold for a pair of sites, one counts for each product and mode: that with the
//! narrowest ends, then with most of product and period named, then with the highest `min_km`.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::Instance;
use super::groups::Groups;
use super::interpret::{Context, role_in};
use super::lanes::{Modes, refusal};
use super::names::{Keyed, Scope, overlapping};
use super::problem::{Problem, Problems, and_more_of, quoted};
use super::schema::{Column, TableKind};
use super::table::Row;
use crate::model::{
    Id, IdVec, Lane, LaneId, LaneRange, ModeId, Network, Party, PeriodId, ProductId, Roads, Role,
    Site, SiteId,
};

const ENDS: [Column; 2] = [Column::FromRole, Column::ToRole];
const DEGREES: &str = "a latitude and a longitude. Fill them in, or give its city and country";

/// What the lanes' lengths come from.
#[derive(Clone, Copy)]
pub struct Terrain<'s> {
    pub sites: &'s IdVec<SiteId, Site>,
    pub roads: &'s Roads,
    pub road_factor: f64,
}

/// What each further km adds to a lane's figures, and how long it may get.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    pub cost: f64,
    pub time: f64,
    pub co2: f64,
    pub max_km: f64,
}

pub struct Rates<'a, 's> {
    terrain: Terrain<'s>,
    products: usize,
    /// In order of their modes.
    zones: Vec<Zone<'a>>,
}

/// The rows with the same ends and mode.
struct Zone<'a> {
    from: Party,
    to: Party,
    mode: ModeId,
    rates: Vec<Rate<'a>>,
}

struct Rate<'a> {
    row: Row<'a>,
    /// For each end 0 if it is a role, 1 if a group and 2 if a site.
    narrowness: u8,
    product: Scope<ProductId>,
    period: Scope<PeriodId>,
    min_km: f64,
}

/// The most specific of some rates, and any other that is just as specific.
#[derive(Clone, Copy, Default)]
struct Choice<'r, 'a> {
    best: Option<&'r Rate<'a>>,
    rival: Option<&'r Rate<'a>>,
}

impl<'a, 's> Rates<'a, 's> {
    pub fn new(
        context: &Context<'a>,
        groups: &Groups<'a, '_>,
        modes: &Modes<'_>,
        terrain: Terrain<'s>,
        problems: &mut Problems,
    ) -> Self {
        let mut keyed = Keyed::new();
        let mut zones = BTreeMap::new();
        for row in context.tables[TableKind::Rates].rows() {
            let [from, to] = ENDS.map(|column| groups.party(row, column, problems));
            let (Some(from), Some(to), Some(rate)) = (from, to, Rate::new(context, row, problems))
            else {
                continue;
            };
            if let Some((from, to)) = unjoinable_roles(context, row, [&from, &to]) {
                problems.add(row.problem(Column::ToRole, refusal(from, to)));
                continue;
            }
            let mode = modes.of(row);
            let key = (mode, ENDS.map(|column| row.text(column)));
            let scopes = (key, rate.product, rate.period, rate.min_km.to_bits());
            keyed.insert(scopes, row, Column::FromRole, problems);
            let is_first = keyed.get(scopes).is_some_and(|first| first.index() == row.index());
            let zone = zones.entry(key).or_insert(Zone { from, to, mode, rates: Vec::new() });
            zone.rates.extend(is_first.then_some(rate));
        }
        let products = context.products.rows.len();
        Self { terrain, products, zones: zones.into_values().collect() }
    }

    /// Each pair of sites that some row is for, perhaps more than once.
    fn pairs(&self) -> impl Iterator<Item = [SiteId; 2]> {
        let pairs = self.zones.iter().flat_map(|zone| {
            zone.from.sites.iter().flat_map(|&from| zone.to.sites.iter().map(move |&to| [from, to]))
        });
        pairs.filter(|&[from, to]| self.terrain.may_join(from, to))
    }

    pub fn report_unknown_lengths(&self, context: &Context<'_>, problems: &mut Problems) {
        match self.terrain.roads.km.is_empty() {
            true => self.report_unplaced_sites(context, problems),
            false => self.report_missing_roads(context, problems),
        }
    }

    fn report_unplaced_sites(&self, context: &Context<'_>, problems: &mut Problems) {
        let ends = self.zones.iter().flat_map(|zone| zone.from.sites.iter().chain(&*zone.to.sites));
        let unplaced: BTreeSet<_> =
            ends.filter(|&&site| self.terrain.sites[site].position.is_none()).collect();
        let is_on_plane = context.tables[TableKind::Sites].has(Column::X);
        for site in unplaced.into_iter().filter(|&&site| !context.is_to_be_placed(site)) {
            let row = context.sites.rows[site.index()];
            let (column, needs) = match is_on_plane {
                true => (Column::X, "x and y. Fill them in"),
                false if row.is_filled(Column::Latitude) => (Column::Longitude, DEGREES),
                false => (Column::Latitude, DEGREES),
            };
            let message = format!(
                "rates makes lanes for this site's role, so it needs {needs}, or list its role's \
                 lanes in the lanes table instead."
            );
            problems.add(row.problem(column, message));
        }
    }

    fn report_missing_roads(&self, context: &Context<'_>, problems: &mut Problems) {
        let Terrain { sites, roads, .. } = self.terrain;
        let table = &context.tables[TableKind::Distances];
        let between = |[from, to]: [SiteId; 2]| {
            format!("{} to {}", quoted(&sites[from].name), quoted(&sites[to].name))
        };
        let placed =
            self.pairs().filter(|pair| !pair.iter().any(|&site| context.is_to_be_placed(site)));
        let mut unknown = placed.filter(|&[from, to]| self.terrain.km(from, to).is_none());
        if let Some(pair) = unknown.next() {
            problems.add(table.problem(format!(
                "rates makes a lane from {}, which has no distance here. Add one, or give both \
                 sites coordinates.{}",
                between(pair),
                and_more_of(unknown.count() + 1, "lane")
            )));
        }
        let mut straight = self.pairs().filter(|&[from, to]| {
            roads.given_km(from, to).is_none()
                && self.terrain.km(from, to).is_some_and(|km| km > 0.0)
        });
        if let Some(pair) = straight.next() {
            problems.note(table.problem(format!(
                "there is no distance from {}, so that lane takes the straight line times \
                 road_factor.{}",
                between(pair),
                and_more_of(straight.count() + 1, "lane")
            )));
        }
    }

    fn all(&self) -> impl Iterator<Item = &Rate<'a>> {
        self.zones.iter().flat_map(|zone| &zone.rates)
    }

    pub fn are_dated(&self) -> bool {
        self.all().any(|rate| rate.period.is_some())
    }

    /// In one period.
    pub fn most_lanes(&self) -> u64 {
        let lanes = |zone: &Zone<'_>| {
            let named: Option<BTreeSet<_>> = zone.rates.iter().map(|rate| rate.product).collect();
            let products = named.map_or(self.products, |named| named.len());
            zone.from.sites.len() as u64 * zone.to.sites.len() as u64 * products as u64
        };
        self.zones.iter().map(lanes).sum()
    }

    /// The `max_km` that alone decide how long a lane may be. With groups, periods or bands, none does.
    pub fn ranges(&self) -> Vec<LaneRange> {
        if self.all().any(|rate| rate.narrowness > 0 || rate.period.is_some() || rate.min_km > 0.0)
        {
            return Vec::new();
        }
        let mut ranges = Vec::new();
        let mut choices = Vec::new();
        for zone in &self.zones {
            self.choose(zone.rates.iter(), &mut choices);
            ranges.extend((0..).map(ProductId::new).zip(&choices).filter_map(
                |(product, choice)| {
                    let row = choice.best?.row;
                    let [from, to] = ENDS.map(|column| role_in(row, column));
                    let max_km = row.number(Column::MaxKm)?;
                    Some(LaneRange { from: from?, to: to?, product, mode: zone.mode, max_km })
                },
            ));
        }
        ranges.sort_by_key(|range| (range.from, range.to, range.mode));
        ranges
    }

    /// Adds the lanes of a period, or with none those of the rows for all periods.
    pub fn add_lanes(
        &self,
        period: Scope<PeriodId>,
        lanes: &mut Vec<Lane>,
        problems: &mut Problems,
    ) {
        let mut choices = Vec::new();
        for zones in self.zones.chunk_by(|a, b| a.mode == b.mode) {
            for from in self.terrain.sites.ids() {
                let zones: Vec<_> = zones.iter().filter(|zone| zone.from.contains(from)).collect();
                let mut targets: Vec<_> = zones.iter().flat_map(|zone| &*zone.to.sites).collect();
                targets.sort();
                targets.dedup();
                targets.retain(|&&to| self.terrain.may_join(from, to));
                for (to, km) in
                    targets.into_iter().filter_map(|&to| Some((to, self.terrain.km(from, to)?)))
                {
                    let rates = zones
                        .iter()
                        .filter(|zone| zone.to.contains(to))
                        .flat_map(|zone| &zone.rates);
                    self.choose(rates.filter(|rate| rate.holds(period, km)), &mut choices);
                    for (product, choice) in (0..).map(ProductId::new).zip(&choices) {
                        let way = Lane { mode: zones[0].mode, ..Lane::free(from, to, product) };
                        lanes.extend(choice.best.and_then(|rate| rate.priced(way, km)));
                        if let Some((best, rival)) = choice.best.zip(choice.rival) {
                            problems.add(tie(best.row, rival.row));
                        }
                    }
                }
            }
        }
    }

    /// `None` if no rate has priced the lane.
    fn slope(&self, lane: &Lane, period: PeriodId) -> Option<Slope> {
        let km = self.terrain.km(lane.from, lane.to)?;
        let joins = |zone: &&Zone<'_>| {
            zone.mode == lane.mode && zone.from.contains(lane.from) && zone.to.contains(lane.to)
        };
        let rates = self.zones.iter().filter(joins).flat_map(|zone| &zone.rates);
        let rates = rates.filter(|rate| rate.product.is_none_or(|own| own == lane.product));
        let holding = |km: f64| rates.clone().filter(move |rate| rate.holds(Some(period), km));
        let rate = holding(km).max_by(|a, b| a.compare(b))?;
        let furthest = holding(f64::INFINITY).max_by(|a, b| a.compare(b))?;
        (rate.priced(*lane, km)? == *lane).then(|| Slope {
            cost: rate.row.amount(Column::CostPerKm),
            time: 1.0 / rate.row.limit(Column::Speed),
            co2: rate.row.amount(Column::Co2PerKm),
            max_km: furthest.row.limit(Column::MaxKm).max(km),
        })
    }

    /// Writes a choice for each product.
    fn choose<'r>(
        &self,
        rates: impl Iterator<Item = &'r Rate<'a>> + Clone,
        choices: &mut Vec<Choice<'r, 'a>>,
    ) {
        let mut for_all = Choice::default();
        rates.clone().filter(|rate| rate.product.is_none()).for_each(|rate| for_all.offer(rate));
        choices.clear();
        choices.resize(self.products, for_all);
        for rate in rates {
            rate.product.into_iter().for_each(|product| choices[product.index()].offer(rate));
        }
    }
}

impl Instance {
    /// For each of some lanes in a period; `None` for one whose figures do not depend on its length.
    pub(crate) fn slopes(&self, lanes: &[(LaneId, PeriodId)]) -> Vec<Option<Slope>> {
        // The tables have been read once, so there is nothing to report.
        let problems = &mut Problems::default();
        let Network { sites, roads, settings, .. } = &self.network;
        let context = Context::new(&self.tables, problems);
        let Ok(modes) = Modes::new(&context) else { return vec![None; lanes.len()] };
        let terrain = Terrain { sites, roads, road_factor: settings.road_factor };
        let rates = Rates::new(&context, &Groups::new(&context), &modes, terrain, problems);
        lanes.iter().map(|&(lane, period)| rates.slope(&self.network.lanes[lane], period)).collect()
    }
}

impl Terrain<'_> {
    fn may_join(self, from: SiteId, to: SiteId) -> bool {
        from != to && self.sites[from].role.may_send_to(self.sites[to].role)
    }

    fn km(self, from: SiteId, to: SiteId) -> Option<f64> {
        self.roads.km([from, to].map(|site| (site, self.sites[site].position)), self.road_factor)
    }
}

/// Two roles of a row's ends, if no lane may join any of them.
fn unjoinable_roles(
    context: &Context<'_>,
    row: Row<'_>,
    ends: [&Party; 2],
) -> Option<(Role, Role)> {
    let roles = |end: usize| -> BTreeSet<Role> {
        let of_sites = ends[end].sites.iter().filter_map(|&site| context.role(site));
        of_sites.chain(role_in(row, ENDS[end])).collect()
    };
    let [origins, targets] = [0, 1].map(roles);
    let may_join = origins.iter().any(|from| targets.iter().any(|&to| from.may_send_to(to)));
    origins.first().copied().zip(targets.first().copied()).filter(|_| !may_join)
}

fn tie(first: Row<'_>, second: Row<'_>) -> Problem {
    if ENDS.iter().all(|&column| first.get(column) == second.get(column)) {
        return overlapping(second, first, &[Column::Product, Column::Period]);
    }
    let message = format!(
        "overlaps {}, which is just as specific and makes some of the same lanes. Add a narrower \
         row for the sites that both name, or delete one of the two.",
        first.seen_from(second)
    );
    second.problem(Column::FromRole, message)
}

impl<'a> Rate<'a> {
    fn new(context: &Context<'a>, row: Row<'a>, problems: &mut Problems) -> Option<Self> {
        let product = context.products.scope(row, Column::Product, problems);
        let period = context.periods.scope(row, Column::Period, problems);
        let narrowness = |column| match row.text(column) {
            _ if role_in(row, column).is_some() => 0,
            Some(name) if context.sites.get(name).is_some() => 2,
            _ => 1,
        };
        let min_km = row.amount(Column::MinKm);
        if min_km > row.limit(Column::MaxKm) {
            let message = "this is above the row's max_km. Lower it, or raise the max_km.";
            problems.add(row.problem(Column::MinKm, message.into()));
        }
        let narrowness = ENDS.map(narrowness).iter().sum();
        Some(Self { row, narrowness, product: product?, period: period?, min_km })
    }

    fn holds(&self, period: Scope<PeriodId>, km: f64) -> bool {
        (self.period.is_none() || self.period == period) && km >= self.min_km
    }

    fn compare(&self, other: &Self) -> Ordering {
        let named = |own: &Self| u8::from(own.product.is_some()) + u8::from(own.period.is_some());
        let by_names = (self.narrowness, named(self)).cmp(&(other.narrowness, named(other)));
        by_names.then(self.min_km.total_cmp(&other.min_km))
    }

    /// `None` if the lane would be too long.
    fn priced(&self, way: Lane, km: f64) -> Option<Lane> {
        let row = self.row;
        (km <= row.limit(Column::MaxKm)).then(|| Lane {
            unit_cost: row.amount(Column::BaseCost) + km * row.amount(Column::CostPerKm),
            time: row.amount(Column::BaseTime) + km / row.limit(Column::Speed),
            co2: km * row.amount(Column::Co2PerKm),
            ..way
        })
    }
}

impl<'r, 'a> Choice<'r, 'a> {
    fn offer(&mut self, rate: &'r Rate<'a>) {
        match self.best.map_or(Ordering::Greater, |best| rate.compare(best)) {
            Ordering::Greater => *self = Self { best: Some(rate), rival: None },
            Ordering::Equal => self.rival = Some(rate),
            Ordering::Less => {}
        }
    }
}
