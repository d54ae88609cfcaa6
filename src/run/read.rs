//! Reads a saved run back, and has the checker go over it.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::destination::Ownership;
use super::{ADVICE, FORMAT_VERSION, INSTANCE, MARKER, PRODUCTION, Record, SLICES, STOCK};
use crate::advice::Advice;
use crate::error::{Error, Result};
use crate::front::surface::SliceFloor;
use crate::front::{Claim, Floor, Front, check_all};
use crate::input::printable;
use crate::input::{Place, quoted};
use crate::model::{
    BlockId, Design, Flows, IdVec, LaneId, Measure, ModeId, Network, PeriodId, Plan, Point,
    ProcessId, ProductId, ScenarioId, SiteId, StockId, StockStage, misstated,
};

/// A file that lacks one of these columns would have only blanks in it. Format 1 has none of them.
const OPTIONAL: [&str; 3] = ["mode", "scenario", super::TANGENT];
const MOST_FAULTS_SHOWN: usize = 30;

/// `None` if the folder has no `run.json`.
pub fn read_record(folder: &Path) -> Result<Option<Record>> {
    let path = folder.join(MARKER);
    let wrong = |what: String| Error::Input(format!("{}: {what}", path.display()));
    let damaged = |cause: &dyn std::fmt::Display| {
        wrong(format!(
            "{cause}. Run `loopfront explore` again, with your instance and `--out {}`. The run's \
             own copy of the instance is {}; that needs another ‘folder’.",
            folder.display(),
            folder.join(INSTANCE).display()
        ))
    };
    if !path.exists() {
        return Ok(None);
    }
    if Ownership::read(&path).is_some_and(|ownership| ownership.incomplete) {
        return Err(damaged(&"the writing of this run was cut short"));
    }
    let bytes = std::fs::read(&path)
        .map_err(|cause| wrong(format!("{cause}. See that it is a file that you may open.")))?;
    let json: serde_json::Value =
        serde_json::from_slice(&bytes).map_err(|cause| damaged(&cause))?;
    if let Some(version) = json["format_version"].as_u64().filter(|&v| v > FORMAT_VERSION.into()) {
        return Err(wrong(format!(
            "this run has format version {version}, which is newer than the version \
             {FORMAT_VERSION} that this loopfront reads. Upgrade loopfront."
        )));
    }
    serde_json::from_value(json).map(Some).map_err(|cause| damaged(&cause))
}

/// Format 1 has none.
pub fn read_advice(folder: &Path, network: &Network, front: &Front) -> Result<Advice> {
    let path = folder.join(ADVICE);
    let wrong = |cause: &dyn std::fmt::Display| {
        let remedy = "Delete it; `loopfront report`, `why` and `sweep` work it out again";
        Error::Input(format!("{}: {cause}. {remedy}.", path.display()))
    };
    if !path.exists() {
        return Ok(Advice::default());
    }
    let bytes = std::fs::read(&path).map_err(|cause| wrong(&cause))?;
    let advice: Advice = serde_json::from_slice(&bytes).map_err(|cause| wrong(&cause))?;
    if advice.fits(network, front) { Ok(advice) } else { Err(wrong(&"it is of another run")) }
}

/// The front in a run folder, if every plan is feasible, as stated and in order.
pub fn check_saved(network: &Network, folder: &Path, measure: Measure) -> Result<Front> {
    let reader = Reader::new(network, folder);
    let Rows { ids, claims, co2s } = reader.claims(measure)?;
    let mut faults: Vec<String> = Vec::new();
    for (pair, id) in claims.windows(2).zip(&ids[1..]) {
        let [before, own] = [pair[0].point, pair[1].point];
        if measure.is_surface() && own.cost < before.cost {
            faults.push(format!("plan {id}: it is cheaper than the plan before"));
        } else if !(measure.is_surface() || before.cost < own.cost && before.impact > own.impact) {
            faults
                .push(format!("plan {id}: it is not both dearer and faster than the plan before"));
        }
    }
    for (claim, id) in claims.iter().zip(&ids) {
        if claim
            .bound
            .is_some_and(|bound| bound > claim.point.cost + 1e-6 * (claim.point.cost.abs() + 1.0))
        {
            faults.push(format!("plan {id}: its bound is above its own cost"));
        }
    }
    match check_all(network, claims, measure) {
        Ok(plans) => {
            for ((plan, stated), id) in plans.iter().zip(co2s).zip(&ids) {
                faults.extend(
                    misstated("CO2", stated, plan.co2()).map(|fault| format!("plan {id}: {fault}")),
                );
            }
            if faults.is_empty() {
                let front = Front::in_order(network, plans, measure);
                return Ok(Front {
                    floor: reader.floor()?,
                    slice_floors: reader.slice_floors()?,
                    ..front
                });
            }
        }
        Err(faulty) => {
            for (position, found) in faulty {
                faults.extend(found.iter().map(|fault| format!("plan {}: {fault}", ids[position])));
            }
        }
    }
    let shown: Vec<_> =
        faults.iter().take(MOST_FAULTS_SHOWN).map(|fault| printable(fault)).collect();
    Err(Error::Failed(format!(
        "{} does not fit this instance. Faults found: {}\n  {}",
        folder.display(),
        faults.len(),
        shown.join("\n  ")
    )))
}

fn floor_of(points: Vec<Point>, file: &str) -> Result<Floor> {
    if !points.is_sorted_by(|a, b| a.impact <= b.impact) {
        return Err(Error::Input(format!(
            "the limits of {file} do not rise. Run `loopfront explore` again."
        )));
    }
    Ok(Floor::new(points))
}

/// Those of `front.csv`.
struct Rows {
    ids: Vec<String>,
    claims: Vec<Claim>,
    /// Empty unless that is a third objective.
    co2s: Vec<f64>,
}

struct Reader<'a> {
    network: &'a Network,
    folder: &'a Path,
    sites: HashMap<&'a str, SiteId>,
    products: HashMap<&'a str, ProductId>,
    periods: HashMap<&'a str, PeriodId>,
    modes: HashMap<&'a str, ModeId>,
    scenarios: HashMap<&'a str, ScenarioId>,
}

/// One cell of a run's table.
#[derive(Clone, Copy)]
struct Field<'a> {
    file: &'a str,
    line: usize,
    column: &'a str,
    text: &'a str,
}

impl Field<'_> {
    fn fault(self, cause: &str) -> Error {
        let message = format!("{cause}. The run was edited, or belongs to another instance.");
        Place::cell(self.file, self.line, self.column, self.text).problem(message).into()
    }

    fn number(self) -> Result<f64> {
        self.text
            .parse()
            .ok()
            .filter(|n: &f64| n.is_finite())
            .ok_or_else(|| self.fault("this is not a number"))
    }

    /// A blank is no limit.
    fn limit(self) -> Result<f64> {
        if self.text.is_empty() { Ok(f64::INFINITY) } else { self.number() }
    }

    fn among<T: Copy>(self, known: &HashMap<&str, T>) -> Result<T> {
        known.get(self.text).copied().ok_or_else(|| self.fault("the instance has no such name"))
    }
}

impl<'a> Reader<'a> {
    fn new(network: &'a Network, folder: &'a Path) -> Self {
        Self {
            network,
            folder,
            sites: network.sites.entries().map(|(id, site)| (site.name.as_str(), id)).collect(),
            products: network
                .products
                .entries()
                .map(|(id, item)| (item.name.as_str(), id))
                .collect(),
            periods: network.periods.entries().map(|(id, label)| (label.as_str(), id)).collect(),
            modes: network.modes.entries().map(|(id, name)| (name.as_str(), id)).collect(),
            scenarios: network
                .scenarios
                .entries()
                .map(|(id, own)| (own.name.as_str(), id))
                .collect(),
        }
    }

    /// Hands these columns of each row of a file to `take`.
    fn rows<const N: usize>(
        &self,
        file: &str,
        columns: [&str; N],
        mut take: impl FnMut([Field<'_>; N]) -> Result<()>,
    ) -> Result<()> {
        let path = self.folder.join(file);
        let cannot = |cause: String| {
            Error::Input(format!(
                "{}: {cause}. Name a folder that `loopfront explore` wrote.",
                path.display()
            ))
        };
        let mut reader =
            csv::Reader::from_path(&path).map_err(|cause| cannot(cause.to_string()))?;
        let header = reader.headers().map_err(|cause| cannot(cause.to_string()))?;
        let mut places = [(0, ""); N];
        for (place, column) in places.iter_mut().zip(columns) {
            let found = header.iter().position(|name| name == column);
            let found = found.or(OPTIONAL.contains(&column).then_some(usize::MAX));
            *place = (found.ok_or_else(|| cannot(format!("there is no column {column}")))?, column);
        }
        let mut record = csv::StringRecord::new();
        let mut line = 1;
        while reader.read_record(&mut record).map_err(|cause| cannot(cause.to_string()))? {
            line += 1;
            take(places.map(|(at, column)| Field {
                file,
                line,
                column,
                text: record.get(at).unwrap_or(""),
            }))?;
        }
        Ok(())
    }

    fn claims(&self, measure: Measure) -> Result<Rows> {
        let designs = self.designs()?;
        let mut flows = self.flows()?;
        self.add_runs(&mut flows)?;
        self.add_stock(&mut flows)?;
        let mut ids = Vec::new();
        let mut claims = Vec::new();
        self.rows(
            "front.csv",
            ["plan", "design", "cost", if measure.is_co2() { "co2" } else { "delay" }, "bound"],
            |[plan, design, cost, delay, bound]| {
                let design = designs.get(design.text).cloned();
                let design = design.unwrap_or_else(|| Arc::new(Design::all_closed(self.network)));
                let flows = flows.remove(plan.text).unwrap_or_else(|| self.no_flows());
                claims.push(Claim {
                    plan: Plan { design, flows: Arc::new(flows) },
                    point: Point { cost: cost.number()?, impact: delay.number()? },
                    bound: (!bound.text.is_empty()).then(|| bound.number()).transpose()?,
                });
                ids.push(plan.text.to_string());
                Ok(())
            },
        )?;
        let mut co2s = Vec::new();
        if measure.is_surface() {
            self.rows("front.csv", ["co2"], |[co2]| co2.number().map(|co2| co2s.push(co2)))?;
        }
        match flows.keys().min() {
            _ if claims.is_empty() => {
                Err(Error::Input("front.csv has no plans. Run `loopfront explore` again.".into()))
            }
            Some(id) => Err(Error::Input(format!(
                "flows.csv has a plan {} that front.csv lacks.",
                quoted(id)
            ))),
            None => Ok(Rows { ids, claims, co2s }),
        }
    }

    /// Format 1 has no such file.
    fn floor(&self) -> Result<Floor> {
        let mut points: Vec<Point> = Vec::new();
        if self.folder.join("bound.csv").exists() {
            self.rows("bound.csv", ["limit", "bound"], |[limit, bound]| {
                points.push(Point { cost: bound.number()?, impact: limit.limit()? });
                Ok(())
            })?;
        }
        floor_of(points, "bound.csv")
    }

    /// Only a run with three objectives has such a file.
    fn slice_floors(&self) -> Result<Vec<SliceFloor>> {
        let mut rows = Vec::new();
        if self.folder.join(SLICES).exists() {
            let columns = ["slice", "co2_charge", "co2_cap", "limit", "bound"];
            self.rows(SLICES, columns, |[id, charge, cap, limit, bound]| {
                let point = Point { cost: bound.number()?, impact: limit.limit()? };
                rows.push(([id.number()?, charge.number()?, cap.limit()?], point));
                Ok(())
            })?;
        }
        let slice = |own: &[([f64; 3], Point)]| {
            let [_, co2_charge, co2_cap] = own[0].0;
            let floor = floor_of(own.iter().map(|row| row.1).collect(), SLICES)?;
            Ok(SliceFloor { co2_charge, co2_cap, floor })
        };
        rows.chunk_by(|a, b| a.0 == b.0).map(slice).collect()
    }

    fn designs(&self) -> Result<HashMap<String, Arc<Design>>> {
        let mut designs: HashMap<String, Design> = HashMap::new();
        self.rows(
            "designs.csv",
            ["design", "site", "period", "expansions", super::TANGENT],
            |[id, site, period, steps, tangent]| {
                let steps =
                    steps.text.parse().map_err(|_| steps.fault("this is not a whole number"))?;
                let design = designs
                    .entry(id.text.into())
                    .or_insert_with(|| Design::all_closed(self.network));
                let (site, period) = (site.among(&self.sites)?, period.among(&self.periods)?);
                let parsed = (!tangent.text.is_empty()).then(|| tangent.text.parse()).transpose();
                design.set(site, period, Some(steps));
                design.set_tangent(
                    site,
                    period,
                    parsed.map_err(|_| tangent.fault("this is no tangent"))?,
                );
                Ok(())
            },
        )?;
        Ok(designs.into_iter().map(|(id, design)| (id, Arc::new(design))).collect())
    }

    fn no_flows(&self) -> IdVec<BlockId, Flows> {
        self.network.blocks().map(|_| Flows::default()).collect()
    }

    /// A network without processes has no such file.
    fn add_runs(&self, plans: &mut HashMap<String, IdVec<BlockId, Flows>>) -> Result<()> {
        let network = self.network;
        if !network.has_processes() {
            return Ok(());
        }
        let mut listed: HashMap<(String, BlockId), Vec<_>> = HashMap::new();
        let columns = ["plan", "site", "process", "period", "runs", "scenario"];
        self.rows(PRODUCTION, columns, |[plan, site, process, period, runs, scenario]| {
            let site = site.among(&self.sites)?;
            let mut own = (0..).zip(&network.sites[site].processes);
            let found = own.find(|(_, own)| own.name == process.text);
            let (index, _) = found.ok_or_else(|| process.fault("the site has no such process"))?;
            let block =
                network.block(period.among(&self.periods)?, scenario.among(&self.scenarios)?);
            listed
                .entry((plan.text.into(), block))
                .or_default()
                .push((ProcessId { site, index }, runs.number()?));
            Ok(())
        })?;
        for ((plan, block), runs) in listed {
            let flows = &mut plans.entry(plan).or_insert_with(|| self.no_flows())[block];
            *flows = std::mem::take(flows).with_runs(runs);
        }
        Ok(())
    }

    /// A network without stock has no such file.
    fn add_stock(&self, plans: &mut HashMap<String, IdVec<BlockId, Flows>>) -> Result<()> {
        let network = self.network;
        if !network.has_stock() {
            return Ok(());
        }
        let stages = StockStage::ALL.map(|stage| (stage.name(), stage)).into();
        let mut listed: HashMap<(String, BlockId), Vec<_>> = HashMap::new();
        let columns = ["plan", "site", "product", "stage", "period", "quantity", "scenario"];
        self.rows(STOCK, columns, |[plan, site, product, stage, period, quantity, scenario]| {
            let id = StockId {
                site: site.among(&self.sites)?,
                stage: stage.among(&stages)?,
                product: product.among(&self.products)?,
            };
            let block =
                network.block(period.among(&self.periods)?, scenario.among(&self.scenarios)?);
            listed.entry((plan.text.into(), block)).or_default().push((id, quantity.number()?));
            Ok(())
        })?;
        for ((plan, block), stock) in listed {
            let flows = &mut plans.entry(plan).or_insert_with(|| self.no_flows())[block];
            *flows = std::mem::take(flows).with_stock(stock);
        }
        Ok(())
    }

    /// Packs each plan's rows as soon as the next plan's begin, so a large file streams.
    fn flows(&self) -> Result<HashMap<String, IdVec<BlockId, Flows>>> {
        let network = self.network;
        let mut plans: HashMap<String, IdVec<BlockId, Flows>> = HashMap::new();
        let mut pending: IdVec<BlockId, Vec<(LaneId, f64)>> =
            network.blocks().map(|_| Vec::new()).collect();
        let mut pack = |id: String, pending: &mut IdVec<BlockId, Vec<_>>| {
            let flows = plans.entry(id).or_insert_with(|| self.no_flows());
            for block in network.blocks().filter(|&block| !pending[block].is_empty()) {
                let all = flows[block].iter(network, block).chain(pending[block].iter().copied());
                flows[block] = Flows::collect(network, block, all);
            }
            pending.iter_mut().for_each(Vec::clear);
        };
        let mut current: Option<String> = None;
        let columns = ["plan", "from", "to", "product", "period", "quantity", "mode", "scenario"];
        self.rows(
            "flows.csv",
            columns,
            |[plan, from, to, product, period, quantity, mode, scenario]| {
                if current.as_deref() != Some(plan.text)
                    && let Some(done) = current.replace(plan.text.into())
                {
                    pack(done, &mut pending);
                }
                let mode = mode.among(&self.modes)?;
                let period = period.among(&self.periods)?;
                let mut lanes = network.lanes_between(
                    from.among(&self.sites)?,
                    to.among(&self.sites)?,
                    product.among(&self.products)?,
                );
                let lane = lanes.find(|&id| {
                    network.lanes[id].mode == mode && network.lanes[id].runs_in(period)
                });
                let lane = lane.ok_or_else(|| to.fault("the instance has no such lane"))?;
                let block = network.block(period, scenario.among(&self.scenarios)?);
                pending[block].push((lane, quantity.number()?));
                Ok(())
            },
        )?;
        current.into_iter().for_each(|last| pack(last, &mut pending));
        Ok(plans)
    }
}
