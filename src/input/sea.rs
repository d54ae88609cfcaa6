//! Lanes that a rate has priced along a straight line over the sea, where no truck goes.

use std::collections::{BTreeSet, HashSet};

use serde::Serialize;

use super::Instance;
use super::schema::{Column, TableKind};
use super::table::Row;
use super::untidy::aliases::{among, key};
use crate::geography::km_at_sea;
use crate::model::Lane;

/// A crossing has at least so many km of sea, and this share of its length.
const LEAST_KM: f64 = 150.0;
const LEAST_SHARE: f64 = 0.25;
/// Of more pairs of sites, only so many are looked at.
const MOST_PAIRS: usize = 50_000;
const SEAWORTHY_MODES: &str =
    "sea ship ocean ferry roro vessel boat barge air plane airfreight seafreight";

#[derive(Clone, Debug, Serialize)]
pub struct Crossing {
    pub from: String,
    pub to: String,
    /// Of the straight line.
    pub km: f64,
    pub km_at_sea: f64,
}

impl Instance {
    /// Those among some lanes, once for each pair of sites and the longest first.
    pub(crate) fn sea_crossings<'a>(&self, lanes: impl Iterator<Item = &'a Lane>) -> Vec<Crossing> {
        if self.tables[TableKind::Rates].is_empty() {
            return Vec::new();
        }
        let network = &self.network;
        let is_seaworthy = network.modes.map(|mode| {
            mode.split(|c: char| !c.is_alphabetic()).any(|word| among(SEAWORTHY_MODES, &key(word)))
        });
        let mut ways: Vec<_> = lanes
            .filter(|lane| !is_seaworthy[lane.mode])
            .map(|lane| (lane.from, lane.to, lane.mode))
            .collect();
        ways.sort_unstable();
        ways.dedup();
        let listed: HashSet<_> = self.tables[TableKind::Lanes].rows().map(way_of).collect();
        let name = |site| network.sites[site].name.as_str();
        ways.retain(|&(from, to, mode)| {
            !listed.contains(&[name(from), name(to), &network.modes[mode]])
                && network.roads.given_km(from, to).is_none()
        });
        let pairs: BTreeSet<_> = ways.into_iter().map(|(from, to, _)| [from, to]).collect();
        let crossing = |ends: &[_; 2]| {
            let [from, to] = ends.map(|site| network.sites[site].position?.on_globe());
            let km = Some(from?.great_circle_km(to?)).filter(|&km| km >= LEAST_KM)?;
            let km_at_sea = km_at_sea(from?, to?);
            let [from, to] = ends.map(|site| name(site).into());
            (km_at_sea >= LEAST_KM.max(LEAST_SHARE * km)).then_some(Crossing {
                from,
                to,
                km,
                km_at_sea,
            })
        };
        let sampled = pairs.iter().step_by(pairs.len().div_ceil(MOST_PAIRS).max(1));
        let mut crossings: Vec<_> = sampled.filter_map(crossing).collect();
        crossings.sort_by(|a, b| b.km_at_sea.total_cmp(&a.km_at_sea));
        crossings
    }
}

fn way_of(lane: Row<'_>) -> [&str; 3] {
    [Column::From, Column::To, Column::Mode].map(|column| lane.text(column).unwrap_or(""))
}
