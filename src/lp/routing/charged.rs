//! Routes a design with a charge on CO2, beside the price of delay or the ban on slow lanes.

use super::pricing::Pricing;
use super::router::{Hint, combined};
use super::simplex::{Halt, Simplex, Verdict};
use crate::formulation::{Block, Capacities, Model};
use crate::meter::{Meter, Work};
use crate::model::{BlockId, Flows, IdVec, Point};

/// One thread's solver. The charge changes every cost, so each solve starts from prices alone.
pub struct ChargedRouter<'a> {
    /// Two models of one network: against delay, and against CO2.
    by_delay: &'a Model<'a>,
    by_co2: &'a Model<'a>,
    blocks: Vec<Block>,
}

/// The best flows of a design. The figures have neither the charge nor the design's own.
pub struct ChargedRouting {
    pub point: Point,
    pub co2: f64,
    pub flows: IdVec<BlockId, Flows>,
    pub hint: Hint,
}

impl<'a> ChargedRouter<'a> {
    pub fn new(by_delay: &'a Model<'a>, by_co2: &'a Model<'a>) -> Self {
        Self { by_delay, by_co2, blocks: by_delay.blocks.clone() }
    }

    /// `Err` tells how a block's solve ended that found no optimum.
    pub fn route(
        &mut self,
        capacities: &Capacities,
        (pricing, co2_charge): (Pricing, f64),
        hint: Option<&Hint>,
        meter: &mut Meter,
        halt: Halt<'_>,
    ) -> Result<ChargedRouting, Verdict> {
        let measure = self.by_delay.measure;
        let mut points = Vec::new();
        let mut co2 = 0.0;
        let mut flows = Vec::new();
        let mut prices = Vec::new();
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let plain = &self.by_delay.blocks[index];
            let emitting = &self.by_co2.blocks[index];
            block.set_charged_costs(plain, emitting, co2_charge);
            let mut simplex = Simplex::new(block);
            simplex.restart(&capacities[index], pricing, hint.map(|hint| hint[index].as_slice()));
            let is_stranded = simplex.lower_bound() == f64::INFINITY;
            let verdict =
                if is_stranded { Verdict::Infeasible } else { simplex.solve(f64::INFINITY, halt) };
            simplex.hand_over_work(meter);
            meter.charge(Work::ChargedCosts, block.flow_count());
            meter.charge(Work::PlanCopy, block.groups.len());
            if verdict != Verdict::Optimal {
                return Err(verdict);
            }
            points.push(simplex.totals_in(plain).point(measure));
            co2 += simplex.totals_in(emitting).total_impact;
            flows.push(simplex.flows(self.by_delay.network));
            prices.push(simplex.prices.row.clone());
        }
        Ok(ChargedRouting {
            point: combined(points.into_iter(), measure),
            co2,
            flows: self.by_delay.in_time_order(flows.into_iter()),
            hint: Hint::new(prices),
        })
    }
}
