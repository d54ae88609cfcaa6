//! Excel's usual format.

use calamine::{DataRef, Reader, Style, Xlsx};

use super::grid::{Grid, UNCALCULATED};
use super::number_format::Shown;
use super::package::{Package, attribute, count, each_element};
use super::{Bytes, Fault, Format, worksheets};
use crate::input::sheet::Hidden;

pub struct Book {
    reader: Xlsx<Bytes>,
    package: Package,
}

impl Book {
    pub fn open(bytes: Bytes, package: Package) -> Result<Self, Fault> {
        Ok(Self { reader: Xlsx::new(bytes)?, package })
    }

    fn xml_of(&mut self, sheet: &str) -> Result<String, Fault> {
        let mut id = String::new();
        each_element(&self.package.part("xl/workbook.xml")?, |name, element| {
            if name == "sheet" && attribute(element, "name").as_deref() == Some(sheet) {
                id = attribute(element, "id").unwrap_or_default();
            }
        })?;
        Ok(String::from_utf8(self.package.related("workbook.xml", &id)?).unwrap_or_default())
    }

    /// Cell by cell, since a stray one far out would make the whole range huge. Tells whether
    /// some cells are there without a value.
    fn read_values(&mut self, name: &str, grid: &mut Grid) -> Result<bool, Fault> {
        let mut cells = self.reader.worksheet_cells_reader(name)?;
        let forms: Vec<_> = cells.styles().iter().map(form_in).collect();
        let mut has_empty = false;
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            has_empty |= *cell.get_value() == DataRef::Empty;
            let shown = forms.get(style).unwrap_or(&Shown::NUMBER);
            grid.push_data(cell.get_position(), &cell.get_value().clone().into(), shown)?;
        }
        Ok(has_empty)
    }

    /// Whether the file asks to be calculated when it is opened, as those do that a program wrote.
    fn awaits_calculation(&mut self) -> Result<bool, Fault> {
        let mut awaits = false;
        each_element(&self.package.part("xl/workbook.xml")?, |name, element| {
            let flag = attribute(element, "fullCalcOnLoad").filter(|_| name == "calcPr");
            awaits |= matches!(flag.as_deref(), Some("1" | "true"));
        })?;
        Ok(awaits)
    }

    /// A program that cannot calculate stores no value, or 0 for every formula.
    fn mark_uncalculated(
        &mut self,
        name: &str,
        awaits: bool,
        grid: &mut Grid,
    ) -> Result<(), Fault> {
        let mut cells = self.reader.worksheet_cells_reader(name)?;
        let mut zeros = Vec::new();
        let mut has_result = false;
        while let Some(cell) = cells.next_cell_with_formula()? {
            match cell.value {
                _ if cell.formula.is_none() => {}
                DataRef::Empty => grid.push(cell.pos, UNCALCULATED, &Shown::TEXT)?,
                DataRef::Float(0.0) | DataRef::Int(0) => zeros.push(cell.pos),
                _ => has_result = true,
            }
        }
        if awaits && !has_result {
            grid.mark_uncalculated(&zeros);
        }
        Ok(())
    }
}

fn form_in(style: &Style) -> Shown {
    let format = style.number_format.as_ref();
    format.map_or(Shown::NUMBER, |own| {
        Shown::by_format(own.format_id.unwrap_or(0), Some(&own.format_code))
    })
}

fn hidden_in(xml: &str) -> Result<Hidden, Fault> {
    let mut hidden = Hidden::default();
    let mut line: u32 = 0;
    each_element(xml.as_bytes(), |name, element| {
        let is_hidden = || matches!(attribute(element, "hidden").as_deref(), Some("1" | "true"));
        if name == "row" {
            line = count(element, "r").unwrap_or(line.saturating_add(1));
            hidden.rows.extend(is_hidden().then_some(line.saturating_sub(1)..line));
        } else if name == "col" && is_hidden() {
            let ends = count(element, "min").zip(count(element, "max"));
            hidden.columns.extend(ends.map(|(first, last)| first.saturating_sub(1)..last));
        }
    })?;
    Ok(hidden)
}

impl Format for Book {
    fn names(&self) -> Vec<(String, bool)> {
        worksheets(&self.reader)
    }

    fn grid(&mut self, name: &str) -> Result<Grid, Fault> {
        let mut grid = Grid::default();
        // Each further pass is made only if the text shows that it may find something.
        let xml = self.xml_of(name)?;
        let may_have = |signs: &[&str]| xml.is_empty() || signs.iter().any(|own| xml.contains(own));
        if may_have(&["hidden=\"1", "hidden=\"t", "hidden='"]) {
            grid.hidden = hidden_in(&xml)?;
        }
        let has_formulas = may_have(&["<f>", "<f ", ":f>", ":f "]);
        let has_merged = may_have(&["mergeCell"]);
        drop(xml);
        let has_empty = self.read_values(name, &mut grid)?;
        let awaits = has_formulas && self.awaits_calculation()?;
        if has_formulas && (has_empty || awaits) {
            self.mark_uncalculated(name, awaits, &mut grid)?;
        }
        if has_merged {
            grid.merged = self.reader.merge_cells_by_sheet_name(name)?;
        }
        Ok(grid)
    }
}
