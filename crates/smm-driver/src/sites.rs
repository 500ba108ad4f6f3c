//! Translates the sites of core expressions into places and roles in the user's source.

use smm_core::{Program, SiteId};
use smm_diagnostics::{SourceMap, Span};
use smm_resolver::Workspace;

use crate::frontend::Frontend;
use crate::{Origin, Role};

/// The tables that are needed to describe a site.
#[derive(Clone, Copy)]
pub(crate) struct Sites<'a> {
    pub(crate) program: &'a Program,
    pub(crate) sources: &'a SourceMap,
    pub(crate) frontend: &'a dyn Frontend,
    /// The top-level form that is running.
    pub(crate) form: Option<Span>,
}

impl<'a> Sites<'a> {
    pub(crate) fn new(
        workspace: &'a Workspace,
        frontend: &'a dyn Frontend,
        form: Option<Span>,
    ) -> Self {
        Self { program: &workspace.program, sources: &workspace.sources, frontend, form }
    }

    pub(crate) fn is_library(self, site: SiteId) -> bool {
        self.frontend.is_library(self.program, site)
    }

    /// The span of a site in the user's code. For a site in the library, this is the span of the
    /// user's call that led there, if that is known.
    pub(crate) fn user_span(self, mut site: SiteId) -> Option<Span> {
        while self.is_library(site) {
            site = self.program.site(site).caller?;
        }
        Some(self.program.site(site).span)
    }

    pub(crate) fn role(self, site: SiteId) -> Option<Role<'a>> {
        Some(Role::spell(self.frontend.role(self.program, site)?, self.program))
    }

    pub(crate) fn origin(self, site: SiteId) -> Origin {
        let library = self.is_library(site);
        let own = Some(self.program.site(site).span).filter(|&span| span != Span::default());
        let caller = self.user_span(site).filter(|_| library);
        Origin { span: own.or(self.form).unwrap_or_default(), library, caller }
    }
}
