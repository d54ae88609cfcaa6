//! Why there is no plan, as data.

use std::fmt;

use super::Error;

/// In the message, this line stands between the causes and the repairs. Each of those is on a line
/// of its own, after this indent.
pub(super) const REPAIR_HEADING: &str = "\nA smallest repair:";
pub(super) const ALTERNATIVE_HEADING: &str = "\nOr, in place of that:";
pub(super) const ITEM: &str = "\n  ";
const MOST_LISTED_CAUSES: usize = 8;
const MOST_LISTED_REPAIRS: usize = 100;

/// An [`Error`], except that the lack of a plan comes with its [`Diagnosis`]. `?` converts either way.
///
/// ```
/// use loopfront::{Failure, Instance, Scaled, WhatIf};
///
/// let shrunk = WhatIf::default().scaling(Scaled::Capacity, 0.01);
/// let instance = Instance::read("instances/europe")?.with_what_if(&shrunk)?;
/// let Err(Failure::NoPlan(diagnosis)) = instance.try_check() else { panic!("it has a plan") };
/// assert!(diagnosis.is_proven);
/// assert_eq!(diagnosis.repairs[0].table, "sites");
/// # Ok::<(), loopfront::Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// No plan exists, or none was found.
    #[error("{0}")]
    NoPlan(Diagnosis),
    /// Any other error.
    #[error(transparent)]
    Other(#[from] Error),
}

/// Why there is no plan, and what would allow one. It displays as the message of an [`Error`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// Whether it is proven that no plan exists. If not, the search just found none.
    pub is_proven: bool,
    /// The finding, in a sentence or two.
    pub verdict: String,
    /// A sentence for each cause. The message lists only the first few.
    pub causes: Vec<String>,
    /// Changes to the tables that together would allow a plan. Empty if none are known.
    pub repairs: Vec<Repair>,
    /// Other changes that would do in place of those, such as holding stock. Often empty.
    pub alternative: Vec<Repair>,
}

/// One change to a table. It displays as a sentence, which also names the row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Repair {
    /// Such as `sites`.
    pub table: &'static str,
    /// The column or setting to change; `None` for a new row.
    pub column: Option<&'static str>,
    /// Its new value, as it would stand in the cell; `None` for a new row.
    pub value: Option<String>,
    pub(crate) sentence: String,
}

impl Failure {
    /// For a search that ends with no plan, and knows no more.
    pub(crate) fn no_plan_found(verdict: String) -> Self {
        Self::NoPlan(Diagnosis {
            is_proven: false,
            verdict,
            causes: Vec::new(),
            repairs: Vec::new(),
            alternative: Vec::new(),
        })
    }

    /// The same failure, naming the instance that it is about.
    pub(crate) fn about(self, name: &str) -> Self {
        match self {
            Self::NoPlan(own) => {
                Self::NoPlan(Diagnosis { verdict: format!("{name}: {}", own.verdict), ..own })
            }
            Self::Other(error) => Self::Other(error.about(name)),
        }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::NoPlan(own) if own.is_proven => Self::Infeasible(own.to_string()),
            Failure::NoPlan(own) => Self::NoPlanFound(own.to_string()),
            Failure::Other(error) => error,
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.verdict)?;
        write_list(f, &self.causes, MOST_LISTED_CAUSES)?;
        if !self.repairs.is_empty() {
            f.write_str(REPAIR_HEADING)?;
        }
        write_list(f, &self.repairs, MOST_LISTED_REPAIRS)?;
        if !self.alternative.is_empty() {
            f.write_str(ALTERNATIVE_HEADING)?;
        }
        write_list(f, &self.alternative, MOST_LISTED_REPAIRS)
    }
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentence)
    }
}

fn write_list(f: &mut fmt::Formatter<'_>, items: &[impl fmt::Display], most: usize) -> fmt::Result {
    items.iter().take(most).try_for_each(|item| write!(f, "{ITEM}{item}"))?;
    match items.len().saturating_sub(most) {
        0 => Ok(()),
        more => write!(f, "{ITEM}… and {more} more."),
    }
}
