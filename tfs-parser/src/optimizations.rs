//! The parser's optimizations. Each can be switched off, which changes the time of a parse and never its readings.

use std::fmt;

macro_rules! optimizations {
    ($($(#[$meta:meta])* $variant:ident = $name:literal,)*) => {
        /// One way in which the parser saves work. It displays as its name on the command line.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        #[non_exhaustive]
        pub enum Optimization {
            $($(#[$meta])* $variant,)*
        }

        impl Optimization {
            /// All of them.
            pub const ALL: &[Optimization] = &[$(Optimization::$variant,)*];

            /// The name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Optimization::$variant => $name,)*
                }
            }
        }
    };
}

optimizations! {
    /// Tests a token against a rewriting or mapping rule's types and literals before the rule runs.
    TokenCheck = "token-check",
}

impl fmt::Display for Optimization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The optimizations that are switched off. By default none is.
#[derive(Clone, Copy, Default, Debug)]
pub struct Switches {
    off: u32,
}

impl Switches {
    pub fn set(&mut self, optimization: Optimization, is_on: bool) {
        self.off = self.off & !(1 << optimization as u32) | u32::from(!is_on) << optimization as u32;
    }

    #[inline(always)]
    pub fn is_on(self, optimization: Optimization) -> bool {
        self.off >> optimization as u32 & 1 == 0
    }
}
