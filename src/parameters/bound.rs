//! The Lagrangian bound, the dives that follow it, and the two trees that tighten it.

parameters! {
    /// The Lagrangian duals of the whole network, one for each of some weights.
    pub struct Duals {
        /// So many are raised in the end. With more, each would get too few steps.
        count: f64 = 14.0,
        /// This share of them is placed at the start, before the front's shape is known.
        first_share: f64 = 0.4,
        /// Further ones are placed so that so many can still rise.
        fewest_unfinished: usize = 2,
        /// So many slopes of the front are compared for a new one.
        most_candidates: usize = 60,
        /// It must be able to raise the bound by this share of cost, on average over the front.
        least_gain: f64 = 1e-4,
        /// Where one limit alone matters there are at most so many.
        most_at_focus: usize = 4,
        /// Their weights differ by more than this ratio.
        least_ratio_at_focus: f64 = 1.4,
        /// Whether finished duals start again when there is time to spare. One may have stalled.
        revives: bool = true,
        /// Whether a new dual also tries the multipliers of the nearest one.
        starts_from_neighbour: bool = true,
        /// A dual that is still this share below its target tries the prices of the plain linear
        /// relaxation, which takes a routing of its own.
        stuck_gap: f64 = 0.15,
        /// It does so after so many steps.
        steps_to_be_stuck: u64 = 60,
        /// The volume algorithm lengthens its step by this factor after a good one.
        growth: f64 = 1.3,
        /// But to no more than this multiple of the way to its target, as in Polyak's rule.
        most_stride: f64 = 2.0,
        /// It shortens the step after so many bad ones.
        patience: u32 = 6,
        /// The relaxation's design is noted after every so many steps, for walks to copy from.
        steps_per_design: u64 = 8,
        /// So many of those are kept.
        most_designs: usize = 16,
        /// A limit's multiplier moves as if the limit were at least this share of what could use
        /// it.
        least_limit_share: f64 = 0.05,
        /// A transfer price moves this many times as far as a customer's, since more hangs on it.
        transfer_scale: f64 = 2.5,
        /// The price of a flow limit or a cap moves as if its row held the block's lots over this.
        span_scale: f64 = 4.0,
        /// A pair's payment moves by this share of a site's lots, which brings it to the others'
        /// scale.
        payment_scale: f64 = 0.4,
        /// With so many servers, each customer keeps a short list of lanes. Fewer are quicker to
        /// read whole.
        shortlists_from: usize = 28,
        /// A list has so many lanes beyond those that pay, so that it lasts while prices drift.
        spare_lanes: usize = 8,
    }
}

parameters! {
    /// A dive opens the sites that the relaxation is surest of, stage by stage.
    pub struct Dives {
        /// About so many stages open all the sites of a design.
        stages: usize = 10,
        /// Steps for the multipliers to adjust after each stage. The first has twice as many.
        steps_per_stage: usize = 12,
        /// The weight of the latest step in the share of steps that open a site.
        recency: f64 = 0.12,
        /// A site with a lower share is not opened.
        least_share: f64 = 0.25,
        /// Among the others chance adds up to this, so that two dives differ.
        noise: f64 = 0.3,
        /// Steps aim at least this share of cost above the bound, or they would stall.
        least_ambition: f64 = 0.005,
        /// Routing its design takes about this share of a dive's time, which a time limit must
        /// leave.
        routing_share: f64 = 0.7,
    }
}

parameters! {
    /// What the two trees share, and how work is divided between them.
    pub struct Branching {
        /// A task starts with up to so many branches, so that it does not run dry.
        branches_per_task: usize = 6,
        /// One task in so many seeks a plan that is faster than all known ones.
        tasks_per_fast_end_task: usize = 8,
        /// The first so much work is shared evenly, so that the trees' gaps can be compared.
        even_work: u64 = 1_000_000_000,
        /// The tree that suits the network less takes the lead if its gap is under this share of
        /// the other's.
        gap_to_lead: f64 = 0.85,
        /// Its share of the work while it trails.
        trailing_share: f64 = 0.06,
        /// The other's share while that trails, as it is likely to catch up.
        trailing_share_of_favourite: f64 = 0.2,
        /// The same with processes, flow limits or a cap, where its first branches take longest.
        trailing_share_with_slow_duals: f64 = 0.35,
        /// Tasks go to so many stretches of the front, or one hard limit would take them all.
        stretches: usize = 10,
        /// But in one of so many rounds they go to the widest gaps, wherever those are.
        rounds_per_plain_round: usize = 4,
        /// Beyond this ratio of weights a line says little about another, and a branch is split by
        /// limit.
        near_weights: f64 = 2.5,
        /// Weights are alike too if all impact is worth less than this share of the gap at them.
        negligible_share: f64 = 0.3,
        /// Whether a front that crosses zero cost has its gaps ranked as shares of a usual cost.
        ranks_by_usual_cost: bool = true,
    }
}

parameters! {
    /// The tree over designs, whose lines are Lagrangian.
    pub struct DesignTree {
        /// The most new lines in one visit. After those, a split gains more.
        most_lines: usize = 5,
        /// The same for a branch of one design, which only lines can close.
        most_lines_of_design: usize = 300,
        /// The same with discrete flows, where they seldom do.
        most_lines_of_discrete_design: usize = 8,
        /// Another weight is tried if the routed designs show that it could close this share of the
        /// gap.
        least_gain: f64 = 0.4,
        /// The same where only the relaxation's own impact shows that.
        least_estimated_gain: f64 = 0.1,
        /// That weight then differs by this ratio.
        weight_ratio: f64 = 1.8,
        /// A weight goes so many times as far as it must for a design's line to pass over a point.
        overshoot: f64 = 1.5,
        /// A line gets one step of ascent for every so many undecided cells, as a small branch
        /// settles fast.
        cells_per_step: usize = 3,
        /// But at least so many.
        least_steps: usize = 10,
        /// And at most so many.
        most_steps: usize = 40,
        /// Up to so many such batches follow each other.
        most_batches: usize = 8,
        /// Each must go this share of the way that is left to close the branch.
        least_progress: f64 = 0.1,
        /// They aim this share of that way further, or the steps would shrink before they arrive.
        beyond: f64 = 0.3,
        /// They begin with this multiple of the step size with which the parent's ended.
        resumed_step_size: f64 = 1.5,
        /// Multipliers for a weight that differs by more than this ratio are a poor start.
        far_weights: f64 = 8.0,
        /// A branch's design is traced to this share of the branch's gap.
        tracing_share: f64 = 0.1,
        /// A branch keeps so many routed designs, which show its next weight.
        most_routed_designs: usize = 6,
        /// Whether levels are ruled out by what they would add to the bound.
        probes: bool = true,
        /// Whether a split also heeds the choices under a second weight, and the routed designs.
        blends_choices: bool = true,
        /// A split on a step counts this much against one on an opening of the same cost, as a
        /// neighbour's step can often replace it.
        worth_of_step: f64 = 0.12,
        /// Outside a tier's peak period a split counts only this share.
        worth_off_peak: f64 = 0.3,
        /// A choice that the relaxation is sure of still counts as open by this share.
        least_doubt: f64 = 1e-3,
        }
}

parameters! {
    /// The tree over a small network's whole mixed-integer programme.
    pub struct ProgrammeTree {
        /// Whether there is such a tree. Only it can close the gap of whole units and single
        /// sources.
        is_on: bool = true,
        /// A network is *small* up to so many possible flows. Beyond that, one linear programme
        /// takes too long.
        most_flows: usize = 3000,
        /// The same with processes, flow limits or a cap, where the other tree is slow too.
        most_flows_with_slow_duals: usize = 10_000,
        /// Tasks' work for finding the least impact first, which spares both trees the search for
        /// it.
        fast_end_quotas: u64 = 40,
        /// That search is depth first, and could spend it all under one bad early choice. So it
        /// starts again so often, with cuts and with what it has learnt, each time that its work
        /// has doubled.
        fast_end_restarts: u32 = 5,
        /// A branch with more lines is split by limit, as each line slows every visit.
        most_lines: usize = 6,
        /// Whether a dense front is first solved halfway along a step, where a new plan gains most.
        tries_halfway: bool = true,
        /// A plunge ends after so many branches, and the widest gap gets its turn again.
        most_plunge_steps: usize = 200,
        /// Gomory's cuts are added for as long as a round of them closes this share of the gap.
        least_gain_of_cuts: f64 = 0.05,
        /// And then again after so many splits.
        splits_between_cuts: usize = 20,
        /// Whether there are such cuts. They round what whole units cannot fill.
        has_gomory_cuts: bool = true,
        /// A split on a single unit or source is kept to the limits at which the line is within so
        /// many gaps.
        gaps_per_detail: f64 = 4.0,
        /// Whether impact has its price on the way to a first plan, which ends long chains of
        /// rounding.
        charges_impact: bool = true,
        /// Whether values are ruled out by their reduced costs.
        fixes_by_reduced_cost: bool = true,
        /// A variable's pseudo-costs are trusted after so many trials on each side.
        reliable_trials: f64 = 2.0,
        /// Until then, one choice tries up to so many variables by strong branching.
        most_tried: usize = 6,
        /// Each trial takes up to so many pivots, which show most of its gain.
        pivots_per_trial: usize = 12,
        /// A shorter move counts as one of this length, as its gain may be all from reaching a
        /// limit.
        least_distance: f64 = 0.1,
    }
}
