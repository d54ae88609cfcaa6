//! Sheets as people keep them become tables with known columns and typed cells.
//!
//! Sheets are assigned to tables as [`parts`]. In each, [`find_header`] finds the [`header`], whose
//! [`rivals`] are settled and which gets its [`remarks`]. Its [`titles`] and [`unit_columns`] may
//! give it units. Then its [`rows`] are read.

pub mod aliases;
mod bands;
pub mod cells;
mod decimals;
mod figure;
mod figures;
pub mod find_header;
pub mod guesses;
pub mod header;
pub mod heading;
pub mod known;
pub mod numbers;
pub mod parts;
mod percent;
pub mod period_length;
pub mod periods;
pub mod remarks;
mod rivals;
mod rows;
mod titles;
mod understood;
mod unit_columns;

use std::collections::{BTreeMap, HashSet};

use cells::Rough;
pub use figures::{column_of, figures};
use header::{Context, Header};
use known::Known;
use parts::{Need, Part};
use remarks::Remark;
use rivals::Evidence;
pub use understood::{Ignored, Understood};

use super::problem::{Place, Problem, Problems};
use super::schema::{Column, TableKind, WHEREABOUTS};
use super::sheet::Sheet;
use super::table::{Table, Tables};
use super::units::{Dimension, Mentions, Unit};
use super::{Reading, mapping};

/// What a file or sheet holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Table(TableKind),
    /// The times of the lanes, as a second matrix or list.
    Times,
    /// Lanes that name their zone of a tariff, as a matrix or list.
    Zones,
}

impl Subject {
    /// The table whose columns it has.
    pub fn kind(self) -> TableKind {
        if let Self::Table(kind) = self { kind } else { TableKind::Lanes }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Table(kind) => kind.name(),
            Self::Times => "times",
            Self::Zones => "zones",
        }
    }

    /// The columns that it needs, and that nothing gives or stands in for.
    pub fn missing(self, gives: impl Fn(Column) -> bool) -> Vec<Column> {
        let required = self.kind().required().iter().map(|&column| match column {
            Column::UnitCost => self.figure(),
            _ => column,
        });
        let stand_ins = |column| match (self.kind(), column) {
            (TableKind::Demand, Column::Quantity) => &[Column::Returns][..],
            (TableKind::Lanes, Column::UnitCost) => {
                &[Column::CostPerKm, Column::BaseCost, Column::Zone]
            }
            (TableKind::Rates, Column::CostPerKm) => &[Column::BaseCost],
            _ => &[],
        };
        let is_excused = |column| stand_ins(column).iter().any(|&other| gives(other));
        required.filter(|&column| !gives(column) && !is_excused(column)).collect()
    }

    /// What the cells of its matrix hold.
    pub fn figure(self) -> Column {
        match self {
            Self::Table(TableKind::Distances) => Column::Distance,
            Self::Table(_) => Column::UnitCost,
            Self::Times => Column::Time,
            Self::Zones => Column::Zone,
        }
    }
}

/// What the sheets say, before the tables are fitted together.
pub struct Cleaned {
    pub tables: Tables,
    pub times: Table,
    pub mentions: Mentions,
    pub understood: Vec<Understood>,
}

struct Cleaner<'a> {
    sheets: &'a BTreeMap<usize, Sheet>,
    reading: &'a Reading,
    known: Known,
    mentions: Mentions,
    roughs: Vec<Rough>,
    understood: Vec<Understood>,
    /// By sheet and column. They are only made if no part knows that column.
    remarks: BTreeMap<(usize, usize), Remark>,
    used: HashSet<(usize, usize)>,
    is_whole: bool,
}

/// `None` if some header is unusable, or a table that is needed is missing.
pub fn clean(
    source: &str,
    mut parts: Vec<Part>,
    sheets: &BTreeMap<usize, Sheet>,
    reading: &Reading,
    problems: &mut Problems,
) -> Result<Option<Cleaned>, Problem> {
    // The settings give the units, and each table the names for those after it.
    parts.sort_by_key(|part| (part.subject != Subject::Table(TableKind::Settings), part.subject));
    let mut cleaner = Cleaner {
        sheets,
        reading,
        known: Known::default(),
        mentions: Mentions::default(),
        roughs: Vec::new(),
        understood: Vec::new(),
        remarks: BTreeMap::new(),
        used: HashSet::new(),
        is_whole: true,
    };
    let mut subjects = Vec::new();
    for part in &parts {
        let is_read = cleaner.read(part, problems)?;
        subjects.extend((is_read || part.need == Need::Required).then_some(part.subject));
    }
    let Cleaner { mentions, roughs, understood, remarks, used, is_whole, .. } = cleaner;
    let remarks = remarks.into_iter().filter(|(place, _)| !used.contains(place));
    remarks.for_each(|(_, remark)| remark.make(problems));
    let mut tables = Tables::default();
    let mut times = Table::new(TableKind::Lanes, Subject::Times.name().into());
    for (table, own) in
        decimals::settle(roughs, reading.decimal, problems).into_iter().zip(&understood)
    {
        match own.subject {
            Subject::Times => times.append(table),
            subject => tables[subject.kind()].append(table),
        }
    }
    // Without one of its tables, every reference to that table would be reported too.
    let is_whole = has_required_tables(source, &subjects, &tables, problems) && is_whole;
    Ok(is_whole.then_some(Cleaned { tables, times, mentions, understood }))
}

impl Cleaner<'_> {
    /// Tells whether the part gave a table.
    fn read(&mut self, part: &Part, problems: &mut Problems) -> Result<bool, Problem> {
        let whole = &self.sheets[&part.sheet];
        let Some((prepared, mut ignored)) = mapping::prepare(whole, part, self.sheets, problems)
        else {
            self.is_whole = false;
            return Ok(false);
        };
        let sheet = prepared.as_ref().unwrap_or(whole);
        let Reading { is_verbatim, add_up, .. } = *self.reading;
        let context = Context { subject: part.subject, rules: &part.rules, known: &self.known };
        let Some(mut header) = find_header::find(context, sheet, is_verbatim) else {
            problems
                .warn(Place::whole(&sheet.source).problem("this is empty. Fill it, or delete it."));
            return Ok(false);
        };
        if !self.is_wanted(part, &header, problems) {
            return Ok(false);
        }
        let others = self.sheets.iter().filter(|(index, _)| **index != part.sheet);
        let sheets: Vec<_> = others.map(|(_, other)| other).collect();
        let evidence = Evidence { sheet, sheets: &sheets, wants_dates: add_up.is_some() };
        let is_settled = rivals::settle(&mut header, &evidence, problems);
        if !(remarks::is_usable(&header, sheet, problems) && is_settled) {
            self.is_whole = false;
            return Ok(false);
        }
        unit_columns::attach(&mut header, sheet, problems);
        for (place, remark) in remarks::on_unknown(&header, sheet) {
            self.remarks.entry((part.sheet, place)).or_insert(remark);
        }
        let is_used = |place: &usize| {
            let heading = &header.headings[*place];
            heading.is_used()
                || part.rules.ignores(&heading.text)
                || part.rules.consults(&heading.text)
        };
        self.used
            .extend((0..header.headings.len()).filter(is_used).map(|place| (part.sheet, place)));
        titles::read(&mut header, sheet, problems)
            .into_iter()
            .for_each(|line| ignored.add("a title", line));
        self.mentions.period_by_heading =
            self.mentions.period_by_heading.or(period_by_heading(&header));
        remarks::on_hidden(&header, sheet, problems);
        let mut understood = Understood::of(&header, sheet);
        let (mut rough, in_rows) =
            rows::read(header, sheet, &mut self.mentions, is_verbatim, problems)?;
        ignored.append(in_rows);
        understood.ignored = ignored;
        if part.rules.is_transposed {
            rough.table.swap(Column::From, Column::To);
        }
        understood.rows = rough.table.len();
        self.known.learn_from(&rough.table);
        self.understood.push(understood);
        self.roughs.push(rough);
        Ok(true)
    }

    /// `tariffs` may be those of customs, `zones` a list of regions, and `distances` anything.
    fn prices_lanes(&self, part: &Part, is_usable: bool, problems: &mut Problems) -> bool {
        let has_tariffs =
            self.understood.iter().any(|own| own.subject.kind() == TableKind::Tariffs);
        let goes_by_km = |table: &Table| {
            table.kind == TableKind::Rates
                || table.has(Column::CostPerKm)
                || table.has(Column::Co2PerKm)
        };
        let needs_km = self.roughs.iter().any(|rough| goes_by_km(&rough.table));
        let cause = match part.subject {
            Subject::Table(TableKind::Distances) if !needs_km => "no rate and no lane goes by km",
            Subject::Zones if !is_usable => "it does not give a zone from one place to another",
            Subject::Table(TableKind::Distances) if !is_usable => {
                "it has neither the columns from, to and distance, nor sites along its top"
            }
            Subject::Zones if !has_tariffs => "there is no table of tariffs for its zones",
            _ if !is_usable => "it does not give a cost by zone",
            _ => return true,
        };
        let source = &self.sheets[&part.sheet].source;
        problems.warn(Place::whole(source).problem(format!("this is ignored, as {cause}.")));
        false
    }

    fn is_wanted(&self, part: &Part, header: &Header<'_>, problems: &mut Problems) -> bool {
        let is_usable = header.missing().is_empty();
        let role = match part.need {
            Need::Required => return true,
            Need::IfItHasDemand => return is_usable,
            Need::IfItPricesLanes => return self.prices_lanes(part, is_usable, problems),
            Need::BesideSites(role) => role,
        };
        let sheet = &self.sheets[&part.sheet];
        let is_name =
            |own: &header::Heading| own.meanings.iter().any(|it| it.column == Column::Site);
        let places = (0..header.headings.len()).filter(|&place| is_name(&header.headings[place]));
        let is_known =
            |place| sheet.below(header.line, place).all(|cell| self.known.is_site(cell.text));
        let adds_sites = is_usable && !places.into_iter().any(is_known);
        let mut listed = self.roughs.iter().map(|rough| &rough.table);
        let has_role = listed.any(|table| {
            table.names(Column::Role).into_iter().any(|name| aliases::role(name) == Some(role))
        });
        let place = Place::whole(&sheet.source);
        match (adds_sites, has_role) {
            (true, false) => return true,
            (true, true) => problems.warn(place.problem(format!(
                "this is ignored, as the sites table has {role} sites already. To add these, name \
                 both in a mapping."
            ))),
            _ => problems
                .note(place.problem("this is ignored, as it adds no site to the sites table.")),
        }
        false
    }
}

/// The hours of a period, where the periods stand under a heading such as `Month`.
fn period_by_heading(header: &Header<'_>) -> Option<f64> {
    let is_of_periods =
        |own: &&header::Heading| own.meanings.iter().any(|it| it.column == Column::Period);
    let lengths = header
        .headings
        .iter()
        .filter(is_of_periods)
        .map(|own| Unit::parse(&own.text, Dimension::TIME)?.above.hours);
    lengths.flatten().reduce(f64::min)
}

fn has_required_tables(
    source: &str,
    subjects: &[Subject],
    tables: &Tables,
    problems: &mut Problems,
) -> bool {
    let has = |kind| subjects.contains(&Subject::Table(kind));
    let has_places = WHEREABOUTS.into_iter().any(|column| tables[TableKind::Demand].has(column));
    let may_propose_sites = has_places && has(TableKind::Rates) && !has(TableKind::Lanes);
    let needs = [
        ("sites", has(TableKind::Sites) || may_propose_sites),
        ("demand", has(TableKind::Demand)),
        (
            "lanes or rates",
            has(TableKind::Lanes) || has(TableKind::Rates) || subjects.contains(&Subject::Zones),
        ),
    ];
    for (name, _) in needs.iter().filter(|(_, is_there)| !is_there) {
        let message = format!("there is no {name} table. Add a file or sheet of that name.");
        problems.add(Place::whole(source).problem(message));
        problems.has_unknown_names = true;
    }
    needs.iter().all(|&(_, is_there)| is_there)
}
