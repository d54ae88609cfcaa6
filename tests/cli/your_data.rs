//! The steps of `docs/your-data.md`, and what `check` shows.

use crate::sandbox::Sandbox;

#[test]
fn an_untidy_workbook_goes_to_a_front() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("instances/untidy", "");
    sandbox.fails("check export.xlsx", 2, "--draft-mapping");
    sandbox.ok("check export.xlsx --draft-mapping draft.toml");
    sandbox.fails("check export.xlsx --draft-mapping draft.toml", 2, "already exists");
    sandbox.fails("check export.xlsx --mapping draft.toml", 2, "has a problem");
    let guide = include_str!("../../docs/your-data.md");
    assert!(guide.contains(&sandbox.read("draft.toml")), "{}", sandbox.read("draft.toml"));

    let overview = sandbox.ok("check export.xlsx --mapping mapping.toml");
    for words in
        ["\"Pieces\": quantity", "Munich, Bavaria, DE", "Period 2028", "distribution to customer"]
    {
        assert!(overview.contains(words), "{words} is not in {overview}");
    }
    sandbox.fails(
        "explore export.xlsx --mapping mapping.toml --out run --generations 1",
        0,
        "warning:",
    );
    sandbox.ok("check run/instance run");
    sandbox.ok("pick run --out choice");
    for run in ["run", "choice"] {
        let record = sandbox.json(&format!("{run}/run.json"));
        assert!(record["warnings"][0].as_str().unwrap().contains("multiplied by 1000"));
        assert!(sandbox.read(&format!("{run}/report.html")).contains("multiplied by 1000"));
    }
}

#[test]
fn check_shows_loads_lanes_and_late_customers() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "in/sites.csv",
        "site,role,capacity,expansion_size,max_expansions\nP,plant,10,5,2\nA,customer\nB,customer",
    );
    sandbox.write("in/products.csv", "product,volume\nBox,2");
    sandbox
        .write("in/demand.csv", "customer,period,qty,delivery_target\nA,1,3,2\nB,1,1,9\nA,2,7,4");
    sandbox.write("in/lanes.csv", "from,to,unit_cost,time\nP,A,1,3\nP,B,6,8");
    let json: serde_json::Value = serde_json::from_str(&sandbox.ok("check in --json")).unwrap();
    let tier = ["load", "open_capacity", "capacity", "expanded_capacity"]
        .map(|key| json["tiers"][0][key].as_f64());
    assert_eq!(tier, [14.0, 0.0, 10.0, 30.0].map(Some));
    assert_eq!(json["legs"][0]["unit_cost"], serde_json::json!([1.0, 6.0]));
    assert_eq!(
        json["late_customers"],
        serde_json::json!([{ "customer": "A", "target": 2.0, "time": 3.0 }])
    );
    assert_eq!(json["traffic"][0]["demand"], 4.0);
}
