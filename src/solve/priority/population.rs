//! Scoring chromosomes on all threads, and keeping the best of all that were seen.

use std::sync::{Arc, Mutex, PoisonError};

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::chromosome::{Chromosome, Layout};
use super::decoder::{Decoder, Score};
use super::tables::Tables;
use crate::front::{Archive, Claim};
use crate::model::DelayMeasure;
use crate::solve::{Control, Found, Random, Stop};

#[derive(Clone)]
pub struct Member {
    pub chromosome: Arc<Chromosome>,
    pub score: Score,
}

/// Where members come from. It counts evaluations and keeps the archive.
pub struct Nursery<'a> {
    pub layout: &'a Layout,
    control: &'a Control<'a>,
    tables: &'a Tables<'a>,
    measure: DelayMeasure,
    /// Each thread makes its own, which keeps their small buffers apart in memory.
    decoders: Vec<Mutex<Option<Decoder<'a>>>>,
    pub archive: Archive<Member>,
    pub evaluations: u64,
}

impl<'a> Nursery<'a> {
    pub fn new(tables: &'a Tables<'a>, measure: DelayMeasure, control: &'a Control<'a>) -> Self {
        let decoders = (0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect();
        Self {
            layout: &tables.layout,
            control,
            tables,
            measure,
            decoders,
            archive: Archive::default(),
            evaluations: 0,
        }
    }

    /// Up to `count` members, made two at a time. Each pair has a random stream of its own, so
    /// the threads have no say in the result.
    pub fn breed(
        &mut self,
        count: usize,
        random: &mut Random,
        make_pair: impl Fn(&mut Random) -> [Chromosome; 2] + Sync,
    ) -> Vec<Member> {
        let count = self.control.affordable(self.evaluations, count);
        let seeds: Vec<u64> = (0..count.div_ceil(2)).map(|_| random.random()).collect();
        let plans = self.archive.members().len();
        let pair = |(index, seed): (usize, u64)| {
            let is_late = index > 0 && self.control.stop(0, plans).is_some();
            let pair = (!is_late).then(|| make_pair(&mut Random::seed_from_u64(seed)));
            pair.into_iter().flatten().take(count - 2 * index).map(|mut chromosome| {
                let score = self.with_decoder(|decoder| decoder.score(&mut chromosome));
                Member { chromosome: Arc::new(chromosome), score }
            })
        };
        let members: Vec<Member> =
            seeds.into_par_iter().enumerate().with_max_len(1).flat_map_iter(pair).collect();
        self.evaluations += members.len() as u64;
        for member in &members {
            if let Score::Plan(point) = member.score {
                self.archive.offer(point, || member.clone());
            }
        }
        members
    }

    pub fn random_members(&mut self, count: usize, random: &mut Random) -> Vec<Member> {
        let layout = self.layout;
        self.breed(count, random, |random| [(); 2].map(|()| Chromosome::random(layout, random)))
    }

    /// Reports progress, and gives the reason to stop after this many generations, if any.
    pub fn stop(&self, generation: u64, generations: Option<u64>) -> Option<Stop> {
        let done = generations.map_or(0.0, |most| generation as f64 / most.max(1) as f64);
        self.control.report(done, self.evaluations, &self.archive.points());
        let stop = self.control.stop(self.evaluations, self.archive.members().len());
        stop.or(generations.is_some_and(|most| generation >= most).then_some(Stop::Generations))
    }

    pub fn finish(self, stop: Stop) -> Found {
        let claim = |(point, member): &(_, Member)| {
            let plan = self.with_decoder(|decoder| decoder.plan(&member.chromosome))?;
            Some(Claim { plan, point: *point, bound: None })
        };
        let claims = self.archive.members().par_iter().filter_map(claim).collect();
        Found::new(claims, stop, self.evaluations)
    }

    fn with_decoder<T>(&self, work: impl FnOnce(&mut Decoder<'a>) -> T) -> T {
        let mine = rayon::current_thread_index().unwrap_or(0) % self.decoders.len();
        let mut decoder = self.decoders[mine].lock().unwrap_or_else(PoisonError::into_inner);
        work(decoder.get_or_insert_with(|| Decoder::new(self.tables, self.measure)))
    }
}
