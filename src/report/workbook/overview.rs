//! The first sheet: the headline, the cheapest, recommended and fastest plans, and the front.

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::charts;
use super::table::{Styles, height_of, size_of};
use crate::model::{CostParts, Investment};
use crate::report::summary;
use crate::report::table::{Cell, figure, share};
use crate::report::text::{counted, printable};
use crate::report::view::View;

pub const NAME: &str = "Summary";
/// Rows, counted from 0: the header, and those of cost and delay.
const HEADER: u32 = 3;
pub const COST: u32 = HEADER + 3;
pub const DELAY: u32 = HEADER + 5;
/// Of the first column and of each other, in letters.
const WIDTHS: [usize; 2] = [42, 24];
const WHOLE_WIDTH: usize = WIDTHS[0] + 3 * WIDTHS[1];

fn figures(view: &View<'_>, position: usize) -> Vec<(String, Cell)> {
    let network = view.network;
    let units = &view.units;
    let plan = &view.front.plans[position];
    let expected = &plan.account.expected;
    let investments = plan.investments(network);
    let count = |each: fn(&Investment) -> u32| {
        Cell::Count(investments.iter().map(each).sum::<u32>() as usize)
    };
    let in_time = |label: &str| format!("{label} ({})", units.time);
    let mut rows = vec![
        ("Name".into(), view.name(position).into()),
        ("Plan".into(), Cell::Count(view.number(position))),
        (units.in_money("Total cost"), Cell::Figure(plan.cost())),
        (
            units.in_money("Extra cost over the cheapest"),
            Cell::Figure(plan.cost() - view.curve.0[0].cost),
        ),
        (units.delay_label(), Cell::Figure(plan.impact())),
        ("Deliveries on time".into(), share(expected.delivery.on_time_share())),
        ("Collections on time".into(), share(expected.collection.on_time_share())),
        (in_time("Mean delivery time"), figure(expected.delivery.mean_time())),
        (in_time("Mean collection time"), figure(expected.collection.mean_time())),
        ("Sites opened".into(), count(|made| made.opens.into())),
        ("Expansion steps".into(), count(|made| made.steps)),
        (
            units.in_money(&format!("No plan this {} costs less than", units.words.good)),
            figure(plan.bound),
        ),
    ];
    if network.allows_closing() {
        rows.push(("Sites closed".into(), count(|made| made.closes.into())));
    }
    rows.extend(view.shows_co2().then(|| (units.co2_label(), Cell::Figure(expected.co2))));
    let costs = plan.account.parts().signed();
    let part = |part: usize| (units.in_money(CostParts::LABELS[part]), Cell::Figure(costs[part]));
    rows.extend(CostParts::used_by(network).into_iter().map(part));
    rows
}

pub fn write(sheet: &mut Worksheet, view: &View<'_>, styles: &Styles) -> Result<(), XlsxError> {
    sheet.set_name(NAME)?;
    sheet.write_string_with_format(
        0,
        0,
        view.heading(),
        &Format::new().set_bold().set_font_size(18),
    )?;
    let advice =
        [crate::report::headline::paragraphs(view), summary::proof(view.run)].concat().join("\n");
    sheet.merge_range(1, 0, 1, 3, &advice, &styles.wrapped)?;
    sheet.set_row_height(1, height_of(&advice, WHOLE_WIDTH))?;
    write_warnings(sheet, &view.run.record.warnings, styles)?;
    sheet.write_with_format(HEADER, 0, "Option", &styles.heading)?;
    sheet.set_column_width(0, WIDTHS[0] as f64)?.set_column_range_width(1, 4, WIDTHS[1] as f64)?;

    let landmarks = view.landmarks();
    let columns: Vec<_> = landmarks.iter().map(|&(_, position)| figures(view, position)).collect();
    for (((label, _), cells), column) in landmarks.iter().zip(&columns).zip(1..) {
        sheet.write_with_format(HEADER, column, label, &styles.number_heading)?;
        for (index, (name, cell)) in cells.iter().enumerate() {
            let row = HEADER + 1 + index as u32;
            styles.write(sheet, (row, 0), &name.into(), 0.0)?;
            match cell {
                Cell::Text(text) => {
                    sheet.write_string_with_format(row, column, text, &styles.name).map(drop)?
                }
                _ => styles.write(
                    sheet,
                    (row, column),
                    cell,
                    size_of(columns.iter().map(|own| &own[index].1)),
                )?,
            }
        }
    }
    sheet.insert_chart(HEADER + 2 + columns[0].len() as u32, 0, &charts::front(view))?;
    // With the headline frozen too, little room would be left.
    sheet.set_freeze_panes(1, 0)?.set_screen_gridlines(false).set_print_fit_to_pages(1, 1);
    Ok(())
}

/// In the row above the header, as many as a row can hold. The assumptions list them all.
fn write_warnings(
    sheet: &mut Worksheet,
    warnings: &[String],
    styles: &Styles,
) -> Result<(), XlsxError> {
    const MOST_SHOWN: usize = 3;
    if warnings.is_empty() {
        return Ok(());
    }
    let mut lines =
        vec![format!("Check the input: it gave {}.", counted(warnings.len(), "warning"))];
    lines.extend(warnings.iter().take(MOST_SHOWN).map(|warning| printable(warning)));
    lines.extend(
        (warnings.len() > MOST_SHOWN).then(|| "The sheet Assumptions has them all.".into()),
    );
    let text = lines.join("\n");
    let format = styles.wrapped.clone().set_background_color(0xFFF4E8);
    sheet.merge_range(HEADER - 1, 0, HEADER - 1, 3, &text, &format)?;
    sheet.set_row_height(HEADER - 1, height_of(&text, WHOLE_WIDTH)).map(drop)
}
