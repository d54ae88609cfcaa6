//! The schedules that are still open to one site.

use std::ops::Range;

use crate::formulation::{Counted, Level, Model, SiteOptions};

#[derive(Clone)]
pub struct Domain {
    /// It is open in one of these. Empty only if no schedule is allowed at all.
    pub spans: Vec<Range<usize>>,
    /// By period: the fewest and the most steps that it takes if it is open.
    pub steps: Vec<[u32; 2]>,
}

impl Domain {
    /// Steps that no budget limits are all taken, since more capacity never hurts. Likewise a site
    /// that nothing limits is simply open.
    pub fn new(model: &Model<'_>, node: usize) -> Self {
        let site = &model.sites[node];
        let rows = || model.side_rows.iter().filter(|row| row.nodes.contains(&node));
        let budget = |period: usize| {
            rows().find(|row| row.counted == Counted::Outlay && row.period == period)
        };
        let steps = |period: usize| {
            let most = site.terms[period].max_expansions.min(site.top() - 1);
            let price = site.outlays[period][1];
            match budget(period).filter(|_| price > 0.0) {
                Some(row) => [0, most.min(((row.most + 1.0) / price * (1.0 + 1e-9)) as u32)],
                None => [most; 2],
            }
        };
        let is_affordable = |span: &Range<usize>| {
            budget(span.start).is_none_or(|row| row.excess(site.outlays[span.start][0]) == 0.0)
        };
        let mut spans = site.spans();
        spans.retain(is_affordable);
        if !site.has_burdens && rows().all(|row| row.counted == Counted::NegatedOpenSites) {
            spans.retain(|span| span.len() == model.periods);
        }
        if let Some(outlet) = model.network.sites[site.site].outlet {
            spans.retain(|span| span.len() == if outlet.is_spare { 0 } else { model.periods });
        }
        Self { spans, steps: (0..model.periods).map(steps).collect() }
    }

    pub fn may_be_open(&self, period: usize) -> bool {
        self.spans.iter().any(|span| span.contains(&period))
    }

    pub fn must_be_open(&self, period: usize) -> bool {
        self.spans.iter().all(|span| span.contains(&period))
    }

    pub fn has_choice_of_steps(&self, period: usize) -> bool {
        self.steps[period][0] < self.steps[period][1] && self.must_be_open(period)
    }

    /// Open in a period, and closed in it.
    pub fn split_opening(&self, period: usize) -> [Self; 2] {
        [true, false].map(|is_open| {
            let spans = self.spans.iter().filter(|span| span.contains(&period) == is_open);
            Self { spans: spans.cloned().collect(), steps: self.steps.clone() }
        })
    }

    /// More steps in a period, and fewer.
    pub fn split_steps(&self, period: usize) -> [Self; 2] {
        let [fewest, most] = self.steps[period];
        let middle = fewest + (most - fewest) / 2;
        [[middle + 1, most], [fewest, middle]].map(|range| {
            let mut domain = self.clone();
            domain.steps[period] = range;
            domain
        })
    }

    /// By period: the highest level that it may have.
    pub fn highest<'a>(&'a self, site: &'a SiteOptions) -> impl Iterator<Item = Level> + 'a {
        (0..self.steps.len()).map(|period| self.highest_in(site, period))
    }

    pub fn highest_in(&self, site: &SiteOptions, period: usize) -> Level {
        let openings =
            self.spans.iter().filter(|span| span.contains(&period)).map(|span| span.start);
        openings.min().map_or(0, |first| {
            let steps = self.steps[first..=period]
                .iter()
                .fold(1, |level: Level, own| level.saturating_add(own[1]));
            steps.min(site.highest[period])
        })
    }

    /// The least that it takes of the budgets of some periods together.
    pub fn least_outlay(&self, site: &SiteOptions, periods: Range<usize>) -> f64 {
        let outlay = |span: &Range<usize>| {
            let own = span.start.max(periods.start)..span.end.min(periods.end);
            let opening = if own.contains(&span.start) { site.outlays[span.start][0] } else { 0.0 };
            opening
                + own
                    .map(|period| f64::from(self.steps[period][0]) * site.outlays[period][1])
                    .sum::<f64>()
        };
        self.spans.iter().map(outlay).fold(f64::INFINITY, f64::min)
    }
}
