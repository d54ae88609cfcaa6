//! The workbook's lists.

use super::table::{Cell, List, figure, share};
use crate::front::FrontPlan;
use crate::model::{CostParts, Id, Network, PeriodId, SiteId};
use crate::report::facts::{agreements, assumptions, late_customers, outlays};
use crate::report::text::Units;
use crate::report::tradeoffs::tradeoffs;
use crate::run::{Run, design_ids};

pub const FRONT: &str = "All plans";

pub struct Lists<'a> {
    pub run: &'a Run,
    pub network: &'a Network,
    pub units: Units,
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
            vec![("Cheapest", 0), ("Recommended", front.knee()), ("Fastest", front.fastest())]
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
            &units.in_money("Price per delay saved"),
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
                Cell::Figure(row.plan.delay()),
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
        let headings: Vec<_> = CostParts::LABELS
            .iter()
            .chain(&["Total"])
            .map(|label| self.units.in_money(label))
            .collect();
        let row = |period: &str, parts: &CostParts| {
            [period.into()]
                .into_iter()
                .chain(parts.signed().into_iter().chain([parts.total()]).map(Cell::Figure))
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
                    let (site, [opening, expansion]) =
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
                    rows.extend(
                        opens
                            .into_iter()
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
                vec![Cell::Share(row.share), row.verdict.into()],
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
        self.by_plan(
            "Utilisation",
            &["Site", "Role", "Period", "Load (volume)", "Capacity (volume)", "Utilisation"],
            |plan| {
                let cells = self
                    .network
                    .facilities()
                    .flat_map(|site| self.network.periods.ids().map(move |period| (site, period)));
                let row = |(site, period): (SiteId, PeriodId)| {
                    let (load, capacity) = (
                        plan.account.loads[[site.index(), period.index()]],
                        Some(plan.plan.design.capacity(self.network, site, period))
                            .filter(|c| c.is_finite()),
                    );
                    [
                        self.site(site, period),
                        vec![
                            Cell::Figure(load),
                            figure(capacity),
                            share(capacity.map(|capacity| load / capacity)),
                        ],
                    ]
                    .concat()
                };
                cells
                    .filter(|&(site, period)| plan.plan.design.is_open(site, period))
                    .map(row)
                    .collect()
            },
        )
    }

    fn late(&self) -> List {
        self.by_plan(
            "Late customers",
            &[
                "Customer",
                "Period",
                "Service",
                "Units",
                "Late units",
                "Share late",
                &self.in_time("Most past target"),
            ],
            |plan| {
                let mut rows = Vec::new();
                for (period, label) in self.network.periods.entries() {
                    for ((site, collects), late) in late_customers(self.network, &plan.plan, period)
                    {
                        let names = [
                            (&self.network.sites[site].name).into(),
                            label.into(),
                            if collects { "Collection" } else { "Delivery" }.into(),
                        ];
                        rows.push(
                            names
                                .into_iter()
                                .chain([
                                    Cell::Figure(late.units),
                                    Cell::Figure(late.late_units),
                                    Cell::Share(late.late_units / late.units),
                                    Cell::Figure(late.worst),
                                ])
                                .collect(),
                        );
                    }
                }
                rows
            },
        )
    }

    fn flows(&self) -> List {
        let (network, plan) = (self.network, &self.run.knee().plan);
        let mut flows: Vec<_> = network
            .periods
            .ids()
            .flat_map(|period| {
                plan.flows_in(network, period).map(move |(lane, units)| (period, lane, units))
            })
            .collect();
        flows.sort_by_key(|&(period, lane, _)| (period, lane));
        let rows = flows.into_iter().map(|(period, lane, units)| {
            let lane = &network.lanes[lane];
            let names = [
                &network.periods[period],
                &network.sites[lane.from].name,
                &network.sites[lane.to].name,
                &network.products[lane.product].name,
            ];
            names
                .into_iter()
                .map(Cell::from)
                .chain([units, units * lane.unit_cost, lane.time].map(Cell::Figure))
                .collect()
        });
        list(
            "Flows",
            &[
                "Period",
                "From",
                "To",
                "Product",
                "Units in the recommended plan",
                &self.units.in_money("Transport cost"),
                &self.in_time("Time"),
            ],
            rows,
        )
    }

    fn front(&self) -> List {
        let (front, units) = (&self.run.front, &self.units);
        let row = |((plan, design), id): ((&FrontPlan, usize), usize)| {
            vec![
                Cell::Count(id),
                Cell::Count(design),
                Cell::Figure(plan.cost()),
                Cell::Figure(plan.delay()),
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
        list(
            "Assumptions",
            &["Topic", "Assumption"],
            assumptions(self.run).iter().map(|(topic, text)| vec![(*topic).into(), text.into()]),
        )
    }
}
