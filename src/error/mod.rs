//! The ways in which work can fail, each with its exit status.

mod diagnosis;

use std::path::Path;

use diagnosis::{ALTERNATIVE_HEADING, ITEM, REPAIR_HEADING};
pub use diagnosis::{Diagnosis, Failure, Repair};

/// Why a network could not be read, explored or written.
///
/// Each message says where, why, and what to do about it. It names an option as the library does,
/// as in ‘time_limit’.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The instance, a saved run or an option is wrong.
    #[error("{0}")]
    Input(String),
    /// It is proven that no feasible plan exists.
    #[error("{0}")]
    Infeasible(String),
    /// The search ended without a plan, though one may exist.
    #[error("{0}")]
    NoPlanFound(String),
    /// Anything else, such as a full disk.
    #[error("{0}")]
    Failed(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The program's exit status for this error: 1, 2 or 3.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::NoPlanFound(_) | Self::Failed(_) => 1,
            Self::Input(_) => 2,
            Self::Infeasible(_) => 3,
        }
    }

    /// Where there is no plan: each cause that the message lists.
    #[deprecated(
        since = "0.3.0",
        note = "use the `Diagnosis` that `Run::try_explore` and its kin give"
    )]
    pub fn causes(&self) -> impl Iterator<Item = &str> {
        self.diagnosis().0.split(ITEM).skip(1)
    }

    /// Where there is no plan: changes to the tables that together would allow one.
    #[deprecated(
        since = "0.3.0",
        note = "use the `Diagnosis` that `Run::try_explore` and its kin give"
    )]
    pub fn repairs(&self) -> impl Iterator<Item = &str> {
        self.diagnosis().1.split(ITEM).skip(1)
    }

    /// A variant holds only its message, and programs match on that, so this must read it back.
    fn diagnosis(&self) -> (&str, &str) {
        match self {
            Self::Infeasible(text) | Self::NoPlanFound(text) => {
                let text = text.split_once(ALTERNATIVE_HEADING).map_or(&text[..], |parts| parts.0);
                text.split_once(REPAIR_HEADING).unwrap_or((text, ""))
            }
            _ => ("", ""),
        }
    }

    /// The same error, naming the instance that it is about.
    pub(crate) fn about(mut self, name: &str) -> Self {
        let (Self::Input(message)
        | Self::Infeasible(message)
        | Self::NoPlanFound(message)
        | Self::Failed(message)) = &mut self;
        *message = format!("{name}: {message}");
        self
    }

    /// For a plan of an algorithm in which the checker has found faults.
    pub(crate) fn rejected(algorithm: &str, mut faults: Vec<String>) -> Self {
        faults.truncate(5);
        Self::Failed(format!(
            "{algorithm} made a plan that the checker rejects, so nothing was written. This is a bug \
             in loopfront; another ‘seed’ or ‘algorithm’ may avoid it.\n  {}",
            faults.join("\n  ")
        ))
    }

    pub(crate) fn writing(path: &Path, cause: std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        let remedy = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "Free some space, or choose",
            PermissionDenied => "Change its permissions, or choose",
            _ => "Choose",
        };
        Self::Failed(format!(
            "cannot write {}: {cause}. {remedy} another ‘folder’.",
            path.display()
        ))
    }
}
