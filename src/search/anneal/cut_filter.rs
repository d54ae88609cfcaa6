//! The cuts that one walk holds, to reject most moves without routing them.

use std::sync::Arc;

use crate::bound::Cut;
use crate::meter::{Meter, Work};
use crate::parameters::Cuts;
use crate::search::moves::draft::SlotChanges;

struct Entry {
    cut: Arc<Cut>,
    /// Its bound on the goal at the present design, without the design's own cost.
    value: f64,
    is_new: bool,
}

/// Cuts that have lately rejected a move come first.
pub struct CutFilter {
    entries: Vec<Entry>,
    parameters: Cuts,
    pub meter: Meter,
}

impl Entry {
    #[inline]
    fn after(&self, changes: &SlotChanges) -> f64 {
        let gains = &self.cut.gains;
        changes.iter().fold(self.value, |value, &(old, new)| value + gains[old] - gains[new])
    }
}

impl CutFilter {
    /// Takes those of some cuts, each with its offset, that are highest at a design's slots.
    pub fn new<'a>(
        slots: &[usize],
        cuts: impl Iterator<Item = (&'a Arc<Cut>, f64)>,
        parameters: Cuts,
    ) -> Self {
        let mut valued: Vec<_> = cuts.map(|(cut, offset)| (cut.at(slots) + offset, cut)).collect();
        let meter = Meter::charged(Work::CutValues, valued.len() * slots.len());
        valued.sort_by(|a, b| b.0.total_cmp(&a.0));
        let entry =
            |(value, cut): (f64, &Arc<Cut>)| Entry { cut: cut.clone(), value, is_new: false };
        Self {
            entries: valued.into_iter().take(parameters.first).map(entry).collect(),
            parameters,
            meter,
        }
    }

    pub fn add(&mut self, cut: Arc<Cut>, value: f64) {
        self.entries.truncate(self.parameters.most - 1);
        self.entries.insert(
            self.entries.len().min(self.parameters.new_rank),
            Entry { cut, value, is_new: true },
        );
    }

    /// Whether some cut shows that a move's routing is worth more than `most`.
    #[inline]
    pub fn rejects(&mut self, changes: &SlotChanges, most: f64) -> bool {
        let found = self.entries.iter().position(|entry| entry.after(changes) > most);
        let tested = found.unwrap_or(self.entries.len()) + 1;
        self.meter.charge(Work::CutTests, tested);
        self.meter.charge(Work::CutTestTerms, tested * changes.len());

        if let Some(position) = found {
            self.entries[position / 2..=position].rotate_right(1);
        }
        found.is_some()
    }

    /// The cut that is highest at the present design.
    pub fn highest(&self) -> Option<&Arc<Cut>> {
        self.entries.iter().max_by(|a, b| a.value.total_cmp(&b.value)).map(|entry| &entry.cut)
    }

    pub fn at_rank(&self, rank: usize) -> Option<&Arc<Cut>> {
        self.entries.get(rank).map(|entry| &entry.cut)
    }

    pub fn follow(&mut self, changes: &SlotChanges) {
        self.entries.iter_mut().for_each(|entry| entry.value = entry.after(changes));
        self.meter.charge(Work::CutUpdates, self.entries.len() * (1 + changes.len()));
    }

    /// The most useful of the cuts that this walk made.
    pub fn into_new_cuts(self) -> impl Iterator<Item = Arc<Cut>> {
        self.entries
            .into_iter()
            .filter(|entry| entry.is_new)
            .map(|entry| entry.cut)
            .take(self.parameters.returned)
    }
}
