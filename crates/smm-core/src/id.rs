//! Indices into the tables of a [`Program`](crate::Program).

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The id at this position of its table.
            #[inline]
            pub const fn from_index(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            /// The position in its table.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// An interned string.
    Name,
    /// A local variable. No definition binds one twice.
    Var,
    /// A top-level definition.
    GlobalId,
    /// A [`Constant`](crate::Constant).
    ConstantId,
    /// A [`Constructor`](crate::Constructor).
    ConstructorId,
    /// A [`Site`](crate::Site).
    SiteId,
}
