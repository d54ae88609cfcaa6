//! Scoring chromosomes on all threads, and keeping the best of all that were seen.

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::chromosome::{Chromosome, Layout};
use super::decoder::{Decoder, Score};
use super::routed::{Routed, RoutedDecoder, RoutedTables, Weighting};
use super::tables::Tables;
use crate::formulation::Model;
use crate::front::{Archive, Claim, Scale, thin};
use crate::method::{Control, Decoding, Found, Options, PerThread, Stop};
use crate::random::Random;

#[derive(Clone)]
pub struct Member {
    pub chromosome: Arc<Chromosome>,
    pub score: Score,
    /// Kept only by the routed decoder, whose plan depends on more than the chromosome.
    routed: Option<Arc<Routed>>,
}

/// Two chromosomes that are yet to be scored.
pub struct Siblings<'m> {
    pub chromosomes: [Chromosome; 2],
    /// The weight on impact, from 0 to 1, under which their parents were chosen.
    pub impact_share: f64,
    pub mother: Option<&'m Member>,
}

/// Where members come from. It counts evaluations and keeps the archive.
pub struct Breeder<'a> {
    control: &'a Control<'a>,
    options: &'a Options,
    tables: &'a Tables<'a>,
    routed_tables: Option<&'a RoutedTables<'a>>,
    decoders: PerThread<Decoder<'a>>,
    routed_decoders: PerThread<RoutedDecoder<'a>>,
    pub archive: Archive<Member>,
    evaluations: u64,
}

/// A fresh weight on impact, by (3.1) of the paper.
pub fn draw_impact_share(random: &mut Random) -> f64 {
    let for_cost: f64 = random.random();
    let for_delay: f64 = random.random();
    for_delay / (for_cost + for_delay).max(f64::MIN_POSITIVE)
}

impl<'a> Breeder<'a> {
    /// Lends a breeder with the decoder that the options name to a search, which ends by saying why.
    pub fn run(
        tables: &Tables<'_>,
        options: &Options,
        control: &Control<'_>,
        search: impl FnOnce(&mut Breeder<'_>) -> Stop,
    ) -> Found {
        let is_routed = options.decoding() == Decoding::Routed;
        let model = is_routed.then(|| Model::new(tables.network, tables.measure));
        let halt = || control.is_due(1);
        let routed_tables = model.as_ref().map(|model| RoutedTables::new(tables, model, &halt));
        let mut breeder = Breeder {
            control,
            options,
            tables,
            routed_tables: routed_tables.as_ref(),
            decoders: PerThread::new(),
            routed_decoders: PerThread::new(),
            archive: Archive::default(),
            evaluations: 0,
        };
        let stop = search(&mut breeder);
        let claims = breeder.claims();
        let dropped_plans = breeder.archive.members().len() - claims.len();
        Found { dropped_plans, ..Found::new(claims, stop, breeder.evaluations) }
    }

    /// Up to `count` members, made two at a time. Each pair has a random stream of its own, so
    /// the threads have no say in the result.
    pub fn breed<'m>(
        &mut self,
        count: usize,
        random: &mut Random,
        make_pair: impl Fn(&mut Random) -> Siblings<'m> + Sync,
    ) -> Vec<Member> {
        let count = self.control.affordable(self.evaluations, count);
        let seeds: Vec<u64> = (0..count.div_ceil(2)).map(|_| random.random()).collect();
        let plans = self.archive.members().len();
        let scale = Scale::over(self.archive.points());
        let pair = |(index, seed): (usize, u64)| {
            if index > 0 && self.control.is_due(plans) {
                return Vec::new();
            }
            let Siblings { chromosomes, impact_share, mother } =
                make_pair(&mut Random::seed_from_u64(seed));
            let weighting = Weighting { impact_share, scale };
            let wanted = chromosomes.into_iter().take(count - 2 * index);
            wanted.map(|chromosome| self.score(chromosome, weighting, mother)).collect()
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
        let layout: &Layout = &self.tables.layout;
        let pair = |random: &mut Random, impact_share: f64| Siblings {
            chromosomes: [(); 2].map(|()| Chromosome::random(layout, random)),
            impact_share,
            mother: None,
        };
        let mut members = Vec::new();
        // The two ends come first: they give the scale on which every other weight is meant.
        let ends: &[f64] = if self.routed_tables.is_some() { &[1.0, 0.0] } else { &[] };
        for &end in ends {
            members.extend(self.breed(1, random, |random| pair(random, end)));
        }
        let others = self.breed(count - members.len(), random, |random| {
            let impact_share = draw_impact_share(random);
            pair(random, impact_share)
        });
        members.extend(others);
        members
    }

    /// Reports progress, and gives the reason to stop after this many generations, if any.
    pub fn stop(&self, generation: u64, generations: Option<u64>) -> Option<Stop> {
        let done = generations.map_or(0.0, |most| generation as f64 / most.max(1) as f64);
        self.control.report(done, self.evaluations, &self.archive.points());
        let stop = self.control.stop(self.evaluations, self.archive.members().len());
        stop.or(generations.is_some_and(|most| generation >= most).then_some(Stop::Generations))
    }

    fn score(
        &self,
        mut chromosome: Chromosome,
        weighting: Weighting,
        mother: Option<&Member>,
    ) -> Member {
        let Some(tables) = self.routed_tables else {
            let score = self.with_decoder(|decoder| decoder.score(&mut chromosome));
            return Member { chromosome: Arc::new(chromosome), score, routed: None };
        };
        let relative = mother.and_then(|mother| mother.routed.as_deref());
        let plans = self.archive.members().len();
        let halt = || plans > 0 && self.control.is_due(plans);
        let routed = self.routed_decoders.with(
            || RoutedDecoder::new(tables),
            |decoder| decoder.decode(&chromosome, weighting, relative, &halt),
        );
        let score = routed.as_ref().map_or(Score::Stuck(1.0), |routed| Score::Plan(routed.point));
        Member { chromosome: Arc::new(chromosome), score, routed: routed.map(Arc::new) }
    }

    fn claims(&self) -> Vec<Claim> {
        let claim = |(point, member): &(_, Member)| {
            let plan = match &member.routed {
                Some(routed) => routed.plan.clone(),
                None => self.with_decoder(|decoder| decoder.plan(&member.chromosome))?,
            };
            Some(Claim { plan, point: *point, bound: None })
        };
        let kept = thin(&self.archive.points(), |_, _| false, self.control.most_plans);
        kept.par_iter().filter_map(|&at| claim(&self.archive.members()[at])).collect()
    }

    fn with_decoder<T>(&self, work: impl FnOnce(&mut Decoder<'a>) -> T) -> T {
        let reuses = self.options.decoding() == Decoding::Reuse;
        self.decoders.with(|| Decoder::new(self.tables, reuses), work)
    }
}
