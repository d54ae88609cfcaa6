//! `explore`, `check` and `generate`.

use crate::sandbox::{Sandbox, number};

const ALGORITHMS: [&str; 4] = ["guided", "spga", "ipga", "nsga2"];

/// Explores `tiny` with every algorithm, checks each run, and gives the fronts.
fn fronts(sandbox: &Sandbox) -> Vec<Vec<(f64, f64)>> {
    let front = |algorithm| {
        sandbox.ok(&format!("explore tiny --out run --algorithm {algorithm}"));
        sandbox.ok("check run/instance run");
        assert!(!sandbox.read("run/front.svg").contains("NaN"));
        sandbox.front("run")
    };
    ALGORITHMS.map(front).to_vec()
}

#[test]
fn the_tiny_network_gives_the_ends_found_on_paper() {
    for front in fronts(&Sandbox::new()) {
        assert_eq!((front[0], front[front.len() - 1]), ((225.0, 60.0), (415.0, 0.0)));
    }
}

#[test]
fn one_plan_may_be_both_cheapest_and_fastest() {
    let sandbox = Sandbox::new();
    sandbox.replace("tiny/lanes.csv", "North,Port,3,5", "North,Port,3,1");
    sandbox.replace("tiny/lanes.csv", "North,Hill,2,1", "North,Hill,2,3");
    assert!(fronts(&sandbox).iter().all(|front| *front == [(225.0, 10.0)]));
    assert_eq!(sandbox.rows("run/tradeoffs.csv")[0]["note"], "cheapest, fastest");
}

#[test]
fn every_delay_may_be_zero() {
    let sandbox = Sandbox::new();
    sandbox.replace("tiny/demand.csv", "0.2,2", "0.2,9");
    assert!(fronts(&sandbox).iter().all(|front| *front == [(225.0, 0.0)]));
}

#[test]
fn of_two_plans_at_equal_cost_only_the_faster_stays() {
    let sandbox = Sandbox::new();
    sandbox.replace("tiny/sites.csv", ",150,", ",20,");
    assert!(fronts(&sandbox).iter().all(|front| front[0] == (225.0, 20.0)));
}

#[test]
fn there_may_be_no_returns() {
    let sandbox = Sandbox::new();
    sandbox.replace("tiny/demand.csv", "0.2", "");
    assert!(fronts(&sandbox).iter().all(|front| front[0] == (210.0, 60.0)));
    assert_eq!(sandbox.rows("run/front.csv")[0]["mean_collection_time"], "");
}

#[test]
fn a_period_may_have_no_demand() {
    let sandbox = Sandbox::new();
    sandbox.write("tiny/periods.csv", "period\nidle\nbusy");
    sandbox.write("tiny/demand.csv", "customer,period,quantity\nHill,busy,10");
    assert!(fronts(&sandbox).iter().all(|front| *front == [(130.0, 10.0)]));
    sandbox.write("tiny/demand.csv", "customer,quantity\nHill,0");
    assert!(fronts(&sandbox).iter().all(|front| *front == [(0.0, 0.0)]));
}

#[test]
fn threads_do_not_change_a_byte_and_the_seed_does() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 3 --seed 5 --out net");
    for algorithm in ALGORITHMS {
        let files = |flags: &str| {
            let (_, noise) =
                sandbox.run(&format!("explore net --out run --algorithm {algorithm} {flags}"), 0);
            assert_eq!(noise, "", "no progress bar in a pipe");
            ["front.csv", "designs.csv", "flows.csv", "tradeoffs.csv", "front.svg"]
                .map(|name| sandbox.read(&format!("run/{name}")))
        };
        assert!(files("--threads 1") == files("--threads 3"), "{algorithm}");
        assert!(algorithm == "guided" || files("--seed 1") != files("--seed 2"), "{algorithm}");
    }
}

#[test]
fn tradeoffs_price_each_step() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore europe --out run --algorithm spga --generations 5");
    let rows = sandbox.rows("run/tradeoffs.csv");
    assert!((3..=12).contains(&rows.len()));
    for pair in rows.windows(2) {
        let change = |column| number(&pair[1], column) - number(&pair[0], column);
        let price = number(&pair[1], "price_per_delay_saved");
        assert!((price + change("cost") / change("delay")).abs() <= 0.01 * price + 0.005);
        assert!(pair[1]["what_to_build"].starts_with("In period 2027, open "));
    }
    let record = sandbox.json("run/run.json");
    assert_eq!(
        (&record["format_version"], &record["stop_reason"]),
        (&3.into(), &"generations".into())
    );
}

#[test]
fn a_time_limit_replaces_the_papers_budget() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run --algorithm spga --time-limit 0.4");
    assert_eq!(sandbox.json("run/run.json")["stop_reason"], "time_limit");
}

#[test]
fn check_summarises_an_instance_and_catches_a_changed_run() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("check europe").contains("71 customers, 3 products, 3 periods"));
    sandbox.ok("explore tiny --out run");
    sandbox.replace("run/flows.csv", "1,North,Hill,1,1,10", "1,North,Hill,1,1,9");
    sandbox.fails("check tiny run", 1, "plan 1: Hill, 1, period 1: the quantity delivered is 9");
}

#[test]
fn exit_codes_tell_bad_input_from_no_plan_found_from_no_plan_at_all() {
    let sandbox = Sandbox::new();
    sandbox.fails("explore nowhere --out run", 2, "nowhere");
    sandbox.fails("explore tiny --out run --time-limit 0", 2, "--time-limit");
    // The only plan splits X between D and E, but a greedy decoder never splits without need.
    sandbox.write(
        "trap/sites.csv",
        "site,role,capacity\nA,plant,1\nB,plant,1\nD,distribution,\nE,distribution,\nX,customer,",
    );
    sandbox.write("trap/lanes.csv", "from,to,unit_cost\nA,D,1\nB,E,1\nD,X,1\nE,X,2");
    sandbox.write("trap/demand.csv", "customer,quantity\nX,2");
    sandbox.fails("explore trap --out run --algorithm spga", 1, "no proof that none exists");
    sandbox.write("trap/lanes.csv", "from,to,unit_cost\nA,D,1\nE,X,2");
    sandbox.fails("explore trap --out run --algorithm spga", 3, "X");
    assert!(!sandbox.path("run").exists());
}

#[test]
fn generate_repeats_itself_and_says_what_it_scaled() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .ok("generate mehrbod --scenario 10 --seed 3 --out a")
            .contains("Scaled distribution capacity")
    );
    sandbox.ok("generate mehrbod --scenario 10 --seed 3 --out b");
    assert_eq!(sandbox.read("a/lanes.csv"), sandbox.read("b/lanes.csv"));
    assert_eq!(sandbox.rows("a/lanes.csv").len(), 14_400);
    sandbox.fails("generate mehrbod --scenario 10 --seed 4 --out a", 2, "already exists");
    sandbox.fails("generate mehrbod --scenario 11 --out c", 2, "1 to 10");
}

#[test]
fn max_plans_keeps_both_ends_of_the_front() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 3 --out small");
    sandbox.ok("explore small --generations 3 --out all");
    sandbox.ok("explore small --generations 3 --max-plans 6 --out few");
    let (all, few) = (sandbox.front("all"), sandbox.front("few"));
    assert!(all.len() > 6 && few.len() == 6 && few.iter().all(|plan| all.contains(plan)));
    assert_eq!((few[0], few.last()), (all[0], all.last()));
    sandbox.ok("check small few");
    sandbox.fails("explore small --max-plans 1 --out x", 2, "at least 2");
}

#[test]
fn hundreds_of_products_with_a_lane_each_are_routed() {
    let sandbox = Sandbox::new();
    let rows = |row: fn(usize) -> String, count| (0..count).map(row).collect::<String>();
    let plants = rows(|n| format!("P{n},plant\n"), 40);
    sandbox.write("wide/sites.csv", &format!("site,role\nC,customer\n{plants}"));
    let demand = rows(|n| format!("C,G{n},2\n"), 800);
    sandbox.write("wide/demand.csv", &format!("customer,product,quantity\n{demand}"));
    let lanes = rows(|n| format!("P{},C,G{n},3\n", n % 40), 800);
    sandbox.write("wide/lanes.csv", &format!("from,to,product,unit_cost\n{lanes}"));
    sandbox.ok("explore wide --generations 1 --out run");
    assert_eq!(sandbox.front("run"), [(4800.0, 0.0)]);
}

#[test]
#[cfg(target_os = "linux")]
fn too_little_memory_is_a_message_and_check_agrees_with_explore() {
    let sandbox = Sandbox::new();
    sandbox
        .ok("generate geographic --customers 150 --sites 150 --products 30 --periods 12 --out big");
    let within = |megabytes: u32, line: &str| {
        let script = format!("ulimit -v {megabytes}000; exec \"$0\" {line}");
        let mut command = std::process::Command::new("sh");
        command
            .args(["-c", &script, env!("CARGO_BIN_EXE_loopfront")])
            .env("RAYON_NUM_THREADS", "1");
        let output = command.current_dir(sandbox.path("")).output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    let refusal = within(400, "explore big --out run");
    assert!(refusal.0 == Some(2) && refusal.1.contains("even on one thread"), "{refusal:?}");
    assert_eq!(within(400, "check big"), refusal);
    let failure = within(150, "export big --out big.mps");
    assert!(failure.0 == Some(1) && failure.1.contains("not enough memory"), "{failure:?}");
}
