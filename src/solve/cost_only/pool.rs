//! A population that is kept in order of cost, with its budget.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::shipping::Ledger;
use crate::front::Claim;
use crate::model::{Network, Point};
use crate::solve::priority::Score;
use crate::solve::wheel::Wheel;
use crate::solve::{Control, Found, Options, Stop};

pub trait Decode: Sync {
    type Genes: Clone + Send + Sync;
    /// One thread's working space.
    type Scratch: Default + Send;

    fn decode(&self, genes: &Self::Genes, scratch: &mut Self::Scratch, ledger: &mut Ledger<'_>);
}

pub struct Pool<'a, D: Decode> {
    decoder: &'a D,
    control: &'a Control<'a>,
    desks: Vec<Mutex<(D::Scratch, Ledger<'a>)>>,
    /// Best first.
    pub members: Vec<(D::Genes, Score)>,
    evaluations: u64,
    generation: u64,
    /// The best score so far, and the generation that found it.
    record: (Score, u64),
    /// The most generations, and the most without improvement.
    limits: [Option<u64>; 2],
}

/// Plans by cost and then delay, and dead ends after them.
fn rank(score: Score) -> (bool, f64, f64) {
    match score {
        Score::Plan(Point { cost, delay }) => (false, cost, delay),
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
        let desk = |_| Mutex::new((D::Scratch::default(), Ledger::new(network, options.delay)));
        let stall = options.tuning.stall.or((!options.has_own_budget()).then_some(paper[1]));
        Self {
            decoder,
            control,
            desks: (0..rayon::current_num_threads()).map(desk).collect(),
            members: Vec::new(),
            evaluations: 0,
            generation: 0,
            record: (Score::Stuck(f64::INFINITY), 0),
            limits: [options.generations_or(paper[0]), stall],
        }
    }

    fn at_desk<T>(&self, genes: &D::Genes, read: impl FnOnce(&mut Ledger<'a>) -> T) -> T {
        let mine = rayon::current_thread_index().unwrap_or(0) % self.desks.len();
        let (scratch, ledger) =
            &mut *self.desks[mine].lock().unwrap_or_else(PoisonError::into_inner);
        ledger.clear();
        self.decoder.decode(genes, scratch, ledger);
        read(ledger)
    }

    /// Scores as many chromosomes as the budget allows.
    fn scored(&mut self, mut batch: Vec<D::Genes>) -> Vec<(D::Genes, Score)> {
        batch.truncate(self.control.affordable(self.evaluations, batch.len()));
        self.evaluations += batch.len() as u64;
        let score = |genes| {
            let score = self.at_desk(&genes, |ledger| {
                ledger.close().map_or(Score::Stuck(ledger.stuck), Score::Plan)
            });
            (genes, score)
        };
        batch.into_par_iter().with_min_len(16).map(score).collect()
    }

    /// Parents and offspring compete, and the best `size` stay.
    pub fn admit(&mut self, offspring: Vec<D::Genes>, size: usize) {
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
        let claim = self.at_desk(&self.members[0].0, |ledger| {
            ledger.close().map(|point| Claim { plan: ledger.plan(), point, bound: None })
        });
        Found::new(claim.into_iter().collect(), stop, self.evaluations)
    }
}
