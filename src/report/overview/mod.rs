//! What `check` shows: how the files were understood, and the network's main figures.

mod figures;

use std::fmt::{self, Display, Formatter};

use figures::{Late, Leg, Tier, Traffic};
use serde_json::{Value, json};

use super::summary::{aligned, size, size_json};
use super::text::{counted, grouped, printable, roughly, significant};
use crate::input::{Crossing, Instance, Placed, Sample};
use crate::model::{Role, SafetyStock};

/// Longer lists are cut short; `--json` has them whole.
const MOST_LISTED: usize = 12;
const MOST_CROSSINGS: usize = 5;
const MOST_HEADINGS: usize = 30;

pub struct Overview<'a> {
    instance: &'a Instance,
    traffic: Vec<Traffic>,
    tiers: Vec<Tier>,
    legs: Vec<Leg>,
    late: Vec<Late>,
    crossings: Vec<Crossing>,
}

/// A title, and a table of at most so many rows under a header.
fn table(
    f: &mut Formatter<'_>,
    title: &str,
    header: &[&str],
    rows: Vec<Vec<String>>,
    most: usize,
) -> fmt::Result {
    let more = rows.len().saturating_sub(most);
    let header = header.iter().map(|&heading| heading.into()).collect();
    let rows =
        rows.into_iter().take(most).map(|row| row.iter().map(|cell| printable(cell)).collect());
    writeln!(
        f,
        "\n{title}\n{}",
        aligned(&std::iter::once(header).chain(rows).collect::<Vec<_>>())
    )?;
    if more > 0 { writeln!(f, "  … and {more} more") } else { Ok(()) }
}

fn amount(figure: f64) -> String {
    if figure.is_finite() { grouped(figure + 0.0) } else { "unlimited".into() }
}

fn range([least, most]: [f64; 2]) -> String {
    let [least, most] = [least, most].map(|figure| significant(figure, 3));
    if least == most { least } else { format!("{least} to {most}") }
}

fn with_unit(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.into() } else { format!("{label} ({})", printable(unit)) }
}

impl<'a> Overview<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let network = &instance.network;
        Self {
            instance,
            traffic: figures::traffic(network),
            tiers: figures::tiers(network),
            legs: figures::legs(network),
            late: figures::late_customers(network),
            crossings: instance.sea_crossings(network.lanes.iter()),
        }
    }

    pub fn json(&self) -> Value {
        let provenance = &self.instance.provenance;
        let sheets = provenance.sheets.iter().map(|sheet| {
            let headings = sheet.headings.iter().map(|own| json!({ "heading": own.0, "meaning": own.1 }));
            let headings: Vec<_> = headings.collect();
 let ignored: Vec<_> = sheet.ignored.iter().map(|(what, rows)| json!({ "what": what, "rows": rows })).collect();
            json!({ "source": sheet.source, "table": sheet.subject.name(), "rows": sheet.rows, "headings": headings, "ignored": ignored })
        });
        let places =
            provenance.placements.iter().map(|(site, town)| json!({ "site": site, "town": town }));
        let mut json = size_json(&self.instance.network);
        json["sheets"] = sheets.collect();
        json["ignored_sheets"] = json!(provenance.unread);
        json["priced_lanes"] = json!(provenance.samples);
        json["places"] = places.collect();
        json["traffic"] = json!(self.traffic);
        json["tiers"] = json!(self.tiers);
        json["legs"] = json!(self.legs);
        json["late_customers"] = json!(self.late);
        json["sea_crossings"] = json!(self.crossings);
        json["safety_stock_error"] =
            json!(self.instance.network.has_safety_stock().then(SafetyStock::most_error));
        json["warnings"] = json!(provenance.warnings());
        json
    }

    fn write_sheets(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for sheet in &self.instance.provenance.sheets {
            let source = printable(&sheet.source);
            writeln!(
                f,
                "{source} is {}, with {}",
                sheet.subject.name(),
                counted(sheet.rows, "row")
            )?;
            let (own, others): (Vec<_>, Vec<_>) = sheet
                .headings
                .iter()
                .partition(|(heading, meaning)| meaning.as_ref() == Some(heading));
            if !own.is_empty() {
                let names: Vec<_> = own.iter().map(|own| own.0.as_str()).collect();
                writeln!(f, "  as headed: {}", names.join(", "))?;
            }
            let (others, ignored): (Vec<_>, Vec<_>) =
                others.into_iter().partition(|own| own.1.is_some());
            for (heading, meaning) in others.iter().take(MOST_HEADINGS).chain(&ignored) {
                let meaning = printable(meaning.as_deref().unwrap_or("ignored"));
                match heading.as_str() {
                    "" => writeln!(f, "  {meaning}")?,
                    heading => writeln!(f, "  \"{}\": {meaning}", printable(heading))?,
                }
            }
            if others.len() > MOST_HEADINGS {
                writeln!(f, "  … and {} more", others.len() - MOST_HEADINGS)?;
            }
            sheet.ignored.in_words().try_for_each(|words| writeln!(f, "  ignored: {words}"))?;
        }
        for source in &self.instance.provenance.unread {
            writeln!(f, "{} is ignored", printable(source))?;
        }
        let placements = &self.instance.provenance.placements;
        let rows = placements.iter().map(|(site, town)| vec![site.clone(), town.clone()]).collect();
        match placements.is_empty() {
            true => Ok(()),
            false => table(
                f,
                "Placed by name, with GeoNames' data",
                &["Site", "Town"],
                rows,
                MOST_LISTED,
            ),
        }
    }

    fn write_samples(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for sample in &self.instance.provenance.samples {
            let Sample { from, to, product, source, steps, .. } = sample;
            let title =
                format!("How the lane from {from} to {to} is priced for {product}, by {source}");
            writeln!(f, "\n{}", printable(&title))?;
            steps.iter().try_for_each(|step| writeln!(f, "  {}", printable(step)))?;
        }
        Ok(())
    }

    fn write_crossings(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.crossings.is_empty() {
            return Ok(());
        }
        let row = |Crossing { from, to, km, km_at_sea }: &Crossing| {
            vec![format!("{from} to {to}"), roughly(*km), roughly(*km_at_sea)]
        };
        let title =
            "Mind these lanes by rate, which cross open sea. Give their road km in distances";
        let rows = self.crossings.iter().map(row).collect();
        table(f, title, &["Lane", "Straight km", "At sea"], rows, MOST_CROSSINGS)
    }

    fn write_late(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let network = &self.instance.network;
        if self.late.is_empty() {
            return match network.demand.iter().any(|own| own.delivery_target > 0.0) {
                true => writeln!(f, "\nEvery customer has a lane that meets its delivery target."),
                false => {
                    writeln!(f, "\nNo customer has a delivery target, so all time counts as delay.")
                }
            };
        }
        let row = |late: &Late| {
            let time =
                if late.time.is_finite() { significant(late.time, 3) } else { "no lane".into() };
            vec![late.customer.clone(), significant(late.target, 3), time]
        };
        let title = format!("No lane reaches {} on time", counted(self.late.len(), "customer"));
        let header =
            ["Customer", &with_unit("Target", &network.settings.time_unit), "Fastest lane"];
        table(f, &title, &header, self.late.iter().map(row).collect(), MOST_LISTED)
    }
}

impl Display for Overview<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let network = &self.instance.network;
        self.write_sheets(f)?;
        let counts = Role::ALL.map(|role| (role, network.with_role(role).count()));
        let roles =
            counts.iter().filter(|own| own.1 > 0).map(|(role, count)| format!("{role} {count}"));
        writeln!(f, "\n{}\nRoles: {}", size(network), roles.collect::<Vec<_>>().join(", "))?;
        for Placed { name, most, candidates } in &self.instance.provenance.placed {
            let [sites, places] = [counted(*most, "new site"), counted(*candidates, "first place")];
            writeln!(
                f,
                "{} is up to {sites}, counted here as its {places} to try",
                printable(name)
            )?;
        }
        for Traffic { period, demand, returns } in &self.traffic {
            let [demand, returns] = [*demand, *returns].map(amount);
            writeln!(
                f,
                "Period {}: {demand} units go out and {returns} come back",
                printable(period)
            )?;
        }

        let row = |tier: &Tier| {
            let volumes = [tier.load, tier.open_capacity, tier.capacity, tier.expanded_capacity];
            [tier.role.into(), tier.period.clone()].into_iter().chain(volumes.map(amount)).collect()
        };
        let title = "Capacity, against the volume if all passes through the tier";
        let header = ["Tier", "Peak period", "Load", "Open anyway", "All open", "All expanded"];
        table(f, title, &header, self.tiers.iter().map(row).collect(), usize::MAX)?;

        let row = |leg: &Leg| {
            let name = format!("{} to {}", leg.from, leg.to);
            vec![name, grouped(leg.lanes as f64), range(leg.unit_cost), range(leg.time)]
        };
        let cost = with_unit("Unit cost", &network.settings.currency);
        let time = with_unit("Time", &network.settings.time_unit);
        table(
            f,
            "Lanes",
            &["Leg", "Lanes", &cost, &time],
            self.legs.iter().map(row).collect(),
            usize::MAX,
        )?;
        self.write_samples(f)?;
        self.write_crossings(f)?;
        super::safety_stock::in_words(network)
            .iter()
            .try_for_each(|line| writeln!(f, "\n{line}"))?;
        self.write_late(f)
    }
}
