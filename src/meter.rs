//! Counted work. Budgets are in this and not in seconds, so a run repeats exactly on any machine.

/// Adds up work, in units of about a nanosecond.
#[derive(Clone, Debug, Default)]
pub struct Meter(u64);

impl Meter {
    /// One that begins with a charge.
    pub fn charged(kind: Work, size: usize) -> Self {
        Self(kind.of(size as u64))
    }

    #[inline]
    pub fn charge(&mut self, kind: Work, size: usize) {
        self.0 += kind.of(size as u64);
    }

    /// Takes over what a part has counted, which then starts from zero.
    #[inline]
    pub fn absorb(&mut self, part: &mut Self) {
        self.0 += std::mem::take(&mut part.0);
    }

    #[inline]
    pub fn work(&self) -> u64 {
        self.0
    }
}

/// Each kind of work, with what its size counts and the units that this takes.
macro_rules! kinds_of_work {
    ($($(#[$doc:meta])* $kind:ident($size:ident) = $units:expr,)*) => {
        #[derive(Clone, Copy)]
        pub enum Work {
            $($(#[$doc])* $kind,)*
        }

        impl Work {
            #[inline]
            fn of(self, size: u64) -> u64 {
                match self {
                    $(Self::$kind => {
                        let $size = size;
                        $units
                    })*
                }
            }
        }
    };
}

kinds_of_work! {
    /// One light pass over some items.
    Scan(items) = items,

    // The routing kernel.
    Pivot(entries) = 400 + 6 * entries,
    EnteringColumn(entries) = 4 * entries,
    Ray(entries) = 6 * entries,
    PortRates(ports) = 8 * ports,
    ActivityRatios(links) = 2 * links,
    LaneRatios(servers) = 4 * servers,
    Breakpoint(count) = 40 * count,
    GroupRatio(groups) = 10 * groups,
    BasisCopy(rows) = 2 * rows,
    LaneListCopy(groups) = groups / 8,
    LeavingCandidate(count) = 4 * count,
    PortOpening(links) = 10 + 3 * links,
    ServerOpening(groups) = 8 * groups,
    SiteClosing(rows) = 3 * rows,
    KeyLane(servers) = 10 + 2 * servers,
    InverseReset(columns) = 16 * columns,
    InverseColumnCopy(entries) = 12 + 2 * (entries / 4),
    InverseRowCopy(rows) = 12 * rows,
    InverseLookUp(entries) = 4 + 2 * (entries / 4),
    InverseUpdate(entries) = 8 + 2 * entries,
    FactorSolve(entries) = 50 + 4 * entries,
    Factorisation(rows) = 100 * rows,
    KeyCopy(figures) = figures / 4,
    DualValue(groups) = 3 * groups,
    ValueUpdate(entries) = 8 + 3 * entries,
    GroupResiduals(groups) = 3 * groups,
    PortResiduals(ports) = 9 * ports,
    BasisRebuild(rows) = 10 * rows,

    // Whole units and single sources.
    CoreLanes(flows) = 30 * (flows / 4),
    CoreGroups(groups) = 30 * groups,
    /// The inverse of such a core fills up, so its pivots take longer than a routing's.
    WholeUnitPivots(work) = 2 * work,
    CoreBuild(activities) = 100 * activities,
    AssignmentGroups(groups) = 400 * groups,
    AssignmentChoices(choices) = 30 * choices,
    AssignmentMoves(moves) = 35 * moves,

    // The general simplex method.
    LpSetUp(variables) = 60 * variables,
    LpCutRow(terms) = 200 + 50 * terms,
    LpVertexCopy(variables) = 4 * variables,
    LpFactorPass(entries) = entries,
    LpPricing(rows) = 3 * rows,
    LpOrdering(variables) = 10 * variables,
    LpFactorisation(entries) = 35 * entries,
    LpReducedCosts(entries) = 4 * entries,
    LpValues(entries) = 5 * entries,
    LpProofEntries(entries) = 3 * entries,
    LpProofVariables(variables) = 8 * variables,
    LpPrices(entries) = 2 * entries,
    GomoryCut(terms) = 40 * terms,
    LpPivot(entries) = 300 + 30 * entries,
    LpPivotSolves(entries) = 4 * entries,
    LpRay(rows) = 2 * rows,
    LpRatioTest(breakpoints) = 2 * breakpoints,

    // A first feasible design.
    DomainCheck(cells) = 100 * cells,
    DomainCapacities(nodes) = 20 * nodes,
    InfeasibilityProof(flows) = 5 * flows,
    Packing(flows) = 20 * flows,

    // Tracing.
    RoutingSetUp(cells) = 1000 + 10 * cells,
    Totals(groups) = 8 * groups,
    PlanCopy(groups) = 70 * groups,
    FrontUpdate(pieces) = 20 * pieces,
    LeastLevels(cells) = 100 * cells,
    PlanBlend(groups) = 500 * groups,
    BlockSums(sums) = 60 * sums,
    ChargedCosts(flows) = 20_000 + 10 * flows,
    LimitPairs(pairs) = 15 * pairs,

    // Cuts and the Lagrangian relaxation.
    ShortlistBuild(lanes) = 3 * lanes,
    ShortlistScan(lanes) = 2 * lanes,
    KnapsackItems(items) = 10 * items,
    KnapsackSort(items) = 16 * items,
    KnapsackSplit(items) = 6 * items,
    PortPrices(activities) = 4 * activities,
    GroupPrices(groups) = 3 * groups,
    /// The relaxation fills the knapsacks, and then reads them for its subgradient.
    RelaxedKnapsacks(work) = 3 * work / 2,
    TierKnapsackRow(parts) = parts / 2,
    ScheduleKnots(knots) = 50 + 8 * knots,
    ScheduleSteps(steps) = 2 * steps,
    RelaxationSetUp(multipliers) = 10 * multipliers,
    MultiplierStep(multipliers) = 20 * multipliers,
    SideRowUsage(cells) = 60 * cells,
    PairOpenings(choices) = 4 * choices,

    // Branching.
    OpenIntervals(intervals) = 1000 + 120 * intervals,
    IntervalClips(clips) = 30 * clips,
    RoutingProof(flows) = 3 * flows,
    Probing(cells) = 100 * cells,
    ProbingClips(clips) = 5 * clips,
    SolutionCheck(columns) = 150 * columns,
    IntegerScan(variables) = 10 * variables,
    SplitScores(splits) = 100 * splits,
    BranchLoad(columns) = 6 * columns,
    BranchSolve(solves) = 25_000 * solves,

    // Walks.
    Move(moves) = 200 * moves,
    SiteChange(changes) = 80 * changes,
    DonorComparison(sites) = 8 * sites,
    Acceptance(cells) = 10 * cells,
    CoverCheck(sets) = 3 * sets,
    CoverOpening(sites) = 200 * sites,
    TrialCost(periods) = 25 + 10 * periods,
    TrimScan(cells) = 5 * cells,
    TrialSchedule(trials) = 40 * trials,
    ReliefScan(sites) = 4 * sites,
    Relief(trials) = 30 * trials,
    CutValues(terms) = 3 * terms,
    CutTests(cuts) = 3 * cuts,
    CutTestTerms(terms) = 2 * terms,
    CutUpdates(terms) = 4 * terms,
}
