//! The tables of an instance and their columns. Reading, writing and the template follow this.

/// One of the tables of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableKind {
    Periods,
    Products,
    Sites,
    SitePeriods,
    SiteProducts,
    Demand,
    Lanes,
    Rates,
    Scrap,
    Hybrids,
    Settings,
}

/// What a column's cells may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// A name, kept as written.
    Name,
    /// A period's label.
    Period,
    Role,
    Status,
    /// A number that is not negative.
    Amount,
    /// An amount where a blank means no limit.
    Limit,
    /// A number above zero.
    Positive,
    /// A whole number that is not negative.
    Count,
    /// A number from 0 to 1.
    Share,
    Latitude,
    Longitude,
    /// Depends on which setting the row names.
    Setting,
}

macro_rules! columns {
    ($($variant:ident $name:literal $content:ident,)*) => {
        /// A column. It means the same in every table that has it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Column { $($variant,)* }

        impl Column {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn content(self) -> Content {
                match self { $(Self::$variant => Content::$content,)* }
            }
        }
    };
}

columns! {
    Period "period" Period,
    Product "product" Name,
    Volume "volume" Positive,
    Site "site" Name,
    Role "role" Role,
    Status "status" Status,
    Capacity "capacity" Limit,
    OpenCost "open_cost" Amount,
    OperatingCost "operating_cost" Amount,
    UnitCost "unit_cost" Amount,
    ExpansionSize "expansion_size" Amount,
    ExpansionCost "expansion_cost" Amount,
    MaxExpansions "max_expansions" Count,
    ScrapRate "scrap_rate" Share,
    ScrapCost "scrap_cost" Amount,
    ReturnShare "return_share" Share,
    Latitude "latitude" Latitude,
    Longitude "longitude" Longitude,
    MaxUnits "max_units" Limit,
    Customer "customer" Name,
    Quantity "quantity" Amount,
    ReturnRate "return_rate" Share,
    DeliveryTarget "delivery_target" Amount,
    CollectionTarget "collection_target" Amount,
    From "from" Name,
    To "to" Name,
    Time "time" Amount,
    FromRole "from_role" Role,
    ToRole "to_role" Role,
    CostPerKm "cost_per_km" Amount,
    BaseCost "base_cost" Amount,
    Speed "speed" Positive,
    BaseTime "base_time" Amount,
    MaxKm "max_km" Limit,
    Distribution "distribution" Name,
    Collection "collection" Name,
    Saving "saving" Amount,
    Name "name" Name,
    Value "value" Setting,
}

/// The names that `settings` knows.
pub const SETTINGS: [&str; 6] =
    ["delivery_weight", "collection_weight", "road_factor", "whole_units", "currency", "time_unit"];

impl TableKind {
    pub const ALL: [Self; 11] = [
        Self::Periods,
        Self::Products,
        Self::Sites,
        Self::SitePeriods,
        Self::SiteProducts,
        Self::Demand,
        Self::Lanes,
        Self::Rates,
        Self::Scrap,
        Self::Hybrids,
        Self::Settings,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Periods => "periods",
            Self::Products => "products",
            Self::Sites => "sites",
            Self::SitePeriods => "site_periods",
            Self::SiteProducts => "site_products",
            Self::Demand => "demand",
            Self::Lanes => "lanes",
            Self::Rates => "rates",
            Self::Scrap => "scrap",
            Self::Hybrids => "hybrids",
            Self::Settings => "settings",
        }
    }

    #[rustfmt::skip]
    pub fn columns(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::Periods => &[Period],
            Self::Products => &[Product, Volume],
            Self::Sites => &[
                Site, Role, Status, Capacity, OpenCost, OperatingCost, UnitCost, ExpansionSize,
                ExpansionCost, MaxExpansions, ScrapRate, ScrapCost, ReturnShare, Latitude,
                Longitude,
            ],
            Self::SitePeriods => {
                &[Site, Period, OpenCost, OperatingCost, ExpansionCost, MaxExpansions]
            }
            Self::SiteProducts => &[Site, Product, UnitCost, MaxUnits],
            Self::Demand => &[
                Customer, Product, Period, Quantity, ReturnRate, DeliveryTarget, CollectionTarget,
            ],
            Self::Lanes => &[From, To, Product, UnitCost, Time],
            Self::Rates => &[FromRole, ToRole, Product, CostPerKm, BaseCost, Speed, BaseTime, MaxKm],
            Self::Scrap => &[Product, Period, ScrapRate],
            Self::Hybrids => &[Distribution, Collection, Period, Saving],
            Self::Settings => &[Name, Value],
        }
    }

    /// The columns that the header must have.
    pub fn required(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::Periods => &[Period],
            Self::Products => &[Product],
            Self::Sites => &[Site, Role],
            Self::SitePeriods => &[Site, Period],
            Self::SiteProducts => &[Site, Product],
            Self::Demand => &[Customer, Quantity],
            Self::Lanes => &[From, To, UnitCost],
            Self::Rates => &[FromRole, ToRole, CostPerKm],
            Self::Scrap => &[ScrapRate],
            Self::Hybrids => &[Distribution, Collection, Saving],
            Self::Settings => &[Name, Value],
        }
    }
}

impl Content {
    pub fn is_number(self) -> bool {
        !matches!(self, Self::Name | Self::Period | Self::Role | Self::Status | Self::Setting)
    }
}
