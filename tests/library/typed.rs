//! Answers, diagnoses and what-ifs as data.

use std::sync::atomic::{AtomicBool, Ordering};

use loopfront::{
    Decision, Error, Failure, Instance, Options, Progress, Reach, Run, Scaled, Values, Watch,
    WhatIf, explore,
};

/// Two plants of these names, of which the first is the cheaper, and a customer who takes 10.
fn two_plants(names: [&str; 2], capacity: f64) -> Instance {
    let [cheap, dear] = names;
    let folder = tempfile::tempdir().unwrap();
    let tables = [
        (
            "sites",
            format!(
                "site,role,capacity,open_cost\n{cheap},plant,{capacity},5\n{dear},plant,{capacity},8\nTown,customer,,"
            ),
        ),
        ("demand", "customer,quantity\nTown,10".into()),
        ("lanes", format!("from,to,unit_cost\n{cheap},Town,1\n{dear},Town,2")),
    ];
    for (name, text) in tables {
        std::fs::write(folder.path().join(format!("{name}.csv")), text).unwrap();
    }
    Instance::read(folder.path()).unwrap()
}

fn run_of(names: [&str; 2]) -> Run {
    explore(&two_plants(names, 10.0), &Options::default()).unwrap()
}

#[test]
#[allow(deprecated, reason = "these must stay right")]
fn a_plan_of_another_run_opens_its_own_sites() {
    let [own, other] = [run_of(["A", "B"]), run_of(["Y", "Z"])];
    let change = &other.knee().changes()[0];
    assert_eq!((&*change.site, &*change.period, change.opens), ("Y", "1", true));
    assert_eq!(own.openings(other.knee()), [("Y", "1")]);
    assert_eq!(own.openings(run_of(["B", "A"]).knee()), [("B", "1")]);
}

#[test]
fn a_regret_has_the_cost_of_the_opposite_decision() {
    let mut run = run_of(["A", "B"]);
    let asked = run.find_regrets(&["A".into()], None, &Options::default(), Watch::default());
    let why = asked.unwrap().answer;
    let opposite = why.sites[0].opposite.as_ref().and_then(Reach::found).unwrap();
    assert_eq!((why.least_cost, why.sites[0].decision), (15.0, Decision::Open));
    assert_eq!((opposite.cost, &opposite.added[..]), (28.0, &["B".to_string()][..]));
}

#[test]
fn a_sweep_has_the_cheapest_plan_at_each_factor() {
    let values = Values::Listed(vec![1.0, 2.0, 3.0]);
    let options = Options::default();
    let mut run = run_of(["A", "B"]);
    let sweep = run.find_sweep(&Scaled::Demand.into(), &values, None, &options, Watch::default());
    let steps = sweep.unwrap().answer.steps;
    let costs: Vec<_> =
        steps.iter().map(|step| step.cheapest.found().map(|own| own.cost)).collect();
    assert_eq!(costs, [Some(15.0), Some(43.0), None]);
    assert!(matches!(steps[2].cheapest, Reach::NoPlan { is_proven: true }));
}

#[test]
fn an_answer_tells_what_a_signal_left_out_and_whether_the_run_keeps_it() {
    let mut run = run_of(["A", "B"]);
    let values = Values::Listed(vec![1.0, 2.0, 3.0]);
    let mut sweep = |is_interrupted: bool| {
        let signal = AtomicBool::new(false);
        let after_a_value = |_: &Progress<'_>| signal.store(is_interrupted, Ordering::Relaxed);
        let watch = Watch::default().stop_when(&signal).on_progress(&after_a_value);
        let asked =
            run.find_sweep(&Scaled::Demand.into(), &values, None, &Options::default(), watch);
        asked.map(|asked| (asked.left_out, asked.is_kept)).unwrap()
    };
    assert_eq!([sweep(true), sweep(false), sweep(true)], [(2, true), (0, true), (2, false)]);
}

#[test]
fn what_ifs_chain() {
    let what_if = WhatIf::default().closing("A").opening("B").scaling(Scaled::Transport, 3.0);
    let instance = two_plants(["A", "B"], 10.0).with_what_if(&what_if).unwrap();
    assert_eq!(explore(&instance, &Options::default()).unwrap().knee().cost(), 8.0 + 60.0);
}

#[test]
#[allow(deprecated, reason = "both forms must agree")]
fn a_diagnosis_names_the_cell_whose_new_value_allows_a_plan() {
    let short = two_plants(["A", "B"], 4.0);
    let failure = Run::try_explore(short.clone(), &Options::default(), Watch::default());
    let Err(Failure::NoPlan(diagnosis)) = failure else { panic!("{failure:?}") };
    let repair = &diagnosis.repairs[0];
    assert!(diagnosis.is_proven && diagnosis.repairs.len() == 1);
    assert_eq!(
        (repair.table, repair.column, repair.value.as_deref()),
        ("sites", Some("capacity"), Some("6"))
    );

    let error = short.check().unwrap_err();
    assert!(matches!(&error, Error::Infeasible(message) if *message == diagnosis.to_string()));
    assert!(!diagnosis.causes.is_empty() && error.causes().eq(&diagnosis.causes));
    assert!(error.repairs().eq([repair.to_string()]));
}
