//! The cards among `lanes` become plain rows between two sites.

use std::collections::{BTreeSet, HashSet};

use super::ends::{End, Ends, Reach};
use super::offers::{self, Offer};
use super::quote::{Pricer, Quote, Quoting};
use super::sample::{Steps, shown};
use super::tariffs::{goes_by_zone, mode_of};
use super::{Findings, PlainRow, Rewrite, breaks, by_product, remarks};
use crate::input::interpret::role_in;
use crate::input::limits;
use crate::input::problem::Problem;
use crate::input::schema::{Column, TableKind};
use crate::input::table::{Row, Table, Tables};

/// A row that is not plain, or a rate that cannot stay one.
struct Card<'t> {
    row: Row<'t>,
    ends: [End; 2],
}

/// `rates` are the rows of that table which must be priced lane by lane.
pub fn rewrite<'t>(
    tables: &'t Tables,
    rates: &[Row<'t>],
    pricer: &Pricer<'t>,
    findings: &mut Findings<'_>,
) -> Rewrite {
    let lanes = &tables[TableKind::Lanes];
    let sites = &tables[TableKind::Sites];
    let ends = Ends::new(lanes, sites, |problem| findings.refuse(problem));
    let may_have_cards = ends.has_areas()
        || pricer.converted.has_pending()
        || TableKind::Lanes.card_columns().iter().any(|&column| lanes.has(column));
    let known = || {
        let rows = lanes.rows().filter(|&row| pricer.has_known_product(row));
        rows.filter_map(|row| Some((row, ends.of(row)?)))
    };
    let listed =
        known().take_while(|_| may_have_cards).filter(|own| !is_plain(own.0, own.1, pricer));
    let listed = listed.map(|(row, ends)| Card { row, ends: ends.map(End::clone) });
    let cards: Vec<_> =
        listed.chain(rates.iter().filter_map(|&row| Card::of_rate(row, sites))).collect();
    if cards.is_empty() {
        return Rewrite::default();
    }
    let is_listed = |row: &Row<'_>| row.kind() == TableKind::Lanes;
    let mut removed: Vec<_> =
        cards.iter().map(|card| card.row).filter(is_listed).map(Row::index).collect();
    let mut offers = match offers_of(&cards, tables, pricer, findings) {
        Ok(offers) => offers,
        Err(problem) => {
            findings.refuse(problem);
            return Rewrite { removed, added: Vec::new() };
        }
    };
    remarks::on_sites_without_country(&ends, sites, findings.problems);
    // A plain row on a lane that has cards competes with them.
    let carded: HashSet<_> = offers.iter().map(|offer| offer.lane).collect();
    for (row, [from, to]) in known().filter(|own| is_plain(own.0, own.1, pricer)) {
        let lane = (from.sites[0], to.sites[0], mode_of(row));
        if carded.contains(&lane) {
            offers.push(Offer { lane, reach: [Reach::Site; 2], row });
            removed.push(row.index());
        }
    }
    offers.sort_by_key(|offer| offer.lane);
    let by_lane = offers.chunk_by(|a, b| a.lane == b.lane);
    let mut added = Vec::new();
    for offers in by_lane {
        let periods: BTreeSet<_> = offers.iter().map(period_of).collect();
        for period in periods {
            let holds = |offer: &Offer<'_>| period_of(offer).is_none_or(|own| Some(own) == period);
            let holding: Vec<_> = offers.iter().copied().filter(holds).collect();
            added.extend(plain_rows(&holding, period, sites, pricer, findings));
        }
    }
    Rewrite { removed, added }
}

fn period_of<'t>(offer: &Offer<'t>) -> Option<&'t str> {
    offer.row.text(Column::Period)
}

fn is_plain(row: Row<'_>, ends: [&End; 2], pricer: &Pricer<'_>) -> bool {
    let stands_in = |other, own| row.is_filled(other) && !row.is_filled(own);
    let figures = [Column::UnitCost, Column::Co2, Column::MaxUnits];
    let signs_of_card = [
        ends.iter().any(|end| end.reach != Reach::Site),
        figures.into_iter().any(|column| pricer.is_pending(row, column)),
        goes_by_zone(row),
        breaks::is_break(row),
        row.is_filled(Column::MinCharge),
        stands_in(Column::CostPerKm, Column::UnitCost),
        stands_in(Column::BaseCost, Column::UnitCost),
        stands_in(Column::Co2PerKm, Column::Co2),
    ];
    !signs_of_card.contains(&true)
}

impl<'t> Card<'t> {
    fn of_rate(row: Row<'t>, sites: &Table) -> Option<Self> {
        let end = |column| Some(End::of_role(role_in(row, column)?, Reach::Rate, sites));
        Some(Self { row, ends: [end(Column::FromRole)?, end(Column::ToRole)?] })
    }
}

fn offers_of<'t>(
    cards: &[Card<'t>],
    tables: &'t Tables,
    pricer: &Pricer<'t>,
    findings: &mut Findings<'_>,
) -> Result<Vec<Offer<'t>>, Problem> {
    let mut offers = Vec::new();
    let mut idle = Vec::new();
    let mut mixed = Vec::new();
    for Card { row, ends: [from, to] } in cards {
        let reach = [from.reach, to.reach];
        let mut roles = BTreeSet::new();
        // Two sites that no lane may join are left for the message that says so.
        let pairs: Vec<_> = match reach {
            [Reach::Site, Reach::Site] => vec![(from.sites[0], to.sites[0])],
            _ => offers::pairs(*row, [from, to], &tables[TableKind::Sites])
                .inspect(|[from, to]| _ = roles.insert((from.1, to.1)))
                .map(|[from, to]| (from.0, to.0))
                .collect(),
        };
        idle.extend(pairs.is_empty().then_some(*row));
        mixed.extend((roles.len() > 1).then_some((*row, roles)));
        for mode in pricer.tariffs.modes(*row) {
            let offer = |&(from, to)| Offer { lane: (from, to, mode), reach, row: *row };
            offers.extend(pairs.iter().map(offer));
        }
        limits::LANES.ensure_within(row.source(), offers.len() as u64)?;
    }
    remarks::on_idle(&idle, findings.problems);
    remarks::on_mixed_roles(&mixed, findings.problems);
    Ok(offers)
}

/// Of one lane, in one period or with none in all others.
fn plain_rows<'t>(
    offers: &[Offer<'t>],
    period: Option<&str>,
    sites: &Table,
    pricer: &Pricer<'t>,
    findings: &mut Findings<'_>,
) -> Vec<PlainRow> {
    let (from, to, mode) = offers[0].lane;
    let names = [from, to].map(|site| sites.row(site).get(Column::Site));
    let mut each: Vec<Option<(Row<'t>, Quote)>> = Vec::new();
    for (product, goods) in pricer.products().iter().enumerate() {
        let rows = offers::most_specific(offers, &goods.name);
        let steps =
            rows.first().map_or(Steps::UNWANTED, |&row| findings.samples.steps_for(row, mode));
        let mut quoting = Quoting { pricer, product, steps };
        let quoted = quoting.in_break(&rows, None).and_then(|rows| {
            quoting.agreed(&rows, |quoting, row| quoting.quote(row, [from, to], mode))
        });
        let quoted = quoted.unwrap_or_else(|problem| {
            findings.refuse(problem);
            None
        });
        if let Some((row, quote)) = quoted {
            let is_wide = offers.iter().any(|own| own.reach != [Reach::Site; 2]);
            if is_wide || quoting.steps.has_any() {
                quoting.steps.say(|| {
                    format!("So the lane's unit_cost is {}.", shown(quote.unit_cost.unwrap_or(0.0)))
                });
            }
            let [from, to] = names.map(ToString::to_string);
            findings.samples.add(row, [&from, &to, &goods.name, mode], quoting.steps);
        }
        each.push(quoted);
    }
    let plain_row = |(product, (row, quote)): (_, (Row<'_>, Quote))| {
        let labels = [
            (Column::From, names[0].clone()),
            (Column::To, names[1].clone()),
            (Column::Product, product),
            (Column::Mode, mode.into()),
            (Column::Period, period.unwrap_or("").into()),
        ];
        let figures = quote.cells().map(|(column, figure)| (column, figure.into()));
        PlainRow {
            origin: (row.kind(), row.index()),
            cells: labels.into_iter().chain(figures).collect(),
        }
    };
    // A period's row for all products would tie with a product's row for all periods.
    by_product(each, pricer, |a, b| a.1 == b.1 && period.is_none())
        .into_iter()
        .map(plain_row)
        .collect()
}
