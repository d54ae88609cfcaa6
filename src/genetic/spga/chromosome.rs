//! The two encodings, and the crossover and mutation that they share.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use super::stages::{Stage, stages};
use crate::model::{Id, Lane, Network, PeriodId, SiteId};

/// What a source's gene stands for. A depot has a gene for each product in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// SPGA: one gene for a source, which picks among all products.
    Straight,
    /// IPGA: one gene for each source and product.
    Initial,
}

/// Where each gene lies. In each period and stage the sources come first, then the depots.
pub struct Layout {
    pub encoding: Encoding,
    pub stages: Vec<Stage>,
    products: usize,
    periods: usize,
    /// Each stage's first gene within a period, and then the period's length.
    starts: Vec<usize>,
}

/// For each period and stage, that stage's genes from the highest priority to the lowest.
///
/// The paper stores each gene's priority. This is the inverse permutation: swapping two random
/// entries is the same mutation in both, and decoding needs no sort.
#[derive(Clone, Debug, PartialEq)]
pub struct Chromosome(Vec<u32>);

impl Layout {
    pub fn new(network: &Network, encoding: Encoding) -> Self {
        let products = network.products.len();
        let periods = network.periods.len();
        let mut layout =
            Self { encoding, stages: stages(network), products, periods, starts: vec![0] };
        for stage in &layout.stages {
            let genes = layout.source_genes(stage) + products * stage.depots.len();
            layout.starts.push(layout.genes_per_period() + genes);
        }
        layout
    }

    pub fn genes_per_period(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    pub fn source_genes(&self, stage: &Stage) -> usize {
        match self.encoding {
            Encoding::Straight => stage.sources.len(),
            Encoding::Initial => stage.sources.len() * self.products,
        }
    }

    /// The genes of a stage, numbered within a period.
    pub fn genes(&self, stage: usize) -> Range<usize> {
        self.starts[stage]..self.starts[stage + 1]
    }

    /// The genes of a lane's source and of its depot.
    pub fn genes_of(&self, stage: usize, lane: &Lane) -> [usize; 2] {
        let first = self.starts[stage];
        let data = &self.stages[stage];
        let product = lane.product.index();
        let source = data.sources.partition_point(|&site| site < lane.from);
        let depot = data.depots.partition_point(|&site| site < lane.to);
        let source = match self.encoding {
            Encoding::Straight => source,
            Encoding::Initial => product * data.sources.len() + source,
        };
        [first + source, first + self.source_genes(data) + product * data.depots.len() + depot]
    }

    /// The site that a gene of a stage stands for, and whether it is a source there.
    pub fn site_of(&self, stage: usize, gene: u32) -> (SiteId, bool) {
        let data = &self.stages[stage];
        let place = gene as usize - self.starts[stage];
        match place.checked_sub(self.source_genes(data)) {
            None => (data.sources[place % data.sources.len()], true),
            Some(place) => (data.depots[place % data.depots.len()], false),
        }
    }

    fn segment(&self, period: usize, stage: usize) -> Range<usize> {
        let offset = period * self.genes_per_period();
        let genes = self.genes(stage);
        offset + genes.start..offset + genes.end
    }

    fn segments(&self) -> impl Iterator<Item = Range<usize>> {
        let stages = 0..self.stages.len();
        (0..self.periods).flat_map(move |t| stages.clone().map(move |stage| self.segment(t, stage)))
    }
}

impl Chromosome {
    pub fn random(layout: &Layout, random: &mut impl Rng) -> Self {
        let period = 0..layout.genes_per_period() as u32;
        let mut genes: Vec<u32> = (0..layout.periods).flat_map(|_| period.clone()).collect();
        layout.segments().for_each(|segment| genes[segment].shuffle(random));
        Self(genes)
    }

    pub fn order(&self, layout: &Layout, period: PeriodId, stage: usize) -> &[u32] {
        &self.0[layout.segment(period.index(), stage)]
    }

    /// Two complementary children: each takes each whole stage from one parent or the other.
    pub fn cross(&self, other: &Self, layout: &Layout, random: &mut impl Rng) -> [Self; 2] {
        let mut first = self.clone();
        let mut second = other.clone();
        for stage in (0..layout.stages.len()).filter(|_| random.random()) {
            for segment in (0..layout.periods).map(|period| layout.segment(period, stage)) {
                first.0[segment.clone()].swap_with_slice(&mut second.0[segment]);
            }
        }
        [first, second]
    }

    /// Swaps two genes in each stage and period that a fair coin picks.
    pub fn mutate(&mut self, layout: &Layout, random: &mut impl Rng) {
        for segment in layout.segments() {
            if random.random() {
                let genes = &mut self.0[segment];
                let count = genes.len() as u32;
                let first = random.random_range(0..count);
                let second = (first + random.random_range(1..count)) % count;
                genes.swap(first as usize, second as usize);
            }
        }
    }

    /// Gives the genes that are `starved` the highest priorities of their stage.
    pub fn promote(
        &mut self,
        layout: &Layout,
        period: PeriodId,
        stage: usize,
        starved: impl Fn(u32) -> bool,
    ) {
        let genes = &mut self.0[layout.segment(period.index(), stage)];
        let mut promoted = 0;
        for rank in 0..genes.len() {
            if starved(genes[rank]) {
                genes[promoted..=rank].rotate_right(1);
                promoted += 1;
            }
        }
    }

    #[cfg(test)]
    pub fn from_order(genes: Vec<u32>) -> Self {
        Self(genes)
    }
}
