//! Lays a network's period out as a [`Program`].

use ndarray::Array3;

use super::program::{Balance, Counted, Group, Layer, Limit, Meaning, NOWHERE, Node, Program, Row};
use crate::model::{Id, Lane, LaneId, Network, PeriodId, Point, ProductId, Role, SiteId, Stream};
use crate::solve::needs::{largest_fraction, most_loads, most_units};

/// A site's ports for one product, as [`door`] numbers them.
const DOORS: usize = 6;

fn door(stream: Stream, is_leaving: bool) -> usize {
    2 * stream as usize + usize::from(is_leaving)
}

struct Builder<'a> {
    network: &'a Network,
    period: PeriodId,
    program: Program,
    is_elastic: bool,
    /// By site, product and door: whether a lane uses it, and then its port.
    is_used: Array3<bool>,
    ports: Array3<usize>,
    /// By product and role.
    most_units: Vec<[f64; 8]>,
}

/// `sites` become the nodes, in order. `lanes` are those that can be used.
pub fn build(
    network: &Network,
    period: PeriodId,
    sites: &[SiteId],
    lanes: &[LaneId],
    is_elastic: bool,
) -> Program {
    let shape = (network.sites.len(), network.products.len(), DOORS);
    let logs = network.products.iter().map(|product| product.volume.ln());
    let units = network.products.ids().map(|product| network.total_demand(period, product).0);
    let program = Program {
        unit_volume: 2f64
            .powi((logs.sum::<f64>() / network.products.len() as f64 / 2f64.ln()) as i32),
        dust: 1e-9 + 1e-13 * units.sum::<f64>(),
        ..Program::default()
    };
    let (is_used, ports) = (Array3::from_elem(shape, false), Array3::zeros(shape));
    let most_units =
        network.products.ids().map(|product| most_units(network, period, product)).collect();
    let mut builder = Builder { network, period, program, is_elastic, is_used, ports, most_units };
    for &lane in lanes {
        for end in builder.ends(&network.lanes[lane]) {
            builder.is_used[end] = true;
        }
    }
    builder.program.add_port([]);
    let most_loads = most_loads(network, period);
    sites.iter().for_each(|&site| builder.add_node(site, most_loads[network.role(site) as usize]));
    builder.add_lanes(lanes);
    builder.program
}

impl Builder<'_> {
    fn ends(&self, lane: &Lane) -> [[usize; 3]; 2] {
        let (stream, product) = (self.network.stream(lane), lane.product.index());
        [
            [lane.from.index(), product, door(stream, true)],
            [lane.to.index(), product, door(stream, false)],
        ]
    }

    fn add_node(&mut self, site: SiteId, most_load: f64) {
        let (rows, ports) = (self.program.rows.len(), self.program.ports.len());
        let (balances, bounded) = (Vec::new(), Vec::new());
        let mut node =
            Node { site, rows: rows..rows, ports: ports..ports, balances, bounded, most_load };
        self.add_limit(Row::Capacity, Limit::Capacity);
        let room = self.network.return_room(site) / self.program.unit_volume;
        let shares =
            self.network.role(site) == Role::Distribution && room > 0.0 && room.is_finite();
        let room = shares.then(|| self.add_limit(Row::AtMost(room), Limit::Returns));
        for product in self.network.products.ids() {
            if (0..DOORS).any(|door| self.is_used[[site.index(), product.index(), door]]) {
                self.add_product(&mut node, product, room);
            }
        }
        (node.rows.end, node.ports.end) = (self.program.rows.len(), self.program.ports.len());
        self.program.nodes.push(node);
    }

    /// Capacity is counted on the side that faces the customers; the balance makes that the same.
    fn add_product(&mut self, node: &mut Node, product: ProductId, room: Option<usize>) {
        let site = &self.network.sites[node.site];
        let at =
            |stream, is_leaving| [node.site.index(), product.index(), door(stream, is_leaving)];
        let [goods_in, goods_out] = [false, true].map(|is_leaving| at(Stream::Goods, is_leaving));
        let [returns_in, returns_out] =
            [false, true].map(|is_leaving| at(Stream::Returns, is_leaving));
        let [scrap_in, scrap_out] = [false, true].map(|is_leaving| at(Stream::Scrap, is_leaving));

        let volume = self.network.products[product].volume / self.program.unit_volume;
        let mut counted = vec![(node.rows.start, volume)];
        let most = site.for_product[product].max_units;
        if most.is_finite() {
            let most = if self.network.settings.whole_units { most.floor() } else { most };
            counted.push((self.add_limit(Row::AtMost(most), Limit::Units(product)), 1.0));
        }
        let most_units = self.most_units[product.index()][site.role as usize].min(most);
        let handling = |program: &mut Program, more: &[(usize, f64)]| {
            let port = program.add_port(counted.iter().chain(more).copied());
            program.ports[port].counted = Some(Counted { volume, most_units });
            port
        };
        let makes_all = site.role == Role::Plant && !site.is_supplied;
        match site.role {
            Role::Disposal => self.ports[scrap_in] = handling(&mut self.program, &[]),
            Role::Collection => {
                let rate = self.network.scrap_rate(self.period, node.site, product);
                let [kept, scrap] =
                    [goods_out, scrap_out].map(|door| self.add_balance(node, door, -1.0));
                self.ports[returns_in] =
                    handling(&mut self.program, &[(kept, 1.0 - rate), (scrap, rate)]);
                if let Some(cost) = site.scrap_cost {
                    self.program.add_arc(
                        [self.ports[scrap_out], NOWHERE],
                        cost,
                        f64::INFINITY,
                        Meaning::Dumping,
                    );
                }
                if self.network.settings.whole_units {
                    let ends = [self.ports[scrap_out], self.program.add_port([(kept, 1.0)])];
                    node.bounded.push(self.program.add_arc(
                        ends,
                        0.0,
                        largest_fraction(rate),
                        Meaning::Rounding,
                    ));
                }
            }
            _ if site.role == Role::Supplier || (makes_all && !self.is_used[goods_in]) => {
                self.ports[goods_out] = handling(&mut self.program, &[]);
            }
            _ => {
                let goods = self.add_balance(node, goods_in, 1.0);
                self.ports[goods_out] = handling(&mut self.program, &[(goods, -1.0)]);
                if makes_all {
                    self.program.add_arc(
                        [self.ports[goods_in], NOWHERE],
                        0.0,
                        f64::INFINITY,
                        Meaning::Making,
                    );
                }
                if self.is_used[returns_in] || self.is_used[returns_out] {
                    let mut more = vec![(self.add_balance(node, returns_out, -1.0), 1.0)];
                    more.extend(room.map(|room| (room, volume)));
                    self.ports[returns_in] = handling(&mut self.program, &more);
                }
            }
        }
    }

    fn add_limit(&mut self, row: Row, limit: Limit) -> usize {
        let row = self.program.add_limit(row);
        if self.is_elastic {
            let port = self.program.add_port([(row, -1.0)]);
            self.program.add_arc([port, NOWHERE], 1.0, f64::INFINITY, Meaning::Excess(limit));
        }
        row
    }

    fn add_balance(&mut self, node: &mut Node, door: [usize; 3], sign: f64) -> usize {
        let row = self.program.add_row(Row::Equal(0.0));
        self.ports[door] = self.program.add_port([(row, sign)]);
        node.balances.push(Balance { row, port: self.ports[door], sign });
        row
    }

    fn add_lanes(&mut self, lanes: &[LaneId]) {
        let network = self.network;
        // By layer: each lane with its customer and its port.
        let mut layers = vec![Vec::new(); 2 * network.products.len()];
        for &id in lanes {
            let lane = &network.lanes[id];
            let [from, to] = self.ends(lane).map(|end| self.ports[end]);
            match (network.role(lane.from), network.role(lane.to)) {
                (_, Role::Customer) => layers[2 * lane.product.index()].push((lane.to, from, id)),
                (Role::Customer, _) => {
                    layers[2 * lane.product.index() + 1].push((lane.from, to, id))
                }
                _ => {
                    _ = self.program.add_arc(
                        [from, to],
                        network.full_unit_cost(lane),
                        f64::INFINITY,
                        Meaning::Lane(id),
                    )
                }
            }
        }
        for (index, lanes) in layers.iter().enumerate() {
            self.add_layer(ProductId::new(index / 2), index % 2 == 0, lanes);
        }
    }

    fn add_layer(&mut self, product: ProductId, delivers: bool, lanes: &[(SiteId, usize, LaneId)]) {
        let (network, program) = (self.network, &mut self.program);
        let (layer, first_group) = (program.layers.len(), program.groups.len());
        let mut ports = Vec::new();
        for &(_, port, _) in lanes {
            program.ports[port].seat.get_or_insert_with(|| {
                ports.push(port);
                (layer, ports.len() - 1)
            });
        }
        // A customer with no lane at all still needs a place, where it is seen to be stranded.
        if ports.is_empty() {
            ports.push(NOWHERE);
        }
        let mut firsts = vec![None; network.sites.len()];
        for customer in network.with_role(Role::Customer) {
            let demand = network.demand(self.period, customer, product);
            let quantity = if delivers { demand.quantity } else { demand.returns };
            if quantity > 0.0 {
                let first = program.terms.len();
                firsts[customer.index()] = Some(first);
                program.groups.push(Group { layer, quantity, first });
                program
                    .terms
                    .resize(first + ports.len(), Point { cost: f64::INFINITY, delay: 0.0 });
            }
        }
        program.lanes.resize(program.terms.len(), None);
        for &(customer, port, id) in lanes {
            if let Some((first, (_, place))) =
                firsts[customer.index()].zip(program.ports[port].seat)
            {
                let lane = &network.lanes[id];
                let (cost, delay) =
                    (network.full_unit_cost(lane), network.unit_delay(self.period, lane));
                program.terms[first + place] = Point { cost, delay };
                program.lanes[first + place] = Some(id);
            }
        }
        let square = program.layers.last().map_or(0, |last| last.square + last.ports.len().pow(2));
        let volume = network.products[product].volume / program.unit_volume;
        program.layers.push(Layer {
            ports,
            groups: first_group..program.groups.len(),
            volume,
            square,
        });
    }
}
