//! `init`, `convert`, `export`, and how the program talks.

use crate::sandbox::Sandbox;

#[test]
fn init_gives_a_working_example_in_both_forms() {
    let sandbox = Sandbox::new();
    for (path, run) in [("start", "a"), ("start.xlsx", "b")] {
        sandbox.ok(&format!("init {path}"));
        assert_eq!(
            sandbox.run(&format!("explore {path} --out {run} --quiet"), 0),
            (String::new(), String::new())
        );
    }
    assert!(
        sandbox.front("a").len() > 3 && sandbox.read("a/front.csv") == sandbox.read("b/front.csv")
    );
}

#[test]
fn convert_goes_there_and_back_without_loss() {
    let sandbox = Sandbox::new();
    for line in ["convert europe clean", "convert europe book.xlsx", "convert book.xlsx --out back"]
    {
        sandbox.ok(line);
    }
    for entry in std::fs::read_dir(sandbox.path("clean")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert_eq!(sandbox.read(&format!("back/{name}")), sandbox.read(&format!("clean/{name}")));
    }
    sandbox.fails("convert europe book.ods", 2, "ends in .xlsx");
}

#[test]
fn json_is_all_that_goes_to_standard_output() {
    let sandbox = Sandbox::new();
    let json = |line: &str, status| {
        serde_json::from_str::<serde_json::Value>(&sandbox.run(line, status).0).unwrap()
    };
    assert_eq!(json("explore tiny --out run --json", 0)["cheapest"]["cost"], 225.0);
    assert_eq!(json("--json check tiny", 0)["customers"], 2);
    assert_eq!(json("check nowhere --json", 2)["exit_status"], 2);
}

#[test]
fn every_command_has_an_example_and_completes() {
    let sandbox = Sandbox::new();
    let script = sandbox.ok("completions fish");
    for command in [
        "init", "check", "explore", "pick", "evaluate", "diff", "report", "convert", "export",
        "generate", "compare", "merge",
    ] {
        assert!(
            sandbox.ok(&format!("{command} --help")).contains(&format!("  loopfront {command} "))
                && script.contains(command),
            "{command}"
        );
    }
}

#[test]
fn export_limits_delay_by_a_row_or_by_closing_lanes() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("export tiny --max-delay 12").contains("RHS delay_"));
    assert!(
        sandbox.ok("export tiny --format lp --max-delay 0 --delay worst").contains("0.0 <= flow_")
    );
    assert!(!sandbox.ok("export tiny --format lp").contains("delay_"));
}

#[test]
#[cfg(not(feature = "highs"))]
fn exact_says_how_to_get_it() {
    Sandbox::new().fails("explore tiny --out run --algorithm exact", 2, "--features highs");
}

#[test]
fn every_algorithm_explains_a_network_that_cannot_work() {
    let sandbox = Sandbox::new();
    sandbox.write("short/sites.csv", "site,role,capacity\nP,plant,\nD,distribution,8\nC,customer,");
    sandbox.write("short/lanes.csv", "from,to,unit_cost\nP,D,1\nD,C,1");
    sandbox.write("short/demand.csv", "customer,quantity\nC,10");
    sandbox.fails("check short", 3, "raise the capacity of D from 8 to 10");
    for algorithm in ["guided", "spga", "ipga", "nsga2", "stga", "memetic", "path-ga"] {
        sandbox.fails(
            &format!("explore short --out run --algorithm {algorithm}"),
            3,
            "D lacks 2 of capacity",
        );
    }
    assert!(!sandbox.path("run").exists());
}
