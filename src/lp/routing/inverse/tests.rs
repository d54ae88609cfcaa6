use rand::{Rng, SeedableRng};

use super::*;
use crate::random::Random;

const SIZE: usize = 70;

fn dense_row(inverse: &mut Inverse, position: usize) -> (Entries, [f64; SIZE]) {
    let mut row = Entries::new();
    inverse.read_row(position, &mut row);
    let mut dense = [0.0; SIZE];
    row.iter().for_each(|&(at, value)| dense[at] = value);
    (row, dense)
}

/// So many changes take the factors through several factorisations.
#[test]
fn both_kinds_agree_through_pivots_and_changes_of_key() {
    let mut random = Random::seed_from_u64(1);
    let mut both = [
        Inverse::Explicit(Explicit::identity(SIZE)),
        Inverse::Factored(Box::new(Factored::identity(SIZE))),
    ];
    let mut product = SparseVector::zeros(SIZE);
    for change in 0..1500 {
        let mut index = || random.random_range(0..SIZE);
        let column = [(index(), 1.0), (index(), -1.0), (index(), 0.5)];
        let first = index();
        let mut position = None;
        for inverse in &mut both {
            if change % 7 == 0 {
                inverse.negate_sum(first, &[(first + 1) % SIZE], &mut product);
            }
            product.clear();
            inverse.express(column.into_iter(), &mut product);
            product.drop_negligible();
            let largest = product.entries().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
            let position = *position.get_or_insert(largest.unwrap().0);
            let (row, _) = dense_row(inverse, position);
            inverse.pivot(position, &row, &product);
        }
        let [explicit, factored] = both.each_mut().map(|own| dense_row(own, first).1);
        let size = explicit.iter().fold(0.0, |most, own| own.abs().max(most));
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * size;
        assert!(explicit.iter().zip(&factored).all(is_near), "change {change}");
    }
}
