//! Every figure by which the default engine is tuned, with its default and its reason.
//!
//! None of them bears on whether a plan is feasible or a bound valid. Tolerances that do, and the
//! sizes within the simplex methods, stay beside their code. The `ablation` benchmark switches
//! mechanisms off through these.

/// A struct whose defaults stand beside its fields.
macro_rules! parameters {
    (
        $(#[$doc:meta])*
        pub struct $name:ident {
            $($(#[$field_doc:meta])* $field:ident: $kind:ty = $default:expr,)*
        }
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $kind,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}

mod bound;
mod budget;
mod search;
mod siting;
mod surface;
mod tracing;

pub use bound::{Branching, DesignTree, Dives, Duals, ProgrammeTree};
pub use budget::{Budgets, Coarsening, Rounds};
pub use search::{Aiming, Cuts, FirstDives, Moves, Walks};
use serde::{Deserialize, Serialize};
pub use siting::Siting;
pub use surface::Surfaces;
pub use tracing::{DiscreteFlows, Tracing};

/// Read from JSON, any field that is left out keeps its default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Parameters {
    pub budget: Budgets,
    pub rounds: Rounds,
    pub coarse: Coarsening,
    pub first_dives: FirstDives,
    pub aim: Aiming,
    pub walks: Walks,
    pub cuts: Cuts,
    pub moves: Moves,
    pub tracing: Tracing,
    pub sourcing: DiscreteFlows,
    pub duals: Duals,
    pub dives: Dives,
    pub trees: Branching,
    pub design_tree: DesignTree,
    pub programme_tree: ProgrammeTree,
    pub surface: Surfaces,
    pub siting: Siting,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn json_changes_only_the_fields_that_it_names() {
        let read = |text: &str| serde_json::from_str::<Parameters>(text);
        let mut wanted = Parameters::default();
        wanted.walks.dive_share = 0.5;
        assert_eq!(read(r#"{"walks": {"dive_share": 0.5}}"#).unwrap(), wanted);
        assert_eq!(read(&serde_json::to_string(&wanted).unwrap()).unwrap(), wanted);
        assert!(read(r#"{"walks": {"dive_shares": 0.5}}"#).is_err());
    }
}
