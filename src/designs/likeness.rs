//! Which sites could take each other's place. Moves look there first.
//!
//! Two sites are alike if their lanes to the same partners differ in cost by about the same.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::formulation::{Meaning, Model, NOWHERE};
use crate::model::SiteId;

/// Lanes to so many customers are enough to tell.
const SAMPLED_CUSTOMERS: usize = 100;
/// A lane that costs more than this multiple of the median is only meant to be forbidden.
const MOST_COST_RATIO: f64 = 20.0;
const MOST_ALIKE: usize = 400;

/// A site's partners in order, each with the cost of its lanes to it.
type Profile = Vec<(SiteId, f64)>;

/// By node: the other nodes of its tier, most alike first.
pub fn most_alike(model: &Model<'_>, tier_of: &[usize]) -> Vec<Vec<usize>> {
    let profiles = profiles(model);
    let ranked = |node: usize| {
        let others = model.tiers[tier_of[node]].iter().filter(|&&other| other != node);
        let mut others: Vec<_> =
            others.map(|&other| (distance(&profiles[node], &profiles[other]), other)).collect();
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.into_iter().take(MOST_ALIKE).map(|(_, other)| other).collect()
    };
    (0..model.sites.len()).into_par_iter().map(ranked).collect()
}

fn profiles(model: &Model<'_>) -> Vec<Profile> {
    let mut sums = vec![BTreeMap::new(); model.sites.len()];
    let mut add =
        |node: usize, partner: SiteId, cost: f64| *sums[node].entry(partner).or_insert(0.0) += cost;
    for block in model.blocks.iter().max_by_key(|block| block.groups.len()).into_iter() {
        for lane in
            block.activities.iter().filter(|activity| matches!(activity.meaning, Meaning::Lane(_)))
        {
            let [from, to] = lane.ends.map(|port| block.facility_of(port));
            add(from, model.sites[to].site, lane.cost);
            add(to, model.sites[from].site, lane.cost);
        }
        let mut customers: Vec<_> = block.groups.iter().map(|group| group.customer).collect();
        customers.sort_unstable();
        customers.dedup();
        let stride = customers.len().div_ceil(SAMPLED_CUSTOMERS).max(1);
        let sample: Vec<_> = customers.into_iter().step_by(stride).collect();
        for (group, data) in block
            .groups
            .iter()
            .enumerate()
            .filter(|(_, data)| sample.binary_search(&data.customer).is_ok())
        {
            let lanes = block.terms_of(group).iter().zip(&block.layer_of(group).servers);
            for (terms, &port) in
                lanes.filter(|&(terms, &port)| terms.cost.is_finite() && port != NOWHERE)
            {
                add(block.facility_of(port), data.customer, terms.cost);
            }
        }
    }
    sums.into_iter().map(|sums| capped(sums.into_iter().collect())).collect()
}

fn capped(mut profile: Profile) -> Profile {
    let mut costs: Vec<_> =
        profile.iter().map(|&(_, cost)| cost).filter(|&cost| cost > 0.0).collect();
    costs.sort_by(f64::total_cmp);
    let most = costs.get(costs.len() / 2).map_or(0.0, |median| MOST_COST_RATIO * median);
    profile.iter_mut().for_each(|(_, cost)| *cost = cost.min(most));
    profile
}

/// The variance of the mean difference over the common partners; infinite if there are none.
fn distance(first: &Profile, second: &Profile) -> f64 {
    let mut count = 0.0;
    let mut sum = 0.0;
    let mut squares = 0.0;
    let mut others = second.iter().peekable();
    for &(partner, cost) in first {
        while others.next_if(|other| other.0 < partner).is_some() {}
        if let Some((_, other_cost)) = others.next_if(|other| other.0 == partner) {
            let difference = cost - other_cost;
            count += 1.0;
            sum += difference;
            squares += difference * difference;
        }
    }
    if count > 0.0 { (squares - sum * sum / count) / (count * count) } else { f64::INFINITY }
}
