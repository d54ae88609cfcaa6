//! Proposals as the text of a mapping, with each guess marked.

use std::fmt::Write;

use super::profile::{Holds, Profile, has_word};
use super::proposal::{Choice, Joined, Proposal, Reason};
use super::subjects::{DEMAND, DISTANCE_WORDS, LANES, TARIFFS};
use crate::input::files::{Entry, GUIDE};
use crate::input::limits;
use crate::input::schema::{Column, TableKind};
use crate::input::untidy::Subject;
use crate::input::untidy::aliases::{self, folded};

const PREFACE: &str = "\
# A draft of a mapping for loopfront. Check each line that is marked as a guess, and then give
# this file with --mapping. Your own files stay as they are.
";
const NO_LANES: &str = "
# No sheet seems to hold lanes or rates. With coordinates or cities, a rate makes them:
# [[rates]]
# rows = [{ from_role = \"distribution\", to_role = \"customer\", cost_per_km = 0.01, speed = 60 }]
";

struct Writer<'w, 'p> {
    proposals: &'w [Proposal<'p>],
    entries: &'w [Entry],
    out: String,
}

/// A TOML string.
pub fn text(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

fn list<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    format!("[{}]", texts.into_iter().map(text).collect::<Vec<_>>().join(", "))
}

pub fn mapping(proposals: &[Proposal<'_>], entries: &[Entry]) -> String {
    let mut writer = Writer { proposals, entries, out: PREFACE.into() };
    writer.write_choices();
    proposals.iter().for_each(|proposal| writer.write_table(proposal));
    let gives_lanes = |own: &Proposal<'_>| {
        matches!(own.subject, LANES | Subject::Zones) || own.kind() == TableKind::Rates
    };
    if !proposals.iter().any(gives_lanes) {
        writer.out += NO_LANES;
    }
    writer.out
}

/// A heading, or the column's number where that is blank or repeats.
fn selector(proposal: &Proposal<'_>, place: usize) -> String {
    let heading = proposal.heading(place);
    let namesakes = proposal.headings.iter().filter(|other| folded(other) == folded(heading));
    if heading.is_empty() || namesakes.count() > 1 {
        (place + 1).to_string()
    } else {
        text(heading)
    }
}

fn heading_in<'p>(profile: &'p Profile<'_>, place: usize) -> &'p str {
    profile.field(place).map_or("", |field| &field.heading)
}

impl<'w> Writer<'w, '_> {
    fn line(&mut self, key: &str, value: &str, reason: Reason) {
        let mark = reason.map_or(String::new(), |reason| format!("  # a guess: {reason}"));
        _ = writeln!(self.out, "{key} = {value}{mark}");
    }

    /// The shortest that is enough. A sheet's own name still holds when next month's file has another.
    fn name_of(&self, entry: &'w Entry) -> &'w str {
        let namesakes = self.entries.iter().filter(|other| other.name == entry.name).count();
        let is_sheet = entry.full_name.ends_with(&format!("/{}", entry.name));
        if is_sheet && namesakes == 1 { &entry.name } else { &entry.full_name }
    }

    fn write_choices(&mut self) {
        let joined = self.proposals.iter().flat_map(|own| &own.joined).map(|own| own.profile);
        let used: Vec<_> = self.proposals.iter().map(|own| own.profile).chain(joined).collect();
        let is_left = |entry: &&Entry| {
            entry.name != GUIDE && used.iter().all(|own| !std::ptr::eq(own.entry, *entry))
        };
        let left: Vec<_> =
            self.entries.iter().filter(is_left).map(|entry| self.name_of(entry)).collect();
        self.out.push('\n');
        if !left.is_empty() {
            self.line("ignore", &list(left), Some("no table seems to be in these"));
        }
        let has_order_lines = |own: &Proposal<'_>| {
            own.field(Column::Period).is_some_and(|field| {
                aliases::key(&field.heading).contains("dat")
                    || (field.holds == Holds::Dates && field.distinct as u64 > limits::PERIODS.most)
            })
        };
        if self.proposals.iter().any(|own| own.subject == DEMAND && has_order_lines(own)) {
            self.line("add_up", "\"year\"", Some("these are order lines; or quarter, or month"));
        }
    }

    fn write_table(&mut self, proposal: &'w Proposal<'_>) {
        let profile = proposal.profile;
        _ = writeln!(self.out, "\n[[{}]]", proposal.subject.name());
        self.line("source", &text(self.name_of(profile.entry)), proposal.reason);
        if profile.line == 0 {
            self.line("header_row", "0", Some("its first row looks like the others"));
        }
        let is_matrix = matches!(proposal.across, Some((Column::To, _)));
        let mut choices: Vec<_> = proposal
            .choices
            .iter()
            .filter(|own| !(is_matrix && own.column == Column::From))
            .collect();
        choices.sort_by_key(|own| own.place);
        for Choice { column, place, reason } in choices {
            self.line(&format!("columns.{}", column.name()), &selector(proposal, *place), *reason);
        }
        for joined in &proposal.joined {
            for Choice { column, place, .. } in &joined.taken {
                let heading = text(heading_in(joined.profile, *place));
                self.line(
                    &format!("columns.{}", column.name()),
                    &heading,
                    Some("from the lookup below"),
                );
            }
        }
        proposal.lines.iter().for_each(|(key, value, reason)| self.line(key, value, Some(reason)));
        let priced = self.write_prices(proposal, is_matrix);
        for column in proposal.missing().into_iter().filter(|_| !priced) {
            _ = writeln!(
                self.out,
                "# columns.{} = \"\"  # needed: give its heading",
                column.name()
            );
        }
        let is_left =
            |place: &usize| !proposal.is_taken(*place) && !proposal.heading(*place).is_empty();
        let left: Vec<_> = (0..proposal.headings.len())
            .filter(is_left)
            .map(|place| proposal.heading(place))
            .collect();
        if !left.is_empty() {
            self.line("ignore", &list(left), Some("no column seems to be in these"));
        }
        proposal.joined.iter().for_each(|joined| self.write_lookup(proposal, joined));
    }

    /// What rate cards and distances need to become costs. Tells whether lanes got a cost per km.
    fn write_prices(&mut self, proposal: &Proposal<'_>, is_matrix: bool) -> bool {
        let has_sizes = self.proposals.iter().any(|own| own.has(Column::ShipmentSize));
        let by_shipment = [Column::MinCharge, Column::FromWeight, Column::ToWeight];
        if !has_sizes
            && (proposal.subject == TARIFFS || by_shipment.into_iter().any(|own| proposal.has(own)))
        {
            self.line("constants.shipment_size", "1", Some("the units in one shipment"));
        }
        let has_other_lanes = self.proposals.iter().any(|own| own.subject == LANES);
        if proposal.subject == Subject::Zones && has_other_lanes && !proposal.has(Column::Mode) {
            self.line(
                "constants.mode",
                "\"parcel\"",
                Some("so that these run beside the other lanes"),
            );
        }
        let rate = Some("put in what one unit costs for one km");
        let corner = proposal.profile.fields.first().map_or("", |own| &own.heading);
        let has_distances =
            proposal.profile.is_called(DISTANCE_WORDS) || has_word(corner, DISTANCE_WORDS);
        if proposal.subject == LANES && is_matrix && has_distances {
            self.line(
                "units.unit_cost",
                "\"\"",
                Some("these are distances, which the factor turns into costs"),
            );
            self.line("factors.unit_cost", "1", rate);
        }
        let lacks_rate = proposal.subject == LANES
            && proposal.has(Column::Distance)
            && proposal.missing() == [Column::UnitCost];
        if lacks_rate {
            self.line("constants.cost_per_km", "1", rate);
        }
        lacks_rate
    }

    fn write_lookup(&mut self, proposal: &Proposal<'_>, joined: &'w Joined<'_>) {
        let Joined { profile, by, key, taken } = joined;
        _ = writeln!(self.out, "[[{}.lookups]]", proposal.subject.name());
        self.line("source", &text(self.name_of(profile.entry)), Some("it has the same names"));
        self.line("by", &text(proposal.heading(*by)), None);
        self.line("key", &text(heading_in(profile, *key)), None);
        self.line("take", &list(taken.iter().map(|own| heading_in(profile, own.place))), None);
    }
}
