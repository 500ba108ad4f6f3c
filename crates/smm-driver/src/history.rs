//! What has joined a session, from which it can be set up anew.

use std::path::PathBuf;

use smm_resolver::{Purpose, Scope, Unit};

use crate::console::Discard;
use crate::engine::Engine;
use crate::{Capture, Console, Error, Source, file_identity};

#[derive(Clone, Default)]
pub(crate) struct History(Vec<Step>);

#[derive(Clone)]
enum Step {
    Enter(Source, Scope),
    /// A reload, after which the file's declarations come before those typed since it was loaded.
    Reassert(PathBuf),
}

impl History {
    pub(crate) fn record(&mut self, source: &Source, scope: Scope) {
        self.0.push(Step::Enter(source.clone(), scope));
    }

    /// Puts `new` in the place of the text that was loaded from the same file, if there is one.
    pub(crate) fn replace(&mut self, new: &Source) -> bool {
        let Some(path) = new.path() else { return false };
        let (identity, mut is_replaced) = (Some(file_identity(path)), false);
        for step in &mut self.0 {
            if let Step::Enter(old, Scope::Loaded) = step
                && old.path().map(file_identity) == identity
            {
                (*old, is_replaced) = (new.clone(), true);
            }
        }
        self.0.extend(is_replaced.then(|| Step::Reassert(path.to_owned())));
        is_replaced
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// Declares it all in an engine that has taken the first `known` steps. A text whose imports
    /// have changed for the worse is left out.
    pub(crate) fn declare(&self, engine: &mut Engine, known: usize) {
        for step in &self.0[known..] {
            let _ = step.take(engine, &mut Discard);
        }
    }

    /// Declares it all in a new engine, or fails. The `fresh` sources are reported on in full, and
    /// what they have to run is given back.
    pub(crate) fn redo(
        &self,
        engine: &mut Engine,
        fresh: &[&Source],
        console: &mut dyn Console,
    ) -> Result<Vec<Unit>, Error> {
        let mut units = Vec::new();
        for step in &self.0 {
            if let Step::Enter(source, Scope::Loaded) = step
                && fresh.iter().any(|it| it.path() == source.path())
            {
                units.push(step.take(engine, console)?);
                continue;
            }
            // Its warnings have been seen before.
            let mut quiet = Capture::default();
            if let Err(error) = step.take(engine, &mut quiet) {
                quiet.reports.iter().for_each(|it| console.report(it.diagnostic(), it.sources()));
                return Err(error);
            }
        }
        Ok(units)
    }
}

impl Step {
    fn take(&self, engine: &mut Engine, console: &mut dyn Console) -> Result<Unit, Error> {
        match *self {
            Self::Enter(ref source, scope) => {
                engine.lower(source, Purpose { scope, ..Purpose::default() }, console)
            }
            Self::Reassert(ref path) => {
                engine.frontend.reassert(path);
                Ok(Unit::default())
            }
        }
    }
}
