//! One plan of a run, as a run of its own.

use super::{Picked, Record, Run};
use crate::advice::down::Down;
use crate::advice::on_time::aim_at_late_units;
use crate::advice::rules::RuleCosts;
use crate::advice::sweep::Sweep;
use crate::advice::why::Why;
use crate::advice::{Advice, WholeFront};
use crate::error::{Error, Result};
use crate::front::{Blend, Criterion, Front, Limits, Shortfall, Wish};
use crate::method::Watch;
use crate::model::Objective;

impl Run {
    /// Makes sure that a limit or a price on delay, on CO2 or on both is meant for this run.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the run does not trade cost against that.
    pub fn ensure_objective(&self, named: Objective) -> Result<()> {
        let [own, other, options] = match self.front.measure.objective {
            own if own == named || own == Objective::DelayAndCo2 => return Ok(()),
            Objective::Co2 => ["CO2", "delay", "‘max_co2’ or ‘co2_price’"],
            _ => ["delay", "CO2", "‘max_delay’ or ‘delay_price’"],
        };
        Err(Error::Input(format!(
            "this run trades cost against {own}, so it cannot give the best plan for a limit or a \
             price on {other}. Explore with ‘objective’ {} or delay,co2, or pick with {options}.",
            other.to_lowercase()
        )))
    }

    /// The wish for some limits. For a single one it is that limit's own kind of wish.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a limit is on an objective that the run lacks.
    pub fn wish_within(&self, limits: Limits) -> Result<Wish> {
        let measure = self.front.measure;
        self.ensure_is_for(Wish::Within(limits))?;
        Ok(match limits.given().collect::<Vec<_>>()[..] {
            _ if limits.minimise.is_some() => Wish::Within(limits),
            [(Criterion::Cost, limit)] => Wish::Budget(limit),
            [(Criterion::Delay, limit)] => Wish::MaxDelay(limit),
            [(Criterion::Late, share)] => Wish::OnTime(share),
            [(Criterion::Co2, limit)] if measure.is_co2() => Wish::MaxDelay(limit),
            _ => Wish::Within(limits),
        })
    }

    /// The wish for a price on delay, on CO2 or on both. With neither it is the recommended plan.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if a price is for an objective that the run lacks.
    pub fn wish_at(&self, delay_price: Option<f64>, co2_price: Option<f64>) -> Result<Wish> {
        delay_price.map_or(Ok(()), |_| self.ensure_objective(Objective::Delay))?;
        co2_price.map_or(Ok(()), |_| self.ensure_objective(Objective::Co2))?;
        Ok(match co2_price.filter(|_| self.front.measure.is_surface()) {
            Some(co2) => Wish::Prices { delay: delay_price.unwrap_or(0.0), co2 },
            None => delay_price.or(co2_price).map_or(Wish::Knee, Wish::DelayPrice),
        })
    }

    fn ensure_is_for(&self, wish: Wish) -> Result<()> {
        let named =
            [Objective::Delay, Objective::Co2].into_iter().zip(wish.names(self.front.measure));
        named.filter(|own| own.1).try_for_each(|(objective, _)| self.ensure_objective(objective))
    }

    /// A run of one plan, which may be a blend of several of one design. If none meets the wish, it
    /// is the nearest, and the [summary](Self::summary) has a note on which limit had to give.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the wish is out of range, or about an objective that the run lacks.
    pub fn pick(&self, wish: Wish, watch: Watch<'_>) -> Result<Self> {
        let measure = self.front.measure;
        wish.fault(measure).map_or(Ok(()), |fault| Err(Error::Input(fault.into())))?;
        self.ensure_is_for(wish)?;
        let network = &self.instance.network;
        let (blend, shortfall) = self.nearest_to(wish)?;
        let plan = self.front.plan_at(network, &blend).ok_or_else(|| {
            Error::Failed("the checker rejects this blend. Pick a plan with ‘plan’.".into())
        })?;
        let mut run = Self {
            instance: self.instance.clone(),
            front: Front::in_order(network, vec![plan], measure),
            record: Record {
                picked: Some(self.picked(wish, &blend, shortfall)),
                ..self.record.clone()
            },
            advice: self.advice_at(&blend),
        };
        if let Wish::OnTime(level) = wish {
            run.advice.late_aim = aim_at_late_units(
                network,
                &self.front,
                (level, blend.first()),
                self.record.seed,
                watch,
            )?;
        }
        run.complete().map(|()| run)
    }

    /// With how far the limits had to give, if they had to.
    fn nearest_to(&self, wish: Wish) -> Result<(Blend, Option<Shortfall>)> {
        let network = &self.instance.network;
        if let Some(blend) = self.front.find(network, wish) {
            return Ok((blend, None));
        }
        let limits = wish.limits(self.front.measure).ok_or_else(|| self.no_such_plan())?;
        let curve = self.front.curve(network);
        let shortfall = curve.shortfall(limits);
        let blend = curve.best(limits.after(&shortfall.needed)).ok_or_else(|| {
            Error::Failed("no plan meets these limits, or comes near them. Give fewer.".into())
        })?;
        Ok((blend, Some(shortfall)))
    }

    fn picked(&self, wish: Wish, blend: &Blend, shortfall: Option<Shortfall>) -> Picked {
        let is_met = shortfall.is_none();
        // A plan that is picked again keeps its number.
        if let Some(earlier) = &self.record.picked {
            return Picked { wish, is_met, shortfall, ..earlier.clone() };
        }
        let (share_of_next, parts) = match *blend.parts() {
            [_] => (0.0, &[][..]),
            [_, (_, share)] if !self.front.measure.is_surface() => (share, &[][..]),
            _ => (0.0, blend.parts()),
        };
        Picked {
            wish,
            is_met,
            plan: blend.first() + 1,
            share_of_next,
            blend: parts.iter().map(|&(position, share)| (position + 1, share)).collect(),
            shortfall,
            map_period: None,
        }
    }

    pub(super) fn no_such_plan(&self) -> Error {
        let last = self.front.plans.len();
        Error::Input(format!("‘plan’ must be from 1 to {last}, as in front.csv."))
    }

    /// What still holds for one plan alone.
    fn advice_at(&self, blend: &Blend) -> Advice {
        let advice = &self.advice;
        let is_about_it = |plan: usize| Blend::row(plan) == *blend;
        let why = advice.why.clone().filter(|why| is_about_it(why.plan));
        let down = advice.down.clone().filter(|down| is_about_it(down.plan));
        let rules = advice.rules.clone().filter(|rules| is_about_it(rules.plan));
        let sweeps = advice.sweeps.iter().filter(|sweep| is_about_it(sweep.plan)).cloned();
        let whole_front = self.record.picked.is_none().then(|| WholeFront {
            curve: self.front.curve(&self.instance.network),
            knee: self.front.knee(),
            bound_at_todays_delay: advice.bound_at_todays_delay(&self.front),
        });
        Advice {
            today: advice.today.clone(),
            why: why.map(|why| Why { plan: 0, ..why }),
            down: down.map(|down| Down { plan: 0, ..down }),
            rules: rules.map(|rules| RuleCosts { plan: 0, ..rules }),
            sweeps: sweeps.map(|sweep| Sweep { plan: 0, ..sweep }).collect(),
            whole_front: whole_front.or_else(|| advice.whole_front.clone()),
            ..Advice::default()
        }
    }
}
