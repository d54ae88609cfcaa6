//! The ways in which work can fail, each with its exit status.

use std::path::Path;

use crate::input::{Problem, Problems};

/// Why a network could not be read, explored or written.
///
/// Each message says where, why, and what to do about it.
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

    /// The same error, naming the instance that it is about.
    pub(crate) fn about(mut self, path: &Path) -> Self {
        let (Self::Input(message)
        | Self::Infeasible(message)
        | Self::NoPlanFound(message)
        | Self::Failed(message)) = &mut self;
        *message = format!("{}: {message}", path.display());
        self
    }

    pub(crate) fn writing(path: &Path, cause: std::io::Error) -> Self {
        use std::io::ErrorKind::*;
        let remedy = match cause.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => "Free some space, or choose",
            PermissionDenied => "Change its permissions, or choose",
            _ => "Choose",
        };
        Self::Failed(format!(
            "cannot write {}: {cause}. {remedy} another place with --out.",
            path.display()
        ))
    }
}

impl From<Problems> for Error {
    fn from(problems: Problems) -> Self {
        Self::Input(problems.to_string())
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(problem.to_string())
    }
}
