//! Marks a class: builds and judges each submission, and writes the marks and the pages.

mod csv;
mod folder;
mod gradebook;
mod marker;
mod pages;
mod roster;
mod weight;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

pub use gradebook::{Gradebook, Mark, SubmissionStatus};
pub use weight::Weight;

use crate::{Case, Comparison, Error, ShellCommand, parallel};
use folder::OutputFolder;
use marker::Marker;
use roster::Roster;

/// How to mark a class. Submissions run with this process's rights.
#[derive(Clone)]
#[non_exhaustive]
pub struct Grading {
    /// Runs a submission's interpreter, inside its folder.
    pub command: ShellCommand,
    /// A shell command that builds a submission, inside its folder.
    pub build: Option<String>,
    /// How long that may take. Five minutes by default.
    pub build_timeout: Duration,
    /// Judges the rules. Its `jobs` is how many submissions are marked at once.
    pub comparison: Comparison,
    /// Each is worth its [`Case::points`]. Those of another language are left out.
    pub cases: Vec<Case>,
    /// A rule is worth 1 point, or what the last weight that names it says.
    pub weights: Vec<Weight>,
    /// Whether to keep the marks that an earlier run with the same settings left in the folder.
    pub resume: bool,
}

impl Grading {
    /// Marks by the rules of Scheme-- alone, and builds nothing.
    pub fn new(command: ShellCommand) -> Self {
        Self {
            command,
            build: None,
            build_timeout: Duration::from_secs(300),
            comparison: Comparison::default(),
            cases: Vec::new(),
            weights: Vec::new(),
            resume: false,
        }
    }

    /// Marks each subfolder of `submissions`. The files in `out` are brought up to date after each,
    /// so a run that is interrupted keeps what it finished. `progress` sees the marks so far.
    pub fn run(
        &self,
        submissions: &Path,
        out: &Path,
        mut progress: impl FnMut(&Gradebook),
    ) -> Result<Gradebook, Error> {
        let marker = Marker::new(self)?;
        let roster = Roster::read(submissions, out)?;
        let out = OutputFolder::create(out)?;
        let mut book = marker.empty_gradebook(&roster);
        if self.resume
            && let Some(earlier) = out.earlier_gradebook()?
        {
            book.resume(earlier)?;
        }
        let pending: Vec<_> =
            roster.submissions.iter().filter(|it| book.pending.contains(&it.name)).collect();
        progress(&book);
        let mut saved = if pending.is_empty() { out.save(&book) } else { Ok(()) };
        let work = |index: usize| {
            let assessment = marker.assess(pending[index])?;
            // Ctrl-C may have reached the submission too, which is no fault of its own.
            if self.comparison.interrupt.load(Ordering::SeqCst) {
                return Err(Error::Interrupted);
            }
            out.write_page(&assessment.mark, &pages::student(&assessment, &marker))?;
            Ok(assessment.mark)
        };
        parallel::for_each(pending.len(), self.comparison.jobs, work, |_, mark| {
            book.enter(mark);
            saved = out.save(&book);
            progress(&book);
            saved.is_ok()
        })?;
        saved.map(|()| book)
    }

    /// Within a submission one program runs at a time, since all share its folder.
    fn comparison_of_one(&self) -> Comparison {
        Comparison { jobs: NonZeroUsize::MIN, ..self.comparison.clone() }
    }
}
