//! A population that is kept in order of cost, with its budget.

use rayon::prelude::*;

use super::shipping::Ledger;
use crate::front::Claim;
use crate::genetic::spga::Score;
use crate::genetic::wheel::Wheel;
use crate::method::{Control, Found, Options, PerThread, Stop};
use crate::model::{Measure, Network};

pub trait Decode: Sync {
    type Genes: Clone + Send + Sync;
    /// One thread's working space.
    type Scratch: Default + Send;

    fn decode(&self, genes: &Self::Genes, scratch: &mut Self::Scratch, ledger: &mut Ledger<'_>);

    /// Writes into the genes what their decoding had to repair, and tells whether that was anything.
    fn write_back(&self, _: &mut Self::Genes, _: &Self::Scratch) -> bool {
        false
    }
}

pub struct Pool<'a, D: Decode> {
    decoder: &'a D,
    control: &'a Control<'a>,
    network: &'a Network,
    measure: Measure,
    ledgers: PerThread<(D::Scratch, Ledger<'a>)>,
    /// Best first.
    pub members: Vec<(D::Genes, Score)>,
    evaluations: u64,
    generation: u64,
    /// The best score so far, and the generation that found it.
    record: (Score, u64),
    /// The most generations, and the most without improvement.
    limits: [Option<u64>; 2],
}

/// Plans by cost and then impact, and dead ends after them.
fn rank(score: Score) -> (bool, f64, f64) {
    match score {
        Score::Plan(point) => (false, point.cost, point.delay),
        Score::Stuck(units) => (true, units, 0.0),
    }
}

impl<'a, D: Decode> Pool<'a, D> {
    /// `paper` has the paper's limits on generations and on those without improvement.
    pub fn new(
        decoder: &'a D,
        network: &'a Network,
        options: &Options,
        control: &'a Control<'a>,
        paper: [u64; 2],
    ) -> Self {
        let stall = options.tuning.stall.or((!options.has_own_budget()).then_some(paper[1]));
        Self {
            decoder,
            control,
            network,
            measure: options.measure(),
            ledgers: PerThread::new(),
            members: Vec::new(),
            evaluations: 0,
            generation: 0,
            record: (Score::Stuck(f64::INFINITY), 0),
            limits: [options.generations_or(paper[0]), stall],
        }
    }

    fn decoded<T>(
        &self,
        genes: &D::Genes,
        read: impl FnOnce(&D::Scratch, &mut Ledger<'a>) -> T,
    ) -> T {
        let make = || (D::Scratch::default(), Ledger::new(self.network, self.measure));
        self.ledgers.with(make, |(scratch, ledger)| {
            ledger.clear();
            self.decoder.decode(genes, scratch, ledger);
            read(scratch, ledger)
        })
    }

    /// The repaired genes, with their own score: a repair may change what other genes mean.
    fn repaired(&self, genes: D::Genes) -> (D::Genes, Score) {
        let score = |ledger: &mut Ledger<'_>| {
            ledger.close().map_or(Score::Stuck(ledger.stuck), |point| Score::Plan(point.into()))
        };
        let mut repaired = genes.clone();
        let unchanged = self.decoded(&genes, |scratch, ledger| {
            (!self.decoder.write_back(&mut repaired, scratch)).then(|| score(ledger))
        });
        let score = unchanged.unwrap_or_else(|| self.decoded(&repaired, |_, ledger| score(ledger)));
        (repaired, score)
    }

    /// Scores as many chromosomes as the budget allows.
    fn scored(&mut self, mut batch: Vec<D::Genes>) -> Vec<(D::Genes, Score)> {
        batch.truncate(self.control.affordable(self.evaluations, batch.len()));
        self.evaluations += batch.len() as u64;
        batch.into_par_iter().with_min_len(16).map(|genes| self.repaired(genes)).collect()
    }

    /// Parents and offspring compete, and the best `size` stay.
    pub fn select_with(&mut self, offspring: Vec<D::Genes>, size: usize) {
        let scored = self.scored(offspring);
        self.members.extend(scored);
        self.members
            .sort_by(|a, b| rank(a.1).partial_cmp(&rank(b.1)).unwrap_or(std::cmp::Ordering::Equal));
        self.members.truncate(size);
    }

    /// The best of some variants takes the best member's place if it is better.
    pub fn challenge(&mut self, variants: Vec<D::Genes>) {
        for variant in self.scored(variants) {
            if rank(variant.1) < rank(self.members[0].1) {
                self.members[0] = variant;
            }
        }
    }

    pub fn wheel(&self) -> Wheel {
        let has_plan = self.members[0].1.point().is_some();
        Wheel::new(self.members.iter().map(|member| {
            Some(rank(member.1)).filter(|rank| rank.0 != has_plan).map(|rank| rank.1)
        }))
    }

    pub fn is_stopped(&self) -> bool {
        self.control.stop(self.evaluations, 1).is_some()
    }

    /// Begins a generation, or gives the reason not to.
    pub fn next_generation(&mut self) -> Option<Stop> {
        let best = self.members[0].1;
        if rank(best) < rank(self.record.0) {
            self.record = (best, self.generation);
        }
        let [most, stall] = self.limits;
        let done = most.map_or(0.0, |most| self.generation as f64 / most.max(1) as f64);
        self.control.report(done, self.evaluations, best.point().as_slice());
        let is_stalled = stall.is_some_and(|stall| self.generation - self.record.1 >= stall);
        let is_done = most.is_some_and(|most| self.generation >= most);
        self.generation += 1;
        self.control
            .stop(self.evaluations, 1)
            .or(is_done.then_some(Stop::Generations))
            .or(is_stalled.then_some(Stop::Stalled))
    }

    pub fn finish(self, stop: Stop) -> Found {
        let claim = self.decoded(&self.members[0].0, |_, ledger| {
            ledger.close().map(|point| Claim { plan: ledger.plan(), point, bound: None })
        });
        Found::new(claim.into_iter().collect(), stop, self.evaluations)
    }
}
