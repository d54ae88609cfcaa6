//! Two line charts side by side: `sweep.svg` and `abatement.svg`.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::series::Look;
use super::{Axis, Drawn, INK, Page, SIZE, axes, font, page};
use crate::advice::sweep::Sweep;
use crate::report::answers::abatement;
use crate::report::answers::sweep::{answer, plots};
use crate::report::plot::Plot;
use crate::report::view::View;

pub fn sweep_svg(view: &View<'_>, sweep: &Sweep) -> std::io::Result<String> {
    let title = format!("{}{}", answer(view, sweep).question, view.what_if());
    let subtitle = format!("The service is that of {}", view.full_name(sweep.plan));
    side_by_side(&title, &subtitle, &plots(view, sweep))
}

/// `None` if the run has no abatement curve.
pub fn abatement_svg(view: &View<'_>) -> Option<std::io::Result<String>> {
    let answer = abatement::answer(view).filter(|answer| !answer.plots.is_empty())?;
    let title = format!("{}{}", answer.question, view.what_if());
    let subtitle = format!("The delay is at most that of {}", view.full_name(view.featured));
    Some(side_by_side(&title, &subtitle, &answer.plots))
}

fn side_by_side(title: &str, subtitle: &str, plots: &[Plot]) -> std::io::Result<String> {
    page(title, subtitle, |page| {
        let (left, right) = page.split_horizontally(SIZE.0 / 2);
        [left, right].iter().zip(plots).try_for_each(|(half, plot)| draw(half, plot))
    })
}

fn draw(half: &Page<'_>, plot: &Plot) -> Drawn {
    const LEGEND_HEIGHT: u32 = 36;
    let (top, legend) = half.split_vertically(SIZE.1 - LEGEND_HEIGHT);
    let costs = plot.series.iter().flat_map(|own| &own.1).flatten().copied();
    let x = Axis {
        is_whole: plot.is_count,
        ..Axis::over(plot.axis.clone(), plot.values.iter().copied())
    };
    let mut chart = axes(&top, &x, &Axis::over(plot.title.clone(), costs), 20)?;
    let (origin, _) = half.get_base_pixel();
    let mut place = 130;
    for (index, (name, costs)) in plot.series.iter().enumerate() {
        let look = Look(index);
        let points: Vec<_> = plot
            .values
            .iter()
            .zip(costs)
            .map(|(&value, cost)| cost.map(|cost| (value, cost)))
            .collect();
        for stretch in points.split(Option::is_none) {
            let line: Vec<_> = stretch.iter().flatten().copied().collect();
            chart.draw_series([PathElement::new(line, look.colour().stroke_width(3))])?;
        }
        for point in points.iter().flatten() {
            let (x, y) = chart.backend_coord(point);
            look.mark(&top, (x - origin, y), 5)?;
        }
        look.mark(&legend, (place, 10), 6)?;
        legend.draw_text(
            name,
            &font(18, &INK).pos(Pos::new(HPos::Left, VPos::Center)),
            (place + 12, 10),
        )?;
        place += 36 + 8 * name.len() as i32;
    }
    Ok(())
}
