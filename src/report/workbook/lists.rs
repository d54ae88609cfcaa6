//! The workbook's lists.

use super::table::{Cell, List, figure, share};
use crate::front::FrontPlan;
use crate::model::{BlockId, CostParts, Id, Network, PeriodId, SiteId};
use crate::report::assumptions::assumptions;
use crate::report::facts::{agreements, late_customers, outlays};
use crate::report::text::Units;
use crate::report::tradeoffs::tradeoffs;
use crate::run::{Run, design_ids};

pub const FRONT: &str = "All plans";

pub struct Lists<'a> {
    pub run: &'a Run,
    pub network: &'a Network,
    pub units: Units,
    /// The places of the cost parts that are shown.
    pub parts: Vec<usize>,
    pub has_co2: bool,
}

fn list(name: &'static str, headings: &[&str], rows: impl Iterator<Item = Vec<Cell>>) -> List {
    List {
        name,
        headings: headings.iter().map(|heading| heading.to_string()).collect(),
        rows: rows.collect(),
    }
}

impl<'a> Lists<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self {
            run,
            parts: CostParts::used_by(&run.instance.network),
            has_co2: run.instance.network.has_co2(),
            network: &run.instance.network,
            units: Units::of(&run.instance.network, run.front.measure),
        }
    }

    pub fn all(&self) -> [List; 9] {
        [
            self.tradeoffs(),
            self.costs(),
            self.timeline(),
            self.no_regret(),
            self.utilisation(),
            self.late(),
            self.flows(),
            self.front(),
            self.assumptions(),
        ]
    }

    /// The plans that are shown in full, each with its name and position.
    pub fn landmarks(&self) -> Vec<(&'static str, usize)> {
        let front = &self.run.front;
        if front.plans.len() == 1 {
            vec![("Recommended", 0)]
        } else {
            vec![
                ("Cheapest", 0),
                ("Recommended", front.knee()),
                (if front.measure.is_co2() { "Cleanest" } else { "Fastest" }, front.fastest()),
            ]
        }
    }

    /// A list with the rows of each landmark, the recommended plan's first.
    fn by_plan(
        &self,
        name: &'static str,
        headings: &[&str],
        rows: impl Fn(&FrontPlan) -> Vec<Vec<Cell>>,
    ) -> List {
        let mut landmarks = self.landmarks();
        landmarks.sort_by_key(|landmark| landmark.0 != "Recommended");
        let own = |(label, at): (&'static str, usize)| {
            rows(&self.run.front.plans[at])
                .into_iter()
                .map(move |row| [vec![label.into(), Cell::Count(at + 1)], row].concat())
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

    pub fn in_time(&self, label: &str) -> String {
        format!("{label} ({})", self.units.time)
    }

    fn tradeoffs(&self) -> List {
        let units = &self.units;
        let headings: [&str; 11] = [
            "Plan",
            "Note",
            &units.in_money("Cost"),
            &units.in_money("Extra cost"),
            "Extra cost (%)",
            &units.delay_label(),
            "Units on time",
            &self.in_time("Mean delivery"),
            &self.in_time("Mean collection"),
            &units.in_money(if self.run.front.measure.is_co2() {
                "Price per CO2 saved"
            } else {
                "Price per delay saved"
            }),
            "What to build",
        ];
        let rows = tradeoffs(self.network, &self.run.front).into_iter().map(|row| {
            let account = &row.plan.account;
            let costs = [
                Cell::Count(row.id),
                (&row.note).into(),
                Cell::Figure(row.plan.cost()),
                Cell::Figure(row.extra_cost),
                share(row.extra_share),
            ];
            let service = [
                Cell::Figure(row.plan.second()),
                share(account.on_time_share()),
                figure(account.delivery.mean_time()),
                figure(account.collection.mean_time()),
            ];
            costs
                .into_iter()
                .chain(service)
                .chain([figure(row.price), (&row.actions).into()])
                .collect()
        });
        list("Trade-offs", &headings, rows)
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
                for made in plan.plan.design.investments(self.network) {
                    let (site, [opening, expansion, closing]) =
                        (&self.network.sites[made.site], outlays(self.network, made));
                    let opens = made.opens.then(|| {
                        vec![
                            "Open".into(),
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

    fn no_regret(&self) -> List {
        let rows = agreements(self.network, &self.run.front).into_iter();
        let rows = rows.map(|row| {
            [
                self.site(SiteId::new(row.site), PeriodId::new(0)),
                vec![Cell::Share(row.share), (&row.verdict).into()],
            ]
            .concat()
        });
        list(
            "No regret",
            &["Site", "Role", "Period", "Share of the front that opens it", "Verdict"],
            rows,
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
        let plan = &self.run.knee().plan;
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
        let mut headings =
            vec!["Period", "From", "To", "Product", "Units in the recommended plan", &cost, &time];
        headings.extend(has_modes.then_some("Mode"));
        list("Flows", &self.with_scenario(&headings), rows)
    }

    fn front(&self) -> List {
        let (front, units) = (&self.run.front, &self.units);
        let row = |((plan, design), id): ((&FrontPlan, usize), usize)| {
            vec![
                Cell::Count(id),
                Cell::Count(design),
                Cell::Figure(plan.cost()),
                Cell::Figure(plan.second()),
                figure(plan.bound),
                share(plan.account.on_time_share()),
            ]
        };
        let headings: [&str; 6] = [
            "Plan",
            "Design",
            &units.in_money("Cost"),
            &units.delay_label(),
            &units.in_money("Lower bound"),
            "Units on time",
        ];
        list(FRONT, &headings, front.plans.iter().zip(design_ids(front)).zip(1..).map(row))
    }

    fn assumptions(&self) -> List {
        let warnings = self.run.record.warnings.iter().map(|warning| ("Warning", warning.clone()));
        let rows = warnings.chain(assumptions(self.run));
        let rows = rows.map(|(topic, text)| vec![topic.into(), (&text).into()]);
        list("Assumptions", &["Topic", "Assumption"], rows)
    }
}
