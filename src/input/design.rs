//! A design that a planner lists, such as today's network.

use super::problem::{Place, Problems, did_you_mean};
use super::sheet::{Sheet, SheetRow};
use super::untidy::{aliases, periods};
use super::{Frame, Instance};
use crate::error::{Error, Result};
use crate::model::{Design, Id, Network, PeriodId, Role, SiteId, Status};

const COLUMNS: [(&str, &[&str]); 5] = [
    ("site", &["sitename", "facility", "facilityname"]),
    ("period", &["periodname", "year"]),
    ("expansions", &["steps"]),
    ("design", &[]),
    ("closes", &["close", "closedfrom"]),
];

struct Listing<'a> {
    network: &'a Network,
    source: &'a str,
    /// The place of each of [`COLUMNS`].
    places: [Option<usize>; 5],
    problems: Problems,
}

/// Which sites of one instance are open in which period, and with how many steps.
#[derive(Clone, Debug)]
pub struct GivenDesign {
    pub(crate) design: Design,
    /// If not, somebody has listed it, and may have meant sites that stand today.
    pub(crate) is_of_plan: bool,
}

impl GivenDesign {
    pub(crate) fn for_network(&self, network: &Network) -> Result<&Design> {
        let message = "this design is of another instance. Read it for this one.";
        Some(&self.design).filter(|own| own.fits(network)).ok_or(Error::Input(message.into()))
    }
}

impl Instance {
    /// Reads rows of `site`, and optionally `period` and `expansions`. A site is open from the first
    /// period listed for it, until the period under `closes`. A run's `designs.csv` will do, with
    /// `id` to choose among its designs; that lists every open period.
    ///
    /// # Errors
    ///
    /// Every row that does not fit this instance.
    pub fn design(&self, frame: &Frame, id: Option<&str>) -> Result<GivenDesign, Problems> {
        read_design(&frame.sheet, &self.network, id)
    }
}

fn read_design(
    sheet: &Sheet,
    network: &Network,
    id: Option<&str>,
) -> Result<GivenDesign, Problems> {
    let places = |row: SheetRow<'_>| {
        COLUMNS.map(|(name, others)| {
            row.cells()
                .find(|cell| {
                    others.iter().chain([&name]).any(|known| aliases::key(cell.text) == *known)
                })
                .map(|cell| cell.column)
        })
    };
    let Some(header) = sheet.rows().take(50).find(|&row| places(row)[0].is_some()) else {
        return Err(Place::whole(&sheet.source)
            .problem("there is no column site. Give the columns site, period and expansions.")
            .into());
    };
    let mut listing = Listing {
        network,
        source: &sheet.source,
        places: places(header),
        problems: Problems::default(),
    };
    for cell in header.cells().filter(|cell| {
        !listing.places.contains(&Some(cell.column)) && aliases::key(cell.text) != "capacity"
    }) {
        let hint = did_you_mean(cell.text, COLUMNS.map(|column| column.0));
        if !hint.is_empty() {
            listing.problems.add(
                Place::cell(&sheet.source, header.line, cell.text, cell.text)
                    .problem(format!("unknown column.{hint} Rename or delete it.")),
            );
        }
    }
    let rows: Vec<_> = sheet
        .rows()
        .filter(|&row| row.line > header.line && id.is_none_or(|id| listing.text(row, 3) == id))
        .collect();
    if let Some(&other) = rows.iter().find(|&&row| listing.text(row, 3) != listing.text(rows[0], 3))
    {
        listing.fault(other, 3, "this file has several designs. Choose one with ‘design’.");
        return Err(listing.problems);
    }
    if let Some(id) = id.filter(|_| rows.is_empty()) {
        return Err(Place::whole(&sheet.source)
            .problem(format!("there is no design {id}. Choose another with ‘design’."))
            .into());
    }
    let design = listing.design(&rows);
    let given = GivenDesign { design, is_of_plan: listing.places[3].is_some() };
    if listing.problems.is_empty() { Ok(given) } else { Err(listing.problems) }
}

impl Listing<'_> {
    fn text<'r>(&self, row: SheetRow<'r>, column: usize) -> &'r str {
        self.places[column].and_then(|place| row.cell(place)).map_or("", |cell| cell.text)
    }

    fn fault(&mut self, row: SheetRow<'_>, column: usize, message: &str) {
        self.problems.add(
            Place::cell(self.source, row.line, COLUMNS[column].0, self.text(row, column))
                .problem(message),
        );
    }

    fn design(&mut self, rows: &[SheetRow<'_>]) -> Design {
        let network = self.network;
        let mut design = Design::all_closed(self.network);
        for &row in rows {
            match self.entry(row) {
                Ok((site, period, _)) if design.is_open(site, period) => self.fault(
                    row,
                    0,
                    "this site and period stand twice. Delete one of the two rows.",
                ),
                Ok((site, period, steps)) => design.set(site, period, Some(steps)),
                Err((column, message)) => self.fault(row, column, &message),
            }
        }
        let lists_every_period = self.places[3].is_some();
        for site in network.facilities() {
            if lists_every_period && network.sites[site].closing_cost.is_some() {
                continue;
            }
            let first = if network.sites[site].status == Status::Open {
                Some(0)
            } else {
                design.opening(site).map(Id::index)
            };
            for period in network.periods.ids().skip(first.unwrap_or(usize::MAX)) {
                design.set(site, period, design.steps(site, period).or(Some(0)));
            }
        }
        rows.iter().for_each(|&row| self.close(row, &mut design));
        design
    }

    fn close(&mut self, row: SheetRow<'_>, design: &mut Design) {
        let network = self.network;
        let label = periods::tidy(self.text(row, 4));
        let Some((site, ..)) = self.entry(row).ok().filter(|_| !label.is_empty()) else { return };
        match network.periods.iter().position(|own| own == label) {
            _ if network.sites[site].closing_cost.is_none() => {
                self.fault(row, 4, "only a site with a close_cost may close. Give it one in sites.")
            }
            None => self.fault(
                row,
                4,
                &format!("unknown period. Use one of: {}.", network.periods.join(", ")),
            ),
            Some(first) => {
                network.periods.ids().skip(first).for_each(|period| design.set(site, period, None))
            }
        }
    }

    fn entry(&self, row: SheetRow<'_>) -> Result<(SiteId, PeriodId, u32), (usize, String)> {
        let network = self.network;
        let name = self.text(row, 0);
        let label = periods::tidy(self.text(row, 1));
        let unknown = || {
            (
                0,
                format!(
                    "unknown site.{} Correct the name.",
                    did_you_mean(name, network.sites.iter().map(|site| site.name.as_str()))
                ),
            )
        };
        let (id, site) =
            network.sites.entries().find(|(_, site)| site.name == name).ok_or_else(unknown)?;
        if site.role == Role::Customer || site.status == Status::Closed {
            return Err((
                0,
                "this is a customer, or a site that the instance keeps closed. Delete the row."
                    .into(),
            ));
        }
        let period = network
            .periods
            .entries()
            .find(|(_, own)| label.is_empty() || *own == label)
            .map(|(period, _)| period);
        let period = period.ok_or_else(|| {
            (1, format!("unknown period. Use one of: {}.", network.periods.join(", ")))
        })?;
        let most = site.in_period[period].max_expansions;
        let text = periods::tidy(self.text(row, 2));
        let steps = if text.is_empty() {
            Some(0)
        } else {
            text.parse().ok().filter(|&steps| steps <= most)
        };
        Ok((
            id,
            period,
            steps.ok_or_else(|| {
                (
                    2,
                    format!(
                        "give a whole number of steps from 0 to {most}, the site's max_expansions."
                    ),
                )
            })?,
        ))
    }
}
