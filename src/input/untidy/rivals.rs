//! Several headings for one column: which of them counts.

use std::collections::{HashMap, HashSet};

use super::aliases::{self, Sureness};
use super::header::Header;
use crate::input::problem::{Place, Problems, quoted};
use crate::input::schema::{Column, Content};
use crate::input::sheet::Sheet;

/// What can tell rivals apart.
pub struct Evidence<'a> {
    pub sheet: &'a Sheet,
    /// The instance's other sheets.
    pub sheets: &'a [&'a Sheet],
    /// Whether order lines are added up, for which a date serves best.
    pub wants_dates: bool,
}

/// Leaves each column to one heading, or to a year with its month. False if that cannot be done.
pub fn settle(header: &mut Header<'_>, evidence: &Evidence<'_>, problems: &mut Problems) -> bool {
    let mut groups: HashMap<_, Vec<(Sureness, usize)>> = HashMap::new();
    for (place, heading) in header.headings.iter().enumerate() {
        for own in &heading.meanings {
            groups.entry((own.column, own.across.clone())).or_default().push((own.sureness, place));
        }
    }
    let mut groups: Vec<_> = groups.into_iter().filter(|(_, rivals)| rivals.len() > 1).collect();
    groups.sort_by_key(|((column, _), rivals)| (rivals[0].1, column.name()));
    let mut is_settled = true;
    for ((column, across), mut rivals) in groups {
        rivals.sort();
        let Some(kept) = choose(header, column, &rivals, evidence) else {
            let [first, second] = [0, 1].map(|at| quoted(&header.headings[rivals[at].1].text));
            let of = across.map_or(String::new(), |(_, label)| format!(" of {}", quoted(&label)));
            problems.add(Place::row(&evidence.sheet.source, header.line).problem(format!(
                "both {first} and {second} give the {}{of}. Rename or delete one of the two.",
                column.name()
            )));
            problems.has_unknown_names = true;
            is_settled = false;
            continue;
        };
        for (_, place) in rivals.into_iter().filter(|(_, place)| !kept.contains(place)) {
            header.headings[place].meanings.retain(|own| own.column != column);
        }
    }
    is_settled
}

/// `rivals` are in order of sureness.
fn choose(
    header: &Header<'_>,
    column: Column,
    rivals: &[(Sureness, usize)],
    evidence: &Evidence<'_>,
) -> Option<Vec<usize>> {
    let (sureness, first) = rivals[0];
    let named = |words: &str| {
        let is_named =
            |place: &usize| aliases::among(words, &aliases::key(&header.headings[*place].text));
        rivals.iter().map(|rival| rival.1).find(is_named)
    };
    if sureness > Sureness::Exact && column == Column::Period {
        let date = named("date orderdate");
        if let Some(date) = date.filter(|_| evidence.wants_dates || sureness == Sureness::Loose) {
            return Some(vec![date]);
        }
        if let Some((year, part)) = named("year jahr").zip(named("month").or(named("quarter"))) {
            return Some(vec![year, part]);
        }
    }
    let is_name = column.content() == Content::Name;
    if sureness > Sureness::Exact && is_name {
        // An id beside a name: the one that the other tables use.
        let uses: Vec<_> = rivals.iter().map(|rival| uses(header, rival.1, evidence)).collect();
        let most = uses.iter().copied().max().filter(|&most| most > 0);
        if let Some(best) = uses.iter().position(|&own| Some(own) == most) {
            return Some(vec![rivals[best].1]);
        }
    }
    (rivals[1].0 > sureness).then(|| vec![first])
}

/// How many of a column's texts stand in other sheets too.
fn uses(header: &Header<'_>, place: usize, evidence: &Evidence<'_>) -> usize {
    let mut unseen: HashSet<_> =
        evidence.sheet.below(header.line, place).map(|cell| cell.text).collect();
    let count = unseen.len();
    for other in evidence.sheets {
        other.rows().flat_map(|row| row.cells()).for_each(|cell| _ = unseen.remove(cell.text));
    }
    count - unseen.len()
}
