//! What has been built: before the first period, or in the first few.

use std::collections::HashMap;

use super::scale::as_typed;
use crate::error::Result;
use crate::input::Instance;
use crate::input::schema::{Column, TableKind};
use crate::input::table::Value;
use crate::model::{Design, Id, PeriodId};

impl Instance {
    /// Makes a design's first period today's network: its sites exist, with their steps.
    pub(crate) fn with_existing(self, design: &Design) -> Result<Self> {
        let Self { mut tables, network, mut provenance } = self;
        let sites = &mut tables[TableKind::Sites];
        for id in network.facilities() {
            let Some(steps) = design.steps(id, PeriodId::new(0)) else { continue };
            let site = &network.sites[id];
            sites.set(id.index(), Column::Status, "open".into());
            sites.set(id.index(), Column::MustOpen, Value::Blank);
            let capacity = site.capacity_after(steps.into());
            if capacity > site.capacity {
                sites.set(id.index(), Column::Capacity, as_typed(capacity).into());
            }
            // The room for returns does not grow with the steps.
            if capacity > site.capacity && site.return_share > 0.0 {
                let share = site.return_share * site.capacity / capacity;
                sites.set(id.index(), Column::ReturnShare, share.into());
            }
        }
        provenance.has_baseline = true;
        Ok(Self { provenance, ..Self::from_tables(tables)? })
    }

    /// Settles the design of the periods up to and including one.
    pub(crate) fn with_decided(self, design: &Design, through: PeriodId) -> Result<Self> {
        let Self { mut tables, network, mut provenance } = self;
        let periods = || network.periods.ids().take(through.index() + 1);
        tables[TableKind::Periods].clear(Column::Decided);
        for period in periods() {
            tables[TableKind::Periods].set(period.index(), Column::Decided, "yes".into());
        }
        let table = &mut tables[TableKind::SitePeriods];
        table.clear(Column::DecidedExpansions);
        let keys = [Column::Site, Column::Period];
        let rows: HashMap<_, _> = table
            .rows()
            .map(|row| (keys.map(|key| row.get(key).to_string()), row.index()))
            .collect();
        for (site, period) in network.facilities().flat_map(|id| periods().map(move |t| (id, t))) {
            let Some(steps) = design.steps(site, period) else { continue };
            let key = [network.sites[site].name.clone(), network.periods[period].clone()];
            let row = rows.get(&key).copied().unwrap_or_else(|| {
                table.push(keys.into_iter().zip(key.iter().map(Value::from)));
                table.len() - 1
            });
            table.set(row, Column::DecidedExpansions, f64::from(steps).into());
        }
        provenance.what_if.push(format!("built as planned through {}", network.periods[through]));
        Ok(Self { provenance, ..Self::from_tables(tables)? })
    }
}
