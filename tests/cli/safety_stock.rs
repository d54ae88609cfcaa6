//! Safety stock on a network small enough to solve on paper.
//!
//! North and South each take 200. East serves North for 1 a unit and South for 2, and West the other
//! way round, so two DCs save 200. A DC that sends 400 holds 73 days of them, which is 80 units at 25%
//! of 30, or 600. Two that send 200 each pay 849 together.

use crate::chains::{cheapest, with_tables};
use crate::sandbox::{Sandbox, number};

const COVER: &str =
    "site,days_of_cover,reference_throughput,unit_value,carrying_rate\ndistribution,73,400,30,25%";

fn two_towns(tables: &[(&str, &str)]) -> Sandbox {
    let base = [
        ("sites", "site,role\nWorks,plant\nEast,distribution\nWest,distribution"),
        ("demand", "customer,quantity\nNorth,200\nSouth,200"),
        (
            "lanes",
            "from,to,unit_cost\nWorks,East,0\nWorks,West,0\nEast,North,1\nEast,South,2\nWest,North,2\nWest,South,1",
        ),
        ("safety_stock", COVER),
    ];
    with_tables(&base, tables)
}

#[track_caller]
fn assert_stock_costs(stated: f64, exact: f64) {
    assert!((exact - 1e-6..=1.02 * exact).contains(&stated), "{stated} for {exact}");
}

#[test]
fn pooling_outweighs_transport_and_shows_as_a_cost_of_its_own() {
    let sandbox = two_towns(&[]);
    let overview = sandbox.ok("check net");
    assert!(overview.contains("would pay 600") && overview.contains("at most 1.51%"), "{overview}");
    sandbox.ok("explore net --out run");
    sandbox.ok("check net run");
    assert_eq!(cheapest(&sandbox, "transport_cost"), 600.0);
    assert_stock_costs(cheapest(&sandbox, "safety_stock_cost"), 600.0);
    assert!(sandbox.read("run/report.html").contains("Safety stock"));

    sandbox.ok("sweep run --count distribution=1..2");
    let steps = sandbox.rows("run/sweep.csv");
    assert!(steps.iter().all(|row| number(row, "safety_stock") >= 600.0));
    for line in
        ["why run", "down run", "pick run --out one", "check net one", "export net --out net.lp"]
    {
        sandbox.ok(line);
    }
    sandbox.ok(
        "explore net --out ga --algorithm spga --decoder routed --generations 2 --population 8",
    );
    sandbox.fails("explore net --out ga --algorithm spga", 2, "safety stock");
}

#[test]
fn todays_sites_and_a_given_design_pay_for_their_stock_too() {
    let sites = "site,role,status,close_cost\nWorks,plant,open\nEast,distribution,open,0\nWest,distribution,open,0";
    let limit = ("flow_limits", "to,max\n,800");
    let only_near =
        ("lanes", "from,to,unit_cost\nWorks,East,0\nWorks,West,0\nEast,North,1\nWest,South,1");
    let frozen = ("periods", "period,may_build\n1,no");
    let sandbox = two_towns(&[("sites", sites), only_near, limit, frozen]);
    let today = &sandbox.ok_json("explore net --out run")["today"];
    assert_stock_costs(today["cost"].as_f64().unwrap() - 400.0, 600.0 * 2.0_f64.sqrt());
    sandbox.write("design.csv", "site\nWorks\nEast\nWest");
    sandbox.ok("evaluate net design.csv --out run");
    assert_stock_costs(cheapest(&sandbox, "safety_stock_cost"), 600.0 * 2.0_f64.sqrt());
}

#[test]
fn variation_and_a_lead_time_give_the_textbook_stock() {
    // Each town's day varies by half its mean of 200 / 365, so both together by √2 times that.
    let units = 1.644_853_627 * (0.5 * 200.0 / 365.0 * 2.0_f64.sqrt()) * 3.0;
    let table = "site,variation,lead_time_days,service_level,unit_value,carrying_rate\n\
                 distribution,0.5,9,95%,3000,0.25";
    let sandbox = two_towns(&[("safety_stock", table)]);
    sandbox.ok("explore net --out run");
    assert_stock_costs(cheapest(&sandbox, "safety_stock_cost"), units * 3000.0 * 0.25);
}

#[test]
fn tangents_follow_a_share_that_changes_and_one_that_swings_back_is_warned_of() {
    let demand = "customer,period,quantity\nNorth,1,400\nSouth,1,100\nNorth,2,100\nSouth,2,400\n";
    let only_near =
        ("lanes", "from,to,unit_cost\nWorks,East,0\nWorks,West,0\nEast,North,1\nWest,South,1");
    let sandbox = two_towns(&[("demand", demand), only_near]);
    assert_eq!(sandbox.run("explore net --out run", 0).1, "");
    assert_stock_costs(cheapest(&sandbox, "safety_stock_cost"), 2.0 * (600.0 + 300.0));
    let back = format!(
        "{demand}North,3,400\nSouth,3,100\nNorth,4,100\nSouth,4,400\nNorth,5,400\nSouth,5,100"
    );
    let (_, notes) = two_towns(&[("demand", &back), only_near]).run("explore net --out run", 0);
    assert!(notes.contains("above the square-root law"), "{notes}");
}

#[test]
fn a_row_that_says_too_little_or_too_much_is_refused() {
    for (old, new, words) in [
        (",400,", ",,", "reference_throughput"),
        ("distribution", "Works", "only distribution sites"),
        (",73,", ",,", "or else variation"),
        ("days_of_cover", "variation", "service_level"),
        ("reference_throughput", "variation", "Give only that"),
    ] {
        two_towns(&[("safety_stock", &COVER.replace(old, new))]).fails("check net", 2, words);
    }
}
