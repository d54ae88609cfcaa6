//! A study's charts for one instance.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::{LEGEND_WIDTH, Look, legend, staircase};
use super::{Axis, Drawn, GRID, INK, MUTED, Page, axes, cropped, font, page};
use crate::front::Scale;
use crate::front::indicators::{attainment, non_dominated_pairs};
use crate::front::surface::SurfacePoint;
use crate::model::Point;
use crate::report::text::{Units, printable};
use crate::study::{Analysis, Arena, Effort, Entrant, Metric, Scored, Spread};

#[derive(Clone, Copy)]
pub enum StudyChart {
    Fronts(Plane),
    Attainment(Plane),
    Boxes,
    Effort,
    Sweep,
}

/// What a chart has against cost. Of a surface it shows the plans that are best in just those two.
#[derive(Clone, Copy)]
pub enum Plane {
    SecondObjective,
    ThirdObjective,
}

impl Plane {
    fn point(self, own: SurfacePoint) -> Point {
        match self {
            Self::SecondObjective => own.without_co2(),
            Self::ThirdObjective => Point { cost: own.cost, impact: own.co2 },
        }
    }

    fn front(self, points: &[SurfacePoint]) -> Vec<Point> {
        non_dominated_pairs(points.iter().map(|&point| self.point(point)))
    }
}

pub const STUDY_CHARTS: [(&str, StudyChart); 7] = [
    ("fronts", StudyChart::Fronts(Plane::SecondObjective)),
    ("fronts-co2", StudyChart::Fronts(Plane::ThirdObjective)),
    ("attainment", StudyChart::Attainment(Plane::SecondObjective)),
    ("attainment-co2", StudyChart::Attainment(Plane::ThirdObjective)),
    ("boxes", StudyChart::Boxes),
    ("effort", StudyChart::Effort),
    ("sweep", StudyChart::Sweep),
];

struct Drawing<'a> {
    arena: &'a Arena<'a>,
    units: Units,
    metric: Metric,
    is_timed: bool,
}

pub fn study_svg(
    analysis: &Analysis<'_>,
    arena: &Arena<'_>,
    kind: StudyChart,
    has_title: bool,
) -> std::io::Result<String> {
    let drawing = Drawing {
        arena,
        units: Units::new(
            [&arena.subject.currency, &arena.subject.time_unit, &arena.subject.co2_unit],
            analysis.study.measure(),
        ),
        metric: analysis.overall_metric(),
        is_timed: analysis
            .study
            .algorithms
            .iter()
            .any(|contender| contender.options.time_limit.is_some()),
    };
    let (title, subtitle) = match kind {
        StudyChart::Fronts(_) => ("Fronts", "Each algorithm's run of median hypervolume"),
        StudyChart::Attainment(_) => (
            "Attainment",
            "Thick: what half of the runs attain. Band: from what the best attains to what all do",
        ),
        StudyChart::Boxes => ("All runs", "Each dot is a run. Boxes span the quartiles"),
        StudyChart::Effort => (
            match drawing.metric {
                Metric::Hypervolume => "Hypervolume against effort",
                _ => "Least cost against effort",
            },
            "Line: the median run. Band: the middle half of the runs",
        ),
        StudyChart::Sweep => ("Error against time", "The means over the runs of each setting"),
    };
    let draw = |page: &Page<'_>| {
        match kind {
            StudyChart::Fronts(plane) => drawing.fronts(page, plane)?,
            StudyChart::Attainment(plane) => drawing.attainment(page, plane)?,
            StudyChart::Boxes => return drawing.boxes(page),
            StudyChart::Effort => drawing.effort(page)?,
            StudyChart::Sweep => drawing.sweep(page)?,
        }
        legend(page, arena.entrants.iter().map(Entrant::label))
    };
    match has_title {
        true => page(&format!("{title} on {}", arena.subject.name), subtitle, draw),
        false => page("", "", draw).map(|svg| cropped(&svg)),
    }
}

impl Drawing<'_> {
    fn entrants(&self) -> impl Iterator<Item = (Look, &Entrant)> {
        self.arena.entrants.iter().enumerate().map(|(index, entrant)| (Look(index), entrant))
    }

    fn objectives(&self, plane: Plane) -> (Axis, Axis) {
        let runs = self.arena.entrants.iter().flat_map(|entrant| &entrant.runs);
        let points: Vec<_> = runs.flat_map(|run| plane.front(&run.points)).collect();
        let label = match plane {
            Plane::SecondObjective => self.units.delay_label(),
            Plane::ThirdObjective => self.units.co2_label(),
        };
        let Scale { least, most } = Scale::over(points).unwrap_or_default();
        (
            Axis::over(label, [least.impact, most.impact]),
            Axis::over(self.units.in_money("Total cost"), [least.cost, most.cost]),
        )
    }

    fn fronts(&self, page: &Page<'_>, plane: Plane) -> Drawn {
        let (x, y) = self.objectives(plane);
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (look, entrant) in self.entrants() {
            let mut runs: Vec<&Scored> = entrant.runs.iter().collect();
            runs.sort_by(|a, b| {
                a.get(Metric::Hypervolume)
                    .partial_cmp(&b.get(Metric::Hypervolume))
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            let Some(run) = runs.get(runs.len() / 2) else { continue };
            let line = PathElement::new(
                staircase(&plane.front(&run.front)),
                look.colour().stroke_width(2),
            );
            chart.draw_series([line])?;
            look.mark_all(page, &chart, plane.front(&run.points).into_iter())?;
        }
        Ok(())
    }

    fn attainment(&self, page: &Page<'_>, plane: Plane) -> Drawn {
        let (x, y) = self.objectives(plane);
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (look, entrant) in self.entrants() {
            let fronts: Vec<_> = entrant.runs.iter().map(|run| plane.front(&run.front)).collect();
            let fronts: Vec<_> = fronts.iter().map(Vec::as_slice).collect();
            let [best, median, worst] =
                [1, fronts.len().div_ceil(2), fronts.len()].map(|count| attainment(&fronts, count));
            let to_the_edges = |corners: &[Point]| {
                let first = corners.first().map(|first| (x.range.end, first.cost));
                let last = corners.last().map(|last| (last.impact, y.range.end));
                first.into_iter().chain(staircase(corners)).chain(last).collect::<Vec<_>>()
            };
            let ceiling = Some(to_the_edges(&worst))
                .filter(|line| !line.is_empty())
                .unwrap_or_else(|| vec![(x.range.end, y.range.end)]);
            let band: Vec<_> =
                to_the_edges(&best).into_iter().chain(ceiling.into_iter().rev()).collect();
            chart.draw_series([Polygon::new(band, look.colour().mix(0.18))])?;
            chart.draw_series([PathElement::new(
                to_the_edges(&median),
                look.colour().stroke_width(3),
            )])?;
            look.mark_some(page, &chart, median.iter().map(|point| (point.impact, point.cost)))?;
        }
        Ok(())
    }

    fn metric_label(&self) -> String {
        match self.metric {
            Metric::Hypervolume => "Hypervolume (higher is better)".into(),
            _ => self.units.in_money("Least cost"),
        }
    }

    fn boxes(&self, page: &Page<'_>) -> Drawn {
        let label = self.metric_label();
        let spreads: Vec<_> =
            self.entrants().map(|(_, entrant)| entrant.spread(self.metric)).collect();
        let x = Axis::over(label, spreads.iter().flatten().flat_map(|spread| spread.quartiles));
        let mut chart = ChartBuilder::on(page)
            .margin(36)
            .margin_top(92)
            .margin_left(LEGEND_WIDTH)
            .x_label_area_size(56)
            .build_cartesian_2d(x.range.clone(), spreads.len() as f64..0.0)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_y_mesh()
            .x_labels(7)
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(MUTED)
            .label_style(font(18, &MUTED));
        mesh.axis_desc_style(font(20, &INK))
            .x_desc(&x.label)
            .x_label_formatter(&|&value| x.tick(value))
            .draw()?;
        for (row, ((look, entrant), spread)) in self.entrants().zip(spreads).enumerate() {
            let middle = row as f64 + 0.5;
            let style = look.colour().stroke_width(2);
            let (left, height) = chart.backend_coord(&(x.range.start, middle));
            let values: Vec<_> =
                entrant.runs.iter().filter_map(|run| run.get(self.metric)).collect();
            let count = match entrant.runs.len() - values.len() {
                0 => format!("n = {}", values.len()),
                failed => format!("n = {}, and {failed} with no plan", values.len()),
            };
            let anchor = Pos::new(HPos::Right, VPos::Center);
            let label = printable(&entrant.label());
            page.draw_text(&label, &font(18, &INK).pos(anchor), (left - 12, height - 9))?;
            page.draw_text(&count, &font(15, &MUTED).pos(anchor), (left - 12, height + 9))?;
            let Some(Spread { quartiles: [least, low, median, high, most], .. }) = spread else {
                continue;
            };
            let corners = [(low, middle - 0.22), (high, middle + 0.22)];
            chart.draw_series([
                Rectangle::new(corners, look.colour().mix(0.25).filled()),
                Rectangle::new(corners, style),
            ])?;
            let upright = |at: f64, half: f64| [(at, middle - half), (at, middle + half)];
            let lines = [
                [(least, middle), (low, middle)],
                [(high, middle), (most, middle)],
                upright(least, 0.1),
                upright(most, 0.1),
                upright(median, 0.22),
            ];
            chart.draw_series(lines.map(|line| PathElement::new(line, style)))?;
            // Each run has a height of its own, so that equal results stay apart.
            let dot = |(index, &value): (usize, &f64)| {
                let offset = (index as f64 + 0.5) / values.len() as f64 - 0.5;
                Circle::new((value, middle + 0.36 * offset), 4, INK.mix(0.6).filled())
            };
            chart.draw_series(values.iter().enumerate().map(dot))?;
        }
        Ok(())
    }

    /// The quartiles of the metric over an entrant's runs, at a hundred levels of effort.
    fn progress(&self, entrant: &Entrant) -> Vec<(f64, [f64; 5])> {
        let spent =
            |moment: &Effort| if self.is_timed { moment.seconds } else { moment.evaluations };
        let end =
            entrant.runs.iter().filter_map(|run| run.effort.last()).map(spent).fold(0.0, f64::max);
        let reached = |run: &Scored, effort: f64| {
            let so_far = run.effort.iter().filter(|moment| spent(moment) <= effort);
            match self.metric {
                Metric::Hypervolume => so_far.map(|moment| moment.hypervolume).reduce(f64::max),
                _ => so_far.filter_map(|moment| moment.least_cost).reduce(f64::min),
            }
        };
        let quartiles = |step: u32| {
            let effort = end * (f64::from(step) / 100.0);
            let values: Option<Vec<_>> =
                entrant.runs.iter().map(|run| reached(run, effort)).collect();
            Some((effort, Spread::of(&values?)?.quartiles))
        };
        (1..=100).filter_map(quartiles).collect()
    }

    fn effort(&self, page: &Page<'_>) -> Drawn {
        let series: Vec<_> =
            self.entrants().map(|(look, entrant)| (look, self.progress(entrant))).collect();
        let all = || series.iter().flat_map(|(_, progress)| progress);
        let label = if self.is_timed { "Seconds" } else { "Evaluations" };
        let x = Axis::over(label.into(), all().map(|(effort, _)| *effort).chain([0.0]));
        let y =
            Axis::over(self.metric_label(), all().flat_map(|(_, spread)| [spread[1], spread[3]]));
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (look, progress) in &series {
            let line = |quartile: usize| {
                progress.iter().map(move |(effort, spread)| (*effort, spread[quartile]))
            };
            let band: Vec<_> = line(1).chain(line(3).rev()).collect();
            chart.draw_series([Polygon::new(band, look.colour().mix(0.18))])?;
            let median: Vec<_> = line(2).collect();
            chart.draw_series([PathElement::new(median, look.colour().stroke_width(3))])?;
            look.mark_some(page, &chart, line(2))?;
        }
        Ok(())
    }

    fn sweep(&self, page: &Page<'_>) -> Drawn {
        let means = |(look, entrant): (Look, &Entrant)| {
            Some((
                look,
                (entrant.spread(Metric::Seconds)?.mean, entrant.spread(Metric::Error)?.mean),
            ))
        };
        let points: Vec<_> = self.entrants().filter_map(means).collect();
        let x = Axis::over("Seconds".into(), points.iter().map(|(_, point)| point.0).chain([0.0]));
        let y = Axis::over(
            "Cost over the best found (%)".into(),
            points.iter().map(|(_, point)| point.1).chain([0.0]),
        );
        let chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        points.iter().try_for_each(|(look, point)| look.mark(page, chart.backend_coord(point), 9))
    }
}
