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
    SiteCounts,
    Yields,
    Scenarios,
    Tariffs,
    Processes,
    FlowLimits,
    Outages,
    Stock,
    Distances,
    SafetyStock,
    Bills,
    Policies,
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
    YesNo,
    /// One of the column's [keywords](Column::keywords).
    Keyword,
    /// A number that is not negative.
    Amount,
    /// A number of either sign.
    Signed,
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
    ($($variant:ident $name:literal $content:ident $help:literal,)*) => {
        /// A column. It means the same in every table that has it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Column { $($variant,)* }

        impl Column {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn help(self) -> &'static str {
                match self { $(Self::$variant => $help,)* }
            }

            pub fn content(self) -> Content {
                match self { $(Self::$variant => Content::$content,)* }
            }
        }
    };
}

columns! {
    Period "period" Period "A period's label, such as 2027. Blank in other tables: all periods.",
    Product "product" Name "A product's name. Blank in other tables: all products.",
    Volume "volume" Positive "The capacity that one unit takes. Blank: 1.",
    Site "site" Name "The name of a facility or a customer. Outside sites, also a role or a group.",
    Role "role" Role "What the site does in the loop.",
    Status "status" Status "candidate (or blank), open from the start at no opening cost, or closed.",
    MustOpen "must_open" YesNo "yes: a candidate must open in the first period, at its opening cost.",
    Capacity "capacity" Limit "Volume per period, before expansion. Blank: unlimited.",
    OpenCost "open_cost" Amount "Paid once, in the period of opening.",
    OperatingCost "operating_cost" Amount "Paid in every open period.",
    UnitCost "unit_cost" Amount "Per unit that the site handles or the lane carries, or per run of a process.",
    ExpansionSize "expansion_size" Amount "The capacity that one expansion step adds.",
    ExpansionCost "expansion_cost" Amount "Per expansion step.",
    MaxExpansions "max_expansions" Count "The most steps in one period.",
    ScrapRate "scrap_rate" Share "The share of returns that is scrap, from 0 to 1.",
    ScrapCost "scrap_cost" Amount "If filled, a collection site may dispose of scrap itself at this cost per unit.",
    ReturnShare "return_share" Share "The share of a distribution site's capacity that returns may take.",
    Latitude "latitude" Latitude "Degrees north. Needed for rates and for the map.",
    Longitude "longitude" Longitude "Degrees east; west is negative.",
    X "x" Signed "km east on a plane, where no site has a latitude and a longitude.",
    Y "y" Signed "km north on that plane.",
    City "city" Name "A town of over 15,000 people. With the country, it stands in for blank coordinates.",
    Size "size" Name "Tells apart several rows of one site, such as small and large. They share its place and lanes, and at most one is open.",
    Anywhere "anywhere" Count "The row stands for up to so many new sites with its figures, which the program places. It has no place of its own.",
    Countries "countries" Name "Where the sites of anywhere may stand, with ; between the countries. Blank: in any.",
    Region "region" Name "The city's state or province, where its country has several towns of that name.",
    Country "country" Name "The city's country: its English name, or a code such as DE or USA.",
    MaxUnits "max_units" Limit "The most units of a product per period. Blank: unlimited. In lanes, only between two facilities.",
    Customer "customer" Name "A site whose role is customer.",
    Quantity "quantity" Amount "Units to deliver in the period. In yields: the units of output for one of input. In a bill of materials: the units for one of what is made.",
    ReturnRate "return_rate" Share "The share of the quantity that comes back, from 0 to 1.",
    DeliveryTarget "delivery_target" Amount "A delivery counts as delayed by the time that it takes beyond this.",
    CollectionTarget "collection_target" Amount "A collection counts as delayed by the time that it takes beyond this.",
    From "from" Name "The site where the lane starts. In flow_limits: a site, group or role, or blank for all. In distances: a site or a city.",
    To "to" Name "The site where the lane ends. In flow_limits: a site, group or role, or blank for all. In distances: a site or a city.",
    Time "time" Amount "How long the lane takes.",
    FromRole "from_role" Role "Lanes start at every site of this role. In rates, also a group or a site.",
    ToRole "to_role" Role "Lanes end at every site of this role. In rates, also a group or a site.",
    CostPerKm "cost_per_km" Amount "Per unit and km.",
    BaseCost "base_cost" Amount "Per unit, whatever the distance.",
    Speed "speed" Positive "km per unit of time. Blank: the distance takes no time.",
    BaseTime "base_time" Amount "Added to the time of every lane.",
    MaxKm "max_km" Limit "No lane is longer than this. Blank: no limit.",
    Distribution "distribution" Name "A distribution site.",
    Collection "collection" Name "A collection site.",
    Saving "saving" Amount "Saved once, in the first period in which both are open.",
    Name "name" Name "The setting.",
    Value "value" Setting "Weights, road_factor, discount_rate, co2_price and delay_price are numbers. whole_units is yes or no, single_source is no, customer or product, place_at is towns, customers or anywhere, and the rest are labels.",
    Budget "budget" Limit "The most that the period's openings and expansions may cost. Blank: no limit.",
    Decided "decided" YesNo "yes: the design of this period is settled, as decided_expansions has it.",
    DecidedExpansions "decided_expansions" Count "In a decided period: the site is open, and takes so many steps.",
    CloseCost "close_cost" Signed "If filled, the site may close for good at this cost. Negative: it is sold.",
    MinThroughput "min_throughput" Amount "The least volume that the site handles in each open period.",
    Group "group" Name "In sites: the site's groups, with ; between them. In site_counts: a group or a role.",
    ResalePrice "resale_price" Signed "If filled, a recovery or collection site may sell recovered units at this price. Negative: a fee.",
    Co2 "co2" Signed "CO2 per unit that the site handles or the lane carries, or per run of a process. Negative at a recovery site or in a process: a credit.",
    OperatingCo2 "operating_co2" Amount "CO2 in every open period.",
    Min "min" Count "The fewest sites that are open.",
    Max "max" Count "The most sites that are open. Blank: no limit.",
    Returns "returns" Amount "Units that come back in the period, beside those of return_rate.",
    ReturnLag "return_lag" Count "The returns of return_rate come back so many periods later.",
    ShortageCost "shortage_cost" Amount "If filled, demand may go unmet at this cost per unit.",
    UncollectedCost "uncollected_cost" Amount "If filled, returns may be left at this cost per unit.",
    Scenario "scenario" Name "A possible future. Blank in demand: all scenarios.",
    Mode "mode" Name "A way of transport, such as rail. Lanes of different modes stand side by side.",
    Co2PerKm "co2_per_km" Amount "CO2 per unit and km.",
    Input "input" Name "The product that arrives at the recovery site.",
    Output "output" Name "A product that it becomes.",
    Probability "probability" Amount "How likely the scenario is. All are scaled to add up to 1. Blank: 1.",
    DemandFactor "demand_factor" Amount "Multiplies the quantities. Blank: 1.",
    ReturnFactor "return_factor" Amount "Multiplies the returns. Blank: 1.",
    Weight "weight" Amount "The kg of one unit, for figures per kg or tonne.",
    UnitsPerPallet "units_per_pallet" Amount "For figures per pallet.",
    Cube "cube" Amount "The m³ of one unit, for figures per m³.",
    ShipmentSize "shipment_size" Amount "The units in a usual shipment, by which minimum charges, weight breaks and tariffs are priced.",
    Distance "distance" Amount "The lane's km, for its figures per km. Blank: from distances, or else from the coordinates.",
    Zone "zone" Name "A zone of tariffs, which gives a lane its cost and time.",
    MinCharge "min_charge" Amount "The least that a shipment costs.",
    FromWeight "from_weight" Amount "The row holds for shipments of so many kg or more.",
    ToWeight "to_weight" Amount "The row holds for shipments of up to so many kg.",
    PalletsPerTruck "pallets_per_truck" Amount "The most pallets on a truck, for a cost per truck.",
    TruckPayload "truck_payload" Amount "The most kg on a truck, for a cost per truck.",
    TruckCube "truck_cube" Amount "The most m³ on a truck, for a cost per truck.",
    Length "length" Count "The like years that the period stands for. Its figures are those of one such year. Blank: 1.",
    MayBuild "may_build" YesNo "no: nothing opens, expands or closes in this period.",
    Co2Price "co2_price" Amount "The price of CO2 in this period, in place of the setting.",
    MaxCo2 "max_co2" Limit "The most CO2 in the period, in each scenario. Blank: no cap.",
    Life "life" Positive "The years that an opening or a step lasts, or the months where periods are months. What is left of it at the end is no cost.",
    Price "price" Amount "Earned for each unit delivered.",
    Optional "optional" YesNo "yes: any part of this demand may be left, and is then neither late nor short.",
    MinKm "min_km" Amount "The row holds only for lanes at least this long, which makes distance bands.",
    Process "process" Name "What a plant or recovery site can do. It has a row for each product that it takes or gives.",
    Takes "takes" Amount "The units of the product that one run uses up.",
    Gives "gives" Amount "The units of the product that one run makes.",
    MinFlow "min" Amount "The fewest units on all lanes that match, in each period.",
    MaxFlow "max" Limit "The most units on all lanes that match, in each period. Blank: no limit.",
    MinShare "min_share" Share "The least share that the matching lanes carry, from 0 to 1.",
    MaxShare "max_share" Share "The largest share that the matching lanes carry, from 0 to 1. Blank: no limit.",
    ShareOf "share_of" Keyword "demand or returns: the share is of those of the customers named. Blank: of all that reaches the sites under to.",
    Availability "availability" Share "The share of the site that works, from 0 to 1. Blank: 0.",
    Storage "storage" Limit "The most volume that the site has in stock. Blank: unlimited.",
    Stage "stage" Keyword "after (or blank): what the site has handled. before: what has arrived at a plant, collection or recovery site, and is not yet handled.",
    HoldingCost "holding_cost" Amount "Per unit in stock at the end of each period.",
    MaxStock "max_units" Limit "The most units in stock at the end of a period. Blank: unlimited.",
    Initial "initial" Amount "The units in stock before the first period.",
    Final "final" Amount "The units that must be in stock at the end of the last period.",
    DaysOfCover "days_of_cover" Amount "The safety stock of a site that sends reference_throughput, in days of what it sends.",
    ReferenceThroughput "reference_throughput" Positive "The units per period at which days_of_cover or variation holds. Blank with variation: a customer's.",
    Variation "variation" Amount "In place of days_of_cover: the standard deviation of a day's demand, as a multiple of its mean.",
    LeadTimeDays "lead_time_days" Amount "With variation: the days from a site's order to its arrival.",
    ServiceLevel "service_level" Share "With variation: the chance that stock lasts until an order arrives, from 0.5 to under 1.",
    UnitValue "unit_value" Amount "What a unit in stock is worth.",
    CarryingRate "carrying_rate" Share "The share of its value that stock costs in a year, however long a period is.",
    Bill "bom" Name "The name of a bill of materials.",
    Component "component" Name "What goes into the product. With this column, product is what is made.",
    ProductType "product_type" Keyword "component (or blank), byproduct or end product.",
    Inclusion "status" Keyword "include (or blank), or exclude to leave the row out.",
}

impl Column {
    pub fn keywords(self) -> &'static [&'static str] {
        match self {
            Self::ShareOf => &["demand", "returns"],
            Self::Stage => &["after", "before"],
            Self::ProductType => &["component", "byproduct", "end product"],
            Self::Inclusion => &["include", "exclude"],
            _ => &[],
        }
    }
}

/// The columns that say where a site is. In `demand` they are only passed on to `sites`.
pub const WHEREABOUTS: [Column; 7] = [
    Column::Latitude,
    Column::Longitude,
    Column::X,
    Column::Y,
    Column::City,
    Column::Region,
    Column::Country,
];

/// The names that `settings` knows.
pub const SETTINGS: [&str; 12] = [
    "delivery_weight",
    "collection_weight",
    "road_factor",
    "whole_units",
    "single_source",
    "place_at",
    "discount_rate",
    "co2_price",
    "delay_price",
    "currency",
    "time_unit",
    "co2_unit",
];

/// What a setting's number may be; `None` if it is no number.
pub fn numeric_setting(name: &str) -> Option<Content> {
    match name {
        "delivery_weight" | "collection_weight" | "co2_price" | "delay_price" => {
            Some(Content::Amount)
        }
        "road_factor" => Some(Content::Positive),
        "discount_rate" => Some(Content::Share),
        _ => None,
    }
}

impl TableKind {
    pub const ALL: [Self; 23] = [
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
        Self::SiteCounts,
        Self::Yields,
        Self::Scenarios,
        Self::Tariffs,
        Self::Processes,
        Self::FlowLimits,
        Self::Outages,
        Self::Stock,
        Self::Distances,
        Self::SafetyStock,
        Self::Bills,
        Self::Policies,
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
            Self::SiteCounts => "site_counts",
            Self::Yields => "yields",
            Self::Scenarios => "scenarios",
            Self::Tariffs => "tariffs",
            Self::Processes => "processes",
            Self::FlowLimits => "flow_limits",
            Self::Outages => "outages",
            Self::Stock => "stock",
            Self::Distances => "distances",
            Self::SafetyStock => "safety_stock",
            Self::Bills => "bills_of_materials",
            Self::Policies => "production_policies",
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::Periods => "The periods, in time order.",
            Self::Products => "The products, and the capacity that a unit of each takes.",
            Self::Sites => "Every facility and customer. Required.",
            Self::SitePeriods => "Where a site's figures differ in one period.",
            Self::SiteProducts => "Where a site's figures differ for one product.",
            Self::Demand => "What each customer takes and gives back. Required.",
            Self::Lanes => "The cost and time between two sites. With no lane, nothing can move.",
            Self::Rates => {
                "Makes lanes between all sites of two roles, from their coordinates. Give this or \
                 lanes, or both."
            }
            Self::Scrap => {
                "The share of returns that is scrap, for collection sites with no rate of their \
                 own."
            }
            Self::Hybrids => "What a distribution and a collection site save by both being open.",
            Self::Settings => {
                "Weights of delay, the road factor, single sourcing, discounting, and more."
            }
            Self::SiteCounts => "How many sites of a role or group are open.",
            Self::Yields => "What a product becomes at a recovery site.",
            Self::Scenarios => "Several futures that one design must serve.",
            Self::Tariffs => "What a shipment costs, by zone and weight.",
            Self::Processes => "What plants and recovery sites turn products into.",
            Self::FlowLimits => "Contracts and law: limits on the units of all lanes that match.",
            Self::Outages => "Sites that are down, wholly or in part.",
            Self::Stock => "What sites may hold from one period to the next.",
            Self::Distances => "Road km between sites or cities, in place of the straight line.",
            Self::SafetyStock => {
                "Stock against swings in demand, which grows with the root of what a DC sends."
            }
            Self::Bills => "What goes into each product. It is read as processes.",
            Self::Policies => "Which plant makes which product, by which bill of materials.",
        }
    }

    #[rustfmt::skip]
    pub fn columns(self) -> &'static [Column] {
        use Column::*;
        match self {
            Self::Periods => &[Period, Budget, Decided, Length, MayBuild, Co2Price, MaxCo2],
            Self::Products => &[Product, Volume, Weight, UnitsPerPallet, Cube, ShipmentSize],
            Self::Sites => &[
                Site, Role, Status, Capacity, OpenCost, OperatingCost, UnitCost, ExpansionSize,
                ExpansionCost, MaxExpansions, ScrapRate, ScrapCost, ReturnShare, Latitude,
                Longitude, MustOpen, CloseCost, MinThroughput, Group, ResalePrice, Co2,
                OperatingCo2, Life, Storage, Size, Anywhere, Countries, X, Y, City, Region, Country,
            ],
            Self::SitePeriods => {
                &[Site, Period, OpenCost, OperatingCost, ExpansionCost, MaxExpansions, DecidedExpansions]
            }
            Self::SiteProducts => &[Site, Product, UnitCost, MaxUnits, ResalePrice, Co2, Period],
            Self::Demand => &[
                Customer, Product, Period, Quantity, ReturnRate, DeliveryTarget, CollectionTarget,
                Returns, ReturnLag, ShortageCost, UncollectedCost, Scenario, Price, Optional,
                Latitude, Longitude, X, Y, City, Region, Country,
            ],
            Self::Lanes => &[
                From, To, Product, UnitCost, Time, Mode, Co2, MaxUnits, Period, CostPerKm, BaseCost,
                Co2PerKm, Distance, Zone, FromRole, ToRole, MinCharge, ShipmentSize, FromWeight,
                ToWeight, PalletsPerTruck, TruckPayload, TruckCube,
            ],
            Self::Rates => &[
                FromRole, ToRole, Product, CostPerKm, BaseCost, Speed, BaseTime, MaxKm, Mode,
                Co2PerKm, Period, MinKm, MinCharge, ShipmentSize, FromWeight, ToWeight,
                PalletsPerTruck, TruckPayload, TruckCube,
            ],
            Self::Scrap => &[Product, Period, ScrapRate],
            Self::Hybrids => &[Distribution, Collection, Period, Saving],
            Self::Settings => &[Name, Value],
            Self::SiteCounts => &[Group, Period, Min, Max],
            Self::Yields => &[Site, Input, Output, Quantity],
            Self::Scenarios => &[Scenario, Probability, DemandFactor, ReturnFactor],
            Self::Tariffs => &[
                Zone, UnitCost, Time, Co2, Mode, MinCharge, ShipmentSize, FromWeight, ToWeight,
            ],
            Self::Processes => &[Site, Process, Product, Takes, Gives, UnitCost, Co2],
            Self::FlowLimits => &[
                From, To, Product, Mode, Period, MinFlow, MaxFlow, MinShare, MaxShare, ShareOf,
            ],
            Self::Outages => &[Site, Period, Scenario, Availability],
            Self::Stock => &[Site, Product, Stage, HoldingCost, MaxStock, Initial, Final],
            Self::Distances => &[From, To, Distance],
            Self::SafetyStock => &[
                Site, DaysOfCover, ReferenceThroughput, Variation, LeadTimeDays, ServiceLevel, UnitValue,
                CarryingRate,
            ],
            Self::Bills => &[Bill, Product, Component, ProductType, Quantity, Site, Inclusion],
            Self::Policies => &[Site, Product, Bill, UnitCost, Co2, Inclusion],
        }
    }

    /// The last of [`Self::columns`], which only rate cards need. They become unit costs at
    /// reading, and no clean copy has them.
    pub fn card_columns(self) -> &'static [Column] {
        match self {
            Self::Products => self.columns_from(Column::Weight),
            Self::Lanes => self.columns_from(Column::CostPerKm),
            Self::Rates => self.columns_from(Column::MinCharge),
            Self::Tariffs => self.columns(),
            _ => &[],
        }
    }

    /// Whether it becomes rows of other tables at reading, so that no clean copy has it.
    pub fn is_only_read(self) -> bool {
        matches!(self, Self::Tariffs | Self::Bills | Self::Policies)
    }

    fn columns_from(self, first: Column) -> &'static [Column] {
        let before = self.columns().iter().take_while(|&&column| column != first).count();
        &self.columns()[before..]
    }

    /// The last of [`Self::columns`], which only further rules need. A workbook shows them only
    /// where they are used, and a table that has no others likewise.
    pub fn further_columns(self) -> &'static [Column] {
        let first = match self {
            Self::Periods => Column::Budget,
            Self::Sites => Column::CloseCost,
            Self::SitePeriods => Column::DecidedExpansions,
            Self::SiteProducts => Column::ResalePrice,
            Self::Demand => Column::Returns,
            Self::Lanes | Self::Rates => Column::Mode,
            Self::Products => Column::Weight,
            Self::SiteCounts
            | Self::Yields
            | Self::Scenarios
            | Self::Tariffs
            | Self::Processes
            | Self::FlowLimits
            | Self::Outages
            | Self::Stock
            | Self::Distances
            | Self::SafetyStock
            | Self::Bills
            | Self::Policies => {
                return self.columns();
            }
            _ => return &[],
        };
        self.columns_from(first)
    }

    /// Whether its rows may name a period, but mostly hold for all.
    pub fn is_seldom_dated(self) -> bool {
        matches!(self, Self::Lanes | Self::Rates | Self::SiteProducts)
    }

    /// The columns that together tell one row from another.
    pub fn keys(self) -> impl Iterator<Item = Column> + Clone {
        let is_key = move |column: &Column| match self {
            Self::Sites => *column == Column::Site,
            Self::Stock if *column == Column::Stage => true,
            Self::Lanes if self.card_columns().contains(column) => false,
            _ => column.content().is_label() && !WHEREABOUTS.contains(column),
        };
        self.columns().iter().copied().filter(is_key)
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
            Self::SiteCounts => &[Group],
            Self::Yields => &[Site, Input, Output, Quantity],
            Self::Scenarios => &[Scenario],
            Self::Settings => &[Name, Value],
            Self::Tariffs => &[Zone, UnitCost],
            Self::Processes => &[Site, Process, Product],
            Self::FlowLimits => &[],
            Self::Outages | Self::Stock => &[Site],
            Self::Distances => &[From, To, Distance],
            Self::SafetyStock => &[Site, UnitValue, CarryingRate],
            Self::Bills => &[Product, Quantity],
            Self::Policies => &[Product],
        }
    }
}

impl Content {
    pub fn is_label(self) -> bool {
        matches!(self, Self::Name | Self::Period | Self::Role)
    }

    pub fn is_number(self) -> bool {
        !matches!(
            self,
            Self::Name
                | Self::Period
                | Self::Role
                | Self::Status
                | Self::YesNo
                | Self::Keyword
                | Self::Setting
        )
    }
}
