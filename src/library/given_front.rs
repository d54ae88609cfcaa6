//! Another tool's front, before it is known which objectives the study has.

use crate::error::{Error, Result};
use crate::front::surface::SurfacePoint;
use crate::input::{Frame, Problems, Reading};
use crate::model::Objective;
use crate::study::Outside;

type Points = Result<Vec<SurfacePoint>, Problems>;

#[derive(Clone, Debug)]
pub struct GivenFront {
    name: String,
    by_delay: Vec<SurfacePoint>,
    /// `None` if the table lacks a heading for that.
    by_co2: Option<Points>,
    by_both: Option<Points>,
}

impl GivenFront {
    pub fn read(name: &str, table: &Frame, reading: &Reading) -> Result<Self> {
        let against = |second: &str| -> Points {
            let rows = table.points(["cost", second], reading)?.into_iter();
            Ok(rows.map(|[cost, delay]| SurfacePoint { cost, delay, co2: 0.0 }).collect())
        };
        let all = ["cost", "delay", "co2"];
        let against_both = || -> Points {
            let rows = table.points(all, reading)?.into_iter();
            Ok(rows.map(|[cost, delay, co2]| SurfacePoint { cost, delay, co2 }).collect())
        };
        let has = |headings: &[&str]| headings.iter().all(|heading| table.has_column(heading));
        Ok(Self {
            name: name.into(),
            by_delay: against("delay")?,
            by_co2: has(&["cost", "co2"]).then(|| against("co2")),
            by_both: has(&all).then(against_both),
        })
    }

    pub fn for_objective(&self, objective: Objective) -> Result<Outside> {
        let points = match (objective, &self.by_co2, &self.by_both) {
            (Objective::DelayAndCo2, _, None) => {
                return Err(Error::Input(format!(
                    "the ‘front’ {} lacks a column that a study of three objectives needs. Give it \
                     the headings cost, delay and co2.",
                    self.name
                )));
            }
            (Objective::DelayAndCo2, _, Some(points)) | (Objective::Co2, Some(points), _) => {
                points.clone()?
            }
            _ => self.by_delay.clone(),
        };
        Ok(Outside { name: self.name.clone(), points })
    }
}
