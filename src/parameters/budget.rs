//! How much work a search does, and how it is cut into tasks. Work counts in about nanoseconds.

parameters! {
    /// The work of a whole search, and of one task.
    pub struct Budgets {
        /// A default run gets this much for each possible flow: about ten seconds for 100
        /// customers.
        work_per_flow: f64 = 4e5,
        /// Enough to trace the front of a tiny network.
        least_work: f64 = 1e8,
        /// A default run of any size ends within about two minutes on two cores.
        most_work: f64 = 1e11,
        /// A block with so many rows outgrows the caches, and a unit of work takes twice as long.
        rows_to_half_speed: f64 = 60_000.0,
        /// With single sourcing each plan takes far longer, so a search gets this many times the
        /// work.
        sourcing_factor: f64 = 4.0,
        /// Where stock links more periods than this, it grows with them, as each re-solve does.
        usual_linked_periods: f64 = 12.0,
        /// A site with fine steps makes a front dense, and counts as so many flows in each period.
        flows_per_fine_site: usize = 50,
        /// A search may go on for a proof up to this multiple of its work, as small networks close
        /// late.
        proof_factor: f64 = 60.0,
        /// But not beyond this, which is a few seconds.
        proof_work: f64 = 5.5e9,
        /// The same where plans lie densely, and a unit of work takes longer.
        dense_proof_work: f64 = 4.5e9,
        /// A gap that falls fast enough to close within this multiple of that is worth the wait.
        overtime: f64 = 2.4,
        /// A proof is given up on a front with more pieces, if its gap is under the next figure.
        most_pieces: usize = 1500,
        /// More work would only add thousands of plans that nobody can tell apart.
        gap_of_most_pieces: f64 = 2e-4,
        /// Each search of `why` or `sweep` gets at least this, however many there are.
        least_question_work: f64 = 5e7,
        /// And at least this share of the work for a proof, which closes most small networks.
        least_proof_share: f64 = 0.05,
        /// Choosing the tangents of a given design's safety stock gets at least this share of the usual work.
        least_tangent_share: f64 = 0.4,
        /// Fixed, so that the number of threads has no say in the result.
        tasks_per_round: usize = 8,
        /// One task's work for each possible flow: some tens of routings.
        quota_per_flow: u64 = 600,
        /// The same with worst delay, where each step of the front needs tasks of its own.
        stair_quota_per_flow: u64 = 250,
        /// Shorter tasks would spend their time on setting up.
        least_quota: u64 = 1_000_000,
        /// Longer tasks would leave a large network too few rounds.
        most_quota: u64 = 1_000_000_000,
        /// A task that branches needs this much to get past its first few branches.
        least_branch_quota: u64 = 6_000_000,
        /// Tracing one whole curve gets this much for each possible flow: some hundreds of
        /// routings.
        trace_quota_per_flow: u64 = 10_000,
        /// Enough for every corner of a small network's curve.
        least_trace_quota: u64 = 30_000_000,
        /// One curve of a large network must not hold up its round.
        most_trace_quota: u64 = 2_000_000_000,
        /// In whole units each step of a curve is a search, and the least is so many times as much.
        whole_trace_factor: u64 = 3,
        /// A given design with discrete flows is traced so many times as long, since its curve is
        /// the whole result.
        design_trace_quotas: f64 = 100.0,
    }
}

parameters! {
    /// How a round's tasks are shared out. *Progress* runs from 0 to 1 with the budget.
    pub struct Rounds {
        /// The share of all work that raises the Lagrangian bound in the end.
        bound_share: f64 = 0.22,
        /// It is this much more at first, as the relaxation also guides the dives.
        early_bound_share: f64 = 0.8,
        /// Curves are finished from this progress on. Earlier designs are soon replaced.
        finishing_from: f64 = 0.5,
        /// Branching begins at this progress, when the front is good enough to prune by.
        branching_from: f64 = 0.5,
        /// The same for discrete flows in a small network. Walks judge a design by divisible flows,
        /// and only the tree over the programme sees what it really costs.
        discrete_branching_from: f64 = 0.1,
        /// The share of a round's tasks that branch, within the usual work.
        branching_share: f64 = 0.25,
        /// The same after the usual work, when walks find little more.
        late_branching_share: f64 = 0.85,
        /// With discrete flows they still find some.
        late_discrete_branching_share: f64 = 0.625,
        /// The same for discrete flows in a large network, which no branch can prove.
        discrete_branching_share: f64 = 0.125,
        /// While a proof's gap is wider than this, a plan is as likely to be missing as a proof.
        wide_gap: f64 = 0.01,
        /// So each of its rounds then has so many walks too.
        walks_at_wide_gap: usize = 8,
    }
}

parameters! {
    /// The search of a large network's coarse copy, and what follows it on the whole network.
    pub struct Coarsening {
        /// With more possible flows than this, a routing takes too long for walks to get far.
        from_flows: usize = 500_000,
        /// The copy aims at so many, with which a routing takes about a millisecond.
        wanted_flows: f64 = 100_000.0,
        /// A copy with more than this share of the flows is not worth a search of its own.
        most_share: f64 = 0.5,
        /// So many customers stay for each site of the largest tier, so that sites still differ.
        customers_per_site: usize = 10,
        /// And so many in any case.
        fewest_customers: usize = 100,
        /// The copy's share of the budget. The rest routes its designs and raises the bound.
        work_share: f64 = 0.55,
        /// The most designs that are carried over, as each takes a routing of the whole network.
        most_seeds: usize = 48,
        /// And so many for each plan that the run folder can keep.
        seeds_per_plan: f64 = 1.2,
        /// Tasks' work for adding to the fastest design the sites that single customers need.
        reinforcing_quotas: u64 = 4,
        /// Whether the copy's multipliers start the bound, which has few steps on the whole
        /// network.
        lifts_multipliers: bool = true,
        /// The bound's share of the work on the whole network, where walks are short.
        bound_share: f64 = 0.5,
        /// There a walk's first temperature lies between this share of a site's cost and the next.
        coolest: f64 = 0.002,
        /// Its start is good, and it has no time to repair what more heat would spoil.
        hottest: f64 = 0.02,
    }
}
