//! A change to the tables that helps towards a plan.

use super::of_product;
use super::restrictions::Restriction;
use crate::error::Repair;
use crate::model::{LaneRange, ModeId, Network, PeriodId, ProductId, SiteId, StockId};

/// One change to the tables.
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Capacity(SiteId, f64),
    ReturnShare(SiteId, f64),
    /// These two are for one period if the figure is dated.
    MaxUnits(SiteId, ProductId, Option<PeriodId>, f64),
    LaneUnits((SiteId, SiteId, ProductId, ModeId), Option<PeriodId>, f64),
    Lane(SiteId, SiteId, ProductId),
    /// With its new `max_km`.
    MaxKm(LaneRange),
    Loosen(Restriction, f64),
    Storage(SiteId, f64),
    Stock(StockId, StockCell, f64),
    /// A new row, with the most units that it would hold, and when.
    Hold(StockId, f64, PeriodId),
    /// A site that is closed becomes a candidate.
    Unclose(SiteId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StockCell {
    MaxUnits,
    Initial,
    Final,
}

impl StockCell {
    fn column(self) -> &'static str {
        match self {
            Self::MaxUnits => "max_units",
            Self::Initial => "initial",
            Self::Final => "final",
        }
    }
}

impl Edit {
    pub fn to_repair(&self, network: &Network) -> Repair {
        let (table, cell) = match *self {
            Self::Capacity(_, to) => ("sites", Some(("capacity", to.to_string()))),
            Self::ReturnShare(_, to) => ("sites", Some(("return_share", to.to_string()))),
            Self::MaxUnits(.., to) => ("site_products", Some(("max_units", to.to_string()))),
            Self::Lane(..) => ("lanes", None),
            Self::LaneUnits(.., to) => ("lanes", Some(("max_units", to.to_string()))),
            Self::MaxKm(range) => ("rates", Some(("max_km", range.max_km.to_string()))),
            Self::Storage(_, to) => ("sites", Some(("storage", to.to_string()))),
            Self::Stock(_, cell, to) => ("stock", Some((cell.column(), to.to_string()))),
            Self::Hold(..) => ("stock", None),
            Self::Unclose(_) => ("sites", Some(("status", "candidate".into()))),
            Self::Loosen(restriction, to) => {
                let (table, column) = restriction.cell();
                (table, Some((column, restriction.as_written(to))))
            }
        };
        let (column, value) = cell.unzip();
        Repair { table, column, value, sentence: self.sentence(network) }
    }

    fn sentence(&self, network: &Network) -> String {
        let site = |site: SiteId| &network.sites[site];
        let product = |product: ProductId| of_product(network, "for", product);
        let mode = |mode: ModeId| match &*network.modes[mode] {
            "" => String::new(),
            name => format!(" by {name}"),
        };
        let when = |period: Option<PeriodId>| {
            period.map(|own| format!(" in period {}", network.periods[own])).unwrap_or_default()
        };
        match *self {
            Self::Capacity(id, to) => format!(
                "In sites, raise the capacity of {} from {} to {to}.",
                site(id).name,
                site(id).capacity
            ),
            Self::ReturnShare(id, to) => format!(
                "In sites, raise the return_share of {} from {} to {to}.",
                site(id).name,
                site(id).return_share
            ),
            Self::MaxUnits(id, what, period, to) => {
                let from = period
                    .map_or(&site(id).for_product[what], |own| site(id).terms(own, what))
                    .max_units;
                format!(
                    "In site_products, raise the max_units of {}{}{} from {from} to {to}.",
                    site(id).name,
                    product(what),
                    when(period)
                )
            }
            Self::Lane(from, to, what) => format!(
                "In lanes, add a lane from {} to {}{}.",
                site(from).name,
                site(to).name,
                product(what)
            ),
            Self::LaneUnits((from, to, what, how), period, units) => format!(
                "In lanes, raise the max_units from {} to {}{}{}{} to {units}.",
                site(from).name,
                site(to).name,
                mode(how),
                product(what),
                when(period)
            ),
            Self::MaxKm(LaneRange { from, to, product: what, mode: how, max_km }) => {
                format!(
                    "In rates, raise the max_km from {from} to {to}{}{} to {max_km}.",
                    mode(how),
                    product(what)
                )
            }
            Self::Storage(id, to) => format!(
                "In sites, raise the storage of {} from {} to {to}.",
                site(id).name,
                site(id).storage
            ),
            Self::Stock(id, cell, to) => format!(
                "In stock, {} the {} of {}{}, stage {}, to {to}.",
                if cell == StockCell::MaxUnits { "raise" } else { "lower" },
                cell.column(),
                site(id.site).name,
                product(id.product),
                id.stage.name()
            ),
            Self::Hold(id, units, period) => format!(
                "In stock, add a row for {}{} with the stage {}. It holds up to {units} units, at the \
                 end of period {}.",
                site(id.site).name,
                of_product(network, "and", id.product),
                id.stage.name(),
                network.periods[period]
            ),
            Self::Unclose(id) => format!("In sites, make {} a candidate.", site(id).name),
            Self::Loosen(restriction, value) => restriction.repair(network, value),
        }
    }
}
