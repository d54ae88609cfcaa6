//! Which sites a map is framed around. One far supplier must not shrink the market to a corner.

use super::atlas::Pixel;

/// The market is the nearest customers to the middle that have this share of the trade.
const MARKET_SHARE: f64 = 0.9;
/// A site is far if it lies so many times the market's width outside it,
const REACH: f64 = 1.0;
/// if no more than this share of the sites do,
const MOST_FAR: f64 = 0.25;
/// and if leaving those out enlarges the map by this factor.
const LEAST_GAIN: f64 = 1.8;

/// Along each axis, the least and the most of some points.
pub type Extent = [[f64; 2]; 2];

fn extent(points: impl Iterator<Item = Pixel> + Clone) -> Extent {
    let end =
        |axis: usize, pick| points.clone().map(|point| point[axis]).reduce(pick).unwrap_or(0.0);
    [0, 1].map(|axis| [f64::min, f64::max].map(|pick| end(axis, pick)))
}

fn width(extent: Extent) -> f64 {
    extent.iter().map(|[least, most]| most - least).fold(0.0, f64::max)
}

/// What a map must show, of sites that each have some trade with customers or none.
pub fn framed(sites: &[(Pixel, f64)]) -> Extent {
    let points = || sites.iter().map(|site| site.0);
    let all = extent(points());
    let Some(market) = market(sites) else { return all };
    let reach = REACH * width(market);
    let is_near = |point: &Pixel| {
        (0..2)
            .all(|axis| (market[axis][0] - reach..=market[axis][1] + reach).contains(&point[axis]))
    };
    let near = extent(points().filter(is_near));
    let far = points().filter(|point| !is_near(point)).count();
    let is_worth_it =
        far as f64 <= MOST_FAR * sites.len() as f64 && width(all) >= LEAST_GAIN * width(near);
    if is_worth_it && reach > 0.0 { near } else { all }
}

/// `None` if nobody trades.
fn market(sites: &[(Pixel, f64)]) -> Option<Extent> {
    let mut customers: Vec<_> = sites.iter().copied().filter(|site| site.1 > 0.0).collect();
    let total: f64 = customers.iter().map(|own| own.1).sum();
    // How many of them, in an order, it takes to reach a share of the trade.
    let mut leading = |key: &dyn Fn(Pixel) -> f64, share: f64| {
        customers.sort_by(|a, b| key(a.0).total_cmp(&key(b.0)));
        let mut sum = 0.0;
        let is_needed = |own: &&(Pixel, f64)| {
            let before = sum;
            sum += own.1;
            before < share * total
        };
        customers.iter().take_while(is_needed).map(|own| own.0).collect::<Vec<_>>()
    };
    let x = leading(&|point| point[0], 0.5).last()?[0];
    let y = leading(&|point| point[1], 0.5).last()?[1];
    let nearest = leading(&|point| libm::hypot(point[0] - x, point[1] - y), MARKET_SHARE);
    Some(extent(nearest.into_iter()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_market(others: &[(Pixel, f64)]) -> Extent {
        let customers = (0..16).map(|at| ([f64::from(at % 4), f64::from(at / 4)], 10.0));
        framed(&customers.chain(others.iter().copied()).collect::<Vec<_>>())
    }

    #[test]
    fn a_far_supplier_or_small_customer_is_left_out_and_a_near_plant_is_not() {
        let others = [([60.0, 1.0], 0.0), ([-2.0, 1.0], 0.0), ([1.0, -40.0], 5.0)];
        assert_eq!(with_market(&others), [[-2.0, 3.0], [0.0, 3.0]]);
    }

    #[test]
    fn a_second_market_or_many_far_sites_stay_on_the_map() {
        assert_eq!(with_market(&[([60.0, 1.0], 50.0)])[0], [0.0, 60.0]);
        assert_eq!(with_market(&[([60.0, 1.0], 0.0); 6])[0], [0.0, 60.0]);
        assert_eq!(framed(&[([0.0, 0.0], 1.0), ([5.0, 5.0], 0.0)]), [[0.0, 5.0]; 2]);
    }
}
