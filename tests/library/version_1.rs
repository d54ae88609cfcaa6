//! A program that was written against version 0.1, and uses all of its API. Never change it.

use loopfront::{
    Algorithm, Builder, DelayMeasure, Error, FrontPlan, Instance, Options, Run, explore,
};

fn points(run: &Run) -> Vec<(f64, f64)> {
    run.plans().iter().map(|plan: &FrontPlan| (plan.cost().round(), plan.delay().round())).collect()
}

#[test]
fn reads_explores_and_saves() -> Result<(), Error> {
    let instance: Instance = Instance::read("instances/tiny")?;
    let notes: &[String] = instance.notes();
    assert!(notes.is_empty());

    let mut options = Options::default();
    options.algorithm = Algorithm::Guided;
    options.delay = DelayMeasure::Worst;
    options.seed = 3;
    options.time_limit = None;
    options.threads = Some(1);
    let run = explore(&instance, &options)?;
    assert_eq!(points(&run), [(225.0, 3.0), (355.0, 2.0), (415.0, 0.0)]);

    let openings: Vec<(&str, &str)> = run.openings(&run.plans()[0]);
    let expansions: Vec<(&str, &str, u32)> = run.expansions(run.knee());
    let bound: Option<f64> = run.knee().bound();
    assert_eq!(openings, [("North", "1")]);
    assert!(expansions.is_empty());
    assert!(bound.is_some_and(|bound| bound <= run.knee().cost()));

    let folder = tempfile::tempdir().unwrap();
    let (): () = run.clone().save(folder.path().join("run"))?;
    assert!(folder.path().join("run/front.csv").is_file());
    Ok(())
}

#[test]
fn builds_and_tells_errors_apart() {
    let mut tables = Builder::new();
    tables.row("sites").set("site", "Works").set("role", "plant").set("capacity", 5);
    tables.row("sites").set("site", "Town").set("role", "customer");
    tables.row("demand").set("customer", "Town").set("quantity", 10);
    tables.row("lanes").set("from", "Works").set("to", "Town").set("unit_cost", 2.5);
    let error = explore(&tables.build().unwrap(), &Options::default()).unwrap_err();
    assert_eq!(error.exit_code(), 3);
    assert!(matches!(error, Error::Infeasible(message) if message.contains("Works")));

    tables.row("demand").set("customer", "Twon").set("quantity", 1);
    assert!(matches!(tables.build(), Err(Error::Input(message)) if message.contains("Twon")));
    assert!(matches!(Instance::read("no such folder"), Err(Error::Input(_))));
    assert_eq!(
        [Error::NoPlanFound, Error::Failed].map(|own| own(String::new()).exit_code()),
        [1, 1]
    );
}

#[test]
fn names_every_algorithm() {
    use Algorithm::{Exact, Ipga, Memetic, Nsga2, PathGa, Spga, Stga};
    let names = serde_json::to_string(&[Spga, Ipga, Nsga2, Stga, Memetic, PathGa, Exact]).unwrap();
    assert_eq!(names, r#"["spga","ipga","nsga2","stga","memetic","path-ga","exact"]"#);
    let options: Options =
        serde_json::from_str(r#"{"algorithm": "spga", "generations": 20}"#).unwrap();
    assert_eq!(options.delay, DelayMeasure::Total);
    let run = explore(&Instance::read("instances/tiny").unwrap(), &options).unwrap();
    assert_eq!(points(&run)[0], (225.0, 60.0));
}
