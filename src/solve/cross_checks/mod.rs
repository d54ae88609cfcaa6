//! The long checks, most of them with HiGHS as a second opinion. Only a build with HiGHS has them.

mod answers;
mod fronts;
mod surfaces;

use super::tests::enumeration::match_enumeration;
use crate::model::DelayMeasure;
use crate::testing::{Shape, TINY};

#[test]
fn whole_units_match_enumeration() {
    let shape = Shape { whole_units: true, ..TINY };
    assert!(match_enumeration(shape, DelayMeasure::Total, 0..60, 5e-5) > 4);
}
