//! Tables as a workbook to work in: with a note on each column, and drop-downs.

use rust_xlsxwriter::{
    Color, DataValidation, DataValidationErrorStyle, DocProperties, ExcelDateTime, Format, Formula,
    Note, Workbook, Worksheet, XlsxError,
};

use crate::input::schema::{Column, Content, SETTINGS, TableKind};
use crate::input::table::{Table, Tables, Value};
use crate::model::Role;

pub const GUIDE: &str = "Read me";
/// Drop-downs reach this far past the last row.
const SPARE_ROWS: u32 = 2000;
const LAST_ROW: u32 = 1_048_575;

pub fn to_workbook(tables: &Tables) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    // With no clock in it, the same tables give the same bytes.
    book.set_properties(
        &DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    let guide =
        book.add_worksheet().set_name(GUIDE)?.set_column_width(0, 16)?.set_column_width(1, 110)?;
    guide.write_with_format(
        0,
        0,
        "A network for loopfront",
        &Format::new().set_bold().set_font_size(16),
    )?;
    guide.write(
        1,
        0,
        "Each sheet is a table. Point at a heading to see what its column means. Dark headings \
         are required.",
    )?;
    guide.write(2, 0, "Then run: loopfront explore THIS-FILE --out results")?;
    let is_shown = |kind: &TableKind| !shown_columns(&tables[*kind]).is_empty();
    let mut row = 4;
    for kind in TableKind::ALL.into_iter().filter(is_shown) {
        guide.write_with_format(row, 0, kind.name(), &Format::new().set_bold())?.write(
            row,
            1,
            kind.help(),
        )?;
        row += 1;
    }
    write_further_rules(guide, row + 1)?;
    for kind in TableKind::ALL.into_iter().filter(is_shown) {
        write_table(book.add_worksheet(), &tables[kind])?;
    }
    book.save_to_buffer()
}

/// The usual columns, and the further ones that are used.
fn shown_columns(table: &Table) -> Vec<Column> {
    let further = table.kind.further_columns();
    let is_own_table = further.len() == table.kind.columns().len();
    let used = table.used_columns();
    let is_shown = |column: &Column| match is_own_table {
        true => !table.is_empty(),
        false => !further.contains(column) || used.contains(column),
    };
    table.kind.columns().iter().copied().filter(is_shown).collect()
}

fn write_further_rules(guide: &mut Worksheet, mut row: u32) -> Result<(), XlsxError> {
    let bold = Format::new().set_bold();
    guide.write_with_format(
        row,
        0,
        "Further rules: add these columns or sheets when you need them",
        &bold,
    )?;
    for kind in TableKind::ALL {
        for column in kind.further_columns() {
            row += 1;
            guide.write(row, 0, kind.name())?;
            guide.write(row, 1, format!("{}: {}", column.name(), column.help()))?;
        }
    }
    let settings = "single_source (no, customer or product), discount_rate, co2_price and co2_unit";
    guide.write(row + 1, 0, TableKind::Settings.name())?.write(row + 1, 1, settings).map(drop)
}

fn write_table(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    sheet.set_name(table.kind.name())?.set_freeze_panes(1, 0)?;
    for (column, at) in shown_columns(table).into_iter().zip(0..) {
        let (ink, paper) = if table.kind.required().contains(&column) {
            (0xFFFFFF, 0x1F3A5F)
        } else {
            (0x1F2933, 0xDCE6F0)
        };
        let heading = Format::new()
            .set_bold()
            .set_font_color(Color::RGB(ink))
            .set_background_color(Color::RGB(paper));
        sheet.write_with_format(0, at, column.name(), &heading)?;
        sheet.insert_note(
            0,
            at,
            &Note::new(column.help()).add_author_prefix(false).set_width(300),
        )?;
        let mut width = column.name().len();
        for (row, line) in table.rows().zip(1..) {
            match row.get(column) {
                Value::Blank => continue,
                Value::Number(number) | Value::Measured(number, _) => {
                    sheet.write_number(line, at, *number)?
                }
                Value::Text(text) => match text
                    .parse::<u32>()
                    .ok()
                    .filter(|number| column == Column::Period && number.to_string() == **text)
                {
                    Some(number) => sheet.write_number(line, at, number)?,
                    None => sheet.write_string(line, at, &**text)?,
                },
            };
            width = width.max(row.text(column).map_or(0, |text| text.chars().count()));
        }
        sheet.set_column_width(at, width.clamp(9, 40) as f64 + 3.0)?;
        if let Some(choices) = drop_down(table.kind, column)? {
            sheet.add_data_validation(
                1,
                at,
                (table.len() as u32 + SPARE_ROWS).min(LAST_ROW),
                at,
                &choices,
            )?;
        }
    }
    Ok(())
}

fn drop_down(kind: TableKind, column: Column) -> Result<Option<DataValidation>, XlsxError> {
    let list = |words: &[&str]| DataValidation::new().allow_list_strings(words).map(Some);
    let source = match column {
        _ if column.content() == Content::Role => {
            let roles = list(&Role::ALL.map(Role::name))?;
            // A rate may name a group or a site too.
            let may_differ =
                |own: DataValidation| own.set_error_style(DataValidationErrorStyle::Warning);
            return Ok(if kind == TableKind::Rates { roles.map(may_differ) } else { roles });
        }
        Column::ShareOf => return list(&["demand", "returns"]),
        Column::Status => return list(&["candidate", "open", "closed"]),
        _ if column.content() == Content::YesNo => return list(&["yes", "no"]),
        Column::Name => return list(&SETTINGS),
        Column::Period => TableKind::Periods,
        Column::Product | Column::Input | Column::Output => TableKind::Products,
        Column::Group | Column::Mode | Column::Scenario | Column::Zone | Column::Process => {
            return Ok(None);
        }
        _ if column.content() == Content::Name => TableKind::Sites,
        _ => return Ok(None),
    };
    let names = DataValidation::new()
        .allow_list_formula(Formula::new(format!("={}!$A$2:$A$100001", source.name())));
    Ok((source != kind).then(|| names.set_error_style(DataValidationErrorStyle::Warning)))
}
