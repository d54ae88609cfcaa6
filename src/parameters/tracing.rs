//! How a design becomes plans: its curve, and whole units and single sources near it.

parameters! {
    /// The tracing of one design's curve. Tolerances are shares of cost.
    pub struct Tracing {
        /// For the first designs, which are soon replaced.
        first_tolerance: f64 = 1e-2,
        /// For the designs of the search, most of which are replaced too.
        rough_tolerance: f64 = 1e-3,
        /// For the designs that last. With thinning, it stays within the gap of an optimal front.
        fine_tolerance: f64 = 3e-5,
        /// That applies from this progress on.
        refining_from: f64 = 0.7,
        /// One point of a curve takes few routings, and is found as good as exactly.
        focused_tolerance: f64 = 1e-8,
        /// Thinning a front to n plans loses about this over n squared, so it is traced no finer.
        thinning_loss: f64 = 3.0,
        /// Where one limit alone matters, so many pieces on either side may yet win there.
        pieces_near_focus: usize = 3,
        /// The most routings for one curve, in case rounding keeps it from closing.
        most_probes: usize = 400,
        /// A design may be cheapest beyond the front's slow end, up to this multiple of its impact.
        look_beyond: f64 = 1.5,
        /// With discrete flows a curve is a dense stair, and each step a search. Lower ones are not
        /// sought.
        least_step: f64 = 5e-4,
        /// Nor are stretches that rise by less than this share of such a step.
        least_rise_per_step: f64 = 0.2,
        /// The most steps between two corners of the divisible curve.
        most_steps: usize = 64,
        /// The same with single sourcing, where a design is traced again and again at other limits.
        most_sourced_steps: usize = 3,
        /// Whether the blocks of a design's discrete plans are combined into more, which takes no
        /// search.
        mixes_blocks: bool = true,
        /// The lowest step of that kind.
        least_mixed_step: f64 = 2e-4,
        /// With fine steps a chord is cut into at most so many stretches, each with a design just
        /// large enough.
        most_stretches: usize = 48,
        /// Each must gain this much.
        least_trim: f64 = 2e-4,
    }
}

parameters! {
    /// Which designs get a search for single sources or whole units, and how long.
    pub struct DiscreteFlows {
        /// The nodes of a branch and bound after its first plan, which is usually near the best.
        branch_nodes: usize = 60,
        /// The same while the front has no plan at all.
        first_branch_nodes: usize = 1000,
        /// A design's first assignment gets so many sweeps: enough to rank it.
        first_sweeps: usize = 16,
        /// Each further rung of successive halving gets so many times as many.
        sweep_factor: usize = 4,
        /// The rung at which a first plan is sought, if a short search gave none.
        rung_of_first_plan: usize = 2,
        /// From this rung on, a branch and bound tries to beat the assignment.
        rung_of_branching: usize = 2,
        /// A longer search may leave this share of the first one's distance from the divisible
        /// optimum.
        hoped_share: f64 = 0.5,
        /// The share of all work that goes to those longer searches in the end.
        halving_share: f64 = 0.45,
        /// The most designs that wait on a rung. Worse ones would never get a turn.
        most_waiting: usize = 400,
        /// The share of turns for designs with no assignment yet, which are tight and so may be
        /// cheap.
        failure_share: f64 = 0.3,
        /// They are given up after this rung.
        last_rung_of_failures: usize = 3,
        /// The share of late walks that judge each design by an assignment, as routing alone
        /// favours tight ones.
        assigning_walks: f64 = 0.4,
        /// Each of those gets so many tasks' work.
        assigning_quotas: u64 = 4,
        /// It counts at least this share of the assignment's loss, since a short search overstates
        /// that.
        least_assignment_weight: f64 = 0.3,
        /// The share of walks that may trace a known design again, as a curve has more than one
        /// stretch.
        repeated_traces: f64 = 0.2,
    }
}
