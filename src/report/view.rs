//! A run as its reports see it. Each plan has one name and one number in all of them.

use super::text::{Units, capitalised, counted, listed, magnitude, printable, significant};
use super::tradeoffs::worth_a_row;
use crate::front::{Curve, Front, FrontPlan};
use crate::model::{Network, Role, Site, Status};
use crate::run::Run;

/// A name has the cost to so many digits: the fewest that tell the trade-off table's rows apart.
const NAME_DIGITS: std::ops::RangeInclusive<i32> = 3..=5;

pub struct View<'a> {
    pub run: &'a Run,
    pub network: &'a Network,
    pub front: &'a Front,
    pub units: Units,
    /// The position of the plan that the reports are about.
    pub featured: usize,
    /// The front; for a plan that was picked, the whole one. With its recommended plan.
    pub curve: Curve,
    pub knee: usize,
    /// The positions on `curve` that the trade-off table of the whole front has.
    pub rows: Vec<usize>,
    /// Whether any customer has a target, so that being on time means something.
    pub has_targets: bool,
    /// `deliveries`, or `collections` where nothing is delivered.
    pub service: &'static str,
    /// The role whose sites a name counts.
    pub counted_role: Option<Role>,
    digits: i32,
}

/// What a site of a role is called.
pub fn noun(role: Role) -> &'static str {
    match role {
        Role::Distribution => "DC",
        Role::Collection => "collection site",
        Role::Recovery => "recovery site",
        Role::Disposal => "disposal site",
        _ => role.name(),
    }
}

fn rounded(cost: f64, digits: i32) -> String {
    let (divisor, suffix) = magnitude(cost);
    format!("{}{suffix}", significant(cost / divisor, digits))
}

/// Distribution if any of its sites is ours to choose, and else the role with the most that are.
fn counted_role(network: &Network) -> Option<Role> {
    let is_choice = |site: &Site| site.status == Status::Candidate || site.closing_cost.is_some();
    let choices =
        |role: Role| network.with_role(role).filter(|&id| is_choice(&network.sites[id])).count();
    let roles = Role::ALL.into_iter().filter(|&role| role != Role::Customer && choices(role) > 0);
    roles.rev().max_by_key(|&role| (role == Role::Distribution, choices(role)))
}

impl<'a> View<'a> {
    pub fn of(run: &'a Run) -> Self {
        let network = &run.instance.network;
        let front = &run.front;
        let featured = front.knee();
        let (curve, knee) = match &run.advice.whole_front {
            Some(whole) => (whole.curve.clone(), whole.knee),
            None => (front.curve(network), featured),
        };
        let rows = if front.measure.is_surface() {
            curve.sampled_rows(knee)
        } else {
            worth_a_row(&curve, knee)
        };
        let tells_apart = |&digits: &i32| {
            let cost = |row: usize| rounded(curve.0[row].cost, digits);
            rows.windows(2).all(|pair| cost(pair[0]) != cost(pair[1]))
        };
        let digits = NAME_DIGITS.into_iter().find(tells_apart).unwrap_or(*NAME_DIGITS.end());
        let delivers = network.has_deliveries();
        let mut demand = network.demand.iter();
        Self {
            run,
            network,
            front,
            units: Units::of(network, front.measure),
            featured,
            curve,
            knee,
            rows,
            has_targets: demand.any(|row| {
                0.0 < if delivers { row.delivery_target } else { row.collection_target }
            }),
            service: if delivers { "deliveries" } else { "collections" },
            counted_role: counted_role(network),
            digits,
        }
    }

    pub fn plan(&self) -> &'a FrontPlan {
        &self.front.plans[self.featured]
    }

    pub fn is_picked(&self) -> bool {
        self.run.record.picked.is_some()
    }

    pub fn is_surface(&self) -> bool {
        self.front.measure.is_surface()
    }

    /// Whether CO2 is shown beside cost and a delay.
    pub fn shows_co2(&self) -> bool {
        self.network.has_co2() && !self.front.measure.is_co2()
    }

    pub fn heading(&self) -> String {
        format!("{}{}", self.units.words.title, self.what_if())
    }

    /// For the end of a heading; empty if nothing was changed.
    pub fn what_if(&self) -> String {
        match self.run.record.what_if.join("; ") {
            changes if changes.is_empty() => changes,
            changes => printable(&format!(" (what if: {changes})")),
        }
    }

    /// Such as `7 DCs, 26.3 M`.
    pub fn name(&self, position: usize) -> String {
        let plan = &self.front.plans[position];
        let cost = rounded(plan.cost(), self.digits);
        let Some(role) = self.counted_role else { return format!("Cost {cost}") };
        let open =
            self.network.with_role(role).filter(|&site| plan.has_in_the_end(self.network, site));
        format!("{}, {cost}", counted(open.count(), noun(role)))
    }

    /// Its id in the `front.csv` of the whole run.
    pub fn number(&self, position: usize) -> usize {
        self.run.record.picked.as_ref().map_or(position + 1, |picked| picked.plan)
    }

    /// Such as `7 DCs, 26.3 M (plan 252)`.
    pub fn full_name(&self, position: usize) -> String {
        let name = self.name(position);
        let number = self.number(position);
        match &self.run.record.picked {
            Some(picked) if picked.share_of_next > 0.0 => {
                format!("{name} (between plans {number} and {})", number.saturating_add(1))
            }
            Some(picked) if !picked.blend.is_empty() => {
                let ids: Vec<_> = picked.blend.iter().map(|part| part.0.to_string()).collect();
                format!("{name} (a blend of plans {})", listed(&ids, ids.len()))
            }
            _ => format!("{name} (plan {number})"),
        }
    }

    /// What sentences call the featured plan.
    pub fn subject(&self) -> &'static str {
        if self.is_picked() { "chosen" } else { "recommended" }
    }

    /// The plans that are shown in full, each with what it is. One plan may be several.
    pub fn landmarks(&self) -> Vec<(String, usize)> {
        let featured = (capitalised(self.subject()), self.featured);
        if self.front.plans.len() == 1 {
            return vec![featured];
        }
        let fastest = (capitalised(self.units.words.best), self.front.fastest());
        let mut landmarks = vec![("Cheapest".into(), 0), featured, fastest];
        landmarks.extend(self.is_surface().then(|| ("Cleanest".into(), self.front.cleanest())));
        landmarks
    }

    /// The positions of those plans, each once.
    pub fn landmark_positions(&self) -> Vec<usize> {
        let mut positions = Vec::new();
        for (_, position) in self.landmarks() {
            positions.extend((!positions.contains(&position)).then_some(position));
        }
        positions
    }

    /// Such as `Cheapest, recommended`; empty for most plans.
    pub fn notes(&self, position: usize) -> String {
        let own = self.landmarks().into_iter().filter(|landmark| landmark.1 == position);
        capitalised(&own.map(|landmark| landmark.0.to_lowercase()).collect::<Vec<_>>().join(", "))
    }

    pub fn on_time_label(&self) -> String {
        format!("{} on time", capitalised(self.service))
    }
}
