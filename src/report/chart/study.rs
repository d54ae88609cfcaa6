//! A study's charts for one instance.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::{LEGEND_WIDTH, Look, legend, staircase};
use super::{Axis, Drawn, GRID, INK, MUTED, Page, axes, font, page};
use crate::front::indicators::attainment;
use crate::model::Point;
use crate::report::text::{Units, printable};
use crate::study::{Analysis, Arena, Entrant, Metric, Scored, Spread};

#[derive(Clone, Copy)]
pub enum StudyChart {
    Fronts,
    Attainment,
    Boxes,
    Effort,
    Sweep,
}

pub const STUDY_CHARTS: [(&str, StudyChart); 5] = [
    ("fronts", StudyChart::Fronts),
    ("attainment", StudyChart::Attainment),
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
) -> std::io::Result<String> {
    let drawing = Drawing {
        arena,
        units: Units::new(
            &arena.subject.currency,
            &arena.subject.time_unit,
            analysis.study.measure(),
        ),
        metric: analysis.deciding_metric(&(0..arena.entrants.len()).collect::<Vec<_>>()),
        is_timed: analysis
            .study
            .algorithms
            .iter()
            .any(|contender| contender.options.time_limit.is_some()),
    };
    let (title, subtitle) = match kind {
        StudyChart::Fronts => ("Fronts", "Each algorithm's run of median hypervolume"),
        StudyChart::Attainment => (
            "Attainment",
            "Thick: what half of the runs attain. Band: from what the best attains to what all do",
        ),
        StudyChart::Boxes => {
            ("All runs", "Boxes span the quartiles, and whiskers the best and the worst run")
        }
        StudyChart::Effort => {
            ("Hypervolume against effort", "The median over the runs; higher is better")
        }
        StudyChart::Sweep => ("Error against time", "The means over the runs of each setting"),
    };
    page(&format!("{title} on {}", arena.subject.name), subtitle, |page| {
        match kind {
            StudyChart::Fronts => drawing.fronts(page)?,
            StudyChart::Attainment => drawing.attainment(page)?,
            StudyChart::Boxes => return drawing.boxes(page),
            StudyChart::Effort => drawing.effort(page)?,
            StudyChart::Sweep => drawing.sweep(page)?,
        }
        legend(page, arena.entrants.iter().map(Entrant::label))
    })
}

impl Drawing<'_> {
    fn entrants(&self) -> impl Iterator<Item = (Look, &Entrant)> {
        self.arena.entrants.iter().enumerate().map(|(index, entrant)| (Look(index), entrant))
    }

    fn objectives(&self) -> (Axis, Axis) {
        let (least, most) = (self.arena.scale.least, self.arena.scale.most);
        (
            Axis::over(self.units.delay_label(), [least.delay, most.delay]),
            Axis::over(self.units.in_money("Total cost"), [least.cost, most.cost]),
        )
    }

    fn fronts(&self, page: &Page<'_>) -> Drawn {
        let (x, y) = self.objectives();
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (look, entrant) in self.entrants() {
            let mut runs: Vec<&Scored> = entrant.runs.iter().collect();
            runs.sort_by(|a, b| {
                a.get(Metric::Hypervolume)
                    .partial_cmp(&b.get(Metric::Hypervolume))
                    .unwrap_or(std::cmp::Ordering::Equal)
            });
            let front = runs.get(runs.len() / 2).map_or(&[][..], |run| &run.front);
            chart
                .draw_series([PathElement::new(staircase(front), look.colour().stroke_width(2))])?;
            look.mark_some(page, &chart, front.iter().map(|point| (point.delay, point.cost)))?;
        }
        Ok(())
    }

    fn attainment(&self, page: &Page<'_>) -> Drawn {
        let (x, y) = self.objectives();
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (look, entrant) in self.entrants() {
            let fronts: Vec<_> = entrant.runs.iter().map(|run| run.front.as_slice()).collect();
            let [best, median, worst] =
                [1, fronts.len().div_ceil(2), fronts.len()].map(|count| attainment(&fronts, count));
            let to_the_edges = |corners: &[Point]| {
                let (first, last) = (
                    corners.first().map(|first| (x.range.end, first.cost)),
                    corners.last().map(|last| (last.delay, y.range.end)),
                );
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
            look.mark_some(page, &chart, median.iter().map(|point| (point.delay, point.cost)))?;
        }
        Ok(())
    }

    fn boxes(&self, page: &Page<'_>) -> Drawn {
        let label = if self.metric == Metric::Hypervolume {
            "Hypervolume (higher is better)".into()
        } else {
            self.units.in_money("Least cost")
        };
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
            let (middle, style) = (row as f64 + 0.5, look.colour().stroke_width(2));
            let (left, height) = chart.backend_coord(&(x.range.start, middle));
            page.draw_text(
                &printable(&entrant.label()),
                &font(18, &INK).pos(Pos::new(HPos::Right, VPos::Center)),
                (left - 12, height),
            )?;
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
        }
        Ok(())
    }

    fn effort(&self, page: &Page<'_>) -> Drawn {
        let effort = usize::from(self.is_timed);
        let line = |entrant: &Entrant| {
            let end = entrant
                .runs
                .iter()
                .filter_map(|run| run.effort.last())
                .map(|last| last[effort])
                .fold(0.0, f64::max);
            let median = |at: f64| {
                let reached = |run: &Scored| {
                    run.effort
                        .iter()
                        .filter(|moment| moment[effort] <= at)
                        .map(|moment| moment[2])
                        .reduce(f64::max)
                };
                Some((
                    at,
                    Spread::of(&entrant.runs.iter().map(reached).collect::<Option<Vec<_>>>()?)?
                        .quartiles[2],
                ))
            };
            (1..=100).filter_map(|step| median(end * f64::from(step) / 100.0)).collect::<Vec<_>>()
        };
        let lines: Vec<_> = self.entrants().map(|(look, entrant)| (look, line(entrant))).collect();
        let all = || lines.iter().flat_map(|(_, line)| line);
        let x = Axis::over(
            ["Evaluations", "Seconds"][effort].into(),
            all().map(|point| point.0).chain([0.0]),
        );
        let mut chart = axes(
            page,
            &x,
            &Axis::over("Hypervolume".into(), all().map(|point| point.1)),
            LEGEND_WIDTH,
        )?;
        for (look, line) in lines {
            chart.draw_series([PathElement::new(line.clone(), look.colour().stroke_width(3))])?;
            look.mark_some(page, &chart, line.into_iter())?;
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
