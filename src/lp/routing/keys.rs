//! Which server each group is keyed to, and what it would cost to move the readiest one.
//!
//! A group's *key* is the lane that takes whatever its other lanes leave. The ratio test asks, for
//! two servers, how soon any group of one would rather use the other. Keeping a floor on that for
//! each pair makes a pivot's cost independent of the customers.

use super::prices::lesser;
use super::pricing::{Perturbation, Pricing};
use crate::formulation::{Block, NOWHERE};
use crate::meter::{Meter, Work};
use crate::model::Point;

const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// The key lane's value; infinite if no open server will take the group.
    pub value: f64,
    pub server: u32,
    /// Its neighbours in its server's list of groups.
    next: u32,
    previous: u32,
}

#[derive(Clone, Debug)]
pub struct Keys {
    /// By group.
    pub keys: Vec<Key>,
    pub layers: Vec<LayerKeys>,
}

#[derive(Clone, Debug)]
pub struct LayerKeys {
    pub open_servers: Vec<usize>,
    /// By server: the first of a linked list of its groups.
    first_groups: Vec<u32>,
    /// By server and other server: at most the least extra value of any group's move. It is only
    /// lowered as groups come, and made exact again when it is found to matter. A server with no
    /// groups has no floors, which keeps them within the size of the lanes.
    pub floors: Vec<Vec<f64>>,
}

/// The values of one group's lanes.
#[derive(Clone, Copy)]
pub struct LaneValues<'a> {
    group: usize,
    terms: &'a [Point],
    pricing: Pricing,
    perturbation: Perturbation,
}

impl<'a> LaneValues<'a> {
    #[inline]
    pub fn new(
        block: &'a Block,
        group: usize,
        pricing: Pricing,
        perturbation: Perturbation,
    ) -> Self {
        let pricing = pricing.for_layer(block.layer_of(group));
        Self { group, terms: block.terms_of(group), pricing, perturbation }
    }

    #[inline]
    pub fn at(&self, server: usize) -> f64 {
        self.perturbation.lane(self.group, server, self.pricing.of(self.terms[server]))
    }
}

impl Keys {
    /// With every site closed, and so every group stranded.
    pub fn new(block: &Block) -> Self {
        let layers = block.layers.iter().map(|layer| LayerKeys {
            open_servers: Vec::new(),
            first_groups: vec![END; layer.servers.len()],
            floors: vec![Vec::new(); layer.servers.len()],
        });
        let mut keys = Self { keys: Vec::new(), layers: layers.collect() };
        keys.reset(block);
        keys
    }

    pub fn reset(&mut self, block: &Block) {
        let stranded = Key { value: f64::INFINITY, server: 0, next: END, previous: END };
        self.keys.clear();
        self.keys.resize(block.groups.len(), stranded);
        for (index, layer) in block.layers.iter().enumerate() {
            let own = &mut self.layers[index];
            own.open_servers.clear();
            own.open_servers.extend(
                (0..layer.servers.len()).filter(|&server| layer.servers[server] == NOWHERE),
            );
            own.first_groups.fill(END);
            own.floors.iter_mut().for_each(|floors| *floors = Vec::new());
            layer.groups.clone().for_each(|group| self.link(index, group));
        }
    }

    pub fn copy_from(&mut self, other: &Self, meter: &mut Meter) {
        self.keys.clone_from(&other.keys);
        meter.charge(Work::Scan, self.keys.len());

        for (own, other) in self.layers.iter_mut().zip(&other.layers) {
            own.open_servers.clone_from(&other.open_servers);
            own.first_groups.clone_from(&other.first_groups);
            own.floors.clone_from(&other.floors);
            meter.charge(Work::KeyCopy, own.floors.len() * (8 + own.open_servers.len()));
        }
    }

    #[inline]
    pub fn server(&self, group: usize) -> usize {
        self.keys[group].server as usize
    }

    #[inline]
    pub fn port(&self, block: &Block, group: usize) -> usize {
        block.layer_of(group).servers[self.server(group)]
    }

    pub fn groups_of(&self, layer: usize, server: usize) -> impl Iterator<Item = usize> {
        let valid = |group: u32| (group != END).then_some(group as usize);
        let first = self.layers[layer].first_groups[server];
        std::iter::successors(valid(first), move |&group| valid(self.keys[group].next))
    }

    /// Keys a group to a server, and lowers that server's floors for it.
    pub fn assign(&mut self, layer: usize, values: LaneValues<'_>, server: usize) {
        let group = values.group;
        if self.server(group) != server {
            self.unlink(layer, group);
            self.keys[group].server = server as u32;
            self.link(layer, group);
        }
        let value = values.at(server);
        self.keys[group].value = value;
        let LayerKeys { open_servers, floors, .. } = &mut self.layers[layer];
        let floors = floors[server].as_mut_slice();
        for &other in open_servers.iter() {
            floors[other] = lesser(floors[other], values.at(other) - value);
        }
    }

    fn link(&mut self, layer: usize, group: usize) {
        let server = self.server(group);
        let LayerKeys { first_groups, floors, .. } = &mut self.layers[layer];
        let next = std::mem::replace(&mut first_groups[server], group as u32);
        self.keys[group].next = next;
        self.keys[group].previous = END;
        match next {
            END => floors[server].resize(first_groups.len(), f64::INFINITY),
            _ => self.keys[next as usize].previous = group as u32,
        }
    }

    fn unlink(&mut self, layer: usize, group: usize) {
        let Key { server, next, previous, .. } = self.keys[group];
        let LayerKeys { first_groups, floors, .. } = &mut self.layers[layer];
        match previous {
            END => first_groups[server as usize] = next,
            _ => self.keys[previous as usize].next = next,
        }
        match next {
            END if previous == END => floors[server as usize].clear(),
            END => {}
            _ => self.keys[next as usize].previous = previous,
        }
    }
}
