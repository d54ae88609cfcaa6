//! One or two rows read as a header: what each of the sheet's columns holds.

use super::Subject;
use super::aliases::{self, Sureness, folded};
use super::heading::{self, Meaning};
use super::known::Known;
use super::{bands, guesses};
use crate::input::mapping::{Rules, Selector, UnitRule};
use crate::input::schema::{Column, TableKind};
use crate::input::sheet::{Cell, SheetRow};
use crate::input::units::{Dimension, Stated};

/// What a header is read with.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub subject: Subject,
    pub rules: &'a Rules,
    pub known: &'a Known,
}

#[derive(Clone, Debug, Default)]
pub struct Heading {
    /// Empty where the header has no cell.
    pub text: String,
    /// A mapping may give it several.
    pub meanings: Vec<Meaning>,
    /// The columns whose units its cells give.
    pub units_of: Vec<Column>,
}

impl Heading {
    pub fn is_used(&self) -> bool {
        !self.meanings.is_empty() || !self.units_of.is_empty()
    }

    pub fn is_unknown(&self) -> bool {
        !self.is_used() && !self.text.is_empty()
    }
}

pub struct Header<'a> {
    pub context: Context<'a>,
    /// Of its last row.
    pub line: usize,
    /// By the sheet's column.
    pub headings: Vec<Heading>,
}

impl Context<'_> {
    /// Whether a name may stand along a matrix's top or side.
    fn is_end(self, name: &str) -> bool {
        match self.subject.kind() {
            TableKind::Distances => self.known.is_site(name) || self.known.is_city(name),
            _ => self.known.is_end(name),
        }
    }

    pub fn meaning(self, text: &str) -> Option<Meaning> {
        let meaning = heading::meaning(self.subject.kind(), text)?;
        match meaning.column {
            Column::UnitCost if self.subject == Subject::Times => {
                let sureness = meaning.sureness;
                Some(Meaning { sureness, ..Meaning::mapped(TableKind::Lanes, Column::Time, text) })
            }
            _ => Some(meaning),
        }
    }
}

impl<'a> Header<'a> {
    pub fn of_row(context: Context<'a>, row: SheetRow<'_>) -> Self {
        let texts = row.own_cells().map(|cell| (cell.column, cell.text.to_string()));
        Self::new(context, row.line, texts.collect(), row.next_indent())
    }

    /// `indent` is where the next row begins.
    pub fn new(
        context: Context<'a>,
        line: usize,
        texts: Vec<(usize, String)>,
        indent: Option<usize>,
    ) -> Self {
        let width = texts.last().map_or(0, |last| last.0 + 1);
        let mut header = Self { context, line, headings: vec![Heading::default(); width] };
        for (column, text) in texts {
            let meaning = context.meaning(&text).filter(|_| !context.rules.ignores(&text));
            header.headings[column] =
                Heading { text, meanings: meaning.into_iter().collect(), units_of: Vec::new() };
        }
        header.apply_mapping();
        match context.subject.kind() {
            TableKind::Demand => header.find_across(),
            TableKind::Lanes | TableKind::Distances if !header.has(Column::To) => {
                header.find_destinations(indent)
            }
            TableKind::Lanes | TableKind::Rates | TableKind::Tariffs => header.find_breaks(),
            _ => {}
        }
        header.name_by_city();
        header.apply_units();
        header
    }

    fn apply_mapping(&mut self) {
        let rules = self.context.rules;
        let periods =
            rules.periods.iter().map(|(heading, label)| (Column::Quantity, heading, Some(label)));
        let columns = rules.columns.iter().map(|(column, heading)| (*column, heading, None));
        for (column, selector, label) in columns.chain(periods) {
            let Some(place) = self.place_of(selector) else { continue };
            self.headings.resize(self.headings.len().max(place + 1), Heading::default());
            let Heading { text, meanings, .. } = &mut self.headings[place];
            // A heading that is mapped keeps only such a meaning as says where a site is.
            meanings.retain(|own| own.sureness == Sureness::Mapped || own.column == Column::City);
            let across = label.map(|label| (Column::Period, label.as_str().into()));
            meanings.retain(|own| own.column != column);
            meanings.push(Meaning {
                across,
                ..Meaning::mapped(self.context.subject.kind(), column, text)
            });
        }
    }

    /// A mapping's unit takes the place of the heading's.
    fn apply_units(&mut self) {
        let Context { subject, rules, .. } = self.context;
        for own in self.headings.iter_mut().flat_map(|heading| &mut heading.meanings) {
            if let Some(UnitRule::Text(wording)) = rules.unit(own.column) {
                own.stated = Stated::of(wording, Dimension::of(subject.kind(), own.column));
            }
        }
    }

    pub fn place_of(&self, selector: &Selector) -> Option<usize> {
        match selector {
            Selector::Number(number) => usize::from(*number).checked_sub(1),
            Selector::Text(text) => {
                let wanted = folded(text);
                self.headings.iter().position(|heading| folded(&heading.text) == wanted)
            }
        }
    }

    fn unknown_headings(&mut self) -> impl Iterator<Item = &mut Heading> {
        let rules = self.context.rules;
        self.headings.iter_mut().filter(|own| own.is_unknown() && !rules.ignores(&own.text))
    }

    fn find_across(&mut self) {
        let known = self.context.known;
        for key in [Column::Period, Column::Product] {
            let has_quantity =
                self.meanings().any(|own| own.column == Column::Quantity && own.across.is_none());
            if has_quantity || self.has(key) || self.across().is_some_and(|own| own != key) {
                continue;
            }
            for own in self.unknown_headings() {
                own.meanings.extend(heading::across(&own.text, known, key));
            }
        }
    }

    /// A rate card may have a column for each weight break, and a tariff one for each zone.
    fn find_breaks(&mut self) {
        let kind = self.context.subject.kind();
        if self.has(Column::FromWeight) && !self.has(Column::ToWeight) {
            // Beside a least weight, a largest one is no truck's.
            let is_largest = |own: &&mut Heading| aliases::key(&own.text).starts_with("max");
            let meanings =
                self.headings.iter_mut().filter(is_largest).flat_map(|own| &mut own.meanings);
            meanings
                .filter(|own| own.column == Column::TruckPayload)
                .for_each(|own| own.column = Column::ToWeight);
        }
        if self.has(Column::UnitCost) || kind == TableKind::Rates {
            return;
        }
        let has_zones_across = kind == TableKind::Tariffs && !self.has(Column::Zone);
        if has_zones_across && !self.has(Column::ToWeight) && !self.has(Column::FromWeight) {
            return;
        }
        for own in self.unknown_headings() {
            let (label, unit) = aliases::split_unit(&own.text);
            let across = match has_zones_across {
                true => Some((Column::Zone, label.trim().into())),
                false => {
                    let is_weight = kind == TableKind::Tariffs || bands::names_weight(label);
                    bands::parse(label)
                        .filter(|_| is_weight)
                        .map(|_| (Column::ToWeight, label.trim().into()))
                }
            };
            let stated = Stated::of(unit.unwrap_or(""), Dimension::of(kind, Column::UnitCost));
            let figure =
                Meaning { stated, across, ..Meaning::plain(Column::UnitCost, Sureness::Exact) };
            own.meanings.extend(figure.across.is_some().then_some(figure));
        }
    }

    /// What a matrix's corner says of its figures. It may well only name the origins.
    fn figure_in_corner(&self, corner: &str) -> Meaning {
        let column = self.context.subject.figure();
        let mut figure = Meaning::mapped(TableKind::Lanes, column, corner);
        let named = heading::meaning(TableKind::Lanes, corner).map(|own| own.column);
        let is_of_figures =
            !guesses::columns(TableKind::Lanes, corner, |own| own.content().is_number()).is_empty();
        let is_only_words = figure
            .stated
            .unit
            .is_some_and(|unit| unit.has_unknown_word() && unit.currency.is_none());
        if named.is_some_and(|own| {
            own != column && own.content().is_number() && column.content().is_number()
        }) {
            figure.stated.unit = None;
        } else if is_only_words && !is_of_figures {
            figure.stated = Stated::default();
        }
        figure
    }

    /// A matrix has sites along its top. Its first column, whatever heads it, has the origins.
    fn find_destinations(&mut self, indent: Option<usize>) {
        let context = self.context;
        let filled: Vec<_> =
            (0..self.headings.len()).filter(|&at| !self.headings[at].text.is_empty()).collect();
        let is_site = |at: &usize| context.is_end(&self.headings[*at].text);
        let Some(first) = filled.iter().position(|at| *at > 0 && is_site(at)) else { return };
        let top = &filled[first..];
        let is_figure = |at: &usize| !is_site(at) && self.headings[*at].text.parse::<f64>().is_ok();
        if top.iter().any(is_figure) || 2 * top.iter().filter(|at| is_site(at)).count() < top.len()
        {
            return;
        }
        let is_scope = |at: &usize| {
            self.headings[*at]
                .meanings
                .iter()
                .any(|own| matches!(own.column, Column::Product | Column::Mode))
        };
        let left = filled[0].min(indent.unwrap_or(usize::MAX));
        let Some(origins) = (left..top[0]).find(|at| !is_scope(at)) else { return };
        let figure = self.figure_in_corner(&self.headings[origins].text);
        if !self.has(Column::From) {
            self.headings[origins].meanings = vec![Meaning::plain(Column::From, Sureness::Exact)];
        }
        for Heading { text, meanings, .. } in &mut self.headings[origins + 1..] {
            if !text.is_empty()
                && !context.rules.ignores(text)
                && (meanings.is_empty() || context.is_end(text))
            {
                let across = Some((Column::To, text.as_str().into()));
                *meanings = vec![Meaning { across, ..figure.clone() }];
            }
        }
    }

    /// A list of places may have no other names for them.
    fn name_by_city(&mut self) {
        let name = self.context.subject.kind().columns()[0];
        if self.has(name) {
            return;
        }
        let is_city = |own: &&mut Heading| own.meanings.iter().any(|it| it.column == Column::City);
        if let Some(city) = self.headings.iter_mut().find(is_city) {
            city.meanings.push(Meaning::plain(name, Sureness::Makeshift));
        }
    }

    pub fn meanings(&self) -> impl Iterator<Item = &Meaning> + Clone {
        self.headings.iter().flat_map(|heading| &heading.meanings)
    }

    pub fn has(&self, column: Column) -> bool {
        self.meanings().any(|own| own.column == column)
    }

    /// Whether a heading, the labels along the top or a constant gives a column.
    pub fn gives(&self, column: Column) -> bool {
        self.has(column)
            || self.across() == Some(column)
            || self.context.rules.constants.iter().any(|constant| constant.0 == column)
    }

    /// What the labels along the top are, if there is a column for each.
    pub fn across(&self) -> Option<Column> {
        self.meanings().find_map(|own| Some(own.across.as_ref()?.0))
    }

    pub fn missing(&self) -> Vec<Column> {
        self.context.subject.missing(|column| self.gives(column))
    }

    /// A matrix below another is in the same unit, unless it names its own.
    pub fn inherit_unit(&mut self, above: &Self) {
        let Some(figure) = above.meanings().find(|own| own.across.is_some()) else { return };
        let meanings = self.headings.iter_mut().flat_map(|heading| &mut heading.meanings);
        for own in meanings.filter(|own| own.across.is_some() && own.stated.says_nothing()) {
            own.stated = figure.stated.clone();
        }
    }

    /// Whether a row of a matrix begins another matrix.
    pub fn is_followed_by(&self, row: SheetRow<'_>) -> bool {
        let context = self.context;
        let is_origin = |cell: Cell<'_>| {
            let meanings = self.headings.get(cell.column).map_or(&[][..], |own| &own.meanings);
            meanings.iter().any(|own| own.column == Column::From) && context.is_end(cell.text)
        };
        self.across() == Some(Column::To)
            && self.context.subject != Subject::Zones
            && !row.cells().any(is_origin)
            && row
                .cells()
                .last()
                .is_some_and(|cell| context.is_end(cell.text) || aliases::is_total(cell.text))
    }
}
