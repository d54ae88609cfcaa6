//! One sheet read as one table: which of its columns is which, and how sure that is.

use super::profile::{Field, Holds, Profile};
use crate::input::mapping::Rules;
use crate::input::schema::{Column, Content, TableKind};
use crate::input::units::{Dimension, Stated};
use crate::input::untidy::aliases::{self, Sureness};
use crate::input::untidy::header::{Context, Header};
use crate::input::untidy::known::Known;
use crate::input::untidy::{Subject, find_header, guesses};

/// What a guess rests on. `None` stands for a name or a heading that loopfront knows.
pub type Reason = Option<&'static str>;

pub const BY_HEADING: Reason = Some("by its heading");

#[derive(Clone)]
pub struct Choice {
    pub column: Column,
    /// The sheet's column.
    pub place: usize,
    pub reason: Reason,
}

/// Columns of another sheet, by a name that both have.
pub struct Joined<'p> {
    pub profile: &'p Profile<'p>,
    pub by: usize,
    pub key: usize,
    pub taken: Vec<Choice>,
}

pub struct Proposal<'p> {
    pub profile: &'p Profile<'p>,
    pub subject: Subject,
    pub reason: Reason,
    pub headings: Vec<String>,
    pub choices: Vec<Choice>,
    /// What the labels along the top are, and where those stand.
    pub across: Option<(Column, Vec<usize>)>,
    pub joined: Vec<Joined<'p>>,
    /// Further guesses: each a key, its value in TOML, and a reason.
    pub lines: Vec<(String, String, &'static str)>,
}

impl<'p> Proposal<'p> {
    /// With the columns that its headings name.
    pub fn new(profile: &'p Profile<'p>, subject: Subject, reason: Reason, known: &Known) -> Self {
        let found = Rules::default();
        let fixed = Rules { header_row: Some(profile.line), ..Rules::default() };
        let find =
            |rules| find_header::find(Context { subject, rules, known }, profile.sheet, false);
        let is_sound =
            |own: &Header<'_>| own.missing().is_empty() && own.line.abs_diff(profile.line) <= 1;
        let header =
            find(&found).filter(|own| profile.line > 0 && is_sound(own)).or_else(|| find(&fixed));
        let headings = header.as_ref().map_or(&[][..], |header| &header.headings);
        let is_across =
            |place: &usize| headings[*place].meanings.iter().any(|own| own.across.is_some());
        let across = header.as_ref().and_then(Header::across);
        let mut proposal = Self {
            profile,
            subject,
            reason,
            headings: headings.iter().map(|own| own.text.clone()).collect(),
            choices: Vec::new(),
            across: across.map(|key| (key, (0..headings.len()).filter(is_across).collect())),
            joined: Vec::new(),
            lines: Vec::new(),
        };
        let meanings = headings.iter().enumerate().flat_map(|(place, heading)| {
            heading.meanings.iter().map(move |meaning| (place, meaning))
        });
        let mut named: Vec<_> = meanings.filter(|own| own.1.across.is_none()).collect();
        // Of an id and a name, the one that other sheets use comes first.
        let is_used = |place| {
            profile.field(place).is_some_and(|field| field.is_among(|name| known.is_site(name)))
        };
        named.sort_by_key(|&(place, meaning)| (!is_used(place), meaning.sureness));
        for (place, meaning) in
            named.into_iter().filter(|own| own.1.sureness != Sureness::Makeshift)
        {
            let reason = BY_HEADING.filter(|_| meaning.sureness > Sureness::Alias);
            proposal.choose(meaning.column, place, reason);
        }
        proposal
    }

    pub fn kind(&self) -> TableKind {
        self.subject.kind()
    }

    pub fn heading(&self, place: usize) -> &str {
        self.headings.get(place).map_or("", String::as_str)
    }

    pub fn field(&self, column: Column) -> Option<&'p Field> {
        self.profile.field(self.choices.iter().find(|own| own.column == column)?.place)
    }

    pub fn has(&self, column: Column) -> bool {
        let joined = self.joined.iter().flat_map(|own| &own.taken);
        let is_across = self.across.as_ref().is_some_and(|(key, _)| {
            let figure = if self.kind() == TableKind::Demand {
                Column::Quantity
            } else {
                self.subject.figure()
            };
            column == *key || column == figure
        });
        is_across
            || self.choices.iter().chain(joined).any(|own| own.column == column)
            || self.lines.iter().any(|own| own.0.strip_prefix("constants.") == Some(column.name()))
    }

    pub fn is_taken(&self, place: usize) -> bool {
        self.choices.iter().any(|own| own.place == place)
            || self.across.as_ref().is_some_and(|own| own.1.contains(&place))
    }

    pub fn free_fields(&self) -> Vec<&'p Field> {
        self.profile.fields.iter().filter(|field| !self.is_taken(field.place)).collect()
    }

    /// Unless the column has been given already.
    pub fn choose(&mut self, column: Column, place: usize, reason: Reason) {
        if !self.has(column) && self.kind().columns().contains(&column) {
            self.choices.push(Choice { column, place, reason });
        }
    }

    /// Gives a column to the first free field that suits it.
    pub fn choose_first(
        &mut self,
        column: Column,
        suits: impl Fn(&Field) -> bool,
        reason: &'static str,
    ) {
        if let Some(field) = self.free_fields().into_iter().find(|field| suits(field)) {
            self.choose(column, field.place, Some(reason));
        }
    }

    /// The free column that a field's heading hints at, if its cells and its unit suit that.
    pub fn hinted(&self, field: &Field) -> Option<Column> {
        let kind = self.kind();
        let suits = |column: Column| match column.content() {
            Content::Latitude => field.holds == Holds::Figures && field.largest <= 90.0,
            Content::Share if field.largest > 100.0 => false,
            content if content.is_number() => {
                let unit = Stated::within(&field.heading, Dimension::of(kind, column)).unit;
                field.holds != Holds::Names && unit.is_some()
            }
            Content::Period => field.is_whole,
            Content::Name => !field.names.is_empty(),
            _ => field.holds == Holds::Names,
        };
        let is_sum =
            field.heading.split_whitespace().any(aliases::is_total) && self.across.is_some();
        let is_free = |column| !is_sum && !self.has(column) && suits(column);
        guesses::columns(kind, &field.heading, is_free).first().copied()
    }

    pub fn follow_hints(mut self) -> Self {
        for field in self.free_fields() {
            self.hinted(field)
                .into_iter()
                .for_each(|column| self.choose(column, field.place, BY_HEADING));
        }
        self
    }

    /// Fills what headings have left open, by what the other columns hold.
    pub fn follow_contents(&mut self) {
        let kind = self.kind();
        self.choose_first(Column::Period, |field| field.holds == Holds::Dates, "it holds dates");
        let free = self.free_fields();
        let is_place = |pair: &&[&Field]| {
            pair[0].place + 1 == pair[1].place
                && pair[0].may_be_degrees(90.0)
                && pair[1].may_be_degrees(180.0)
        };
        if let Some(pair) = free.windows(2).find(is_place).filter(|_| !self.has(Column::Latitude)) {
            let reason = Some("two columns that may be degrees");
            self.choose(Column::Latitude, pair[0].place, reason);
            self.choose(Column::Longitude, pair[1].place, reason);
        }
        for column in self.missing() {
            match column.content() {
                Content::Role => {
                    let names_roles =
                        |field: &Field| field.is_among(|name| aliases::role(name).is_some());
                    self.choose_first(column, names_roles, "it holds roles");
                }
                // Distances need a rate, and no other figure in their place.
                _ if self.has(Column::Distance) && column == Column::UnitCost => {}
                content if content.is_number() => {
                    let is_figure =
                        |field: &Field| field.holds == Holds::Figures && !field.heading.is_empty();
                    self.choose_first(
                        column,
                        is_figure,
                        "the first column of figures that is left",
                    );
                    self.choose_first(
                        column,
                        |field| field.holds == Holds::Figures,
                        "it holds figures",
                    );
                }
                _ => {
                    let city = self.field(Column::City).filter(|_| kind != TableKind::Lanes);
                    let is_name = |field: &Field| {
                        field.holds == Holds::Names && (field.is_unique || kind != TableKind::Sites)
                    };
                    self.choose_first(column, is_name, "it holds names");
                    city.into_iter()
                        .for_each(|city| self.choose(column, city.place, Some("it holds names")));
                    let first = self.profile.fields.first().map(|field| field.place);
                    let is_id =
                        |field: &Field| !field.names.is_empty() && Some(field.place) == first;
                    self.choose_first(column, is_id, "it may hold ids");
                }
            }
        }
    }

    pub fn missing(&self) -> Vec<Column> {
        self.subject.missing(|column| self.has(column))
    }
}
