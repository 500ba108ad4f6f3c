//! Looking names up, and evaluating what they mean.

use smm_core::{Expr, Form, Global, GlobalId, Lambda, Name, SiteId};
use smm_diagnostics::Span;

use super::{Author, Lowering};
use crate::Scope;
use crate::scheme::Note;
use crate::scheme::builtin::{self, ADDITIONS, COURSE, PRIVATE};
use crate::scheme::library::{Definition, Volume, headings, private_class};
use crate::scheme::meaning::{Content, Meaning, Storage, Variable};
use crate::scheme::session::{Usage, is_provisional};

impl Lowering<'_> {
    pub(super) fn lookup(&mut self, text: &str) -> Option<Meaning> {
        let name = self.intern(text);
        if let Some(meaning) = self.resolver.scopes.get(name) {
            return Some(meaning.clone());
        }
        let private = || builtin::find(PRIVATE, text).map(Meaning::Builtin);
        let own = match self.author {
            Author::User(scope) => return self.lookup_outside_file(name, text, scope),
            Author::Prelude(_) | Author::Helper(_) => {
                private().or_else(|| private_class(text).map(Meaning::Class))
            }
            Author::Runtime => {
                self.library_variable(Volume::Runtime, text).map(Meaning::Variable).or_else(private)
            }
        };
        own.or_else(|| self.provided(text))
    }

    fn lookup_outside_file(&mut self, name: Name, text: &str, scope: Scope) -> Option<Meaning> {
        if scope.is_in_session()
            && let Some(meaning) = self.resolver.session.get(name)
        {
            return Some(meaning.clone());
        }
        if scope.is_in_session() && self.in_declaration && is_provisional(text) {
            return None;
        }
        if self.resolver.provided.get(name).is_none() {
            let meaning = self.provided(text)?;
            self.resolver.provided.bind(name, meaning);
        }
        if scope == Scope::Typed && self.in_declaration {
            self.resolver.session.borrow(name);
        }
        self.resolver.provided.get(name).cloned()
    }

    /// What the language provides under this name.
    pub(super) fn provided(&mut self, name: &str) -> Option<Meaning> {
        let of_course = builtin::find(COURSE, name);
        if self.is_course() {
            return of_course.map(Meaning::Builtin);
        }
        (of_course.or_else(|| builtin::find(ADDITIONS, name)).map(Meaning::Builtin))
            .or_else(|| self.prelude_variable(name).map(Meaning::Variable))
    }

    fn prelude_variable(&mut self, name: &str) -> Option<Variable> {
        let sees_helpers = !matches!(self.author, Author::User(_));
        let heading =
            headings().iter().find(|it| it.name == name && (sees_helpers || !it.is_helper))?;
        self.library_variable(heading.volume, name)
    }

    /// Evaluates the variable or class name at `span`.
    pub(super) fn mention(&mut self, name: &str, span: Span) -> Expr {
        match self.lookup(name) {
            Some(meaning) => self.evaluate(&meaning, span),
            None => self.unknown(name, span, Usage::Value),
        }
    }

    pub(super) fn evaluate(&mut self, meaning: &Meaning, span: Span) -> Expr {
        let stored = self.stored(meaning);
        let may_be_suspended = match meaning {
            Meaning::Variable(variable) if variable.content == Content::Template => {
                return self.fresh_copy(variable);
            }
            Meaning::Variable(variable) => variable.content != Content::Value,
            Meaning::Class(_) => false,
            Meaning::Builtin(builtin) => builtin.is_suspended(),
        };
        if may_be_suspended { Expr::force(stored, self.site(span)) } else { stored }
    }

    /// The variable, global or literal that holds a name's meaning.
    pub(super) fn stored(&mut self, meaning: &Meaning) -> Expr {
        match *meaning {
            Meaning::Variable(ref variable) => variable.read(),
            Meaning::Class(class) => Expr::global(self.class_function(class)),
            Meaning::Builtin(builtin) => self.builtin_value(builtin),
        }
    }

    /// A new function that does what the variable's does.
    fn fresh_copy(&mut self, variable: &Variable) -> Expr {
        let Some(signature) = variable.signature.clone() else { return variable.read() };
        let parameters: Vec<_> =
            signature.parameters.iter().map(|&name| self.program().add_var(name)).collect();
        let arguments = parameters.iter().copied().map(Expr::var).collect();
        let body = Expr::call(variable.read(), arguments, SiteId::NONE);
        let site = self.noted_site(signature.span, Note::Function(signature));
        Expr::lambda(Lambda::new(parameters, body), site)
    }

    pub(in crate::scheme) fn global_named(&mut self, name: &str) -> Option<GlobalId> {
        let meaning = self.lookup(name)?;
        let stored = self.stored(&meaning);
        if let Form::Global(global) = stored.form {
            return Some(global);
        }
        let global = self.program().declare(Global::default());
        self.define(global, stored);
        Some(global)
    }

    /// A definition of the library. Its code is lowered by [`Lowering::finish`].
    pub(super) fn library_variable(&mut self, volume: Volume, name: &str) -> Option<Variable> {
        let definition = volume.find(name)?;
        let key = (volume, definition.name);
        if let Some(variable) = self.resolver.library.declared.get(&key) {
            return Some(variable.clone());
        }
        let mut global = Global::named(self.intern(name));
        global.library = volume != Volume::Runtime;
        global.tuned = volume == Volume::Runtime;
        let storage = Storage::Global(self.program().declare(global));
        let variable = self.within(definition, |this| this.variable(&definition.binding, storage));
        self.resolver.library.declared.insert(key, variable.clone());
        self.resolver.library.undefined.push((definition, variable.clone()));
        Some(variable)
    }

    /// A definition that the runtime is known to have, as it stands.
    pub(super) fn runtime(&mut self, name: &str) -> Expr {
        let variable = self.library_variable(Volume::Runtime, name);
        variable.expect("the runtime defines every name that lowering asks for").read()
    }

    /// Lowers the parts of the library that have been mentioned.
    pub(in crate::scheme) fn finish(mut self) {
        while let Some((definition, variable)) = self.resolver.library.undefined.pop() {
            self.within(definition, |this| this.define_global(&definition.binding, &variable));
        }
    }

    fn within<T>(&mut self, definition: &Definition, lower: impl FnOnce(&mut Self) -> T) -> T {
        let mut file =
            || self.resolver.library.file(definition.volume, &mut self.workspace.sources);
        let author = match definition.volume {
            Volume::Runtime => Author::Runtime,
            _ if definition.is_helper => Author::Helper(file()),
            _ => Author::Prelude(file()),
        };
        let outer = std::mem::replace(&mut self.author, author);
        let result = lower(self);
        self.author = outer;
        result
    }
}
