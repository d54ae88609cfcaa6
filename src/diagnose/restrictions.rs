//! Which rules stand in the way, such as a count, a quota or an outage, and values that work.
//!
//! All are dropped, and then as many put back as still leave a design. Each of the others is
//! tightened as far as a design is found, so the values work together.

use super::{Edit, Obstacles, names, rounded_up};
use crate::feasibility::{FULL_WORK, Feasibility, Misfit, find_design, misfit};
use crate::formulation::{Capacities, Model};
use crate::model::{BlockId, Measure, Network, PeriodId, SingleSource, SiteId};

const WORK_PER_TRY: u64 = FULL_WORK / 50;
const MOST_BISECTIONS: usize = 60;
/// A share is not told more finely than this.
const LEAST_SHARE: f64 = 1e-3;
const SOURCING: [(SingleSource, &str); 3] = [
    (SingleSource::No, "no"),
    (SingleSource::Product, "product"),
    (SingleSource::Customer, "customer"),
];

/// A cell of the tables that can rule out every plan, however much capacity there is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restriction {
    /// Its value is a place in [`SOURCING`].
    SingleSource,
    MinThroughput(SiteId),
    /// Of the count at this index.
    Fewest(usize),
    Most(usize),
    Budget(PeriodId),
    /// Its value is 1 for yes.
    MayBuild(PeriodId),
    /// Of the flow limit at this index.
    MinFlow(usize),
    MaxFlow(usize),
    MinShare(usize),
    MaxShare(usize),
    MaxCo2(PeriodId),
    Availability(SiteId, BlockId),
}

impl Restriction {
    /// Those that are in use.
    pub fn all(network: &Network) -> Vec<Self> {
        let mut all = vec![Self::SingleSource];
        all.extend(network.facilities().map(Self::MinThroughput));
        all.extend(
            (0..network.counts.len()).flat_map(|index| [Self::Fewest(index), Self::Most(index)]),
        );
        all.extend(network.periods.ids().map(Self::Budget));
        all.extend(network.periods.ids().map(Self::MayBuild));
        all.retain(|own| own.is_in_use(network));
        all.extend(Self::on_flows(network));
        all
    }

    /// Those in use that even the fully built network may be unable to keep.
    pub fn on_flows(network: &Network) -> impl Iterator<Item = Self> {
        let outages = network.sites.entries().flat_map(|(id, site)| {
            site.outages.keys().map(move |&block| Self::Availability(id, block))
        });
        let limits = (0..network.flow_limits.len()).flat_map(|index| {
            [Self::MinFlow, Self::MaxFlow, Self::MinShare, Self::MaxShare].map(|own| own(index))
        });
        let caps = network.periods.ids().map(Self::MaxCo2);
        outages.chain(limits).chain(caps).filter(|own| own.is_in_use(network))
    }

    fn is_in_use(self, network: &Network) -> bool {
        match (self, self.value(network)) {
            (Self::MayBuild(_) | Self::Availability(..), value) => value < 1.0,
            (_, value) if self.is_upper_limit() => value.is_finite(),
            (_, value) => value > 0.0,
        }
    }

    /// Whether a higher value allows more.
    fn is_upper_limit(self) -> bool {
        use Restriction::*;
        matches!(
            self,
            Most(_)
                | Budget(_)
                | MayBuild(_)
                | MaxFlow(_)
                | MaxShare(_)
                | MaxCo2(_)
                | Availability(..)
        )
    }

    pub fn lift(self, network: &mut Network) {
        self.set(network, self.loosest(network));
    }

    pub fn value(self, network: &Network) -> f64 {
        match self {
            Self::SingleSource => {
                SOURCING.iter().take_while(|rule| rule.0 != network.settings.single_source).count()
                    as f64
            }
            Self::MinThroughput(site) => network.sites[site].min_throughput,
            Self::Fewest(index) => network.counts[index].fewest,
            Self::Most(index) => network.counts[index].most,
            Self::Budget(period) => network.period_rules[period].budget,
            Self::MayBuild(period) => u8::from(network.period_rules[period].may_build).into(),
            Self::MinFlow(index) => network.flow_limits[index].min,
            Self::MaxFlow(index) => network.flow_limits[index].max,
            Self::MinShare(index) => network.flow_limits[index].min_share,
            Self::MaxShare(index) => network.flow_limits[index].max_share,
            Self::MaxCo2(period) => network.period_rules[period].max_co2,
            Self::Availability(site, block) => network.sites[site].availability(block),
        }
    }

    pub fn set(self, network: &mut Network, value: f64) {
        match self {
            Self::SingleSource => network.settings.single_source = SOURCING[value as usize].0,
            Self::MinThroughput(site) => network.sites[site].min_throughput = value,
            Self::Fewest(index) => network.counts[index].fewest = value,
            Self::Most(index) => network.counts[index].most = value,
            Self::Budget(period) => network.period_rules[period].budget = value,
            Self::MayBuild(period) => network.period_rules[period].may_build = value > 0.0,
            Self::MinFlow(index) => network.flow_limits[index].min = value,
            Self::MaxFlow(index) => network.flow_limits[index].max = value,
            Self::MinShare(index) => network.flow_limits[index].min_share = value,
            Self::MaxShare(index) => network.flow_limits[index].max_share = value,
            Self::MaxCo2(period) => network.period_rules[period].max_co2 = value,
            Self::Availability(site, block) if value < 1.0 => {
                _ = network.sites[site].outages.insert(block, value)
            }
            Self::Availability(site, block) => _ = network.sites[site].outages.remove(&block),
        }
    }

    /// A value at which it rules out nothing.
    fn loosest(self, network: &Network) -> f64 {
        match self {
            Self::Most(index) => network.counts[index].sites.len() as f64,
            Self::Budget(period) => {
                let terms = network.facilities().map(|site| network.sites[site].in_period[period]);
                rounded_up(
                    terms
                        .map(|own| {
                            own.opening_cost + f64::from(own.max_expansions) * own.expansion_cost
                        })
                        .sum(),
                )
            }
            Self::MayBuild(_) | Self::Availability(..) => 1.0,
            Self::MaxFlow(_) | Self::MaxShare(_) | Self::MaxCo2(_) => f64::INFINITY,
            _ => 0.0,
        }
    }

    /// A value between two that is easy to type. The one that works may be infinite.
    fn between(self, working: f64, failing: f64) -> f64 {
        let middle =
            if working.is_finite() { (working + failing) / 2.0 } else { (4.0 * failing).max(1.0) };
        match self {
            Self::SingleSource | Self::Fewest(_) | Self::Most(_) | Self::MayBuild(_) => {
                middle.floor()
            }
            Self::MaxShare(_) if working.is_infinite() => 1.0,
            Self::MinShare(_) | Self::MaxShare(_) | Self::Availability(..) => {
                (middle / LEAST_SHARE).round() / (1.0 / LEAST_SHARE)
            }
            _ => rounded_up(middle),
        }
    }

    fn cause(self, network: &Network) -> String {
        match self {
            Self::SingleSource => "The customers cannot each be served from a single site.".into(),
            Self::MinThroughput(site) => {
                format!("{} cannot get its min_throughput.", network.sites[site].name)
            }
            Self::Fewest(index) => {
                format!("Too many sites of {} must be open.", count_name(network, index))
            }
            Self::Most(index) => {
                format!("Too few sites of {} may be open.", count_name(network, index))
            }
            Self::Budget(period) => {
                format!("The budget of period {} is too small.", network.periods[period])
            }
            Self::MayBuild(period) => {
                format!("Sites must open, expand or close in period {}.", network.periods[period])
            }
            Self::MinFlow(index) | Self::MinShare(index) => {
                format!(
                    "The flow of {} cannot reach its {}.",
                    network.flow_limits[index].in_words(network),
                    self.cell().1
                )
            }
            Self::MaxFlow(index) | Self::MaxShare(index) => {
                format!(
                    "The flow of {} cannot stay within its {}.",
                    network.flow_limits[index].in_words(network),
                    self.cell().1
                )
            }
            Self::MaxCo2(period) => {
                format!("No plan keeps to the max_co2 of period {}.", network.periods[period])
            }
            Self::Availability(site, block) => format!(
                "The other sites cannot make up for the outage of {} in period {}.",
                network.sites[site].name,
                network.label(block)
            ),
        }
    }

    /// Its table and column.
    pub fn cell(self) -> (&'static str, &'static str) {
        match self {
            Self::SingleSource => ("settings", "single_source"),
            Self::MinThroughput(_) => ("sites", "min_throughput"),
            Self::Fewest(_) => ("site_counts", "min"),
            Self::Most(_) => ("site_counts", "max"),
            Self::Budget(_) => ("periods", "budget"),
            Self::MayBuild(_) => ("periods", "may_build"),
            Self::MinFlow(_) => ("flow_limits", "min"),
            Self::MaxFlow(_) => ("flow_limits", "max"),
            Self::MinShare(_) => ("flow_limits", "min_share"),
            Self::MaxShare(_) => ("flow_limits", "max_share"),
            Self::MaxCo2(_) => ("periods", "max_co2"),
            Self::Availability(..) => ("outages", "availability"),
        }
    }

    pub fn as_written(self, value: f64) -> String {
        match self {
            Self::SingleSource => SOURCING[value as usize].1.into(),
            Self::MayBuild(_) => "yes".into(),
            _ if value.is_infinite() => String::new(),
            _ => value.to_string(),
        }
    }

    pub fn repair(self, network: &Network, to: f64) -> String {
        let (table, column) = self.cell();
        let to = self.as_written(to);
        let row = match self {
            Self::SingleSource => return format!("In {table}, set {column} to {to}."),
            Self::MinThroughput(site) => network.sites[site].name.clone(),
            Self::Fewest(index) | Self::Most(index) => count_name(network, index),
            Self::Budget(period) | Self::MaxCo2(period) => network.periods[period].clone(),
            Self::MayBuild(period) => {
                return format!("In {table}, set {column} of {} to yes.", network.periods[period]);
            }
            Self::MinFlow(index)
            | Self::MaxFlow(index)
            | Self::MinShare(index)
            | Self::MaxShare(index) => {
                let limit = &network.flow_limits[index];
                format!("row {} ({})", limit.row, limit.in_words(network))
            }
            Self::Availability(site, block) => {
                format!("{} in period {}", network.sites[site].name, network.label(block))
            }
        };
        if to.is_empty() {
            return format!("In {table}, clear the {column} of {row}.");
        }
        let verb = if self.is_upper_limit() { "raise" } else { "lower" };
        format!("In {table}, {verb} the {column} of {row} from {} to {to}.", self.value(network))
    }
}

fn count_name(network: &Network, index: usize) -> String {
    let count = &network.counts[index];
    let period = count.named_period.map(|period| format!(" in period {}", network.periods[period]));
    format!("{}{}", count.group, period.unwrap_or_default())
}

struct Loosening<'a> {
    network: &'a Network,
    /// Has a design at all times.
    loose: Network,
    obstacles: Obstacles,
}

/// Empty if no design is found even without any restriction.
pub fn loosen(network: &Network) -> Obstacles {
    let all = Restriction::all(network);
    let mut loosening =
        Loosening { network, loose: network.clone(), obstacles: Obstacles::default() };
    all.iter().for_each(|own| own.lift(&mut loosening.loose));
    if loosening.try_values(&[]) {
        loosening.put_back(&all);
    }
    loosening.obstacles
}

impl Loosening<'_> {
    /// Keeps these values if a design is found under them.
    fn try_values(&mut self, values: &[(Restriction, f64)]) -> bool {
        let before: Vec<_> = values.iter().map(|&(own, _)| (own, own.value(&self.loose))).collect();
        values.iter().for_each(|&(own, value)| own.set(&mut self.loose, value));
        let found = find_design(&Model::new(&self.loose, Measure::default()), WORK_PER_TRY);
        let works = matches!(found, Feasibility::Works(_));
        if !works {
            before.into_iter().for_each(|(own, value)| own.set(&mut self.loose, value));
        }
        works
    }

    fn put_back(&mut self, restrictions: &[Restriction]) {
        let stated: Vec<_> =
            restrictions.iter().map(|&own| (own, own.value(self.network))).collect();
        if self.try_values(&stated) {
            return;
        }
        match stated[..] {
            [] => {}
            [(own, value)] => self.tighten(own, value),
            _ => restrictions
                .chunks(restrictions.len().div_ceil(2))
                .for_each(|half| self.put_back(half)),
        }
    }

    fn tighten(&mut self, restriction: Restriction, mut failing: f64) {
        for _ in 0..MOST_BISECTIONS {
            let working = restriction.value(&self.loose);
            let middle = restriction.between(working, failing);
            if middle <= working.min(failing)
                || middle >= working.max(failing)
                || (working == 0.0 && middle < 1e-3)
            {
                break;
            }
            if !self.try_values(&[(restriction, middle)]) {
                failing = middle;
            }
        }
        self.obstacles.causes.push(restriction.cause(self.network));
        self.obstacles.add(Edit::Loosen(restriction, restriction.value(&self.loose)));
    }
}

/// Why single sourcing cannot work at these capacities, if that is proven.
pub fn misfits(model: &Model<'_>, capacities: &Capacities) -> Vec<String> {
    let Some(Misfit { block: index, too_big }) = misfit(model, capacities) else {
        return Vec::new();
    };
    let block = &model.blocks[index];
    let mut customers: Vec<_> =
        too_big.iter().map(|&bundle| block.groups[block.bundles[bundle][0]].customer).collect();
    customers.dedup();
    let what = match names(model.network, &customers) {
        who if who.is_empty() => {
            "no way of giving each customer one site keeps within the sites' limits".into()
        }
        who => format!("the customer {who} is too big for any one site that has lanes for it"),
    };
    let member = too_big.first().map(|&bundle| block.layer_of(block.bundles[bundle][0]).member);
    let when = match member.or((block.members.len() == 1).then_some(0)) {
        Some(member) => format!("period {}", model.network.label(block.members[member])),
        None => "some period".into(),
    };
    vec![format!("In {when}, {what}.")]
}
