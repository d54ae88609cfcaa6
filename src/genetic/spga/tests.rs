use proptest::prelude::*;
use rand::SeedableRng;

use super::chromosome::Layout;
use super::decoder::Score;
use super::textbook::Textbook;
use super::*;
use crate::generate::mehrbod;
use crate::method::{Algorithm, Control, Decoding, Options, Stop, Tuning, Watch};
use crate::model::{DelayMeasure, Id, Measure, Network, Objective, check_claim, misstated};
use crate::random::Random;
use crate::solve::solve;
use crate::testing::oracle::confirmed;
use crate::testing::{
    ChainRule, Rule, SMALL, Shape, TINY, assert_near, from_csv, random_network, seeded, shipped,
};

#[test]
fn decodes_the_published_transportation_example() {
    let costs = [[11, 19, 17, 18], [16, 14, 18, 15], [15, 16, 19, 13]];
    let mut lanes = String::from("from,to,unit_cost\n");
    for (source, depot) in (0..3).flat_map(|source| (0..4).map(move |depot| (source, depot))) {
        lanes += &format!("S{source},D{depot},{}\n", costs[source][depot]);
    }
    let sites = "site,role,capacity\nS0,plant,550\nS1,plant,300\nS2,plant,450\n\
        D0,customer,\nD1,customer,\nD2,customer,\nD3,customer,";
    let demand = "customer,quantity\nD0,300\nD1,350\nD2,300\nD3,350";
    let network =
        from_csv(&[("sites", sites), ("demand", demand), ("lanes", &lanes)]).unwrap().network;
    for encoding in [Encoding::Straight, Encoding::Initial] {
        let priorities = [2, 5, 3, 7, 4, 1, 6];
        let mut order: Vec<u32> = (0..7).collect();
        order.sort_by_key(|&gene| -priorities[gene as usize]);
        let tables = Tables::new(&network, encoding, Default::default());
        let mut decoder = Decoder::new(&tables, true);
        let score = decoder.score(&mut Chromosome::from_order(order));
        let mut flows = [0.0; 12];
        decoder.flows().for_each(|(lane, quantity)| flows[lane.index()] = quantity);
        assert_eq!(flows, [300, 0, 250, 0, 0, 300, 0, 0, 0, 50, 50, 350].map(f64::from));
        assert_eq!(score.point().unwrap().cost, 18_050.0);
    }
}

#[test]
fn chromosomes_and_budget_are_as_long_as_the_paper_says() {
    let network = mehrbod(6, 1, 2.0).unwrap().instance.network;
    let p = 4;
    let i = 3;
    let j = 12;
    let k = 35;
    let l = 12;
    let r = 5;
    let s = 3;
    let sources = i + j + k + 2 * l + r;
    let depots = 2 * j + k + l + r + s;
    assert_eq!(Layout::new(&network, Encoding::Straight).genes_per_period(), sources + p * depots);
    assert_eq!(Layout::new(&network, Encoding::Initial).genes_per_period(), p * (sources + depots));
    assert_eq!(evolve::paper_generations(&network), 20 + 70 * 7 / 50);
    let outcome = solve(&network, &spga(), Watch::default()).unwrap();
    assert_eq!(outcome.evaluations, 200 + 29 * 100);
}

#[test]
fn crossover_trades_whole_stages_and_mutation_swaps_within_one() {
    let network = mehrbod(3, 1, 2.0).unwrap().instance.network;
    let layout = Layout::new(&network, Encoding::Straight);
    let mut random = Random::seed_from_u64(3);
    let [mother, father] = [(); 2].map(|()| Chromosome::random(&layout, &mut random));
    let stage_of = |chromosome: &Chromosome, stage| -> Vec<Vec<u32>> {
        network
            .periods
            .ids()
            .map(|period| chromosome.order(&layout, period, stage).to_vec())
            .collect()
    };
    let mut traded = 0;
    let mut swapped = 0;
    for _ in 0..100 {
        let [first, second] = mother.cross(&father, &layout, &mut random);
        let mut mutant = mother.clone();
        mutant.mutate(&layout, &mut random);
        for stage in 0..6 {
            let [m, f, a, b, mutant] =
                [&mother, &father, &first, &second, &mutant].map(|c| stage_of(c, stage));
            assert!((a == m && b == f) || (a == f && b == m));
            traded += usize::from(a == f);
            for (before, after) in m.iter().zip(&mutant) {
                let moved = before.iter().zip(after).filter(|(a, b)| a != b).count();
                assert!(moved == 0 || moved == 2);
                swapped += moved / 2;
            }
        }
    }
    assert!((250..350).contains(&traded) && (820..980).contains(&swapped), "{traded} {swapped}");
}

/// Tells whether the chromosome gave a plan.
fn decodes_validly(network: &Network, encoding: Encoding, seed: u64) -> bool {
    let measure = Measure { objective: Objective::DelayAndCo2, ..Measure::default() };
    let tables = Tables::new(network, encoding, measure);
    let mut chromosome = Chromosome::random(&tables.layout, &mut Random::seed_from_u64(seed));
    let mut decoder = Decoder::new(&tables, true);
    match decoder.score(&mut chromosome) {
        Score::Plan(point) => {
            let plan = decoder.plan(&chromosome).unwrap();
            let account = check_claim(network, &plan, point.without_co2(), measure).unwrap();
            assert_eq!(misstated("CO2", point.co2, account.expected.co2), None);
            true
        }
        Score::Stuck(units) => {
            assert!(units > 0.0 && decoder.plan(&chromosome).is_none());
            false
        }
    }
}

#[test]
fn any_chromosome_gives_a_valid_plan_or_a_known_dead_end() {
    let mut plans = 0;
    for seed in 0..600 {
        let network = random_network(seed, Shape { whole_units: seed % 3 == 0, ..SMALL });
        let encoding = [Encoding::Straight, Encoding::Initial][seed as usize % 2];
        plans += usize::from(decodes_validly(&network, encoding, seed));
    }
    assert!((150..550).contains(&plans), "{plans} of 600 gave a plan");
}

#[test]
fn so_it_does_where_chains_only_change_prices_and_quantities() {
    use ChainRule::*;
    let rules = &[
        Rule::Discounting,
        Rule::Co2,
        Rule::Chain(DatedRows),
        Rule::Chain(Outages),
        Rule::Chain(Lengths),
        Rule::Chain(Credits),
    ];
    let decodes = |&seed: &u64| {
        decodes_validly(&random_network(seed, Shape { rules, ..SMALL }), Encoding::Straight, seed)
    };
    assert!((0..300).filter(decodes).count() > 50);
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn the_tuned_decoder_ships_what_the_textbook_does(
        seed: u64, whole_units: bool, is_straight: bool, reuses: bool,
    ) {
        let network = random_network(seed, Shape { whole_units, ..SMALL });
        let tables = Tables::new(&network, if is_straight { Encoding::Straight } else { Encoding::Initial }, Default::default());
        let chromosome = Chromosome::random(&tables.layout, &mut Random::seed_from_u64(seed));
        let mut decoder = Decoder::new(&tables, reuses);
        let wanted = Textbook::new(&network, &tables.layout, reuses).decode(&chromosome);
        for (period, wanted) in network.blocks().zip(wanted) {
            decoder.decode(&chromosome, period);
            decoder.account(period, &mut Default::default());
            prop_assert_eq!(decoder.flows().count(), wanted.len());
            for (flow, wanted) in decoder.flows().zip(wanted) {
                prop_assert_eq!(flow.0, wanted.0);
                assert_near(flow.1, wanted.1);
            }
        }
    }
}

#[test]
fn reuse_fills_the_built_site_before_it_opens_another() {
    let network = from_csv(&[
        ("sites", "site,role,capacity,open_cost\nA,plant,10,100\nB,plant,10,100\nC,customer,,"),
        ("demand", "customer,period,quantity\nC,1,4\nC,2,9\nC,3,12"),
        ("lanes", "from,to,unit_cost\nA,C,1\nB,C,2"),
    ]);
    let network = network.unwrap().network;
    let tables = Tables::new(&network, Encoding::Straight, Default::default());
    // A has the highest priority in the first period, and B in the others.
    let chromosome = Chromosome::from_order(vec![0, 1, 2, 1, 0, 2, 1, 0, 2]);
    let cost = |reuses| {
        let mut decoder = Decoder::new(&tables, reuses);
        decoder.score(&mut chromosome.clone()).point().unwrap().cost
    };
    assert_eq!(cost(true), 200.0 + 4.0 + 9.0 + (10.0 + 2.0 * 2.0));
    assert_eq!(cost(false), 200.0 + 4.0 + 2.0 * 9.0 + (2.0 * 10.0 + 2.0));
}

#[test]
fn survivors_are_the_elites_and_offspring_that_were_not_displaced() {
    let network = mehrbod(3, 1, 2.0).unwrap().instance.network;
    let tables = Tables::new(&network, Encoding::Straight, Default::default());
    let control = Control::new(&network, &spga(), Watch::default());
    let mut random = Random::seed_from_u64(1);
    population::Breeder::run(&tables, &spga(), &control, |breeder| {
        let elites = breeder.random_members(10, &mut random);
        let offspring = breeder.random_members(100, &mut random);
        let next = evolve::next_population(
            elites.clone(),
            offspring.clone(),
            200,
            tables.measure,
            &mut random,
        );
        let count = |members: &[population::Member]| {
            next.iter().filter(|own| members.iter().any(|m| m.chromosome == own.chromosome)).count()
        };
        assert_eq!((next.len(), count(&elites), count(&offspring)), (200, 10, 190));
        Stop::Generations
    });
}

#[test]
fn the_routed_decoder_gives_valid_plans_and_the_least_delay_on_any_threads() {
    let mut solved = 0;
    for seed in 0..60 {
        let network = random_network(seed, Shape { whole_units: seed % 5 == 0, ..SMALL });
        let delay = [DelayMeasure::Total, DelayMeasure::Worst][seed as usize % 2];
        let front = |algorithm, threads| {
            let tuning = Tuning {
                decoder: Some(Decoding::Routed),
                population: Some(12),
                generations: Some(2),
                ..Tuning::default()
            };
            let options = Options { algorithm, delay, threads: Some(threads), tuning, ..spga() };
            solve(&network, &options, Watch::default()).map(|outcome| outcome.front.points())
        };
        let Some(best) = confirmed(&network, front(Algorithm::Guided, 1), seed) else { continue };
        let algorithm = [Algorithm::Spga, Algorithm::Ipga, Algorithm::Nsga2][seed as usize % 3];
        let own = front(algorithm, 1).unwrap();
        assert_eq!(own, front(algorithm, 3).unwrap());
        let [reached, least] = [own, best].map(|points| points.last().unwrap().impact);
        assert!(network.settings.whole_units || reached <= least + 1e-6, "seed {seed}");
        solved += 1;
    }
    assert!(solved > 20, "{solved}");
}

#[test]
fn the_routed_decoder_takes_every_rule() {
    let mut solved = 0;
    for seed in 0..160 {
        let rules = if seed < 80 { Rule::mixed_with_chains() } else { Rule::mixed_with_stock() };
        let network = random_network(seed, Shape { rules, ..TINY });
        let tuning = Tuning {
            decoder: Some(Decoding::Routed),
            population: Some(12),
            generations: Some(2),
            ..Tuning::default()
        };
        let result = solve(&network, &Options { tuning, ..spga() }, Watch::default());
        solved += usize::from(confirmed(&network, result, seed).is_some());
    }
    assert!(solved > 15, "{solved}");
}

#[test]
fn a_starved_customer_is_repaired() {
    let sites = "site,role,capacity\nA,plant,10\nB,plant,10\nAny,customer,\nOnlyA,customer,";
    let lanes = "from,to,unit_cost\nA,Any,1\nB,Any,5\nA,OnlyA,2";
    let demand = "customer,quantity\nAny,10\nOnlyA,10";
    let network =
        from_csv(&[("sites", sites), ("demand", demand), ("lanes", lanes)]).unwrap().network;
    assert!((0..20).all(|seed| decodes_validly(&network, Encoding::Straight, seed)));
}

fn spga() -> Options {
    Options { algorithm: Algorithm::Spga, ..Options::default() }
}

#[test]
fn the_front_may_outgrow_the_population() {
    let tuning = Tuning {
        population: Some(4),
        elites: Some(1),
        generations: Some(1500),
        ..Tuning::default()
    };
    let outcome =
        solve(&shipped("europe").network, &Options { tuning, ..spga() }, Watch::default());
    assert!(outcome.unwrap().front.plans.len() > 4);
}
