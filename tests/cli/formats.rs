//! Run folders of every format version still open.

use crate::sandbox::Sandbox;

/// Sums that are worked out anew from the flows may differ in their last bits.
fn is_same(cell: &str, saved: &str) -> bool {
    let figures = cell.parse::<f64>().ok().zip(saved.parse::<f64>().ok());
    cell == saved || figures.is_some_and(|(new, old)| (new - old).abs() <= 1e-14 * old.abs())
}

#[test]
fn a_version_1_run_opens_whole() {
    assert_opens_whole("tests/fixtures/format-1");
}

#[test]
fn a_version_2_run_opens_whole() {
    assert_opens_whole("tests/fixtures/format-2");
}

#[test]
fn a_version_2_run_keeps_its_answers() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-2-answers", "run");
    let answers = || ["run/why.csv", "run/sweep.csv"].map(|name| sandbox.rows(name));
    let saved = answers();
    assert!(sandbox.ok("report run").contains("Today's network costs 205 EUR"));
    for (table, saved) in answers().iter().zip(&saved) {
        assert_eq!(table.len(), saved.len());
        for (row, saved) in table.iter().zip(saved) {
            saved.iter().for_each(|(column, cell)| assert_eq!(&row[column], cell, "{column}"));
        }
    }
}

#[test]
fn a_version_3_run_opens_whole_with_its_runs_and_answers() {
    assert_opens_whole("tests/fixtures/format-3");
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-3", "run");
    let tables =
        || ["production", "down", "rules"].map(|name| sandbox.rows(&format!("run/{name}.csv")));
    let saved = tables();
    sandbox.ok("report run");
    assert_eq!(tables(), saved);
}

#[test]
fn a_version_3_run_opens_with_its_stock() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-3-stock", "run");
    assert!(sandbox.ok("check run/instance run").contains("feasible"));
    let saved = sandbox.rows("run/stock.csv");
    sandbox.ok("pick run --out choice");
    assert_eq!(sandbox.rows("choice/stock.csv"), saved);
}

#[test]
fn a_version_3_surface_opens_whole_with_its_bounds() {
    assert_opens_whole("tests/fixtures/format-3-surface");
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-3-surface", "run");
    let saved = sandbox.read("run/slices.csv");
    sandbox.ok("report run");
    assert_eq!(sandbox.read("run/slices.csv"), saved);
    let text = sandbox.ok("pick run --max-delay 20 --max-co2 25 --out choice");
    assert!(text.contains("No plan within those limits costs less than 24.9"), "{text}");
}

#[test]
fn a_version_3_run_with_placed_sites_and_safety_stock_opens_whole() {
    assert_opens_whole("tests/fixtures/format-3-siting");
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-3-siting", "run");
    sandbox.ok("report run");
    assert!(sandbox.read("run/report.html").contains("considered for new sites"));
}

fn assert_opens_whole(fixture: &str) {
    let sandbox = Sandbox::new();
    sandbox.copy_in(fixture, "run");
    assert!(sandbox.ok("check run/instance run").contains("all are feasible"));
    let tables =
        || ["front", "designs", "flows"].map(|name| sandbox.rows(&format!("run/{name}.csv")));
    let saved = tables();
    sandbox.ok("report run");
    assert!(sandbox.path("run/report.html").exists());
    for (table, saved) in tables().iter().zip(&saved) {
        assert_eq!(table.len(), saved.len());
        for (row, saved) in table.iter().zip(saved) {
            for (column, cell) in saved {
                assert!(is_same(&row[column], cell), "{column}: {} was {cell}", row[column]);
            }
        }
    }
    sandbox.ok("pick run --plan 5 --out choice");
    assert_eq!(sandbox.front("choice"), [sandbox.front("run")[4]]);
}

#[test]
fn a_newer_format_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/format-1", "run");
    sandbox.replace("run/run.json", "\"format_version\": 1", "\"format_version\": 99");
    sandbox.fails("check run/instance run", 2, "Upgrade loopfront");
}

#[test]
fn a_version_1_study_opens_whole() {
    let sandbox = Sandbox::new();
    sandbox.copy_in("tests/fixtures/study-1", "study");
    let saved = sandbox.read("study/runs.csv");
    sandbox.ok("merge study --out again");
    assert_eq!(sandbox.read("again/runs.csv"), saved);
}
