//! The names that start forms, and which of them a user has taken over.

/// A name that starts a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keyword {
    /// `val`
    Val,
    /// `def`
    Def,
    /// `lambda`
    Lambda,
    /// `if`
    If,
    /// `quote`
    Quote,
    /// `class`
    Class,
    /// `sel`
    Sel,
    /// `case`
    Case,
    /// `and`
    And,
    /// `or`
    Or,
    /// `cond`
    Cond,
    /// `do`
    Do,
    /// `lcons`
    Lcons,
    /// `match`
    Match,
    /// `import`
    Import,
}

impl Keyword {
    /// Every keyword.
    pub const ALL: &[Self] = &[
        Self::Val,
        Self::Def,
        Self::Lambda,
        Self::If,
        Self::Quote,
        Self::Class,
        Self::Sel,
        Self::Case,
        Self::And,
        Self::Or,
        Self::Cond,
        Self::Do,
        Self::Lcons,
        Self::Match,
        Self::Import,
    ];

    /// The keyword that is spelled `name`.
    #[inline]
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|keyword| keyword.name() == name)
    }

    /// Its spelling.
    #[inline]
    pub fn name(self) -> &'static str {
        match self {
            Self::Val => "val",
            Self::Def => "def",
            Self::Lambda => "lambda",
            Self::If => "if",
            Self::Quote => "quote",
            Self::Class => "class",
            Self::Sel => "sel",
            Self::Case => "case",
            Self::And => "and",
            Self::Or => "or",
            Self::Cond => "cond",
            Self::Do => "do",
            Self::Lcons => "lcons",
            Self::Match => "match",
            Self::Import => "import",
        }
    }

    /// How its form is written, such as `(if test then else)`.
    pub fn shape(self) -> &'static str {
        match self {
            Self::Val => "(val name value rest)",
            Self::Def => "(def name value rest)",
            Self::Lambda => "(lambda (parameter ...) body)",
            Self::If => "(if test then else)",
            Self::Quote => "(quote datum)",
            Self::Class => "(class (Name field ...) rest)",
            Self::Sel => "(sel object field)",
            Self::Case => "(case object ((Class variable ...) body) ...)",
            Self::And => "(and operand ...)",
            Self::Or => "(or operand ...)",
            Self::Cond => "(cond (test result) ... (else result))",
            Self::Do => "(do step ... result)",
            Self::Lcons => "(lcons head tail)",
            Self::Match => "(match list (nil result) ((cons head tail) result))",
            Self::Import => "(import \"path\")",
        }
    }

    /// Whether its form gives way to a user's binding of the name. The course dialect lacks
    /// exactly these forms.
    pub fn gives_way(self) -> bool {
        use Keyword::{And, Cond, Do, Import, Lcons, Match, Or};
        matches!(self, And | Or | Cond | Do | Lcons | Match | Import)
    }
}

/// The keywords whose forms have given way to a user's bindings. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rebound(u16);

impl Rebound {
    /// Asks `is_bound` about each name that gives way.
    pub fn matching(mut is_bound: impl FnMut(&str) -> bool) -> Self {
        let bound = Keyword::ALL.iter().filter(|it| it.gives_way() && is_bound(it.name()));
        bound.fold(Self::default(), |rebound, keyword| rebound.with(keyword.name()))
    }

    /// The set after `name` has been bound too.
    #[inline]
    pub(super) fn with(self, name: &str) -> Self {
        let keyword = Keyword::from_name(name).filter(|keyword| keyword.gives_way());
        keyword.map_or(self, |keyword| Self(self.0 | 1 << keyword as u16))
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn contains(self, keyword: Keyword) -> bool {
        self.0 & 1 << keyword as u16 != 0
    }
}
