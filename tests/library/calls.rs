//! What the commands do, through the public API.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use loopfront::{
    Algorithm, Cell, Error, Experiment, Frame, Instance, Options, Progress, Reading, Run, Watch,
    Wish, explore,
};

fn tiny() -> Instance {
    Instance::read("instances/tiny").unwrap()
}

fn frame(name: &str, headings: &[&str], row: &[Cell<'_>]) -> Frame {
    let mut frame = Frame::new(name);
    frame.push(headings.iter().map(|heading| Cell::Text(heading))).unwrap();
    frame.push(row.iter().copied()).unwrap();
    frame
}

#[test]
fn an_error_names_an_option_and_no_flag() {
    let mut options = Options::default();
    options.time_limit = Some(-1.0);
    let message = explore(&tiny(), &options).unwrap_err().to_string();
    assert_eq!(message, "‘time_limit’ must be a number of seconds above 0");
}

#[test]
fn a_run_of_version_1_opens_with_its_plans_and_flows() {
    let run = Run::open("tests/fixtures/format-1").unwrap();
    assert!((run.plans()[0].cost() - 493_499.461_029_645).abs() < 1e-6);
    let saved = std::fs::read_to_string("tests/fixtures/format-1/flows.csv").unwrap();
    let flows = run.plans().iter().map(|plan| run.flows(plan).unwrap().len());
    assert_eq!(flows.sum::<usize>(), saved.lines().count() - 1);
}

#[test]
fn a_picked_blend_has_its_own_flows() {
    let run = explore(&tiny(), &Options::default()).unwrap();
    let choice = run.pick(Wish::MaxDelay(6.0), Watch::default()).unwrap();
    assert_eq!(choice.knee().cost(), 411.0);
    let flows = choice.flows(choice.knee()).unwrap();
    let late = flows.iter().find(|flow| (flow.from, flow.to) == ("North", "Port")).unwrap();
    assert!((late.quantity - 2.0).abs() < 1e-9);

    assert_eq!(choice.flows(&run.plans()[0]), None);
    let nearest = run.pick(Wish::Budget(1.0), Watch::default()).unwrap();
    assert!(nearest.summary().notes()[0].contains("nearest budget"));
    assert!(matches!(run.pick(Wish::Budget(f64::NAN), Watch::default()), Err(Error::Input(_))));
}

#[test]
fn a_ga_takes_its_parameters_and_can_be_followed_and_stopped() {
    let mut options = Options::default();
    options.algorithm = Algorithm::Spga;
    options.tuning.population = Some(12);
    options.tuning.elites = Some(2);
    options.tuning.generations = Some(u64::MAX);
    let stop = AtomicBool::new(false);
    let counts = Mutex::new(Vec::new());
    let follow = |progress: &Progress<'_>| {
        counts.lock().unwrap().push(progress.evaluations());
        stop.store(progress.evaluations() > 100 && progress.front().count() > 0, Ordering::Relaxed);
    };
    let run =
        Run::explore(tiny(), &options, Watch::default().on_progress(&follow).stop_when(&stop));
    assert!(run.unwrap().summary().json().contains(r#""stop_reason":"interrupted""#));
    assert!(counts.lock().unwrap().windows(2).all(|pair| pair[1] - pair[0] <= 12));
}

#[test]
fn frames_keep_every_bit_and_their_problems_have_parts() {
    use Cell::{Number, Text};
    let frames = |cost: f64| {
        vec![
            frame("plants", &["site", "capacity"], &[Text("Works"), Number(f64::NAN)]),
            frame("customers", &["customer", "quantity"], &[Number(7.0), Number(1.0)]),
            frame("lanes", &["from", "to", "unit_cost"], &[Text("Works"), Text("7"), Number(cost)]),
        ]
    };
    for cost in [0.1 + 0.2, 1.234, 3e-9] {
        let instance = Instance::from_frames(frames(cost), &Reading::default()).unwrap();
        assert_eq!(explore(&instance, &Options::default()).unwrap().knee().cost(), cost);
    }
    let problems = Instance::from_frames(frames(-2.0), &Reading::default()).unwrap_err();
    let places: Vec<_> = problems.iter().map(|own| (own.source(), own.row(), own.cell())).collect();
    assert_eq!(places, [("lanes", Some(2), Some(("unit_cost", "-2")))]);
}

#[test]
fn a_design_is_refused_for_another_instance() {
    let design =
        tiny().design(&frame("proposal", &["site"], &[Cell::Text("South")]), None).unwrap();
    let evaluate =
        |instance| Run::evaluate(instance, &design, &Options::default(), Watch::default());
    assert_eq!(evaluate(tiny()).unwrap().knee().cost(), 355.0);
    assert!(matches!(evaluate(Instance::read("instances/starter").unwrap()), Err(Error::Input(_))));
}

#[test]
fn an_experiment_goes_on_from_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let mut experiment = Experiment::default();
    experiment.options.tuning.generations = Some(2);
    let instances = [("tiny".to_string(), tiny())];
    for (runs, words) in [(2, "Made 4 runs, and skipped 0"), (3, "Made 2 runs, and skipped 4")] {
        experiment.runs = runs;
        let summary = experiment.run(&instances, folder.path(), Watch::default()).unwrap();
        assert!(summary.to_string().starts_with(words), "{summary}");
        assert!(summary.notes()[0].starts_with("tiny has one product"));
    }
    assert!(matches!(experiment.run(&[], folder.path(), Watch::default()), Err(Error::Input(_))));
}
