//! Which table each sheet may be. Each round takes the sheets that it can tell, and what it learns of
//! their names helps the next.

use std::collections::HashSet;

use super::profile::{Field, Holds, Profile, has_word};
use super::proposal::{BY_HEADING, Choice, Joined, Proposal, Reason};
use super::roles;
use crate::input::schema::{Column, Content, TableKind, WHEREABOUTS};
use crate::input::untidy::aliases::{self, folded};
use crate::input::untidy::known::Known;
use crate::input::untidy::{Subject, heading, parts};
use crate::model::Role;

pub const SITES: Subject = Subject::Table(TableKind::Sites);
pub const DEMAND: Subject = Subject::Table(TableKind::Demand);
pub const LANES: Subject = Subject::Table(TableKind::Lanes);
const RATES: Subject = Subject::Table(TableKind::Rates);
const DISTANCES: Subject = Subject::Table(TableKind::Distances);
const PRODUCTS: Subject = Subject::Table(TableKind::Products);
pub const TARIFFS: Subject = Subject::Table(TableKind::Tariffs);

const DEMAND_WORDS: &str = "demand forecast sale order bedarf nachfrage";
const PRODUCT_WORDS: &str = "product sku item article artikel commodity commodities";
const TIME_WORDS: &str = "time duration transit hour day minute zeit dauer";
pub const DISTANCE_WORDS: &str = "distance dist km mile mileage entfernung";
const BY_NAME: Reason = Some("by its name");
const BY_HEADINGS: Reason = Some("by its headings");

struct Drafter<'p> {
    profiles: &'p [Profile<'p>],
    /// `sites` has every name that any lane may use: those of sheets that are not yet told too.
    known: Known,
    proposals: Vec<Proposal<'p>>,
}

type Round<'p> = fn(&Drafter<'p>, &'p Profile<'p>) -> Option<Proposal<'p>>;

pub fn propose<'p>(profiles: &'p [Profile<'p>]) -> Vec<Proposal<'p>> {
    let mut drafter = Drafter { profiles, known: Known::default(), proposals: Vec::new() };
    let rounds: [Round<'p>; 9] = [
        Drafter::products,
        Drafter::tariffs,
        Drafter::by_name,
        Drafter::by_exact_headings,
        Drafter::demand_by_headings,
        Drafter::matrix,
        Drafter::lanes,
        Drafter::demand_by_lanes,
        Drafter::more_than_places,
    ];
    rounds.into_iter().for_each(|round| drafter.run(round));
    for profile in profiles {
        if !drafter.is_told(profile) {
            drafter.join(profile, false);
        }
    }
    drafter.run(Drafter::sites);
    drafter.proposals
}

fn is_lanes(subject: Subject) -> bool {
    subject.kind() == TableKind::Lanes
}

/// Whether a heading says where a site is, or what it is.
fn describes_site(field: &Field) -> bool {
    let column = heading::meaning(TableKind::Sites, &field.heading).map(|own| own.column);
    column.is_some_and(|own| {
        WHEREABOUTS.contains(&own) || matches!(own, Column::Role | Column::Status)
    })
}

impl<'p> Drafter<'p> {
    fn run(&mut self, round: Round<'p>) {
        for profile in self.profiles {
            if !self.is_told(profile) {
                self.learn_names_beside(profile);
                round(self, profile).into_iter().for_each(|found| self.accept(found));
            }
        }
    }

    fn is_told(&self, profile: &Profile<'_>) -> bool {
        let joined = self.proposals.iter().flat_map(|own| &own.joined).map(|own| own.profile);
        let mut used = self.proposals.iter().map(|own| own.profile).chain(joined);
        used.any(|own| std::ptr::eq(own, profile))
    }

    fn with(&self, subject: Subject) -> impl Iterator<Item = &Proposal<'p>> {
        self.proposals.iter().filter(move |own| own.subject == subject)
    }

    /// The names that sheets other than one may give to sites.
    fn learn_names_beside(&mut self, profile: &Profile<'_>) {
        let mut known =
            Known { products: std::mem::take(&mut self.known.products), ..Known::default() };
        for other in self.profiles.iter().filter(|other| !std::ptr::eq(*other, profile)) {
            let told = self.proposals.iter().find(|own| std::ptr::eq(own.profile, other));
            let fields: Vec<_> = match told {
                Some(own) if is_lanes(own.subject) => {
                    [Column::From, Column::To].iter().filter_map(|&end| own.field(end)).collect()
                }
                Some(own) => [Column::Site, Column::Customer]
                    .iter()
                    .filter_map(|&name| own.field(name))
                    .collect(),
                None => {
                    let may_name = |field: &&Field| {
                        field.is_unique || (field.holds == Holds::Names && !describes_site(field))
                    };
                    other.fields.iter().filter(may_name).collect()
                }
            };
            known.sites.extend(
                fields.iter().flat_map(|field| &field.names).map(|name| (name.clone(), vec![None])),
            );
            let areas = other.fields.iter().filter(|field| describes_site(field));
            known.areas.extend(areas.flat_map(|field| field.names.iter().cloned()));
        }
        self.known = known;
    }

    fn accept(&mut self, mut proposal: Proposal<'p>) {
        if !proposal.has(Column::Product) {
            let products = &self.known.products;
            let names_products = |field: &Field| field.is_among(|name| products.contains(name));
            proposal.choose_first(Column::Product, names_products, "it holds the products' names");
        }
        proposal.follow_contents();
        if proposal.subject == PRODUCTS {
            self.known
                .products
                .extend(proposal.field(Column::Product).iter().flat_map(|own| own.names.clone()));
        }
        if proposal.subject == DEMAND {
            let is_label = |field: &Field| {
                field.holds == Holds::Names && !field.is_unique && !describes_site(field)
            };
            let periods = proposal.field(Column::Period).map_or(1, |own| own.distinct);
            if proposal.field(Column::Customer).is_some_and(|own| own.repeats > periods as f64) {
                proposal.choose_first(
                    Column::Product,
                    is_label,
                    "customers repeat, and this tells their rows apart",
                );
            }
        }
        if proposal.reason.is_some()
            && proposal.missing().iter().any(|own| own.content() == Content::Name)
        {
            return;
        }
        // A second list of the same sites adds to the first.
        if !(proposal.subject == SITES && self.join(proposal.profile, true)) {
            self.proposals.push(proposal);
        }
    }

    fn read(&self, profile: &'p Profile<'p>, subject: Subject, reason: Reason) -> Proposal<'p> {
        Proposal::new(profile, subject, reason, &self.known)
    }

    fn products(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let named = aliases::subject(&profile.entry.name).map(|own| own.0);
        let is_called = profile.is_called(PRODUCT_WORDS);
        let reason = if is_called { BY_NAME } else { BY_HEADINGS };
        let proposal =
            self.read(profile, PRODUCTS, reason.filter(|_| named.is_none())).follow_hints();
        let has_sizes =
            [Column::UnitsPerPallet, Column::Cube].into_iter().any(|own| proposal.has(own));
        let first = profile.fields.first()?;
        let is_list =
            first.is_unique && (is_called || has_sizes || has_word(&first.heading, PRODUCT_WORDS));
        let is_it =
            named.map_or(is_list && self.with(PRODUCTS).next().is_none(), |own| own == PRODUCTS);
        is_it.then_some(proposal)
    }

    fn tariffs(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let proposal = self.read(profile, TARIFFS, BY_HEADINGS);
        let by_weight = proposal.has(Column::ToWeight) || proposal.has(Column::FromWeight);
        let is_lanes = self.read(profile, LANES, None).has(Column::To);
        let has_zones = proposal.headings.iter().any(|heading| has_word(heading, "zone"));
        let is_it = (by_weight && has_zones) || profile.is_called("tariff");
        (is_it && proposal.missing().is_empty() && !is_lanes).then_some(proposal)
    }

    /// Lanes wait until the sites' names are known.
    fn by_name(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let (subject, _) = aliases::subject(&profile.entry.name)?;
        let is_rates =
            |own: &Profile<'_>| aliases::subject(&own.entry.name).is_some_and(|own| own.0 == RATES);
        // With no rates, distances are all that there is to make lanes of.
        let gives_lanes =
            is_lanes(subject) || (subject == DISTANCES && !self.profiles.iter().any(is_rates));
        (!gives_lanes && subject != TARIFFS)
            .then(|| self.read(profile, subject, None).follow_hints())
    }

    /// The tables that are only told by all their headings.
    fn by_exact_headings(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        use TableKind::*;
        let kinds = [Rates, Yields, Hybrids, Settings, SiteProducts, SitePeriods];
        let mut read =
            kinds.into_iter().map(|kind| self.read(profile, Subject::Table(kind), BY_HEADINGS));
        let names_roles = |own: &Proposal<'_>| {
            own.field(Column::FromRole)
                .is_none_or(|field| field.is_among(|name| aliases::role(name).is_some()))
        };
        read.find(|own| {
            own.missing().is_empty() && own.free_fields().is_empty() && names_roles(own)
        })
    }

    fn has_facilities(&self, profile: &'p Profile<'p>) -> bool {
        let as_sites = self.read(profile, SITES, None).follow_hints();
        [Column::Capacity, Column::OpenCost, Column::OperatingCost]
            .into_iter()
            .any(|own| as_sites.has(own))
    }

    fn demand_by_headings(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let is_called = profile.is_called(DEMAND_WORDS);
        let proposal = self
            .read(profile, DEMAND, if is_called { BY_NAME } else { BY_HEADINGS })
            .follow_hints();
        let as_lanes = self.read(profile, LANES, None).follow_hints();

        let is_of_lanes = as_lanes.has(Column::From) && as_lanes.has(Column::To);
        let is_it = is_called
            || (proposal.has(Column::Quantity) && !is_of_lanes && !self.has_facilities(profile));
        (is_it && aliases::subject(&profile.entry.name).is_none()).then_some(proposal)
    }

    /// Lanes, or their times or zones, by the sheet's name and its first heading.
    fn kind_of_lanes(&self, profile: &Profile<'_>) -> (Subject, Reason) {
        let corner = profile.fields.first().map_or("", |own| &own.heading);
        let says = |words| profile.is_called(words) || has_word(corner, words);
        let reason = Some("it joins names that other sheets have");
        match aliases::subject(&profile.entry.name) {
            Some((subject, _)) if is_lanes(subject) => (subject, None),
            _ if says("zone") && self.with(TARIFFS).next().is_some() => (Subject::Zones, reason),
            _ if says(TIME_WORDS) && !says(DISTANCE_WORDS) && !says("cost") => {
                (Subject::Times, reason)
            }
            _ => (LANES, reason),
        }
    }

    fn matrix(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let (subject, reason) = self.kind_of_lanes(profile);
        let proposal = self.read(profile, subject, reason);
        let (key, top) = proposal.across.as_ref()?;
        let sites = top.iter().filter(|&&place| self.known.is_end(proposal.heading(place)));
        (*key == Column::To && 2 * sites.count() > top.len()).then_some(proposal)
    }

    fn lanes(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let (subject, reason) = self.kind_of_lanes(profile);
        let mut proposal = self.read(profile, subject, reason);
        let is_end = |field: &Field| {
            !describes_site(field) && field.is_among(|name| self.known.is_end(name))
        };
        for end in [Column::From, Column::To] {
            let mut free = proposal.free_fields().into_iter();
            let hinted = free.find(|field| proposal.hinted(field) == Some(end));
            hinted.into_iter().for_each(|field| proposal.choose(end, field.place, BY_HEADING));
        }
        for end in [Column::From, Column::To] {
            proposal.choose_first(end, is_end, "it holds names that other sheets have");
        }
        let ends = [Column::From, Column::To].map(|end| proposal.field(end));
        // An id beside a name, or a whole figure beside an id, is no lane.
        let is_list = ends.iter().flatten().all(|own| own.is_unique)
            && proposal.choices.iter().all(|own| own.reason.is_some());
        let is_it = ends.iter().all(Option::is_some) && profile.fields.len() > 2 && !is_list;
        (is_it || reason.is_none()).then(|| proposal.follow_hints())
    }

    fn ends(&self, end: Column) -> HashSet<String> {
        let lanes = self.proposals.iter().filter(|own| is_lanes(own.subject));
        lanes.flat_map(|own| names_at(own, end)).collect()
    }

    /// Figures for the sites at which lanes only end.
    fn demand_by_lanes(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        (self.with(DEMAND).next().is_none() && !self.has_facilities(profile)).then_some(())?;
        let is_called = roles::hinted(&profile.entry.name) == Some(Role::Customer);
        let [origins, targets] = [Column::From, Column::To].map(|end| self.ends(end));
        let mut proposal =
            self.read(profile, DEMAND, Some("it has figures for the sites where lanes end"));
        let is_last = |field: &Field| {
            field.is_among(|name| targets.contains(name) && (is_called || !origins.contains(name)))
        };
        let field = profile.fields.iter().find(|field| is_last(field))?;
        proposal.choose(Column::Customer, field.place, Some("lanes end at these names"));
        let mut proposal = proposal.follow_hints();
        proposal.follow_contents();
        proposal.has(Column::Quantity).then_some(proposal)
    }

    /// A list that only places its names may well add to other lists.
    fn more_than_places(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let proposal = self.sites(profile)?;
        let is_place =
            |own: &Choice| own.column == Column::Site || WHEREABOUTS.contains(&own.column);
        let says_more =
            !proposal.choices.iter().all(is_place) || !proposal.free_fields().is_empty();
        (says_more || roles::hinted(&profile.entry.name).is_some()).then_some(proposal)
    }

    fn sites(&self, profile: &'p Profile<'p>) -> Option<Proposal<'p>> {
        let ends = [Column::From, Column::To].map(|end| self.ends(end));
        let is_used = |field: &&Field| {
            let used = field.names.iter().filter(|name| ends.iter().any(|own| own.contains(*name)));
            2 * used.count() >= field.names.len()
                && !field.is_among(|name| self.known.areas.contains(name))
        };
        let used = profile.keys().find(is_used);
        let reason = if used.is_some() { Some("lanes use its names") } else { BY_HEADINGS };
        let mut proposal = self.read(profile, SITES, reason);
        used.into_iter().for_each(|key| proposal.choose(Column::Site, key.place, reason));
        let mut proposal = proposal.follow_hints();
        let telling = [
            Column::Role,
            Column::Capacity,
            Column::OpenCost,
            Column::OperatingCost,
            Column::Latitude,
            Column::City,
        ];
        let is_told = telling.into_iter().any(|own| proposal.has(own))
            || parts::role_of(profile.entry).is_some();
        proposal.follow_contents();
        let names_products =
            proposal.field(Column::Site)?.is_among(|name| self.known.products.contains(name));
        ((used.is_some() || is_told) && !names_products).then_some(proposal)
    }

    /// Adds a sheet's columns to a table that has its names and lacks them. Tells whether it did.
    fn join(&mut self, profile: &'p Profile<'p>, is_of_sites: bool) -> bool {
        let mut has_joined = false;
        let hosts = self
            .proposals
            .iter_mut()
            .filter(|own| own.subject == SITES || (own.subject == DEMAND && !is_of_sites));
        for host in hosts.filter(|host| host.profile.line > 0 && profile.line > 0) {
            let labels =
                host.choices.iter().filter(|own| !is_of_sites || own.column == Column::Site);
            // Small whole numbers are the same in many lists that have nothing in common.
            let labels: Vec<_> = labels
                .filter_map(|own| host.profile.field(own.place))
                .filter(|own| own.holds == Holds::Names)
                .collect();
            let mut pairs = labels.iter().flat_map(|&by| profile.keys().map(move |key| (by, key)));
            let Some((by, key)) = pairs.find(|(by, key)| by.refers_to(key)) else { continue };
            let mut other = Proposal::new(profile, host.subject, None, &self.known).follow_hints();
            other.choices.retain(|own| own.place != key.place && !host.has(own.column));
            let taken: Vec<Choice> = other.choices;
            let has_own_role = is_of_sites && parts::role_of(profile.entry).is_some();
            if !taken.is_empty() && !has_own_role {
                host.joined.push(Joined { profile, by: by.place, key: key.place, taken });
                has_joined = true;
            }
        }
        has_joined
    }
}

/// The [`folded`] names at one end of some lanes.
pub fn names_at(lanes: &Proposal<'_>, end: Column) -> Vec<String> {
    match &lanes.across {
        Some((key, top)) if *key == end => {
            top.iter().map(|&place| folded(lanes.heading(place))).collect()
        }
        _ => lanes.field(end).map_or(Vec::new(), |field| field.names.iter().cloned().collect()),
    }
}
