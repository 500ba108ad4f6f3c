//! The names that start forms, and which of them a user has taken over.

macro_rules! keywords {
    ($($variant:ident $name:literal $shape:literal)*) => {
        /// A name that starts a form.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Keyword {
            $(#[doc = concat!("`", $shape, "`")] $variant,)*
        }

        impl Keyword {
            /// Every keyword.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The keyword that is spelled `name`.
            #[inline]
            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// Its spelling.
            #[inline]
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// How its form is written, such as `(if test then else)`.
            pub fn shape(self) -> &'static str {
                match self {
                    $(Self::$variant => $shape,)*
                }
            }
        }
    };
}

keywords! {
    Val     "val"     "(val name value rest)"
    Def     "def"     "(def name value rest)"
    Lambda  "lambda"  "(lambda (parameter ...) body)"
    If      "if"      "(if test then else)"
    Quote   "quote"   "(quote datum)"
    Class   "class"   "(class (Name field ...) rest)"
    Sel     "sel"     "(sel object field)"
    Case    "case"    "(case object ((Class variable ...) body) ...)"
    And     "and"     "(and operand ...)"
    Or      "or"      "(or operand ...)"
    Cond    "cond"    "(cond (test result) ... (else result))"
    Do      "do"      "(do step ... result)"
    Lcons   "lcons"   "(lcons head tail)"
    Match   "match"   "(match list (nil result) ((cons head tail) result))"
    Import  "import"  "(import \"path\")"
}

impl Keyword {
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
