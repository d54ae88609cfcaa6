//! Solutions against their own proofs, on random programmes.

use rand::{Rng, SeedableRng};

use super::{Ending, Programme, Simplex};
use crate::random::Random;

#[test]
fn a_solve_ends_with_a_feasible_point_at_its_proven_bound_or_with_a_proof_that_there_is_none() {
    let mut endings = [0, 0];
    for seed in 0..150 {
        let random = &mut Random::seed_from_u64(seed);
        let columns = random.random_range(3..60);
        let sizes: Vec<f64> =
            (0..columns).map(|_| libm::exp10(random.random_range(-3.0..6.0))).collect();
        let inner: Vec<f64> = sizes.iter().map(|size| size * random.random::<f64>()).collect();
        let mut programme = Programme::new(sizes.iter().map(|&size| [0.0, size])).unwrap();
        let mut rows = Vec::new();
        for _ in 0..random.random_range(1..columns + 9) {
            let mut term = |_| {
                let column = random.random_range(0..columns);
                (column, f64::from(random.random_range(-3..4)) / sizes[column])
            };
            let terms: Vec<_> = (0..4).map(&mut term).collect();
            let sum: f64 = terms.iter().map(|&(column, factor)| factor * inner[column]).sum();
            let range =
                if random.random_bool(0.3) { [sum; 2] } else { [f64::NEG_INFINITY, sum + 0.1] };
            programme.add_row(&terms, range);
            rows.push((terms, range));
        }
        let costs: Vec<_> =
            sizes.iter().map(|size| f64::from(random.random_range(-2..3)) / size).collect();
        let objective = programme.objective(costs.iter().copied(), 1.0);
        let mut simplex = Simplex::new(&programme, &objective);
        for _ in 0..6 {
            if simplex.solve() == Ending::Infeasible {
                assert!(simplex.proven_infeasibility(None).value > 0.0, "seed {seed}");
                endings[0] += 1;
                break;
            }
            let sum = |terms: &[(usize, f64)]| -> f64 {
                terms.iter().map(|&(column, factor)| factor * simplex.value(column)).sum()
            };
            for (terms, [least, most]) in &rows {
                assert!(sum(terms) > least - 1e-7 && sum(terms) < most + 1e-7, "seed {seed}");
            }
            let cost = sum(&costs.iter().copied().enumerate().collect::<Vec<_>>());
            let bound = simplex.proven_bound(None).value;
            assert!(bound <= cost + 1e-7 && cost < bound + 1e-5, "seed {seed}: {bound} {cost}");
            endings[1] += 1;
            let basis = simplex.basis();
            simplex.start_afresh();
            simplex.start_from(&basis);
            let column = random.random_range(0..columns);
            simplex.set_range(column, [0.0, 0.3 * simplex.value(column)]);
        }
    }
    assert!(endings[0] > 20 && endings[1] > 300, "{endings:?}");
}

#[test]
fn no_cut_removes_a_point_in_whole_numbers() {
    let mut rounds = 0;
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let mut programme = Programme::new([[0.0, 5.0]; 4].into_iter()).unwrap();
        let mut draw = |low: f64, high: f64| [(); 4].map(|()| random.random_range(low..high));
        let rows = [(); 3].map(|()| draw(-1.0, 4.0));
        for row in &rows {
            let terms: Vec<_> = row.iter().copied().enumerate().collect();
            programme.add_row(&terms, [f64::NEG_INFINITY, 11.3]);
        }
        let objective = programme.objective(draw(-3.0, 0.0).into_iter(), 10.0);
        let mut simplex = Simplex::new(&programme, &objective);
        let points =
            (0..6 * 6 * 6 * 6).map(|code| [1, 6, 36, 216].map(|place| f64::from(code / place % 6)));
        let fits = |point: &[f64; 4]| {
            rows.iter().all(|row| row.iter().zip(point).map(|(a, b)| a * b).sum::<f64>() <= 11.3)
        };
        let points: Vec<_> = points.filter(fits).collect();
        for _ in 0..4 {
            assert_eq!(simplex.solve(), Ending::Optimal, "seed {seed}");
            // The last column counts as divisible, so that both kinds of term are tested.
            rounds += usize::from(simplex.add_cuts(&[true, true, true, false], None));
            for (cut, point) in
                simplex.cuts.iter().flat_map(|cut| points.iter().map(move |own| (cut, own)))
            {
                let sum: f64 =
                    cut.terms.iter().map(|&(column, factor)| factor * point[column]).sum();
                assert!(sum >= cut.least, "seed {seed}: {point:?}");
            }
        }
    }
    assert!(rounds > 200, "{rounds}");
}
