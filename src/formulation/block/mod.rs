//! The operations of one period in one scenario, as a linear programme. Where stock links the
//! periods, it is those of all of them: its *members*. A cap on total CO2 links the scenarios too.
//!
//! ```text
//! minimise    Σ (cost + weight × impact) × x     over activities a and lanes (g, s)
//! subject to  Σ entries(p) × flow(p)  =  or ≤  right-hand side     for each row
//!             Σ over s of x(g, s) = quantity(g)                    for each group g
//!             0 ≤ x(a) ≤ upper(a),  0 ≤ x(g, s)
//! ```
//!
//! A *port* `p` is where one product enters or leaves a site: a few entries in that site's rows.
//! An *activity* `a` passes its flow through two ports. A *group* `g` is one customer's demand or
//! returns of one product, which it spreads over the *servers* `s` of its layer, each a port.
//! The groups' rows are generalised upper bounds (Dantzig and Van Slyke, 1967), and stay implicit.
//!
//! The rows of the [`Span`] belong to no site: they are the flow limits and the caps on CO2. An
//! activity enters them through a third port, its *tally*. A server enters them by being a *twin*
//! of its site's port, with the same entries and those.
//!
//! A server that is [`NOWHERE`] leaves the group's units unserved. Costs are discounted, and both
//! objectives are weighted by the scenario's probability.
//!
//! Each product is counted in [`Lot`]s of about one unit of volume. That keeps the entries near 1
//! whether a product is a screw or a container.

mod meaning;
mod wiring;

use std::ops::Range;
use std::sync::Arc;

pub use meaning::{Meaning, Operation};
use ndarray::Array2;

use super::gates::Gate;
use crate::model::{BlockId, LaneId, Point, ProductId, SiteId, StockStage};

/// The port with no entries, for an activity with one end. Its price is always zero.
pub const NOWHERE: usize = 0;

#[derive(Clone, Debug)]
pub struct Block {
    /// Scenario by scenario, and within one in time order.
    pub members: Vec<BlockId>,
    /// Of its first member. It only sets scales.
    pub probability: f64,
    pub rows: Vec<Row>,
    pub ports: Vec<Port>,
    pub activities: Vec<Activity>,
    pub nodes: Vec<Node>,
    /// By facility and member: the node that is no store.
    pub(super) own_nodes: Array2<usize>,
    pub span: Span,
    pub layers: Vec<Layer>,
    pub groups: Vec<Group>,
    /// Sets of groups that must all use the same node. The linear programme leaves that out.
    pub bundles: Vec<Vec<usize>>,
    /// Whether any activity adds to the second objective.
    pub has_activity_impacts: bool,
    /// The nodes, each after those from which its balance rows take their prices.
    pub pricing_order: Vec<usize>,
    /// From this place in `pricing_order` on, nodes may draw on each other in a circle.
    pub cyclic_from: usize,
}

/// The measure in which a row or a port counts.
#[derive(Clone, Copy, Debug)]
pub struct Lot {
    /// The user's units in one lot. A power of two, so that converting is exact.
    pub units: f64,
    /// Fewer lots than this are rounding error.
    pub tolerance: f64,
}

#[derive(Clone, Debug)]
pub struct Row {
    /// What it is called in an exported file.
    pub name: &'static str,
    pub relation: Relation,
    pub lot: Lot,
    /// The ports that have an entry in it, with the coefficient.
    pub ports: Vec<(usize, f64)>,
}

/// What a row's entries add up to while its site is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal(f64),
    AtMost(f64),
    /// At most the capacity of the site's level.
    WithinCapacity,
    /// The load is at least this. The row holds the negated load, so it is an upper limit too.
    Minimum(f64),
}

/// A site that is open in a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OpenSite {
    pub capacity: f64,
    /// Whether its minimum holds, and what it emits by being open counts against a cap. Not in a
    /// relaxation, where it may be as good as closed.
    pub bears_burdens: bool,
}

/// The cell of the user's tables that an inequality stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Capacity,
    ReturnShare,
    MaxUnits(ProductId),
    Storage,
    MaxStock(StockStage, ProductId),
    /// These two are no inequalities. An elastic model may lower them.
    InitialStock(StockStage, ProductId),
    FinalStock(StockStage, ProductId),
}

#[derive(Clone, Debug)]
pub struct Port {
    pub node: usize,
    /// `None` if it only serves an inequality or a local activity.
    pub gate: Option<(ProductId, Gate)>,
    pub lot: Lot,
    /// Rows and coefficients. In an equation, inflow is positive and outflow negative.
    pub entries: Vec<(usize, f64)>,
    /// The activities that pass through it; so many unbounded ones come first.
    pub links: Vec<Link>,
    unbounded: usize,
    /// Each layer of which it is a server, with its place there.
    pub servers: Vec<(usize, usize)>,
    /// The capacity that one lot takes; zero if what passes here is not counted.
    pub volume: f64,
    /// No plan needs to pass more lots through it.
    pub most: f64,
}

/// An activity, seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub activity: u32,
    pub other_end: u32,
    pub cost: f64,
}

/// At least one end is a balance port, unless it is bounded or belongs to an inequality.
#[derive(Clone, Copy, Debug)]
pub struct Activity {
    /// The ports that the flow leaves and enters by.
    pub ends: [usize; 2],
    /// The port with its entries in the span, or [`NOWHERE`].
    pub tally: usize,
    pub cost: f64,
    pub impact: f64,
    pub upper: f64,
    pub meaning: Meaning,
}

/// The rows that span sites, and the ports that have entries in no others. They come after the
/// nodes', and are never closed. Each row is an upper limit.
#[derive(Clone, Debug, Default)]
pub struct Span {
    pub rows: Range<usize>,
    pub ports: Range<usize>,
    /// Those whose limit is a share of what customers take or give.
    pub proportional_rows: Vec<usize>,
}

/// An equation, and the one port that settles it.
#[derive(Clone, Copy, Debug)]
pub struct Balance {
    pub row: usize,
    /// The *balance port*. Its only entry is `sign` in `row`.
    pub port: usize,
    pub sign: f64,
}

/// A site's part of a block in one member, or one of its [stores](super::rules::stock).
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// Its place among the model's sites, and among the block's members.
    pub facility: usize,
    pub member: usize,
    /// Of the design.
    pub period: usize,
    /// A store opens and closes with its site, but its capacity is whatever it could use.
    pub is_store: bool,
    /// The years of the open site's emissions that it stands for.
    pub standing_years: f64,
    /// The first is its capacity row.
    pub rows: Range<usize>,
    /// Never empty.
    pub ports: Range<usize>,
    /// Each after those from which its runs take their prices.
    pub balances: Vec<Balance>,
    /// Whether some balance is settled by activities that stay within the site.
    pub has_runs: bool,
    /// What it takes of rows of the span, just by being open.
    pub standing: Vec<(usize, f64)>,
    /// Its activities that have an upper bound, and those of other nodes that end here.
    pub bounded: Vec<usize>,
    pub bounded_elsewhere: Vec<usize>,
    /// No plan needs more capacity here.
    pub most_load: f64,
}

/// Groups of one product and direction whose lanes lead to much the same ports.
#[derive(Clone, Debug)]
pub struct Layer {
    pub member: usize,
    pub product: ProductId,
    pub is_delivery: bool,
    /// The port of each server. A site's modes are neighbours, and only the last can be [`NOWHERE`].
    pub servers: Vec<usize>,
    pub has_modes: bool,
    pub groups: Range<usize>,
    pub lot: Lot,
    /// By customer and server: cost and impact for each lot. With no lane the cost is infinite.
    /// Blocks share it unless their targets, penalties or weights differ.
    pub terms: Arc<[Point]>,
    /// Beside `terms`, and meaningful only where there is a lane.
    pub lanes: Arc<[LaneId]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub layer: u32,
    pub customer: SiteId,
    /// In lots. Above zero.
    pub quantity: f64,
    /// Where its row of [`Layer::terms`] starts.
    pub first: usize,
}

impl Lot {
    pub const PLAIN: Self = Self { units: 1.0, tolerance: 1e-9 };
}

impl Block {
    #[inline]
    pub fn has_span(&self) -> bool {
        !self.span.rows.is_empty()
    }

    /// Whether customers are served from a port that takes no capacity.
    pub fn has_uncounted_servers(&self) -> bool {
        self.ports[NOWHERE + 1..].iter().any(|port| port.volume == 0.0 && !port.servers.is_empty())
    }

    /// Whether a row ties products together.
    pub fn is_coupling(&self, row: usize) -> bool {
        self.rows[row].relation == Relation::WithinCapacity || self.span.rows.contains(&row)
    }

    /// Each row of the span with its right-hand side, less what the open sites take of it.
    pub fn span_sides(&self, sites: &[Option<OpenSite>]) -> Vec<(usize, f64)> {
        let limit = |row: usize| (row, self.rows[row].fixed_side());
        let mut sides: Vec<_> = self.span.rows.clone().map(limit).collect();
        for (node, site) in self.nodes.iter().zip(sites).filter(|_| self.has_span()) {
            if site.is_some_and(|site| site.bears_burdens) {
                node.standing
                    .iter()
                    .for_each(|&(row, taken)| sides[row - self.span.rows.start].1 -= taken);
            }
        }
        sides
    }

    #[inline]
    pub fn layer_of(&self, group: usize) -> &Layer {
        &self.layers[self.groups[group].layer as usize]
    }

    /// A group's lanes, by server.
    #[inline]
    pub fn terms_of(&self, group: usize) -> &[Point] {
        let layer = self.layer_of(group);
        &layer.terms[self.groups[group].first..][..layer.servers.len()]
    }

    /// `None` for the server that leaves a group unserved.
    pub fn lane_of(&self, group: usize, server: usize) -> Option<LaneId> {
        let layer = self.layer_of(group);
        (layer.servers[server] != NOWHERE).then(|| layer.lanes[self.groups[group].first + server])
    }

    /// The terms on which a group may be left unserved, if it may.
    #[inline]
    pub fn shortage_of(&self, group: usize) -> Option<Point> {
        let last = self.terms_of(group).last().copied();
        let is_shortage = self.layer_of(group).servers.last() == Some(&NOWHERE);
        last.filter(|terms| is_shortage && terms.cost.is_finite())
    }

    /// An end of an activity that is a real port.
    #[inline]
    pub fn port_of(&self, activity: usize) -> &Port {
        let [from, to] = self.activities[activity].ends;
        &self.ports[from.max(to)]
    }

    /// The node that an activity leaves, or else enters. It must be no slack.
    #[inline]
    pub fn node_of(&self, activity: usize) -> &Node {
        let [from, to] = self.activities[activity].ends;
        &self.nodes[self.ports[if from == NOWHERE { to } else { from }].node]
    }

    /// The place among the model's sites of a port that belongs to a node.
    #[inline]
    pub fn facility_of(&self, port: usize) -> usize {
        self.nodes[self.ports[port].node].facility
    }

    /// A facility's own node in each member.
    pub fn nodes_of(&self, facility: usize) -> impl Iterator<Item = &Node> {
        self.own_nodes.row(facility).into_iter().map(|&node| &self.nodes[node])
    }

    /// A row's right-hand side at an open site.
    pub fn right_side(&self, node: &Node, row: usize, site: OpenSite) -> f64 {
        match self.rows[row].relation {
            Relation::Equal(value) | Relation::AtMost(value) => value,
            Relation::WithinCapacity => site.capacity.min(node.most_load),
            Relation::Minimum(least) if site.bears_burdens => -least,
            Relation::Minimum(_) => 0.0,
        }
    }

    /// The lots that all customers take and give.
    pub fn total_quantity(&self) -> f64 {
        self.groups.iter().map(|group| group.quantity).sum()
    }

    /// No flows add less to a second objective that is a sum. Only credits make it negative.
    pub fn impact_floor(&self) -> f64 {
        let mut credits = vec![0.0_f64; self.ports.len()];
        for activity in self.activities.iter().filter(|activity| activity.impact < 0.0) {
            let port = match activity.meaning {
                Meaning::Lane(_) => activity.ends[1],
                _ => activity.ends[0].max(activity.ends[1]),
            };
            credits[port] = credits[port].min(activity.impact * self.ports[port].most);
        }
        let of_group = |(group, data): (usize, &Group)| {
            let impacts = self.terms_of(group).iter().map(|terms| terms.impact);
            data.quantity * impacts.fold(0.0, f64::min)
        };
        credits.into_iter().chain(self.groups.iter().enumerate().map(of_group)).sum()
    }

    pub fn flow_count(&self) -> usize {
        let lanes = self.layers.iter().map(|layer| layer.groups.len() * layer.servers.len());
        self.activities.len() + lanes.sum::<usize>()
    }
}

impl Activity {
    /// With no bound, and no part in the second objective.
    pub fn plain(ends: [usize; 2], cost: f64, meaning: Meaning) -> Self {
        Self { ends, tally: NOWHERE, cost, impact: 0.0, upper: f64::INFINITY, meaning }
    }

    /// All that its flow passes through.
    #[inline]
    pub fn ports(&self) -> [usize; 3] {
        [self.ends[0], self.ends[1], self.tally]
    }
}

impl Port {
    /// What a lot is measured by in a knapsack: its volume, or 1 if it takes no capacity.
    #[inline]
    pub fn bulk(&self) -> f64 {
        if self.volume > 0.0 { self.volume } else { 1.0 }
    }

    #[inline]
    pub fn unbounded_links(&self) -> &[Link] {
        &self.links[..self.unbounded]
    }

    #[inline]
    pub fn has_bounded_links(&self) -> bool {
        self.unbounded < self.links.len()
    }
}

impl Row {
    /// The right-hand side of an inequality that is the same at every open level.
    #[inline]
    pub fn fixed_limit(&self) -> Option<f64> {
        match self.relation {
            Relation::AtMost(most) => Some(most),
            Relation::Minimum(least) => Some(-least),
            Relation::Equal(_) | Relation::WithinCapacity => None,
        }
    }

    /// The same for any row, and zero for a capacity.
    #[inline]
    pub fn fixed_side(&self) -> f64 {
        match self.relation {
            Relation::Equal(side) => side,
            _ => self.fixed_limit().unwrap_or(0.0),
        }
    }

    pub fn is_equation(&self) -> bool {
        matches!(self.relation, Relation::Equal(_))
    }
}
