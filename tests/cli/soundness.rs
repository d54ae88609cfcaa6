//! Answers that are as sound as the front, on networks that are small enough to check on paper.

use crate::sandbox::{Sandbox, number};

/// Each table's rows have a bar between them.
fn network(tables: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, rows) in tables {
        sandbox.write(&format!("net/{name}.csv"), &rows.replace(" | ", "\n"));
    }
    sandbox
}

#[track_caller]
fn assert_near(figure: f64, expected: f64) {
    assert!(
        (figure - expected).abs() <= 1e-6 * (1.0 + expected.abs()),
        "{figure} is not {expected}"
    );
}

#[test]
fn a_design_keeps_its_whole_curve_where_a_capacity_is_nearly_enough() {
    let sandbox = network(&[
        ("sites", "site,role,status,capacity | Works,plant,open, | Near,dc,open, | Far,dc,open,8"),
        ("demand", "customer,quantity | Town,8.4"),
        (
            "lanes",
            "from,to,unit_cost,time | Works,Near,1,0 | Works,Far,1,0 | Near,Town,9,0 | Far,Town,4,2",
        ),
    ]);
    sandbox.write("design.csv", "site\nNear\nFar");
    sandbox.ok("evaluate net design.csv --out run");
    let front = sandbox.front("run");
    assert_eq!(front.len(), 2);
    for (figure, expected) in
        [front[0].0, front[0].1, front[1].0, front[1].1].into_iter().zip([44.0, 16.0, 84.0, 0.0])
    {
        assert_near(figure, expected);
    }
}

/// Each of the 10 returns earns 30 if it is sold. Reused, it saves 5 and 2 of CO2.
#[test]
fn a_design_with_single_sources_has_no_holes() {
    let sandbox = network(&[
        ("sites", "site,role,resale_price | Works,plant, | Hub,dc, | Sorter,collection,30"),
        ("demand", "customer,quantity,return_rate | Town,20,0.5"),
        ("settings", "name,value | single_source,customer"),
        (
            "lanes",
            "from,to,unit_cost,co2 | Works,Hub,5,2 | Hub,Town,20,1 | Town,Sorter,0,0 | Sorter,Hub,0,0",
        ),
    ]);
    sandbox.write("design.csv", "site\nWorks\nHub\nSorter");
    sandbox.ok("evaluate net design.csv --objective co2 --out run");
    let rows = sandbox.rows("run/front.csv");
    for limit in (0..=60).map(|step| 40.0 + f64::from(step) / 3.0) {
        let cost =
            number(rows.iter().find(|row| number(row, "co2") <= limit + 1e-9).unwrap(), "cost");
        let least = 200.0 + 12.5 * (60.0 - limit);
        assert!((least - 1e-6..=1.001 * least).contains(&cost), "{cost} within {limit}");
    }
}

#[test]
fn nothing_is_saved_in_whole_units_where_nothing_can_be_decided() {
    let sandbox = network(&[
        (
            "sites",
            "site,role,status,resale_price,scrap_rate,scrap_cost | Poor,collection,open,1,0.5,0 | \
             Rich,collection,open,40,0.2,0",
        ),
        ("demand", "customer,quantity,returns | Town,0,27"),
        ("settings", "name,value | whole_units,yes"),
        ("lanes", "from,to,unit_cost | Town,Poor,1 | Town,Rich,1"),
    ]);
    let summary = sandbox.ok("explore net --out run");
    let cost = sandbox.front("run")[0].0;
    assert!(summary.contains(&format!("Today's network costs {cost}")), "{summary}");
    assert!(summary.contains("no plan here saves anything"), "{summary}");
}

#[test]
fn what_is_unserved_comes_first_and_qualifies_the_room_for_growth() {
    let sandbox = network(&[
        ("sites", "site,role,status | Works,plant,open"),
        ("demand", "customer,quantity,shortage_cost | Near,10,6 | Far,30,6"),
        ("lanes", "from,to,unit_cost,co2 | Works,Near,4,1 | Works,Far,4,9"),
    ]);
    let summary = sandbox.ok("explore net --objective co2 --out run");
    assert!(summary.contains("). It leaves 30 units of demand (75%) unserved."), "{summary}");
    let mut about_room = summary.lines().filter(|line| line.contains("It has room for"));
    assert!(about_room.all(|line| line.starts_with("It leaves 30 units")), "{summary}");
}

#[test]
fn a_flag_of_pick_limits_what_it_names() {
    let sandbox = network(&[
        ("sites", "site,role,status | Works,plant,open"),
        ("demand", "customer,quantity | Town,10"),
        ("lanes", "from,to,mode,unit_cost,time,co2 | Works,Town,sea,1,9,2 | Works,Town,air,7,1,40"),
    ]);
    sandbox.ok("explore net --out run");
    sandbox.fails("pick run --max-co2 50 --out choice", 2, "--objective co2");
    sandbox.ok("explore net --objective co2 --out clean");
    sandbox.fails("pick clean --max-delay 50 --out choice", 2, "--max-co2");
}

#[test]
fn returns_with_nowhere_to_go_are_named_with_their_repairs() {
    let sandbox = network(&[
        ("sites", "site,role,status | Works,plant,open | Hub,dc,open | Wash,collection,open"),
        ("demand", "customer,period,quantity,returns | Town,2027,50,40 | Town,2028,30,45"),
        ("lanes", "from,to,unit_cost | Works,Hub,1 | Hub,Town,1 | Town,Wash,1 | Wash,Hub,1"),
    ]);
    for words in
        ["In period 2028, 15 returns have nowhere to go", "uncollected_cost", "resale_price"]
    {
        sandbox.fails("check net", 3, words);
    }
}

#[test]
fn a_facility_is_closed_by_the_name_that_it_shares_with_a_customer() {
    let sandbox = network(&[
        ("sites", "site,role,open_cost | Gent,dc,1 | Lille,dc,20"),
        ("demand", "customer,quantity | Gent,5"),
        ("lanes", "from,to,unit_cost | Gent,Gent,1 | Lille,Gent,3"),
    ]);
    sandbox.ok("explore net --close Gent --out run");
    assert_near(sandbox.front("run")[0].0, 35.0);
}
