//! The workbook's lists.

use super::table::List;
use crate::front::{FrontPlan, Sample};
use crate::model::{BlockId, CostParts, Id, Network, PeriodId, SiteId};
use crate::report::assumptions::assumptions;
use crate::report::lateness::late_customers;
use crate::report::table::{Cell, Table, figure, share};
use crate::report::text::Units;
use crate::report::tradeoffs::{Tradeoff, tradeoffs};
use crate::report::view::View;

pub const FRONT: &str = "All plans";
pub const TODAY: &str = "Today's routings";

pub struct Lists<'a> {
    view: &'a View<'a>,
    network: &'a Network,
    units: &'a Units,
    /// The places of the cost parts that are shown.
    parts: Vec<usize>,
}

fn list(name: &str, headings: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> List {
    List::new(name, Table::new(headings, rows))
}

impl<'a> Lists<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self {
            view,
            network: view.network,
            units: &view.units,
            parts: CostParts::used_by(view.network),
        }
    }

    /// Those that follow the answers.
    pub fn details(&self) -> Vec<List> {
        let mut lists =
            vec![self.costs(), self.timeline(), self.utilisation(), self.late(), self.flows()];
        lists.extend(self.network.has_processes().then(|| self.production()));
        lists.extend(self.network.has_stock().then(|| self.stock()));
        lists.push(self.front());
        lists.extend(self.today());
        lists.push(self.assumptions());
        lists
    }

    /// A list with the rows of each landmark, the featured plan's first.
    fn by_plan(
        &self,
        name: &str,
        headings: &[&str],
        rows: impl Fn(&FrontPlan) -> Vec<Vec<Cell>>,
    ) -> List {
        let view = self.view;
        let mut landmarks = view.landmarks();
        landmarks.sort_by_key(|landmark| landmark.0.to_lowercase() != view.subject());
        let own = |(label, at): (String, usize)| {
            let start = vec![label.into(), Cell::Count(view.number(at))];
            rows(&view.front.plans[at]).into_iter().map(move |row| [start.clone(), row].concat())
        };
        list(name, &[&["Option", "Plan"], headings].concat(), landmarks.into_iter().flat_map(own))
    }

    fn site(&self, site: SiteId, period: PeriodId) -> Vec<Cell> {
        vec![
            (&self.network.sites[site].name).into(),
            self.network.role(site).name().into(),
            (&self.network.periods[period]).into(),
        ]
    }

    /// Headings, with one for the scenario at the end if there are any.
    fn with_scenario<'h>(&self, headings: &[&'h str]) -> Vec<&'h str> {
        headings.iter().copied().chain(self.network.has_scenarios().then_some("Scenario")).collect()
    }

    fn in_scenario(&self, mut row: Vec<Cell>, block: BlockId) -> Vec<Cell> {
        row.extend(
            self.network.has_scenarios().then(|| (&self.network.scenario_of(block).name).into()),
        );
        row
    }

    fn in_time(&self, label: &str) -> String {
        format!("{label} ({})", self.units.time)
    }

    pub fn tradeoffs(&self) -> List {
        let view = self.view;
        let units = self.units;
        let saved = if view.front.measure.is_co2() { "CO2" } else { "delay" };
        let (lot, units_per_lot) = &units.co2_lot;
        let headings: [&str; 11] = [
            "Plan",
            "Name",
            "Note",
            &units.in_money("Cost"),
            "Over the cheapest",
            &units.delay_label(),
            &view.on_time_label(),
            &units.in_money(&format!("Price per {saved} saved")),
            &units.co2_label(),
            &units.in_money(&format!("Price per {lot} saved")),
            "What changes from the row above",
        ];
        let row = |row: Tradeoff<'_>| {
            vec![
                Cell::Count(view.number(row.position)),
                view.name(row.position).into(),
                view.notes(row.position).into(),
                Cell::Figure(row.plan.cost()),
                share(row.extra_share),
                Cell::Figure(row.plan.impact()),
                share(row.plan.account.expected.service_level()),
                figure(row.price),
                figure(view.shows_co2().then(|| row.plan.co2())),
                figure(row.co2_price.map(|price| price * units_per_lot)),
                row.changes.into(),
            ]
        };
        let table = Table::new(&headings, tradeoffs(view).into_iter().map(row));
        List { fits_one_page: true, ..List::new("Trade-offs", table.without_blank_among(8..10)) }
    }

    fn costs(&self) -> List {
        let headings: Vec<_> = self
            .parts
            .iter()
            .map(|&part| CostParts::LABELS[part])
            .chain(["Total"])
            .map(|label| self.units.in_money(label))
            .collect();
        let row = |period: &str, parts: &CostParts| {
            [period.into()]
                .into_iter()
                .chain(
                    self.parts
                        .iter()
                        .map(|&part| parts.signed()[part])
                        .chain([parts.total()])
                        .map(Cell::Figure),
                )
                .collect()
        };
        let rows = |plan: &FrontPlan| {
            let periods = self
                .network
                .periods
                .iter()
                .zip(plan.account.by_period.iter())
                .map(|(label, parts)| row(label, parts));
            periods.chain([row("All periods", &plan.account.parts())]).collect()
        };
        self.by_plan(
            "Costs",
            &["Period"].into_iter().chain(headings.iter().map(String::as_str)).collect::<Vec<_>>(),
            rows,
        )
    }

    fn timeline(&self) -> List {
        self.by_plan(
            "Timeline",
            &[
                "Site",
                "Role",
                "Period",
                "Action",
                "Steps",
                "Capacity added",
                &self.units.in_money("Outlay"),
            ],
            |plan| {
                let mut rows = Vec::new();
                for made in plan.investments(self.network) {
                    let site = &self.network.sites[made.site];
                    let [opening, expansion, closing] = made.outlays(self.network);
                    let opens = made.opens.then(|| {
                        vec![
                            if plan.is_idle(made.site) { "Open (idle)" } else { "Open" }.into(),
                            Cell::Blank,
                            figure(Some(site.capacity)),
                            Cell::Figure(opening),
                        ]
                    });
                    let added = Cell::Figure(f64::from(made.steps) * site.expansion_size);
                    let expands = (made.steps > 0).then(|| {
                        vec![
                            "Expand".into(),
                            Cell::Count(made.steps as usize),
                            added,
                            Cell::Figure(expansion),
                        ]
                    });
                    let closes = made.closes.then(|| {
                        vec!["Close".into(), Cell::Blank, Cell::Blank, Cell::Figure(closing)]
                    });
                    rows.extend(
                        closes
                            .into_iter()
                            .chain(opens)
                            .chain(expands)
                            .map(|cells| [self.site(made.site, made.period), cells].concat()),
                    );
                }
                rows
            },
        )
    }

    fn utilisation(&self) -> List {
        let network = self.network;
        let headings =
            ["Site", "Role", "Period", "Load (volume)", "Capacity (volume)", "Utilisation"];
        self.by_plan("Utilisation", &self.with_scenario(&headings), |plan| {
            let design = &plan.plan.design;
            let row = |(site, block): (SiteId, BlockId)| {
                let period = network.period_of(block);
                let load = plan.account.loads[[site.index(), block.index()]];
                let capacity =
                    Some(design.capacity(network, site, period)).filter(|own| own.is_finite());
                let figures = vec![
                    Cell::Figure(load),
                    figure(capacity),
                    share(capacity.map(|own| load / own)),
                ];
                design
                    .is_open(site, period)
                    .then(|| self.in_scenario([self.site(site, period), figures].concat(), block))
            };
            network
                .facilities()
                .flat_map(|site| network.blocks().map(move |block| (site, block)))
                .filter_map(row)
                .collect()
        })
    }

    fn late(&self) -> List {
        let network = self.network;
        let worst = self.in_time("Most past target");
        let mut headings =
            vec!["Customer", "Period", "Service", "Units", "Late units", "Share late", &worst];
        let allows_shortage = network.allows_shortage();
        headings.extend(allows_shortage.then_some("Of those left out"));
        self.by_plan("Late customers", &self.with_scenario(&headings), |plan| {
            let mut rows = Vec::new();
            for block in network.blocks() {
                for ((site, collects), late) in late_customers(network, &plan.plan, block) {
                    let mut row = vec![
                        (&network.sites[site].name).into(),
                        (&network.periods[network.period_of(block)]).into(),
                        if collects { "Collection" } else { "Delivery" }.into(),
                        Cell::Figure(late.units),
                        Cell::Figure(late.late_units),
                        Cell::Share(late.late_units / late.units),
                        Cell::Figure(late.worst),
                    ];
                    row.extend(allows_shortage.then_some(Cell::Figure(late.missed_units)));
                    rows.push(self.in_scenario(row, block));
                }
            }
            rows
        })
    }

    fn flows(&self) -> List {
        let network = self.network;
        let plan = &self.view.plan().plan;
        let has_modes = network.modes.len() > 1;
        let in_block =
            |block| plan.flows_in(network, block).map(move |(lane, units)| (block, lane, units));
        let mut flows: Vec<_> = network.blocks().flat_map(in_block).collect();
        flows.sort_by_key(|&(block, lane, _)| (block, lane));
        let rows = flows.into_iter().map(|(block, lane, units)| {
            let lane = &network.lanes[lane];
            let names = [
                &network.periods[network.period_of(block)],
                &network.sites[lane.from].name,
                &network.sites[lane.to].name,
                &network.products[lane.product].name,
            ];
            let figures = [units, units * lane.unit_cost, lane.time].map(Cell::Figure);
            let mode = has_modes.then(|| (&network.modes[lane.mode]).into());
            self.in_scenario(
                names.into_iter().map(Cell::from).chain(figures).chain(mode).collect(),
                block,
            )
        });
        let cost = self.units.in_money("Transport cost");
        let time = self.in_time("Time");
        let units = format!("Units in the {} plan", self.view.subject());
        let mut headings = vec!["Period", "From", "To", "Product", &units, &cost, &time];
        headings.extend(has_modes.then_some("Mode"));
        list("Flows", &self.with_scenario(&headings), rows)
    }

    fn production(&self) -> List {
        let network = self.network;
        let mut rows = Vec::new();
        for (block, flows) in self.view.plan().plan.flows.entries() {
            for &(id, runs) in flows.runs() {
                let process = network.process(id);
                let names = [
                    &network.periods[network.period_of(block)],
                    &network.sites[id.site].name,
                    &process.name,
                ];
                let figures = [runs, runs * process.cost].map(Cell::Figure);
                rows.push(self.in_scenario(
                    names.into_iter().map(Cell::from).chain(figures).collect(),
                    block,
                ));
            }
        }
        let runs = format!("Runs in the {} plan", self.view.subject());
        let cost = self.units.in_money("Cost of the runs");
        list(
            "Production",
            &self.with_scenario(&["Period", "Site", "Process", &runs, &cost]),
            rows.into_iter(),
        )
    }

    fn stock(&self) -> List {
        let network = self.network;
        let headings = ["Site", "Role", "Period", "Product", "Stage", "Units at its end"];
        self.by_plan("Stock by period", &self.with_scenario(&headings), |plan| {
            let mut rows = Vec::new();
            for (block, flows) in plan.plan.flows.entries() {
                for &(id, units) in flows.stock() {
                    let mut row = self.site(id.site, network.period_of(block));
                    let product = &network.products[id.product].name;
                    row.extend([product.into(), id.stage.name().into(), Cell::Figure(units)]);
                    rows.push(self.in_scenario(row, block));
                }
            }
            rows
        })
    }

    /// For a plan that was picked, the whole front, of which only the figures are known.
    fn front(&self) -> List {
        let view = self.view;
        let units = self.units;
        let designs = view.front.design_ids();
        let row = |(position, sample): (usize, &Sample)| {
            let plan =
                view.front.plans.get(position).filter(|_| view.run.advice.whole_front.is_none());
            let expected = plan.map(|plan| plan.account.expected);
            vec![
                Cell::Count(position + 1),
                plan.map_or(Cell::Blank, |_| Cell::Count(designs[position])),
                Cell::Figure(sample.cost),
                Cell::Figure(sample.impact),
                figure(plan.and_then(|plan| plan.bound)),
                share(expected.and_then(|own| own.on_time_share())),
                share(sample.on_time),
                plan.map_or(Cell::Blank, |_| view.name(position).into()),
                figure(sample.co2.filter(|_| view.shows_co2())),
            ]
        };
        let headings: [&str; 9] = [
            "Plan",
            "Design",
            &units.in_money("Cost"),
            &units.delay_label(),
            &units.in_money("Lower bound"),
            "Deliveries and collections on time",
            &view.on_time_label(),
            "Name",
            &units.co2_label(),
        ];
        let table = Table::new(&headings, view.curve.0.iter().enumerate().map(row));
        List::new(FRONT, table.without_blank_among(8..9))
    }

    fn today(&self) -> Option<List> {
        let curve = &self.view.run.advice.today.as_ref()?.curve.0;
        let row = |own: &Sample| {
            vec![
                Cell::Figure(own.cost),
                Cell::Figure(own.impact),
                share(own.on_time),
                figure(own.co2.filter(|_| self.view.shows_co2())),
            ]
        };
        let headings: [&str; 4] = [
            &self.units.in_money("Cost"),
            &self.units.delay_label(),
            &self.view.on_time_label(),
            &self.units.co2_label(),
        ];
        let table = Table::new(&headings, curve.iter().map(row)).without_blank_among(3..4);
        (!curve.is_empty()).then(|| List::new(TODAY, table))
    }

    fn assumptions(&self) -> List {
        let warnings =
            self.view.run.record.warnings.iter().map(|warning| ("Warning", warning.clone()));
        let rows = warnings.chain(assumptions(self.view.run));
        let rows = rows.map(|(topic, text)| vec![topic.into(), (&text).into()]);
        list("Assumptions", &["Topic", "Assumption"], rows)
    }
}
