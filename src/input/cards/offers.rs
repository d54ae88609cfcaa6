//! Which rows offer a price to which lanes, and which of a lane's offers count for a product.

use super::ends::{End, Reach};
use crate::input::interpret::role_in;
use crate::input::schema::Column;
use crate::input::table::{Row, Table};
use crate::model::{Role, Stream};

/// Two rows of `sites`, and a mode.
pub type Lane<'t> = (usize, usize, &'t str);

#[derive(Clone, Copy)]
pub struct Offer<'t> {
    pub lane: Lane<'t>,
    pub reach: [Reach; 2],
    pub row: Row<'t>,
}

/// The pairs of sites between two ends that a lane may join, within any roles that the row names.
/// Returns only pass the distribution sites that take some.
pub fn pairs<'e>(
    row: Row<'e>,
    [from, to]: [&'e End; 2],
    sites: &'e Table,
) -> impl Iterator<Item = [(usize, Role); 2]> {
    let with_roles = move |end: &End, column| -> Vec<(usize, Role)> {
        let wanted = role_in(row, column);
        let role_of = |&site: &usize| Some((site, role_in(sites.row(site), Column::Role)?));
        let members = end.sites.iter().filter_map(role_of);
        members.filter(|own| wanted.is_none_or(|role| role == own.1)).collect()
    };
    let targets = with_roles(to, Column::ToRole);
    let origins = with_roles(from, Column::FromRole);
    let has_one_role = |end: &[(usize, Role)]| end.windows(2).all(|pair| pair[0].1 == pair[1].1);
    let names_roles = has_one_role(&origins) && has_one_role(&targets);
    origins.into_iter().flat_map(move |origin| {
        let may_join = move |target: &(usize, Role)| {
            let may_take = |&(site, role): &(usize, Role)| {
                role != Role::Distribution || sites.row(site).amount(Column::ReturnShare) > 0.0
            };
            let has_returns = origin.1.stream_to(target.1) == Stream::Returns;
            origin.0 != target.0
                && origin.1.may_send_to(target.1)
                && (names_roles || origin.1.usual_targets().contains(&target.1))
                && (!has_returns || (may_take(&origin) && may_take(target)))
        };
        targets.clone().into_iter().filter(may_join).map(move |target| [origin, target])
    })
}

impl Offer<'_> {
    /// The place decides first, and then whether a product and a period are named.
    fn outranks(&self, other: &Self) -> bool {
        let named = |own: &Self| {
            [Column::Product, Column::Period]
                .into_iter()
                .filter(|&it| own.row.is_filled(it))
                .count()
        };
        match self.reach == other.reach {
            true => named(self) > named(other),
            false => self.reach[0] >= other.reach[0] && self.reach[1] >= other.reach[1],
        }
    }
}

/// The rows of one lane's offers that hold for a product, and that no other outranks.
pub fn most_specific<'t>(offers: &[Offer<'t>], product: &str) -> Vec<Row<'t>> {
    let holds =
        |offer: &&Offer<'_>| offer.row.text(Column::Product).is_none_or(|own| own == product);
    let holding: Vec<_> = offers.iter().filter(holds).collect();
    let best = holding.iter().filter(|own| !holding.iter().any(|other| other.outranks(own)));
    best.map(|own| own.row).collect()
}
