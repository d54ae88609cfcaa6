//! The twelve problems of Behmanesh and Pannek (2016): sizes from their Table 1, figures from Table 2.

use super::Generated;
use super::draw::{Draw, names};
use crate::error::{Error, Result};
use crate::input::Column::*;
use crate::input::TableKind;
use crate::model::Role;

/// The sites of each of [`TIERS`].
const SIZES: [[usize; 7]; 12] = [
    [2, 2, 5, 8, 2, 2, 1],
    [2, 3, 8, 9, 3, 3, 2],
    [2, 4, 6, 10, 2, 2, 1],
    [2, 4, 10, 16, 4, 4, 2],
    [3, 6, 15, 24, 6, 6, 2],
    [4, 8, 20, 32, 8, 8, 4],
    [6, 12, 30, 48, 12, 12, 6],
    [8, 16, 40, 64, 16, 16, 8],
    [12, 24, 40, 96, 24, 24, 12],
    [16, 32, 40, 128, 32, 32, 16],
    [24, 48, 60, 192, 48, 48, 24],
    [32, 64, 80, 256, 64, 64, 32],
];

/// Role, prefix, range of capacity or demand, and range of opening cost.
const TIERS: [(Role, &str, [u32; 2], [u32; 2]); 7] = [
    (Role::Supplier, "S", [200, 1100], [0, 0]),
    (Role::Plant, "P", [100, 1000], [100, 2500]),
    (Role::Distribution, "D", [50, 900], [100, 2100]),
    (Role::Retailer, "R", [50, 850], [100, 400]),
    (Role::Customer, "C", [100, 500], [0, 0]),
    (Role::Collection, "L", [20, 100], [100, 500]),
    (Role::Disposal, "X", [20, 100], [50, 400]),
];

/// By place in [`TIERS`].
const LANES: [(usize, usize); 10] =
    [(0, 1), (1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (4, 5), (5, 6), (5, 1)];

pub fn behmanesh(problem: usize, seed: u64, headroom: f64) -> Result<Generated> {
    let sizes = problem.checked_sub(1).and_then(|index| SIZES.get(index));
    let sizes = sizes.ok_or_else(|| Error::Input("‘problem’ must be from 1 to 12".into()))?;
    let tiers: Vec<_> =
        TIERS.iter().zip(sizes).map(|(tier, &count)| names(tier.1, count)).collect();
    let mut draw = Draw::new(seed);
    for (&(role, _, sizes, costs), names) in TIERS.iter().zip(&tiers) {
        for name in names {
            let size = draw.whole(sizes[0], sizes[1]);
            let cost = draw.whole(costs[0], costs[1]);
            match role {
                Role::Customer => {
                    draw.site(name, role, []);
                    draw.tables[TableKind::Demand].push([
                        (Customer, name.into()),
                        (Quantity, size.into()),
                        (ReturnRate, 0.1.into()),
                    ]);
                }
                Role::Supplier => {
                    draw.site(name, role, [(Status, "open".into()), (Capacity, size.into())])
                }
                _ => draw.site(name, role, [(Capacity, size.into()), (OpenCost, cost.into())]),
            }
        }
    }
    draw.tables[TableKind::Scrap].push([(ScrapRate, 0.5.into())]);
    for (origins, targets) in LANES.map(|(from, to)| (&tiers[from], &tiers[to])) {
        for (from, to) in origins.iter().flat_map(|from| targets.iter().map(move |to| (from, to))) {
            let cost = draw.real(1.0, 3.0, 2);
            draw.tables[TableKind::Lanes].push([
                (From, from.into()),
                (To, to.into()),
                (UnitCost, cost.into()),
            ]);
        }
    }
    draw.with_headroom(headroom)
}
