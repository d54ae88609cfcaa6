//! The roles of sites: by the words for them, and else by where their lanes come from.

use std::collections::{BTreeMap, BTreeSet};

use super::profile::has_word;
use super::proposal::Proposal;
use super::subjects::{DEMAND, SITES, names_at};
use super::written::text;
use crate::input::schema::{Column, TableKind};
use crate::input::untidy::aliases::{self, folded};
use crate::model::Role;

/// Words that hint at a role. An earlier line counts first, as in `returns hub`.
const HINTS: [(Role, &str); 7] = [
    (Role::Disposal, "scrap waste shredder incinerator"),
    (Role::Recovery, "repair reman refurbishment remanufacture"),
    (Role::Collection, "return weee sorting takeback"),
    (Role::Supplier, "supply farm mine lieferant"),
    (Role::Plant, "production refinery refineries biorefinery mill werk fabrik"),
    (Role::Customer, "market kunde kunden"),
    (Role::Distribution, "hub crossdock terminal storage lager"),
];

/// The sites of one sheet, as lanes know them.
struct Tier {
    proposal: usize,
    names: BTreeSet<String>,
    role: Option<Role>,
}

pub fn hinted(name: &str) -> Option<Role> {
    let named = name.split(|c: char| !c.is_alphabetic()).find_map(aliases::role);
    let hinted = HINTS.into_iter().find(|own| has_word(name, own.1)).map(|own| own.0);
    let is_reverse =
        |role: &Role| matches!(role, Role::Collection | Role::Recovery | Role::Disposal);
    hinted.filter(is_reverse).or(named).or(hinted)
}

pub fn give(proposals: &mut [Proposal<'_>]) {
    proposals.iter_mut().for_each(translate_roles);
    let mut tiers = tiers(proposals);
    let legs: Vec<_> = proposals.iter().map(|own| leg(own, &tiers)).collect();
    let links: Vec<_> = legs.iter().filter_map(|[from, to]| from.zip(*to)).collect();
    // What a study calls its plants may stand where the model has none.
    let is_barred = |&(from, to): &(usize, usize)| {
        tiers[from]
            .role
            .zip(tiers[to].role)
            .is_some_and(|(from, to)| !from.usual_targets().contains(&to))
    };
    if links.iter().any(is_barred) {
        tiers
            .iter_mut()
            .for_each(|tier| tier.role = tier.role.filter(|&role| role == Role::Customer));
    }
    // Each pass settles at least the next tier along the lanes.
    for _ in 0..tiers.len() {
        for at in 0..tiers.len() {
            tiers[at].role = tiers[at].role.or_else(|| by_lanes(at, &tiers, &links));
        }
    }
    let role_of = |tier: &Tier| tier.role.unwrap_or(Role::Distribution);
    for tier in &tiers {
        let proposal = &mut proposals[tier.proposal];
        if proposal.subject == SITES {
            let reason = "by its name, or by its lanes";
            proposal.lines.push(("constants.role".into(), text(role_of(tier).name()), reason));
        }
    }
    // Where lists share their ids, only its role tells which site a lane means.
    let is_shared = |at: usize| {
        let mut others = tiers.iter().filter(|other| role_of(other) != role_of(&tiers[at]));
        others.any(|other| !other.names.is_disjoint(&tiers[at].names))
    };
    for (proposal, leg) in proposals.iter_mut().zip(legs) {
        for (key, tier) in ["constants.from_role", "constants.to_role"].into_iter().zip(leg) {
            let role = tier.filter(|&at| is_shared(at)).map(|at| text(role_of(&tiers[at]).name()));
            proposal.lines.extend(
                role.map(|role| (key.into(), role, "several lists of sites have these names")),
            );
        }
    }
}

/// Gives each word in a column of roles that loopfront does not know a role.
fn translate_roles(proposal: &mut Proposal<'_>) {
    let Some((roles, sites)) = proposal.field(Column::Role).zip(proposal.field(Column::Site))
    else {
        return;
    };
    let rows = proposal.profile.sheet.rows().filter(|row| row.line > proposal.profile.line);
    let mut unknown = BTreeMap::new();
    for row in rows {
        let Some(word) = row.cell(roles.place).map(|cell| cell.text) else { continue };
        let by_site = || hinted(row.cell(sites.place)?.text);
        if aliases::role(word).is_none() && roles.names.contains(&folded(word)) {
            unknown.entry(folded(word)).or_insert_with(|| (word, hinted(word).or_else(by_site)));
        }
    }
    for (word, role) in unknown.into_values() {
        let reason = if role.is_some() { "by its words" } else { "nothing tells this role" };
        let role = role.unwrap_or(Role::Distribution).name();
        proposal.lines.push((format!("values.role.{}", text(word)), text(role), reason));
    }
}

fn tiers(proposals: &[Proposal<'_>]) -> Vec<Tier> {
    let buyers: Vec<_> = proposals.iter().filter_map(|own| own.field(Column::Customer)).collect();
    let tier = |(index, proposal): (usize, &Proposal<'_>)| {
        let (field, role) = match proposal.subject {
            DEMAND => (proposal.field(Column::Customer)?, Some(Role::Customer)),
            SITES if !proposal.has(Column::Role) => {
                let field = proposal.field(Column::Site)?;
                let buys = buyers.iter().any(|own| own.refers_to(field) && field.refers_to(own));
                let named = hinted(&proposal.profile.entry.name).or_else(|| hinted(&field.heading));
                (field, named.or(buys.then_some(Role::Customer)))
            }
            _ => return None,
        };
        Some(Tier { proposal: index, names: field.names.clone(), role })
    };
    proposals.iter().enumerate().filter_map(tier).collect()
}

/// The tier at each end of some lanes: of those that have all its names, the one that its heading
/// hints at, or else the smallest.
fn leg(proposal: &Proposal<'_>, tiers: &[Tier]) -> [Option<usize>; 2] {
    [Column::From, Column::To].map(|end| {
        (proposal.kind() == TableKind::Lanes).then_some(())?;
        let names = names_at(proposal, end);
        let role = proposal.field(end).and_then(|field| hinted(&field.heading));
        let holds_all = |at: &usize| names.iter().all(|name| tiers[*at].names.contains(name));
        let rank = |at: &usize| (role.is_none() || tiers[*at].role != role, tiers[*at].names.len());
        (0..tiers.len()).filter(holds_all).min_by_key(rank)
    })
}

/// `None` while the tiers before it have no role.
fn by_lanes(tier: usize, tiers: &[Tier], links: &[(usize, usize)]) -> Option<Role> {
    let before: Vec<_> = links.iter().filter(|own| own.1 == tier && own.0 != tier).collect();
    let sends = links.iter().any(|own| own.0 == tier);
    if before.is_empty() {
        // One list of facilities alone is of warehouses, which get their supply.
        let facilities = tiers.iter().filter(|own| own.role != Some(Role::Customer)).count();
        return Some(if sends && facilities > 1 { Role::Plant } else { Role::Distribution });
    }
    Some(match before.iter().filter_map(|own| tiers[own.0].role).min()? {
        Role::Supplier => Role::Plant,
        Role::Customer => Role::Collection,
        Role::Collection if sends => Role::Recovery,
        Role::Collection => Role::Disposal,
        _ => Role::Distribution,
    })
}
