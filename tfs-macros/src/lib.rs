//! The [`tfs_grammar!`] macro. `tfs-compiler` does the work.

/// Checks a typed-feature-structure grammar at compile time, and expands to its native code.
///
/// The input is a grammar, or as a string the path of one from the crate's root. The output is a unit struct
/// `Grammar` and the enums `Type`, `Feature`, `Query`, `Program` and `Rule`, in the enclosing module. It needs
/// `tfs-runtime`, and `tfs-parser` if the grammar has a lexicon.
///
/// ```
/// tfs_macros::tfs_grammar! {
///     bot sub [pair, left, right].
///     pair intro [first:bot, second:bot].
///     query half = pair(left, bot).
///     program twins = pair([1]bot, [1]).
/// }
///
/// # fn main() -> Result<(), tfs_runtime::Error> {
/// let mut machine = tfs_runtime::Machine::new(Grammar);
/// let query = machine.query(Query::Half)?;
/// let result = machine.run(Program::Twins, query)?;
/// assert_eq!(machine.term(result)?.to_string(), "pair([1]left,[1])");
/// # Ok(())
/// # }
/// ```
#[proc_macro]
pub fn tfs_grammar(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    tfs_compiler::internal::expand(input.into()).into()
}

/// [`tfs_grammar!`] as the package `tfs-grammar` exports it.
#[doc(hidden)]
#[proc_macro]
pub fn tfs_grammar_for_facade(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    tfs_compiler::internal::expand_for_facade(input.into()).into()
}
