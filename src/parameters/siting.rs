//! The search for the places of new sites.

parameters! {
    /// A *round* is one short search among some candidates. Gains are shares of a plan's cost.
    pub struct Siting {
        /// The share of a limit on time or evaluations that the rounds may take.
        rounds_time: f64 = 0.7,
        /// The first round's share of such a limit, and each later one's.
        first_round_time: f64 = 0.12,
        round_time: f64 = 0.08,
        /// A round's share of a default run's work.
        round_work: f64 = 0.25,
        /// Without a limit on time, there are at most so many rounds.
        most_rounds: usize = 7,
        /// At the least tolerance, the rounds end when one gains less than this on average.
        least_gain: f64 = 5e-5,
        /// A round ends once it has proved this.
        round_gap: f64 = 1e-3,
        /// Its curves are traced as for a front of so many plans.
        round_plans: usize = 100,
        /// The sites of so many designs along the front are moved in each round.
        moved_designs: usize = 24,
        /// Whether sites are moved at all.
        moves_sites: bool = true,
        /// What a plan may lose in the first round by sharing places with others,
        first_tolerance: f64 = 1e-3,
        /// the factor on that with each further round,
        tolerance_factor: f64 = 0.4,
        /// and the least.
        least_tolerance: f64 = 3e-5,
        /// So many towns or customers around the best point are tried.
        nearby_places: usize = 24,
        /// The most candidates for a row, and the most lanes that they may have to customers.
        most_candidates: usize = 72,
        most_lanes: usize = 500_000,
        /// With safety stock each has several tangents, so there are fewer by this factor.
        safety_stock_factor: usize = 2,
        /// The distances that may be worked out for the best layout of all sites of a row.
        layout_work: u64 = 300_000_000,
        /// The same for each smaller count,
        small_layout_work: u64 = 10_000_000,
        /// and the most moves for each customer and site.
        layout_moves: f64 = 2.0,
        /// A layout may get worse by about this share of one site's cost, at first.
        layout_temperature: f64 = 0.02,
        /// The share of a time limit that the layouts may take.
        layout_time: f64 = 0.15,
    }
}
