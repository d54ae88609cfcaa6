//! The search for a surface of cost, delay and CO2.

parameters! {
    /// A *slice* is one search of cost against delay, with a charge on CO2 and perhaps a cap.
    /// Tolerances and gaps are shares of cost.
    pub struct Surfaces {
        /// A slice's share of the work of a default run with two objectives.
        slice_work: f64 = 0.4,
        /// A default run gets so many times that of one with two objectives, and its work for a proof.
        work_factor: f64 = 4.0,
        /// The most that one slice takes of a limit on time or evaluations.
        slice_time: f64 = 0.085,
        /// Discrete flows have no plans between the slices, so theirs are shorter by this factor.
        discrete_slice_factor: f64 = 0.5,
        /// The share of such a limit that is kept for the final tracing, unless that has less to do.
        tracing_time: f64 = 0.1,
        /// The slice for the cleanest plans is shorter by this factor. Few choices lie near it.
        cleanest_slice_factor: f64 = 0.5,
        /// A charge swells the cost, and with it a slice's errors. So later slices are longer by the
        /// first of these factors times that swelling, up to the second.
        swelling_factors: [f64; 2] = [0.55, 1.5],
        /// A slice starts from good designs, so it branches from this progress on,
        branching_from: f64 = 0.3,
        /// with this share of its tasks,
        branching_share: f64 = 0.875,
        /// and from so many duals.
        duals: f64 = 8.0,
        /// The most slices, however long a search may take.
        most_slices: usize = 150,
        /// A slice ends once it has proved this.
        slice_gap: f64 = 3e-4,
        /// Its curves are traced as for a front of so many plans, if they are traced again here.
        slice_plans: usize = 150,
        /// At the charge that finds the cleanest plans, their CO2 is worth this multiple of cost.
        highest_worth: f64 = 300.0,
        /// The other charges that are tried stand in this ratio.
        charge_ratio: f64 = 1.25,
        /// Whether cost is searched against CO2 too, with no regard for delay.
        searches_against_co2: bool = true,
        /// On a small network that search is longer by this factor, as its trees then close most gaps.
        small_co2_factor: f64 = 2.5,
        /// Whether slices of a small network may cap CO2. Only that closes the gap off the convex hull.
        caps_co2: bool = true,
        /// A cap makes a slice slower, so it must promise so many times the gain.
        cap_handicap: f64 = 2.0,
        /// A slice must promise to raise the mean bound by this.
        least_gain: f64 = 2e-6,
        /// The columns, and the pairs of limits in each, on which the next slice is chosen.
        coarse_columns: usize = 40,
        /// See above.
        coarse_height: usize = 24,
        /// The same for tracing.
        columns: usize = 160,
        /// See above.
        height: usize = 64,
        /// Whether each design's surface is traced between the slices.
        traces: bool = true,
        /// Between the slices, designs are traced to this share of the mean proven gap.
        rough_share_of_gap: f64 = 0.25,
        /// In the end, and for thinning, it is this share.
        fine_share_of_gap: f64 = 0.025,
        /// The most and the least that either may come to.
        roughest_tolerance: f64 = 2e-2,
        /// See above.
        finest_tolerance: f64 = 1e-4,
        /// Thinning a surface to n plans loses about this over n, so it is traced no finer.
        thinning_loss: f64 = 0.4,
        /// So many designs are traced side by side, against the same front.
        designs_per_round: usize = 16,
        /// The most routings of one design for one pair of limits.
        most_probes: usize = 16,
        /// The most slices for one pair of limits, where none has a cap.
        focused_slices: usize = 4,
    }
}
