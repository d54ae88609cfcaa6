//! A cell's number, with all that is said of its unit: in the cell, by its format, in a column
//! beside it, and in its heading. The nearer of two that disagree holds.

use std::collections::HashMap;

use super::cells::{Headed, is_placeholder};
use super::heading::Meaning;
use super::numbers::{self, Number, Written};
use crate::input::mapping::{Rules, UnitRule};
use crate::input::problem::{Place, Problems};
use crate::input::schema::{Column, Content, TableKind};
use crate::input::sheet::Form;
use crate::input::units::{
    Base, Dimension, Load, Measure, Mention, MentionId, Mentions, Origin, Side, Stated, Unit,
    rounded,
};

/// Further units of one sheet are not told apart, but asked about.
const MOST_MENTIONS: usize = 500;
/// A factor in percent that is smaller may be meant as a change.
const LEAST_USUAL_FACTOR: f64 = 0.5;

/// Reads the figures of one sheet.
pub struct Figures<'a, 'c> {
    kind: TableKind,
    source: &'a str,
    header_line: usize,
    rules: &'a Rules,
    mentions: &'c mut Mentions,
    /// Those that this sheet has made.
    own: Vec<MentionId>,
    /// The texts of formats and of columns of units.
    labels: HashMap<(Column, &'a str), Option<Unit>>,
    /// The columns whose odd cells have been remarked on.
    warned: Vec<Column>,
}

/// What is said of one figure nearer than in its heading.
#[derive(Clone, Copy)]
struct Near<'a> {
    /// `None` if some of it does not fit.
    unit: Option<Unit>,
    wording: &'a str,
}

impl<'a> Near<'a> {
    fn or(self, wider: Self) -> Self {
        let is_silent = self.unit.is_some_and(Unit::says_nothing) || wider.unit.is_none();
        Self {
            unit: self.unit.zip(wider.unit).map(|(own, wider)| own.or(wider)),
            wording: if is_silent { wider.wording } else { self.wording },
        }
    }
}

impl<'a, 'c> Figures<'a, 'c> {
    pub fn new(
        kind: TableKind,
        (source, header_line): (&'a str, usize),
        rules: &'a Rules,
        mentions: &'c mut Mentions,
    ) -> Self {
        Self {
            kind,
            source,
            header_line,
            rules,
            mentions,
            own: Vec::new(),
            labels: HashMap::new(),
            warned: Vec::new(),
        }
    }

    fn place(&self, headed: Headed<'_, '_>) -> Place {
        Place::cell(self.source, headed.row.line, headed.meaning.column.name(), headed.cell.text)
    }

    fn warn_once(&mut self, headed: Headed<'_, '_>, message: &str, problems: &mut Problems) {
        if !self.warned.contains(&headed.meaning.column) {
            self.warned.push(headed.meaning.column);
            problems.warn(self.place(headed).problem(message));
        }
    }

    /// With its power of ten applied, and the mention that the rest of its unit is converted by.
    pub fn read(
        &mut self,
        headed: Headed<'a, '_>,
        (content, dimension): (Content, Dimension),
        problems: &mut Problems,
    ) -> Option<(Number, Option<MentionId>)> {
        let Headed { cell, meaning, .. } = headed;
        if let Some(number) = self.bare(headed, content, dimension) {
            return Some((number, None));
        }
        if cell.form == Form::Percent
            && dimension.base != Base::Ratio
            && meaning.column != Column::Value
        {
            problems.add(self.place(headed).problem(
                "this is shown as a percentage, and the column holds no shares. Correct its heading \
                 or its format.",
            ));
            return Some((Number::Clear(0.0, None), None));
        }

        let written = match cell.is_number() {
            true => None,
            false => self.written(headed, content, dimension, problems),
        };
        let may_be_duration = dimension.base == Base::Time && !cell.is_number();
        let duration = may_be_duration.then(|| numbers::duration(cell.text)).flatten();
        let in_cell = match (duration, written) {
            (Some((_, hours)), _) => {
                Unit { above: Side { hours: Some(hours), ..Side::default() }, ..Unit::default() }
            }
            (None, Some(written)) => written.unit,
            (None, None) if cell.is_number() => Unit::default(),
            (None, None) => return None,
        };
        let near = self.near(headed, in_cell, dimension, problems);
        let heading =
            meaning.stated.unit.map(|unit| Unit { is_percent: headed.is_in_percent, ..unit });
        let unit = near.unit.zip(heading).map(|(near, heading)| near.or(heading));
        let power = match (unit.unwrap_or_default(), cell.form) {
            (_, Form::Percent) => 0,
            (unit, _) if unit.is_percent => -2,
            // What is shown in thousands, and said to be in thousands, is stored in full.
            (unit, Form::Scaled(thousands)) if unit.power > 0 => {
                unit.power - 3 * i32::from(thousands)
            }
            (unit, _) => unit.power,
        };
        let number = match (duration, written) {
            (Some((figure, _)), _) => Number::Clear(figure, None),
            (None, Some(written)) => written.number(power, content)?,
            (None, None) if power == 0 => Number::Clear(cell.text.parse().ok()?, None),
            (None, None) => Number::Clear(format!("{}e{power}", cell.text).parse().ok()?, None),
        };
        let has_sign =
            written.map_or(cell.label == "+" || cell.text.starts_with('-'), |own| own.has_sign);
        let number = match unit.filter(|unit| unit.is_percent) {
            Some(_) => self.as_factor(headed, number, has_sign, problems),
            None => number,
        };
        Some(self.carried(headed, number, (unit, near), dimension))
    }

    /// A quick way for most cells: plain digits, of which nothing is said anywhere.
    fn bare(
        &self,
        headed: Headed<'a, '_>,
        content: Content,
        dimension: Dimension,
    ) -> Option<Number> {
        let Headed { cell, meaning, .. } = headed;
        let is_bare = cell.label.is_empty()
            && meaning.unit_columns.is_empty()
            && meaning.stated.says_nothing()
            && self.rules.factors.is_empty()
            && !self.is_per_shipment(meaning)
            && cell.text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        match is_bare.then_some(cell.form)? {
            Form::Text => Written::split(cell.text, content, dimension)?.number(0, content),
            Form::Number => Some(Number::Clear(cell.text.parse().ok()?, None)),
            Form::Percent | Form::Scaled(_) => None,
        }
    }

    /// Whether a price that names no goods is for a shipment.
    fn is_per_shipment(&self, meaning: &Meaning) -> bool {
        let is_by_weight = meaning.across.as_ref().is_some_and(|own| own.0 == Column::ToWeight);
        is_by_weight || (self.kind == TableKind::Tariffs && meaning.column == Column::UnitCost)
    }

    fn written(
        &mut self,
        headed: Headed<'a, '_>,
        content: Content,
        dimension: Dimension,
        problems: &mut Problems,
    ) -> Option<Written<'a>> {
        let text = headed.cell.text;
        // A weight or a price in settings may be given in percent.
        let is_percent = headed.meaning.column == Column::Value && text.contains('%');
        let dimension =
            if is_percent && dimension.base != Base::Ratio { Dimension::RATIO } else { dimension };
        Written::split(text, content, dimension).or_else(|| {
            let mut written = Written::split(text, content, Dimension::MONEY)?;
            std::mem::take(&mut written.unit).is_currency_alone().then_some(())?;
            self.warn_of_currency(headed, problems);
            Some(written)
        })
    }

    fn warn_of_currency(&mut self, headed: Headed<'_, '_>, problems: &mut Problems) {
        let message = "this is shown with a currency, and the column holds no money. The figure is \
                       taken as it stands, like any other such. See that its heading is right.";
        self.warn_once(headed, message, problems);
    }

    fn near(
        &mut self,
        headed: Headed<'a, '_>,
        in_cell: Unit,
        dimension: Dimension,
        problems: &mut Problems,
    ) -> Near<'a> {
        let Headed { cell, meaning, row, .. } = headed;
        let in_cell =
            Unit { is_percent: in_cell.is_percent || cell.form == Form::Percent, ..in_cell };
        let mut near = Near { unit: Some(in_cell), wording: cell.text };
        let beside = meaning.unit_columns.iter().filter_map(|&column| row.cell(column));
        let labels = [cell.label].into_iter().chain(beside.map(|cell| cell.text));
        for label in labels.filter(|label| !matches!(*label, "" | "+") && !is_placeholder(label)) {
            let parsed = || Stated::of(label, dimension).unit;
            // The rows of settings differ in their dimensions.
            let unit = match meaning.column {
                Column::Value => parsed(),
                column => *self.labels.entry((column, label)).or_insert_with(parsed),
            };
            let is_currency =
                || Unit::parse(label, Dimension::MONEY).is_some_and(Unit::is_currency_alone);
            match unit {
                None if label == cell.label && is_currency() => {
                    self.warn_of_currency(headed, problems)
                }
                _ => near = near.or(Near { unit, wording: label }),
            }
        }
        near
    }

    /// `+20%` of demand is a factor of 1.2.
    fn as_factor(
        &mut self,
        headed: Headed<'_, '_>,
        number: Number,
        has_sign: bool,
        problems: &mut Problems,
    ) -> Number {
        let is_factor =
            matches!(headed.meaning.column, Column::DemandFactor | Column::ReturnFactor);
        match number {
            Number::Clear(change, shown) if is_factor && has_sign => {
                Number::Clear(rounded(1.0 + change), shown)
            }
            Number::Clear(factor, _) if is_factor && factor < LEAST_USUAL_FACTOR => {
                let message = format!(
                    "this is read as a factor of {factor}. If it is a rise, write the factor {}.",
                    rounded(1.0 + factor)
                );
                self.warn_once(headed, &message, problems);
                number
            }
            _ => number,
        }
    }

    /// Zero is zero in any unit.
    fn carried(
        &mut self,
        headed: Headed<'a, '_>,
        number: Number,
        (unit, near): (Option<Unit>, Near<'a>),
        dimension: Dimension,
    ) -> (Number, Option<MentionId>) {
        let meaning = headed.meaning;
        let column = meaning.column;
        let factor = self.rules.factor(column);
        let is_per_shipment = self.is_per_shipment(meaning);
        let is_plain = unit.is_some_and(|unit| {
            Unit { is_percent: unit.is_percent && factor.is_some(), ..unit }.says_nothing()
        });
        match (number, factor) {
            (Number::Clear(0.0, _), _) => return (number, None),
            (_, None) if is_plain && !is_per_shipment => return (number, None),
            // Places are compared before units are converted.
            (Number::Clear(angle, shown), _) if is_plain && dimension.base == Base::Angle => {
                return (Number::Clear(rounded(angle * factor.unwrap_or(1.0)), shown), None);
            }
            _ => {}
        }
        let is_near = !near.unit.is_some_and(Unit::says_nothing);
        let origin = match self.rules.unit(column) {
            Some(UnitRule::Text(_)) if !is_near => Origin::Mapping,
            Some(UnitRule::Column { .. }) => Origin::Mapping,
            _ if is_near => Origin::Cell,
            _ => Origin::Heading,
        };
        let unit = unit.filter(|_| self.own.len() < MOST_MENTIONS);
        let implied_load = is_per_shipment.then_some(Load::one(Measure::Shipment));
        let is_it = |id: &&MentionId| {
            let own = &self.mentions[**id];
            (own.column, own.origin, own.dimension, own.implied_load)
                == (column, origin, dimension, implied_load)
                && own.stated.unit == unit
        };
        if let Some(&id) = self.own.iter().find(is_it) {
            return (number, Some(id));
        }
        let is_heading_at_fault = near.unit.is_some() && unit.is_none();
        let (wording, place) = match is_near && !is_heading_at_fault {
            true => (near.wording.into(), self.place(headed)),
            false => (meaning.stated.wording.clone(), Place::row(self.source, self.header_line)),
        };
        let stated = Stated { wording, unit };
        let id = self.mentions.add(Mention {
            stated,
            origin,
            place,
            column,
            dimension,
            factor,
            implied_load,
        });
        self.own.push(id);
        (number, Some(id))
    }
}
