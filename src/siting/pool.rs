//! The candidates of one round, and designs in a form that outlasts them.

use super::family::Family;
use crate::error::Result;
use crate::input::{Candidate, Instance};
use crate::lp::routing::Pricing;
use crate::model::{Design, Id, Network, Position, Role, SiteId, Standing, Status};

/// Where a site stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stand {
    /// Such a site has the same id in every round.
    Given(SiteId),
    New {
        family: usize,
        row: usize,
        position: Position,
    },
}

/// A design, with about the pricing at which it is good.
#[derive(Clone, Debug)]
pub struct Sketch {
    /// Each site that is ever open, with what it does in each period.
    pub sites: Vec<(Stand, Vec<Standing>)>,
    pub pricing: Pricing,
}

/// An instance with candidates.
pub struct Pool {
    pub instance: Instance,
    /// By site.
    stands: Vec<Stand>,
}

/// Adds what `places` lacks of some positions, unless that makes more than `most`. Two sites may
/// share a place, which then counts twice.
fn admit(places: &mut Vec<Position>, positions: &[Position], most: usize) {
    let count = |among: &[Position], position: &Position| {
        among.iter().filter(|&own| own == position).count()
    };
    let is_lacking =
        |&at: &usize| count(&positions[..=at], &positions[at]) > count(places, &positions[at]);
    let lacking: Vec<_> = (0..positions.len()).filter(is_lacking).map(|at| positions[at]).collect();
    if places.len() + lacking.len() <= most {
        places.extend(lacking);
    }
}

impl Sketch {
    pub fn positions(&self, of_family: usize) -> Vec<Position> {
        let position = |own: &(Stand, _)| match own.0 {
            Stand::New { family, position, .. } if family == of_family => Some(position),
            _ => None,
        };
        self.sites.iter().filter_map(position).collect()
    }
}

impl Pool {
    /// With the places of as many sketches as fit, the earlier first, and then the families' own.
    pub fn new(unplaced: &Instance, families: &[Family], sketches: &[&Sketch]) -> Result<Self> {
        let mut candidates: Vec<Vec<Candidate>> = Vec::new();
        for (index, family) in families.iter().enumerate() {
            let mut places = Vec::new();
            for sketch in sketches {
                admit(&mut places, &sketch.positions(index), 2 * family.room);
            }
            // One layout has a place for every site that may be needed.
            family.layouts.iter().take(1).for_each(|layout| admit(&mut places, layout, usize::MAX));
            family.layouts.iter().for_each(|layout| admit(&mut places, layout, family.room));
            let count = family.room.saturating_sub(places.len()).max(family.room / 4);
            family
                .spread(&places, count)
                .into_iter()
                .for_each(|own| admit(&mut places, &[own], usize::MAX));
            candidates.push(places.into_iter().map(|own| family.ground.candidate(own)).collect());
        }
        let mut rows = Vec::new();
        let mut new_stands = Vec::new();
        for (family, (own, candidates)) in families.iter().zip(&candidates).enumerate() {
            for (row, new) in own.rows.iter().enumerate() {
                rows.push((new, &candidates[..]));
                new_stands.extend(candidates.iter().map(|own| Stand::New {
                    family,
                    row,
                    position: own.position,
                }));
            }
        }
        let instance = unplaced.with_candidates(&rows)?;
        let given =
            instance.network.sites.ids().take(instance.network.sites.len() - new_stands.len());
        Ok(Self { stands: given.map(Stand::Given).chain(new_stands).collect(), instance })
    }

    pub fn network(&self) -> &Network {
        &self.instance.network
    }

    pub fn stand(&self, site: SiteId) -> Stand {
        self.stands[site.index()]
    }

    /// The sites that a design ever has open, in the order of its [sketch](Self::sketch).
    pub fn open_sites(&self, design: &Design) -> Vec<SiteId> {
        self.network().facilities().filter(|&site| design.opening(site).is_some()).collect()
    }

    pub fn sketch(&self, design: &Design, pricing: Pricing) -> Sketch {
        let sites = self
            .open_sites(design)
            .into_iter()
            .map(|site| (self.stand(site), design.schedule(site)));
        Sketch { sites: sites.collect(), pricing }
    }

    /// Each family's best layout, with all given sites but the candidates that it stands in for.
    pub fn sketch_of_layouts(&self, families: &[Family], unplaced: &Network) -> Sketch {
        let network = self.network();
        let roles: Vec<Role> = families.iter().map(|own| unplaced.role(own.rows[0].site)).collect();
        let is_needed = |&id: &SiteId| match network.sites[id].status {
            Status::Candidate => !roles.contains(&network.role(id)),
            status => status == Status::Open,
        };
        let given = network.facilities().filter(is_needed).map(|site| self.stand(site));
        let mut stands: Vec<_> = given.filter(|own| matches!(own, Stand::Given(_))).collect();
        for (family, own) in families.iter().enumerate() {
            let row = (0..own.rows.len()).max_by_key(|&row| own.rows[row].most).unwrap_or(0);
            let best = own.layouts.iter().take(1).flatten();
            stands.extend(best.map(|&position| Stand::New { family, row, position }));
        }
        let sites = stands.into_iter().map(|stand| {
            (stand, vec![Standing { steps: Some(0), tangent: None }; network.periods.len()])
        });
        Sketch { sites: sites.collect(), pricing: Pricing::COST_ONLY }
    }

    /// `None` if some place of it is no candidate.
    pub fn design(&self, sketch: &Sketch) -> Option<Design> {
        let network = self.network();
        let mut design = Design::all_closed(network);
        for (stand, schedule) in &sketch.sites {
            let is_free =
                |&site: &SiteId| self.stand(site) == *stand && design.opening(site).is_none();
            let site = network.facilities().find(is_free)?;
            design.set_schedule(site, schedule);
        }
        Some(design)
    }
}
