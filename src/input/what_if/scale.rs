//! Multiplies one kind of figure in all tables.

use std::collections::HashSet;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables, Value};
use crate::model::{Id, Network, PeriodId};

/// A kind of figure that a what-if or a sweep multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaled {
    /// Every quantity, and the returns with it.
    Demand,
    /// The returns alone.
    Returns,
    /// The cost of every lane.
    Transport,
    /// Capacities, expansion steps and sites' limits on units.
    Capacity,
    /// The cost of holding stock.
    Holding,
    /// The price of CO2, in the settings and in each period.
    Co2Price,
}

#[derive(Clone, Copy, Debug)]
pub struct Scaling {
    pub scaled: Scaled,
    pub factor: f64,
}

impl Scaled {
    const ALL: [Self; 6] = [
        Self::Demand,
        Self::Returns,
        Self::Transport,
        Self::Capacity,
        Self::Holding,
        Self::Co2Price,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Demand => "demand",
            Self::Returns => "returns",
            Self::Transport => "transport",
            Self::Capacity => "capacity",
            Self::Holding => "holding",
            Self::Co2Price => "co2_price",
        }
    }

    fn cells(self) -> &'static [(TableKind, Column)] {
        use TableKind::{Demand, Lanes, Rates, SiteProducts, Sites};
        match self {
            Self::Demand => &[(Demand, Column::Quantity), (Demand, Column::Returns)],
            Self::Returns => &[(Demand, Column::ReturnRate), (Demand, Column::Returns)],
            Self::Transport => {
                &[(Lanes, Column::UnitCost), (Rates, Column::CostPerKm), (Rates, Column::BaseCost)]
            }
            Self::Holding => &[(TableKind::Stock, Column::HoldingCost)],
            Self::Co2Price => {
                &[(TableKind::Settings, Column::Value), (TableKind::Periods, Column::Co2Price)]
            }
            Self::Capacity => &[
                (Sites, Column::Capacity),
                (Sites, Column::ExpansionSize),
                (SiteProducts, Column::MaxUnits),
            ],
        }
    }
}

impl FromStr for Scaling {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let scaling = text.split_once('=').and_then(|(name, factor)| {
            let is_named = |own: &Scaled| own.name().eq_ignore_ascii_case(name.trim());
            Some(Self {
                scaled: Scaled::ALL.into_iter().find(is_named)?,
                factor: factor.trim().parse().ok().filter(|factor| (0.0..=1e6).contains(factor))?,
            })
        });
        scaling.ok_or(
            "give demand, returns, transport, capacity, holding or co2_price with a factor from 0 up, as in demand=1.2",
        )
    }
}

impl Scaling {
    pub fn new(name: &str, factor: f64) -> Result<Self> {
        let text = format!("{name}={factor}");
        text.parse().map_err(|why| Error::Input(format!("‘scale’ {text}: {why}.")))
    }

    /// Whether its figures are those of single periods.
    pub fn is_of_demand(&self) -> bool {
        matches!(self.scaled, Scaled::Demand | Scaled::Returns)
    }

    /// With `from`, every row of demand must name its period, and those before it stay as they are.
    pub fn apply(
        &self,
        tables: &mut Tables,
        network: &Network,
        from: Option<PeriodId>,
    ) -> Result<()> {
        let is_held_at_a_cost = || network.stocks().any(|(_, stock)| stock.holding_cost > 0.0);
        if self.scaled == Scaled::Holding && !is_held_at_a_cost() {
            let message = "‘scale’ holding would change nothing, as no stock has a holding_cost. Add \
                           one in the table stock.";
            return Err(Error::Input(message.into()));
        }
        if self.scaled == Scaled::Co2Price
            && network.periods.ids().all(|own| network.co2_price(own) == 0.0)
        {
            let message = "‘scale’ co2_price would change nothing, as CO2 has no price. Give it one in settings, or sweep over ‘co2_price’ itself.";
            return Err(Error::Input(message.into()));
        }
        let earlier = || network.periods.iter().take(from.map_or(0, Id::index));
        let is_kept = |row: Row<'_>| {
            self.factor == 1.0 || earlier().any(|own| row.text(Column::Period) == Some(own))
        };
        for &(kind, column) in self.scaled.cells() {
            let is_whole = network.settings.whole_units && column == Column::Quantity;
            tables[kind].update(column, |row| {
                let is_other_setting = kind == TableKind::Settings
                    && row.text(Column::Name) != Some(self.scaled.name());
                let scaled = self.factor
                    * row.number(column).filter(|_| !is_kept(row) && !is_other_setting)?;
                Some(if is_whole { scaled.round() } else { as_typed(scaled) }.into())
            });
        }
        let message = "‘scale’ returns takes this past 1, so more would come back than went out. \
                       Give a smaller factor.";
        match tables[TableKind::Demand].rows().find(|row| row.amount(Column::ReturnRate) > 1.0) {
            Some(row) => Err(row.problem(Column::ReturnRate, message.into()).into()),
            None => Ok(()),
        }
    }
}

/// Twelve digits drop the noise of a product.
pub fn as_typed(figure: f64) -> f64 {
    format!("{figure:.11e}").parse().unwrap_or(figure)
}

/// The same demand, with a row for each period, and for each product and scenario if any names one.
pub fn demand_by_period(demand: &Table, network: &Network) -> Table {
    let products = network.products.iter().map(|own| &own.name);
    let scenarios = network.scenarios.iter().map(|own| &own.name);
    let all = |column: Column, names: Vec<&String>| match demand.names(column).is_empty() {
        true if column != Column::Period => (column, vec![Value::Blank]),
        _ => (column, names.into_iter().map(Value::from).collect()),
    };
    let mut keys = vec![
        all(Column::Period, network.periods.iter().collect()),
        all(Column::Product, products.collect()),
    ];
    keys.extend(network.has_scenarios().then(|| all(Column::Scenario, scenarios.collect())));

    // The most specific row comes first, and keeps its cell.
    let mut rows: Vec<_> = demand.rows().collect();
    rows.sort_by_key(|row| keys.iter().filter(|key| !row.is_filled(key.0)).count());
    let mut table = Table::new(TableKind::Demand, demand.source.clone());
    let mut taken = HashSet::new();
    for row in rows {
        let mut cells = vec![Vec::new()];
        for (column, names) in &keys {
            let own = std::slice::from_ref(row.get(*column));
            let names = if row.is_filled(*column) { own } else { names };
            let longer = |cell: &Vec<(Column, Value)>| {
                let named = |name: &Value| [&cell[..], &[(*column, name.clone())]].concat();
                names.iter().map(named).collect::<Vec<_>>()
            };
            cells = cells.iter().flat_map(longer).collect();
        }
        for cell in cells {
            let labels: Vec<_> = cell.iter().map(|own| own.1.to_string()).collect();
            if taken.insert((row.text(Column::Customer), labels)) {
                let columns = TableKind::Demand.columns().iter();
                let copied = columns.map(|&column| (column, row.get(column).clone()));
                table.push_from(row.line(), copied.chain(cell));
            }
        }
    }
    table
}
