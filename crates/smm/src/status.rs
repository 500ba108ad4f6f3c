//! How a command ends.

use std::io;

use smm_diagnostics::Severity;
use smm_driver::ReadError;

use crate::terminal::Terminal;

/// An exit status. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Success,
    /// An error in the program, or a failed test.
    Failed,
    Limit,
    /// Wrong usage, or a file that cannot be read.
    Usage,
    Interrupted,
}

impl Status {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Failed => 1,
            Self::Usage => 2,
            Self::Limit => 3,
            Self::Interrupted => 130,
        }
    }
}

/// What stops a command early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("input or output failed: {0}")]
    Io(#[from] io::Error),
    /// An interpreter under test starts, but gets nothing right.
    #[error("{0}")]
    BrokenCommand(String),
    /// The driver has reported it.
    #[error("the program did not succeed")]
    Reported(Status),
}

impl From<smm_driver::Error> for Failure {
    fn from(error: smm_driver::Error) -> Self {
        match error {
            smm_driver::Error::Io(error) => Self::Io(error),
            smm_driver::Error::Limit(_) => Self::Reported(Status::Limit),
            smm_driver::Error::Interrupted(_) => Self::Reported(Status::Interrupted),
            _ => Self::Reported(Status::Failed),
        }
    }
}

impl Failure {
    pub(crate) fn usage(text: impl Into<String>) -> Self {
        Self::Usage(text.into())
    }

    /// Tells the user what they have not been told, and gives the status to exit with.
    pub(crate) fn explain(self, terminal: &mut Terminal) -> Status {
        let (kind, status) = match &self {
            Self::Reported(status) => return *status,
            Self::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => return Status::Success,
            Self::Io(_) => ("IoError", Status::Usage),
            Self::BrokenCommand(_) => ("CommandError", Status::Failed),
            Self::Read(_) => ("ReadError", Status::Usage),
            Self::Usage(_) => ("UsageError", Status::Usage),
        };
        terminal.say(Severity::Error, kind, &self.to_string());
        status
    }
}
