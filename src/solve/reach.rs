//! Which lanes could ever carry anything: those between a source of goods and a place for them.

use ndarray::Array2;

use crate::model::{Id, Lane, Network, ProductId, Role, SiteId, Status, Stream};

/// Errs on the side of keeping a lane, so no feasible plan uses one that it rules out.
pub struct Reach<'a> {
    network: &'a Network,
    /// By site and product: goods can get here, or start here.
    supplied: Array2<bool>,
    /// By site and product: returns that arrive here can be passed on to their end.
    drained: Array2<bool>,
}

impl<'a> Reach<'a> {
    pub fn new(network: &'a Network) -> Self {
        let nothing = Array2::from_elem((network.sites.len(), network.products.len()), false);
        let mut reach = Self { network, supplied: nothing.clone(), drained: nothing };
        reach.spread_supply();
        reach.find_drains();
        reach
    }

    pub fn is_usable(&self, lane: &Lane) -> bool {
        let at = |site: SiteId| [site.index(), lane.product.index()];
        self.is_available(lane.from, lane.product)
            && self.is_available(lane.to, lane.product)
            && match self.network.stream(lane) {
                Stream::Goods => self.supplied[at(lane.from)],
                Stream::Returns => self.drained[at(lane.to)],
                Stream::Scrap => true,
            }
    }

    fn is_available(&self, site: SiteId, product: ProductId) -> bool {
        let site = &self.network.sites[site];
        site.role == Role::Customer
            || (site.status != Status::Closed && site.for_product[product].max_units > 0.0)
    }

    fn spread_supply(&mut self) {
        let network = self.network;
        for (id, site) in network.sites.entries() {
            let is_origin = matches!(site.role, Role::Supplier | Role::Collection)
                || (site.role == Role::Plant && !site.is_supplied);
            self.supplied.row_mut(id.index()).fill(is_origin);
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for lane in network.lanes.iter() {
                let target = [lane.to.index(), lane.product.index()];
                if !self.supplied[target]
                    && network.stream(lane) == Stream::Goods
                    && self.is_usable(lane)
                {
                    self.supplied[target] = true;
                    has_grown = true;
                }
            }
        }
    }

    fn find_drains(&mut self) {
        let network = self.network;
        let mut outlets = Array2::from_elem(self.drained.dim(), [false; 3]);
        for role in [Role::Recovery, Role::Collection, Role::Distribution] {
            for lane in network.lanes.iter().filter(|lane| network.role(lane.from) == role) {
                let product = lane.product.index();
                let ends = network.role(lane.to) != Role::Recovery
                    || self.drained[[lane.to.index(), product]];
                outlets[[lane.from.index(), product]][network.stream(lane) as usize] |=
                    ends && self.is_usable(lane);
            }
            for site in network.with_role(role) {
                for product in network.products.ids() {
                    let at = [site.index(), product.index()];
                    self.drained[at] = self.can_drain(site, product, outlets[at]);
                }
            }
        }
    }

    fn can_drain(
        &self,
        site: SiteId,
        product: ProductId,
        [goods, returns, scrap]: [bool; 3],
    ) -> bool {
        let network = self.network;
        match network.role(site) {
            Role::Recovery => goods,
            Role::Distribution => returns && network.return_room(site) > 0.0,
            _ => network.periods.ids().any(|period| {
                let rate = network.scrap_rate(period, site, product);
                // With whole units, a few returns make no scrap at all.
                let no_scrap = rate == 0.0 || (network.settings.whole_units && rate < 1.0);
                (goods || rate == 1.0)
                    && (scrap || no_scrap || network.sites[site].scrap_cost.is_some())
            }),
        }
    }
}
