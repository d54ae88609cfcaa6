//! Scoring chromosomes on all threads, and keeping the best of all that were seen.

use std::sync::{Arc, OnceLock};

use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::chromosome::{Chromosome, Layout};
use super::decoder::{Decoder, Score};
use super::ladder::Ladder;
use super::routed::{Routed, RoutedDecoder, RoutedTables, Weighting};
use super::tables::Tables;
use super::weights::Shares;
use crate::formulation::Model;
use crate::front::surface::{self, Blending, Family, SurfaceArchive, SurfacePoint};
use crate::front::{Claim, Scale, thin};
use crate::method::{Control, Decoding, Found, Options, PerThread, Stop};
use crate::model::check;
use crate::random::Random;

#[derive(Clone)]
pub struct Member {
    pub chromosome: Arc<Chromosome>,
    pub score: Score,
    /// Kept only by the routed decoder, whose plan depends on more than the chromosome. With its rung.
    routed: Option<(usize, Arc<Routed>)>,
}

/// Two chromosomes that are yet to be scored.
pub struct Siblings<'m> {
    pub chromosomes: [Chromosome; 2],
    /// The weights under which their parents were chosen.
    pub shares: Shares,
    pub mother: Option<&'m Member>,
}

/// Where members come from. It counts evaluations and keeps the archive.
pub struct Breeder<'a> {
    control: &'a Control<'a>,
    options: &'a Options,
    tables: &'a Tables<'a>,
    decoders: PerThread<Decoder<'a>>,
    ladder: &'a Ladder,
    /// The routed decoder on each rung of the ladder; empty if another decoder is used.
    rungs: Vec<(&'a RoutedTables<'a>, PerThread<RoutedDecoder<'a>>)>,
    /// A plan that the checker has rejected. It is handed in with the others, so that the run fails.
    rejected: OnceLock<Claim>,
    pub archive: SurfaceArchive<Member>,
    evaluations: u64,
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
        let ladder = &Ladder::new(tables.network, tables.measure);
        let charged = if is_routed { ladder.networks(tables.network) } else { Vec::new() };
        let networks = is_routed.then_some(tables.network).into_iter().chain(&charged);
        let models: Vec<_> = networks.map(|own| Model::new(own, tables.measure.second())).collect();
        let halt = || control.is_due(1);
        let routed_tables: Vec<_> =
            models.iter().map(|model| RoutedTables::new(tables, model, &halt)).collect();
        let mut breeder = Breeder {
            control,
            options,
            tables,
            decoders: PerThread::new(),
            ladder,
            rungs: routed_tables.iter().map(|own| (own, PerThread::new())).collect(),
            rejected: OnceLock::new(),
            archive: SurfaceArchive::default(),
            evaluations: 0,
        };
        let stop = search(&mut breeder);
        let mut claims = breeder.claims();
        let dropped_plans = breeder.archive.members().len() - claims.len();
        claims.extend(breeder.rejected.take());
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
        let ranges = SurfacePoint::ranges(self.archive.points());
        let pair = |(index, seed): (usize, u64)| {
            if index > 0 && self.control.is_due(plans) {
                return Vec::new();
            }
            let Siblings { chromosomes, shares, mother } =
                make_pair(&mut Random::seed_from_u64(seed));
            let wanted = chromosomes.into_iter().take(count - 2 * index);
            wanted.map(|chromosome| self.score(chromosome, shares, ranges, mother)).collect()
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
        let pair = |random: &mut Random, shares: Shares| Siblings {
            chromosomes: [(); 2].map(|()| Chromosome::random(layout, random)),
            shares,
            mother: None,
        };
        let mut members = Vec::new();
        // The ends come first: they give the scale on which every other weight is meant.
        let measure = self.tables.measure;
        let ends = if self.rungs.is_empty() { Vec::new() } else { Shares::ends(measure) };
        for end in ends {
            members.extend(self.breed(1, random, |random| pair(random, end)));
        }
        let others = self.breed(count - members.len(), random, |random| {
            let shares = Shares::draw(measure, random);
            pair(random, shares)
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

    /// The weights are for objectives that are scaled to `ranges`.
    fn score(
        &self,
        mut chromosome: Chromosome,
        shares: Shares,
        ranges: Option<[SurfacePoint; 2]>,
        mother: Option<&Member>,
    ) -> Member {
        let rung = self.ladder.rung(shares, ranges);
        let Some((tables, decoders)) = self.rungs.get(rung) else {
            let score = self.with_decoder(|decoder| decoder.score(&mut chromosome));
            return Member { chromosome: Arc::new(chromosome), score, routed: None };
        };
        let scale = ranges.and_then(|ends| Scale::over(ends.map(SurfacePoint::without_co2)));
        let weighting = Weighting { impact_share: shares.impact, scale };
        let relative = mother.and_then(|mother| mother.routed.as_ref());
        let relative = relative.filter(|own| own.0 == rung).map(|own| &*own.1);
        let plans = self.archive.members().len();
        let halt = || plans > 0 && self.control.is_due(plans);
        let routed = decoders.with(
            || RoutedDecoder::new(tables),
            |decoder| decoder.decode(&chromosome, weighting, relative, &halt),
        );
        let point = routed.as_ref().and_then(|routed| self.point_of(routed));
        Member {
            chromosome: Arc::new(chromosome),
            score: point.map_or(Score::Stuck(1.0), Score::Plan),
            routed: routed.map(|routed| (rung, Arc::new(routed))),
        }
    }

    /// The decoder's own figures lack CO2, and its cost has a rung's charge in it.
    fn point_of(&self, routed: &Routed) -> Option<SurfacePoint> {
        let Tables { network, measure, .. } = *self.tables;
        if !measure.is_surface() {
            return Some(routed.point.into());
        }
        let Ok(account) = check(network, &routed.plan) else {
            let claim = || Claim { plan: routed.plan.clone(), point: routed.point, bound: None };
            self.rejected.get_or_init(claim);
            return None;
        };
        Some(SurfacePoint::of(&account, measure.delay))
    }

    fn claims(&self) -> Vec<Claim> {
        let claim = |(point, member): &(SurfacePoint, Member)| {
            let plan = match &member.routed {
                Some((_, routed)) => routed.plan.clone(),
                None => self.with_decoder(|decoder| decoder.plan(&member.chromosome))?,
            };
            Some(Claim { plan, point: point.without_co2(), bound: None })
        };
        self.thinned().par_iter().filter_map(|&at| claim(&self.archive.members()[at])).collect()
    }

    /// The positions of the members of the archive that the run keeps.
    fn thinned(&self) -> Vec<usize> {
        let points = self.archive.points();
        let most = self.control.most_plans;
        if self.tables.measure.is_surface() && points.len() > most {
            let kept = surface::thin(&[Family::new(Blending::None, points)], most, 0.0);
            return kept.into_iter().map(|(_, at)| at).collect();
        }
        let points: Vec<_> = points.into_iter().map(SurfacePoint::without_co2).collect();
        thin(&points, |_, _| false, most)
    }

    fn with_decoder<T>(&self, work: impl FnOnce(&mut Decoder<'a>) -> T) -> T {
        let reuses = self.options.decoding() == Decoding::Reuse;
        self.decoders.with(|| Decoder::new(self.tables, reuses), work)
    }
}
