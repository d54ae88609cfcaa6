//! Columns that hold no figures, but the units or currencies of those beside them.

use std::collections::BTreeSet;

use super::aliases::{self, among};
use super::cells::is_placeholder;
use super::header::Header;
use crate::input::mapping::UnitRule;
use crate::input::problem::{Place, Problems, quoted};
use crate::input::schema::Column;
use crate::input::sheet::Sheet;
use crate::input::units::{Base, Dimension, Stated, Unit};

const CURRENCY: &str = "currency currencycode ccy curr währung devise";
const UNIT: &str = "unitofmeasure unitsofmeasure uom units unit einheit basis per";
/// So many different texts show what a column holds.
const MOST_TEXTS: usize = 50;

/// Gives each such column to the figures that it is for.
pub fn attach(header: &mut Header<'_>, sheet: &Sheet, problems: &mut Problems) {
    let rules = header.context.rules;
    for (column, rule) in &rules.units {
        let UnitRule::Column { column: selector } = rule else { continue };
        header.place_of(selector).into_iter().for_each(|place| link(header, place, &[*column]));
    }
    for place in 0..header.headings.len() {
        let heading = &header.headings[place];
        if heading.is_unknown() && !rules.ignores(&heading.text) {
            let mut columns = Candidate::new(header, sheet, place).targets(problems);
            columns.retain(|&column| !matches!(rules.unit(column), Some(UnitRule::Text(_))));
            link(header, place, &columns);
        }
    }
}

fn link(header: &mut Header<'_>, place: usize, columns: &[Column]) {
    let meanings = header.headings.iter_mut().flat_map(|heading| &mut heading.meanings);
    meanings
        .filter(|own| columns.contains(&own.column))
        .for_each(|own| own.unit_columns.push(place));
    if let Some(heading) = header.headings.get_mut(place) {
        heading.units_of.extend(columns);
    }
}

/// A column that no other meaning was found for.
struct Candidate<'h, 's> {
    header: &'h Header<'h>,
    sheet: &'s Sheet,
    place: usize,
    texts: BTreeSet<&'s str>,
}

impl<'h, 's> Candidate<'h, 's> {
    fn new(header: &'h Header<'h>, sheet: &'s Sheet, place: usize) -> Self {
        let mut texts = BTreeSet::new();
        let cells = sheet.below(header.line, place).filter(|cell| !is_placeholder(cell.text));
        for cell in cells.filter(|cell| cell.text != header.headings[place].text) {
            texts.insert(cell.text);
            if texts.len() >= MOST_TEXTS || cell.is_number() {
                break;
            }
        }
        Self { header, sheet, place, texts }
    }

    fn dimension(&self, column: Column) -> Dimension {
        Dimension::of(self.header.context.subject.kind(), column)
    }

    /// Each column of figures once, in their order.
    fn figures(&self) -> Vec<Column> {
        let mut columns = self.header.context.subject.kind().columns().to_vec();
        columns.retain(|&own| {
            self.header.has(own) && (own.content().is_number() || own == Column::Value)
        });
        columns
    }

    /// Whether some text is a known unit of a column.
    fn fits(&self, column: Column) -> bool {
        let is_known = |unit: Unit| !unit.has_unknown_word() && !unit.says_nothing();
        self.texts
            .iter()
            .any(|text| Stated::of(text, self.dimension(column)).unit.is_some_and(is_known))
    }

    fn targets(&self, problems: &mut Problems) -> Vec<Column> {
        let are_figures = self
            .texts
            .iter()
            .all(|text| super::numbers::parse(text).is_some() && !text.ends_with("000"));
        if are_figures {
            return Vec::new();
        }
        let key = aliases::key(&self.header.headings[self.place].text);
        let before = |ends: &str| ends.split(' ').find_map(|end| key.strip_suffix(end));
        let is_currency = |text: &&str| {
            Unit::parse(text, Dimension::MONEY).is_some_and(|unit| unit.currency.is_some())
        };
        let kind = self.header.context.subject.kind();
        let prefix = before(CURRENCY).or(before(UNIT));
        let mut figures = self.figures();
        if let Some((column, _)) = prefix.and_then(|prefix| aliases::column(kind, prefix)) {
            figures.retain(|&own| own == column);
            return figures;
        }
        if figures == [Column::Value] {
            return if prefix.is_some() { figures } else { Vec::new() };
        }
        if before(CURRENCY).is_some() || (prefix.is_none() && self.texts.iter().all(is_currency)) {
            figures.retain(|&own| self.dimension(own).base == Base::Money);
            return figures;
        }
        match prefix {
            Some(_) => self.by_fit(figures, among(UNIT, &key), problems),
            None => Vec::new(),
        }
    }

    /// The figures to its left, or else the only ones that its units fit; and those like them.
    fn by_fit(
        &self,
        figures: Vec<Column>,
        is_plainly_units: bool,
        problems: &mut Problems,
    ) -> Vec<Column> {
        let left =
            self.place.checked_sub(1).and_then(|at| self.header.headings[at].meanings.first());
        let left = left.map(|own| own.column).filter(|column| figures.contains(column));
        let fitting: Vec<_> = figures.iter().copied().filter(|&column| self.fits(column)).collect();
        let chosen = match fitting.first() {
            Some(&first) => left.filter(|column| fitting.contains(column)).or(Some(first)),
            None => left.filter(|_| is_plainly_units),
        };
        let Some(chosen) = chosen else { return Vec::new() };
        let (alike, others): (Vec<_>, Vec<_>) =
            fitting.into_iter().partition(|&own| self.dimension(own) == self.dimension(chosen));
        if let Some(other) = others.first() {
            let [chosen_name, other] = [chosen, *other].map(Column::name);
            let problem = Place::row(&self.sheet.source, self.header.line).problem(format!(
                "the units under {} may be those of {chosen_name} or of {other}{}. Head the column \
                 like \"{other} unit\", or give it as units.{other}.column in a mapping.",
                quoted(&self.header.headings[self.place].text),
                if left == Some(chosen) {
                    ", and are taken for the first, beside which they stand"
                } else {
                    ""
                },
            ));
            if left == Some(chosen) { problems.warn(problem) } else { problems.add(problem) }
        }
        if alike.is_empty() { vec![chosen] } else { alike }
    }
}
