//! What holds for a whole network.

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub delivery_weight: f64,
    pub collection_weight: f64,
    pub road_factor: f64,
    pub whole_units: bool,
    pub single_source: SingleSource,
    pub discount_rate: f64,
    pub co2_price: f64,
    /// The most CO2 over all periods, as expected over the scenarios. No table gives it: a search
    /// or an export sets it for a limit that was asked for.
    pub max_total_co2: f64,
    /// What one unit less delay is worth. It only chooses the recommended plan.
    pub delay_price: Option<f64>,
    /// A label; may be empty.
    pub co2_unit: String,
    /// A label; may be empty.
    pub currency: String,
    /// A label; may be empty.
    pub time_unit: String,
}

/// What must come from one site, or go to one, in a period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SingleSource {
    No,
    /// All of a customer's deliveries, and all of its returns.
    Customer,
    /// The same for each product alone.
    Product,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            delivery_weight: 1.0,
            collection_weight: 1.0,
            road_factor: 1.0,
            whole_units: false,
            single_source: SingleSource::No,
            discount_rate: 0.0,
            co2_price: 0.0,
            max_total_co2: f64::INFINITY,
            delay_price: None,
            co2_unit: String::new(),
            currency: String::new(),
            time_unit: String::new(),
        }
    }
}

impl Settings {
    /// Whether flows cannot be divided at will, so that a blend of two plans may be no plan.
    pub fn is_discrete(&self) -> bool {
        self.whole_units || self.single_source != SingleSource::No
    }
}
