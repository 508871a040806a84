//! A grammar's names as text.

use std::fmt;

use tfs_runtime::internal::{composed, nearest};

/// A name that a grammar does not declare.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownName {
    /// What was looked for, such as `type`.
    pub kind: &'static str,
    /// The name.
    pub name: String,
    /// A declared name that is spelled much like it.
    pub suggestion: Option<String>,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "unknown {} `{}`", self.kind, self.name)?;
        self.suggestion.as_ref().map_or(Ok(()), |near| write!(f, "; did you mean `{near}`?"))
    }
}

/// The member that has a name.
pub fn find_name<'a, T>(
    kind: &'static str,
    name: &str,
    members: impl Iterator<Item = (T, &'a str)>,
) -> Result<T, UnknownName> {
    let name = composed(name);
    let mut others = Vec::new();
    for (member, own) in members {
        if own == name {
            return Ok(member);
        }
        others.push(own);
    }
    let suggestion = nearest(&name, others.into_iter()).first().map(|&near| near.to_owned());
    Err(UnknownName { kind, name: name.into_owned(), suggestion })
}

/// Gives the generated enums `Display` and `FromStr`, and `Type` its subtype test.
#[doc(hidden)]
#[macro_export]
macro_rules! name_traits {
    ($grammar:ident; $types:ident $kind:literal, $($names:ident $kinds:literal),*) => {
        #[allow(dead_code)]
        impl $types {
            /// Whether this is `other` or one of its subtypes.
            #[must_use]
            pub fn is(self, other: Self) -> bool {
                let signature = $crate::internal::tfs_runtime::internal::Backend::signature(&$grammar);
                signature.subsumes($crate::Name::index(other), $crate::Name::index(self))
            }

            /// The most general type that is below both, unless they are inconsistent.
            #[must_use]
            pub fn unify(self, other: Self) -> ::core::option::Option<Self> {
                let signature = $crate::internal::tfs_runtime::internal::Backend::signature(&$grammar);
                signature.join($crate::Name::index(self), $crate::Name::index(other)).map($crate::Name::from_index)
            }
        }

        $crate::name_traits!($types $kind $(, $names $kinds)*);
    };
    ($($names:ident $kinds:literal),*) => {$(
        impl ::core::fmt::Display for $names {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl ::core::str::FromStr for $names {
            type Err = $crate::UnknownName;

            fn from_str(name: &str) -> ::core::result::Result<Self, $crate::UnknownName> {
                $crate::internal::find_name($kinds, name, Self::ALL.iter().map(|&member| (member, member.name())))
            }
        }
    )*};
}
