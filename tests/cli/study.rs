//! `compare` and `merge`.

use std::process::Command;

use crate::sandbox::{Row, Sandbox, number};

const STUDY: &str = "compare small wang-hsu --algorithms spga,ipga,nsga2 --runs 4 --evaluations 300 --population 40";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 3 --out small");
    sandbox
}

/// Every table and chart of a study, timings aside.
fn results(sandbox: &Sandbox, study: &str) -> (Vec<Row>, Vec<String>) {
    let mut rows: Vec<_> = ["runs", "summary", "tests", "normalisation"]
        .iter()
        .flat_map(|table| sandbox.rows(&format!("{study}/{table}.csv")))
        .collect();
    rows.iter_mut().for_each(|row| row.retain(|column, _| !column.starts_with("seconds")));
    (
        rows,
        ["fronts", "attainment", "boxes", "effort"]
            .map(|chart| sandbox.read(&format!("{study}/small-{chart}.svg")))
            .to_vec(),
    )
}

#[test]
fn a_study_has_equal_budgets_paired_seeds_and_a_sentence_for_each_pair() {
    let sandbox = sandbox();
    let said = sandbox.ok(&format!("{STUDY} --out study"));
    // Four runs of each can reach 5% for one pair, but not for one of three.
    let too_few = |line: &&str| line.contains("too few runs") && line.contains("--runs 5");
    assert_eq!(said.lines().filter(too_few).count(), 3, "{said}");
    assert!(said.contains("Evaluations") && !said.contains("budgets differ"), "{said}");
    let runs = sandbox.rows("study/runs.csv");
    assert_eq!(runs.iter().map(|row| row["seed"].as_str()).collect::<String>(), "0123".repeat(6));
    for run in &runs {
        assert_eq!(run["evaluations"], "300");
        assert!(
            (0.0..=1.2101).contains(&number(run, "hypervolume"))
                && number(run, "igd_plus") >= 0.0
                && number(run, "lp_gap_percent") > 0.0
        );
    }
    let (summary, mean) = (
        sandbox.rows("study/summary.csv"),
        runs[..4].iter().map(|run| number(run, "least_cost")).sum::<f64>() / 4.0,
    );
    assert!(summary.len() == 6 && (number(&summary[0], "least_cost_mean") - mean).abs() < 1e-6);
    let (rows, charts) = results(&sandbox, "study");
    assert!(!format!("{rows:?}{charts:?}").contains("NaN"));
}

#[test]
fn a_restarted_study_repeats_only_what_is_missing() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{STUDY} --out study"));
    let before = results(&sandbox, "study");
    let saved = std::fs::read_dir(sandbox.path("study/results"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    std::fs::write(
        saved.filter(|path| path.to_string_lossy().contains("ipga")).min().unwrap(),
        "{",
    )
    .unwrap();
    assert!(
        sandbox
            .ok(&format!("{STUDY} --out study --threads 1"))
            .contains("Made 1 run, and skipped 23")
    );
    assert_eq!(results(&sandbox, "study"), before);
}

#[test]
fn merged_shards_equal_the_whole_and_a_wrong_or_missing_one_is_named() {
    let sandbox = sandbox();
    sandbox.ok(&format!("{STUDY} --out whole"));
    for shard in 1..=3 {
        sandbox.ok(&format!("{STUDY} --shard {shard}/3 --out part{shard}"));
    }
    sandbox.ok(&format!("{STUDY} --seed 9 --shard 2/3 --out other"));
    sandbox.fails("merge part1 part3 --out merged", 2, "shard 2/3 is missing");
    sandbox.fails("merge part1 other part3 --out merged", 2, "differs from shard 1/3 in its seeds");
    sandbox.fails(&format!("{STUDY} --shard 0/3 --out part0"), 2, "from 1 to N");
    sandbox.ok("merge part3 part1 part2 --out merged");
    assert_eq!(results(&sandbox, "merged"), results(&sandbox, "whole"));
}

#[test]
#[ignore = "needs GNU parallel"]
fn gnu_parallel_runs_shards_into_one_folder() {
    let sandbox = sandbox();
    let line = format!(
        "'{}' {STUDY} --threads 1 --shard {{}}/4 --out shared",
        env!("CARGO_BIN_EXE_loopfront")
    );
    assert!(
        Command::new("parallel")
            .args(["-j4", &line, ":::", "1", "2", "3", "4"])
            .current_dir(sandbox.path(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    sandbox.ok("merge shared");
    sandbox.ok(&format!("{STUDY} --out whole"));
    assert_eq!(results(&sandbox, "shared"), results(&sandbox, "whole"));
}

#[test]
fn a_sweep_gives_error_and_time_for_each_setting() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate behmanesh --problem 4 --seed 1 --out chain");
    sandbox.ok("compare chain --algorithms memetic --runs 3 --vary population=20,40 --vary local-steps=0,9 --out sweep");
    let rows = sandbox.rows("sweep/sweep.csv");
    assert_eq!((rows.len(), rows[1]["setting"].as_str()), (4, "population=20 local-steps=9"));
    assert!(
        rows.iter().all(
            |row| number(row, "error_percent_mean") >= 0.0 && number(row, "seconds_mean") > 0.0
        )
    );
    sandbox.fails("compare chain --vary popsize=3 --out x", 2, "no such parameter");
    sandbox.fails(
        "compare chain europe --algorithms memetic --out x",
        2,
        "europe: memetic cannot represent",
    );
}

#[test]
fn another_tools_front_joins_the_study() {
    let sandbox = Sandbox::new();
    sandbox.write("theirs.csv", "delay;cost\n0;200,5\n");
    sandbox.ok("compare tiny --algorithms spga --runs 2 --front rival=theirs.csv --out study");
    let rival = sandbox.rows("study/runs.csv").pop().unwrap();
    assert_eq!(
        (rival["algorithm"].as_str(), number(&rival, "least_cost"), number(&rival, "igd_plus")),
        ("rival", 200.5, 0.0)
    );
    assert_eq!(sandbox.rows("study/tests.csv")[0]["second_covers_first"], "1");
}

#[test]
fn a_lead_on_a_larger_budget_is_no_victory() {
    let sandbox = sandbox();
    let said = sandbox.ok("compare small --algorithms spga,nsga2 --generations 20 --out study");
    let figures = "spga made 2,200 evaluations on average, and nsga2 4,200";
    assert!(said.contains(figures) && !said.contains("beats"), "{said}");
    assert_eq!(sandbox.rows("study/tests.csv")[0]["equal_budgets"], "no");
    assert!(sandbox.read("study/summary.md").contains(figures));

    let line = "compare tiny --algorithms spga --vary decoder=reuse,routed --evaluations 50";
    assert!(sandbox.ok(&format!("{line} --out decoders")).contains("counts exact routings"));
    sandbox.fails("compare tiny --vary decoder=best --out x", 2, "reuse, independent or routed");
}

#[test]
fn three_runs_name_no_winner() {
    let sandbox = Sandbox::new();
    let line = "compare wang-hsu --algorithms spga --vary generations=0,9 --population 8 --runs 3";
    let said = sandbox.ok(&format!("{line} --out study"));
    assert!(said.contains("give --runs 4") && !said.contains("no significant"), "{said}");
    let tests = sandbox.rows("study/tests.csv");
    assert!(tests.iter().all(|test| test["better"].is_empty() && test["enough_runs"] == "no"));
}

#[test]
fn the_tables_for_a_paper_mark_the_best_and_the_beaten_and_keep_names_as_text() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 4 --out a_&b");
    sandbox.ok("generate mehrbod --scenario 4 --seed 2 --out c");
    sandbox.ok("compare a_&b c --algorithms spga --vary evaluations=2,900 --runs 5 --out study");
    let [markdown, latex] =
        ["md", "tex"].map(|kind| sandbox.read(&format!("study/summary.{kind}")));
    let row =
        |text: &str, start| text.lines().find(|line| line.starts_with(start)).unwrap().to_string();
    assert!(row(&markdown, r"| a\_\&b | ").contains(" † | **"), "{markdown}");
    assert!(row(&latex, r"a\_\&b & ").contains(r"$^\dagger$ & \textbf{"), "{latex}");
    assert!(markdown.contains("| Mean rank | 2.00 | **1.00** |"), "{markdown}");
    let ranks = sandbox.rows("study/ranks.csv");
    assert_eq!(
        (number(&ranks[1], "mean_rank"), number(&ranks[1], "friedman_statistic")),
        (1.0, 2.0)
    );
}

#[test]
fn charts_mark_every_point_and_every_run_and_can_do_without_titles() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 4 --out small");
    sandbox.ok("compare small --algorithms spga --runs 1 --out one");
    let size = number(&sandbox.rows("one/runs.csv")[0], "front_size") as usize;
    let circles = |file| sandbox.read(file).matches("<circle").count();
    assert_eq!(circles("one/small-fronts.svg"), size + 1);

    sandbox.ok("compare wang-hsu --algorithms stga --runs 7 --out cost");
    assert!(
        circles("cost/wang-hsu-boxes.svg") == 7
            && sandbox.read("cost/wang-hsu-boxes.svg").contains("n = 7")
    );
    assert!(sandbox.read("cost/wang-hsu-effort.svg").contains("Least cost against effort"));
    sandbox.ok("merge cost --no-titles");
    let bare = sandbox.read("cost/wang-hsu-effort.svg");
    assert!(
        !bare.contains("against effort")
            && bare.contains(r#"viewBox="0 76 "#)
            && bare.contains("<polygon")
    );
}

#[test]
fn an_lp_bound_that_the_time_limit_stopped_is_found_once_there_is_time() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate mehrbod --scenario 6 --out large");
    let line = "compare large --algorithms spga --runs 1 --evaluations 4 --out study";
    let bound = || sandbox.rows("study/normalisation.csv")[0]["lp_bound"].clone();
    let (_, notes) = sandbox.run(&format!("{line} --time-limit 0.001"), 0);
    assert!(notes.contains("LP bound of large needs more") && bound().is_empty(), "{notes}");
    sandbox.ok(line);
    assert!(!bound().is_empty());
}
