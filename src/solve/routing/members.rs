//! Which port each group is keyed to, and what it would cost to move the readiest one.
//!
//! The ratio test asks, for two ports, how soon any customer of one would rather use the other.
//! Keeping a floor on that for each pair makes a pivot's cost independent of the customers.

use super::prices::lesser;
use super::program::{Pricing, Program};

const END: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// The lane's value at the key port; infinite if no open port will take the group.
    pub value: f64,
    /// The key's place in the layer.
    pub place: u32,
    /// How many more of its lanes are basic.
    pub splits: u32,
    next: u32,
    previous: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Members {
    pub groups: Vec<Member>,
    /// By port: the first of a linked list of its groups.
    first: Vec<u32>,
    /// By layer: the places of its open ports.
    pub open: Vec<Vec<usize>>,
    /// By layer, key place and other place: at most the least extra value of any group's move.
    /// It is only lowered as groups come, and made exact again when it is found to matter.
    pub floors: Vec<f64>,
}

impl Members {
    /// Every group is stranded at its layer's first place.
    pub fn new(program: &Program) -> Self {
        let stranded =
            Member { value: f64::INFINITY, place: 0, splits: 0, next: END, previous: END };
        let squares = program.layers.iter().map(|layer| layer.ports.len().pow(2)).sum();
        let mut members = Self {
            groups: vec![stranded; program.groups.len()],
            first: vec![END; program.ports.len()],
            open: vec![Vec::new(); program.layers.len()],
            floors: vec![f64::INFINITY; squares],
        };
        (0..program.groups.len())
            .for_each(|group| members.link(group, members.key(program, group)));
        members
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.groups.clone_from(&other.groups);
        self.first.clone_from(&other.first);
        self.open.clone_from(&other.open);
        self.floors.clone_from(&other.floors);
    }

    #[inline]
    pub fn key(&self, program: &Program, group: usize) -> usize {
        program.layers[program.groups[group].layer].ports[self.groups[group].place as usize]
    }

    pub fn has_any(&self, port: usize) -> bool {
        self.first[port] != END
    }

    pub fn of(&self, port: usize) -> impl Iterator<Item = usize> {
        let valid = |group: u32| (group != END).then_some(group as usize);
        std::iter::successors(valid(self.first[port]), move |&group| valid(self.groups[group].next))
    }

    /// Keys a group to a place, and lowers that place's floors for it.
    pub fn assign(&mut self, program: &Program, pricing: Pricing, group: usize, place: usize) {
        let (layer, terms) = (program.groups[group].layer, program.terms_of(group));
        if self.groups[group].place as usize != place {
            self.unlink(group, self.key(program, group));
            self.groups[group].place = place as u32;
            self.link(group, self.key(program, group));
        }
        let value = pricing.of(terms[place]);
        self.groups[group].value = value;
        let floors =
            &mut self.floors[program.layers[layer].square + place * terms.len()..][..terms.len()];
        for &other in &self.open[layer] {
            floors[other] = lesser(floors[other], pricing.of(terms[other]) - value);
        }
    }

    fn link(&mut self, group: usize, port: usize) {
        let next = std::mem::replace(&mut self.first[port], group as u32);
        (self.groups[group].next, self.groups[group].previous) = (next, END);
        if next != END {
            self.groups[next as usize].previous = group as u32;
        }
    }

    fn unlink(&mut self, group: usize, port: usize) {
        let Member { next, previous, .. } = self.groups[group];
        match previous {
            END => self.first[port] = next,
            _ => self.groups[previous as usize].next = next,
        }
        if next != END {
            self.groups[next as usize].previous = previous;
        }
    }
}
