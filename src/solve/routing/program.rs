//! One period's routing as a linear programme, in the form that the kernel exploits.
//!
//! A *port* is where one product enters or leaves a site: a few coefficients in that site's
//! balance and capacity rows. An *arc* between sites is the sum of two ports. A customer's demand
//! or returns form a *group*, which spreads a fixed quantity over the ports of its *layer*. Groups
//! need no rows (Dantzig and Van Slyke, 1967), so the basis does not grow with the customers.

use std::ops::Range;

use crate::model::{LaneId, Point, ProductId, SiteId};

/// The port with no rows, for an arc with one end. Its price is always zero.
pub const NOWHERE: usize = 0;

/// How a customer's lanes are valued.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pricing {
    /// The cost of one unit of delay.
    pub weight: f64,
    /// Lanes with more delay per unit than this are banned.
    pub ban_above: Option<f64>,
}

impl Pricing {
    pub fn weighted(weight: f64) -> Self {
        Self { weight, ban_above: None }
    }

    /// The value of a lane with this cost and delay per unit; infinite if it may not be used.
    #[inline]
    pub fn of(self, terms: Point) -> f64 {
        match self.ban_above {
            Some(limit) if terms.delay > limit => f64::INFINITY,
            _ => terms.cost + self.weight * terms.delay,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Row {
    /// The entries add up to this.
    Equal(f64),
    /// The entries add up to at most the site's capacity.
    Capacity,
    /// The entries add up to at most this.
    AtMost(f64),
}

#[derive(Clone, Debug, Default)]
pub struct Port {
    /// Rows and coefficients.
    pub entries: Vec<(usize, f64)>,
    pub node: usize,
    /// Its layer and its place in that layer, if customers use it.
    pub seat: Option<(usize, usize)>,
    /// The arcs that end here.
    pub links: Vec<Link>,
    /// Set if what passes here counts against the site's capacity.
    pub counted: Option<Counted>,
}

#[derive(Clone, Copy, Debug)]
pub struct Counted {
    /// Of one unit, in the capacity rows' scale.
    pub volume: f64,
    /// No plan needs to pass more through the port.
    pub most_units: f64,
}

/// An arc, seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub arc: u32,
    pub other: u32,
    pub cost: f64,
}

/// What an arc's flow stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Lane(LaneId),
    /// Unused room in this row.
    Slack(usize),
    /// Goods that a plant makes from nothing.
    Making,
    /// Scrap that a collection site disposes of itself.
    Dumping,
    /// The fraction of a unit by which scrap is rounded down.
    Rounding,
    /// By how much a limit is passed. Only an elastic programme has these.
    Excess(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    Capacity,
    /// A distribution site's room for returns.
    Returns,
    Units(ProductId),
}

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub ends: [usize; 2],
    pub cost: f64,
    pub upper: f64,
    pub meaning: Meaning,
}

/// A balance row, and the port on its far side from the customers.
#[derive(Clone, Copy, Debug)]
pub struct Balance {
    pub row: usize,
    /// Its only entry is `sign` in `row`.
    pub port: usize,
    pub sign: f64,
}

/// A site that is or may be open.
#[derive(Clone, Debug)]
pub struct Node {
    pub site: SiteId,
    /// The first is its capacity row.
    pub rows: Range<usize>,
    pub ports: Range<usize>,
    pub balances: Vec<Balance>,
    /// Its arcs with an upper bound.
    pub bounded: Vec<usize>,
    /// No plan needs more capacity here.
    pub most_load: f64,
}

/// The deliveries, or the returns, of one product.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    pub ports: Vec<usize>,
    pub groups: Range<usize>,
    /// The volume of a unit, in the capacity rows' scale.
    pub volume: f64,
    /// Where its ports × ports square starts among those of all layers.
    pub square: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub layer: usize,
    pub quantity: f64,
    /// Where its row of [`Program::terms`] starts.
    pub first: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub rows: Vec<Row>,
    /// By row: the ports that have an entry in it, with the coefficient.
    pub row_ports: Vec<Vec<(usize, f64)>>,
    pub ports: Vec<Port>,
    pub arcs: Vec<Arc>,
    pub nodes: Vec<Node>,
    pub layers: Vec<Layer>,
    pub groups: Vec<Group>,
    /// By group and place in its layer: cost and delay per unit. With no lane the cost is infinite.
    pub terms: Vec<Point>,
    /// Beside `terms`.
    pub lanes: Vec<Option<LaneId>>,
    /// Capacity rows count in multiples of this volume, which keeps coefficients near 1.
    pub unit_volume: f64,
    /// Quantities below this are rounding error.
    pub dust: f64,
}

impl Program {
    pub fn add_row(&mut self, row: Row) -> usize {
        self.rows.push(row);
        self.row_ports.push(Vec::new());
        self.rows.len() - 1
    }

    /// Adds a port to the node that is being built.
    pub fn add_port(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) -> usize {
        let entries: Vec<_> = entries.into_iter().filter(|&(_, factor)| factor != 0.0).collect();
        entries
            .iter()
            .for_each(|&(row, factor)| self.row_ports[row].push((self.ports.len(), factor)));
        self.ports.push(Port { entries, node: self.nodes.len(), ..Port::default() });
        self.ports.len() - 1
    }

    pub fn add_arc(&mut self, ends: [usize; 2], cost: f64, upper: f64, meaning: Meaning) -> usize {
        let arc = self.arcs.len();
        self.arcs.push(Arc { ends, cost, upper, meaning });
        for [here, other] in [ends, [ends[1], ends[0]]].into_iter().filter(|end| end[0] != NOWHERE)
        {
            self.ports[here].links.push(Link { arc: arc as u32, other: other as u32, cost });
        }
        arc
    }

    /// Adds an inequality, with the arc that takes up its slack.
    pub fn add_limit(&mut self, row: Row) -> usize {
        let row = self.add_row(row);
        let port = self.add_port([(row, 1.0)]);
        self.add_arc([port, NOWHERE], 0.0, f64::INFINITY, Meaning::Slack(row));
        row
    }

    /// A group's lanes, by place in its layer.
    #[inline]
    pub fn terms_of(&self, group: usize) -> &[Point] {
        let Group { layer, first, .. } = self.groups[group];
        &self.terms[first..first + self.layers[layer].ports.len()]
    }

    /// A row's right-hand side at an open site of this capacity.
    pub fn target(&self, node: &Node, row: usize, capacity: f64) -> f64 {
        match self.rows[row] {
            Row::Equal(target) | Row::AtMost(target) => target,
            Row::Capacity => capacity.min(node.most_load) / self.unit_volume,
        }
    }
}
