//! How a few lanes were priced, for `check` to show.

use serde::Serialize;

use crate::input::table::Row;
use crate::input::units::{Load, Measure};

const MOST_SAMPLES: usize = 8;

/// The first lane that one card has priced in one mode.
#[derive(Clone, Debug, Serialize)]
pub struct Sample {
    pub from: String,
    pub to: String,
    pub product: String,
    pub mode: String,
    /// The file or sheet of the card, and its row.
    pub source: String,
    pub row: usize,
    pub steps: Vec<String>,
}

#[derive(Default)]
pub struct Samples(Vec<Sample>);

/// The sentences of one calculation. They are only worded if they are wanted.
pub struct Steps(Option<Vec<String>>);

impl Samples {
    pub fn steps_for(&self, row: Row<'_>, mode: &str) -> Steps {
        let is_shown = self.0.iter().any(|own| own.source == row.source() && own.mode == mode);
        Steps((!is_shown && self.0.len() < MOST_SAMPLES).then(Vec::new))
    }

    pub fn add(&mut self, row: Row<'_>, [from, to, product, mode]: [&str; 4], steps: Steps) {
        let Some(steps) = steps.0.filter(|steps| !steps.is_empty()) else { return };
        self.0.push(Sample {
            from: from.into(),
            to: to.into(),
            product: product.into(),
            mode: mode.into(),
            source: row.source().into(),
            row: row.line(),
            steps,
        });
    }

    pub fn into_list(self) -> Vec<Sample> {
        self.0
    }
}

impl Steps {
    pub const UNWANTED: Self = Self(None);

    pub fn has_any(&self) -> bool {
        self.0.as_ref().is_some_and(|steps| !steps.is_empty())
    }

    pub fn say(&mut self, sentence: impl FnOnce() -> String) {
        let Some(steps) = &mut self.0 else { return };
        let sentence = sentence();
        if !steps.contains(&sentence) {
            steps.push(sentence);
        }
    }
}

/// With six digits.
pub fn shown(figure: f64) -> f64 {
    format!("{figure:.5e}").parse().unwrap_or(figure)
}

/// Such as `100 kg` or `pallet`.
pub fn load_in_words(load: Load) -> String {
    let noun = match load.measure {
        Measure::Mass => "kg",
        Measure::Cube => "m³",
        Measure::Pallet => "pallet",
        Measure::Truck => "truck",
        Measure::Shipment => "shipment",
        Measure::Unit | Measure::Piece => "piece",
        Measure::Package(_) | Measure::Unknown(_) => "package",
    };
    if load.size == 1.0 { noun.into() } else { format!("{} {noun}", shown(load.size)) }
}
