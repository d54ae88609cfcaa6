//! loopfront and an ε-constraint sweep in HiGHS, side by side on the same cores: gap against time.
//!
//! Usage: `cargo bench --features internals,highs --bench peer -- [FOLDER [NAME-START...]]
//! [--seconds=60] [--seeds=3] [--plot=peer.svg]`, where `--seconds` is HiGHS's time for each limit.

mod support;

use std::cell::RefCell;
use std::time::Instant;

use loopfront::Wish;
use loopfront::internals::{self, Formulation, Highs, Milp, Network};
use loopfront::{Instance, Options};
use plotters::prelude::*;
use rayon::prelude::*;
use support::{Outcome, mean, median};

/// Without a `reference.csv`, the limits lie these shares of the way from the least delay to the most.
const LEVELS: [f64; 9] = [f64::INFINITY, 0.6, 0.4, 0.25, 0.15, 0.08, 0.04, 0.015, 0.003];
/// loopfront gets these fractions of the time that HiGHS's sweep took.
const FRACTIONS: [f64; 4] = [1000.0, 500.0, 100.0, 30.0];

/// Seconds, and the cost at each delay limit by then.
type Moment = (f64, Vec<f64>);

/// Seconds, and the best cost by then. The last entry is the end of the solve.
type History = Vec<(f64, f64)>;

struct Contest {
    name: String,
    /// HiGHS's, and then loopfront's for each seed.
    sides: Vec<Vec<Moment>>,
    /// The limits at which HiGHS did better on the exported model than on the plain one.
    exported: usize,
}

fn main() -> Outcome {
    let patience: f64 = support::flag("seconds").map_or(Ok(60.0), |text| text.parse())?;
    let seeds: u64 = support::flag("seeds").map_or(Ok(3), |text| text.parse())?;
    support::header(
        "Instance | HiGHS (s) | Limits on the exported model | Its gap (%) | Ours in 1/1000 of that time | 1/500 | 1/100 | \
         1/30 | Limits where HiGHS beats 1/100",
    );
    let mut contests = Vec::new();
    for (name, path) in support::instances()? {
        let instance = Instance::read(&path)?;
        let limits = limits(&instance, &path)?;
        let (histories, exported) = better_solves(internals::network(&instance), &limits, patience);
        let mut sides = vec![sweep(&histories, &limits, patience)];
        let took = sides[0][sides[0].len() - 1].0;
        for seed in 1..=seeds {
            sides.push(
                FRACTIONS
                    .iter()
                    .map(|fraction| ours(&instance, &limits, seed, took / fraction))
                    .collect::<Outcome<_>>()?,
            );
        }
        let contest = Contest { name, sides, exported };
        contest.print();
        contests.push(contest);
        plot(&contests, &support::flag("plot").unwrap_or("peer.svg".into()))?;
    }
    Ok(())
}

fn limits(instance: &Instance, path: &std::path::Path) -> Outcome<Vec<f64>> {
    let given: Vec<_> = support::reference(&path.join("reference.csv"))
        .into_iter()
        .map(|row| row.delay_limit)
        .collect();
    if !given.is_empty() {
        return Ok(given);
    }
    let run = loopfront::explore(instance, &Options::default())?;
    let (most, least) = (run.plans()[0].delay(), run.plans()[run.plans().len() - 1].delay());
    Ok(LEVELS.map(|level| least + level * (most - least).max(1e-9)).to_vec())
}

fn solve(network: &Network, formulation: Formulation, limit: f64, patience: f64) -> History {
    let mut milp = Milp::new(&internals::Model::new(network, Default::default()), formulation);
    limit.is_finite().then(|| milp.limit_total_impact(limit));
    let start = Instant::now();
    let history = RefCell::new(Vec::new());
    let note = |best: Option<f64>| {
        history.borrow_mut().push((start.elapsed().as_secs_f64(), best.unwrap_or(f64::INFINITY)));
        false
    };
    let answer = Highs::new(&milp, [1.0, 0.0], true).solve(patience, &note);
    note(answer.best.map(|best| best.0));
    history.into_inner()
}

/// At each limit, the solve of the plain or of the exported model, whichever ends cheaper, or as
/// cheap and sooner. Also counts the exported ones. One solve runs on each core at a time.
fn better_solves(network: &Network, limits: &[f64], patience: f64) -> (Vec<History>, usize) {
    let formulations = [Formulation::Plain, Formulation::Tight];
    let solves: Vec<_> =
        limits.iter().flat_map(|&limit| formulations.map(|own| (own, limit))).collect();
    let run =
        |&(formulation, limit): &(Formulation, f64)| solve(network, formulation, limit, patience);
    let histories: Vec<_> = solves.par_iter().with_max_len(1).map(run).collect();
    let prefers_exported = |pair: &[History]| {
        let [plain, exported] = [0, 1].map(|at| pair[at][pair[at].len() - 1]);
        let is_tie = (plain.1 - exported.1).abs() <= 1e-6 * exported.1.abs();
        if is_tie { exported.0 < plain.0 } else { exported.1 < plain.1 }
    };
    let better = histories.chunks(2).map(|pair| pair[usize::from(prefers_exported(pair))].clone());
    (better.collect(), histories.chunks(2).filter(|pair| prefers_exported(pair)).count())
}

/// From each solve's history follows what a sweep with less patience would have found, and how long
/// it would have taken.
fn sweep(histories: &[History], limits: &[f64], patience: f64) -> Vec<Moment> {
    let moment = |each: f64| {
        let spent: f64 =
            histories.iter().map(|history| history[history.len() - 1].0.min(each)).sum();
        let found = |history: &History| {
            history
                .iter()
                .filter(|entry| entry.0 <= each)
                .map(|entry| entry.1)
                .fold(f64::INFINITY, f64::min)
        };
        // A plan that meets a tighter limit serves a looser one too.
        let within = |limit: &f64| {
            limits
                .iter()
                .zip(histories)
                .filter(|(own, _)| *own <= limit)
                .map(|(_, history)| found(history))
                .fold(f64::INFINITY, f64::min)
        };
        (
            spent / rayon::current_num_threads().min(limits.len()) as f64,
            limits.iter().map(within).collect(),
        )
    };
    (1..=16)
        .rev()
        .map(|step| patience / libm::pow(1.5, f64::from(step)))
        .chain([f64::INFINITY])
        .map(moment)
        .collect()
}

fn ours(instance: &Instance, limits: &[f64], seed: u64, seconds: f64) -> Outcome<Moment> {
    let mut options = Options::default();
    (options.seed, options.time_limit) = (seed, Some(seconds));
    let (took, run) = support::seconds(|| loopfront::explore(instance, &options));
    let run = run?;
    Ok((
        took,
        limits
            .iter()
            .map(|&limit| internals::cost_for(&run, Wish::MaxDelay(limit * (1.0 + 1e-6))))
            .collect(),
    ))
}

impl Contest {
    /// The mean percentage by which costs lie above the best that either side found.
    fn gap(&self, costs: &[f64]) -> f64 {
        let best = |at: usize| {
            self.sides.iter().flatten().map(|moment| moment.1[at]).fold(f64::INFINITY, f64::min)
        };
        mean(
            &costs
                .iter()
                .enumerate()
                .map(|(at, cost)| 100.0 * (cost / best(at) - 1.0))
                .collect::<Vec<_>>(),
        )
    }

    /// Seconds and gap for HiGHS, and their medians over the seeds for loopfront.
    fn lines(&self) -> [Vec<(f64, f64)>; 2] {
        let middle = |at: usize, figure: &dyn Fn(&Moment) -> f64| {
            median(self.sides[1..].iter().map(|side| figure(&side[at])).collect())
        };
        let ours = (0..FRACTIONS.len())
            .map(|at| (middle(at, &|moment| moment.0), middle(at, &|moment| self.gap(&moment.1))));
        [
            self.sides[0].iter().map(|moment| (moment.0, self.gap(&moment.1))).collect(),
            ours.collect(),
        ]
    }

    fn print(&self) {
        let ([theirs, ours], last) = (self.lines(), &self.sides[0][self.sides[0].len() - 1].1);
        let is_lost = |&at: &usize| {
            last[at] * (1.0 + 1e-4)
                < median(self.sides[1..].iter().map(|side| side[2].1[at]).collect())
        };
        let (gaps, (seconds, gap)) = (
            ours.iter().map(|(_, gap)| format!("{gap:.2}")).collect::<Vec<_>>(),
            theirs[theirs.len() - 1],
        );
        println!(
            "| {} | {seconds:.0} | {} | {gap:.2} | {} | {} of {} |",
            self.name,
            self.exported,
            gaps.join(" | "),
            (0..last.len()).filter(is_lost).count(),
            last.len()
        );
    }
}

fn plot(contests: &[Contest], path: &str) -> Outcome {
    const FLOOR: f64 = 0.01;
    let rows = contests.len().div_ceil(3);
    let page = SVGBackend::new(path, (1120, 300 * rows as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    for (area, contest) in page.split_evenly((rows, 3)).iter().zip(contests) {
        let mut builder = ChartBuilder::on(area);
        builder
            .caption(&contest.name, ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(56);
        let mut chart =
            builder.build_cartesian_2d((0.03..500.0).log_scale(), (FLOOR..60.0).log_scale())?;
        let tick = |value: &f64| format!("{}", (value * 100.0).round() / 100.0);
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(RGBColor(229, 233, 238))
            .label_style(("sans-serif", 16));
        mesh.x_desc("Seconds")
            .y_desc("Mean gap (%)")
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .draw()?;
        let sides = [
            ("HiGHS", RGBColor(213, 94, 0), (-52, -6)),
            ("loopfront", RGBColor(0, 114, 178), (8, -12)),
        ];
        for (line, (name, colour, offset)) in contest.lines().into_iter().zip(sides) {
            let points: Vec<_> = line
                .into_iter()
                .filter(|point| point.1.is_finite())
                .map(|(seconds, gap)| (seconds, gap.max(FLOOR)))
                .collect();
            let label = points.first().map(|&first| {
                EmptyElement::at(first)
                    + Text::new(name, offset, ("sans-serif", 17).into_font().color(&colour))
            });
            chart.draw_series(
                LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3),
            )?;
            chart.draw_series(label)?;
        }
    }
    Ok(page.present()?)
}
