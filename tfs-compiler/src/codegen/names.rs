//! Rust names for a grammar's types, features and routines, and the enums that hold them.
//!
//! A name from a grammar reaches Rust only as a sanitized identifier, a string literal, or text in a code block.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;
use tfs_runtime::internal::{CodeKind, TUPLE, spell};

use super::{Generator, number};
use crate::compiled::Compiled;

pub struct Identifiers {
    /// For each type, as in `TYPE_NE_LIST`.
    pub constants: Vec<Ident>,
    /// For each feature, the constant of its slot, as in `FEATURE_HD`.
    pub features: Vec<Ident>,
    /// For each routine, as in `program_big_a`.
    pub functions: Vec<Ident>,
}

/// The words of a name: runs of the letters and digits that identifiers may have, and the names of a few signs.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    for (at, c) in name.char_indices() {
        let is_inner = at > 0 && at + 1 < name.len();
        let is_letter =
            c.is_ascii_alphanumeric() || c.is_alphabetic() && syn::parse_str::<Ident>(&format!("x{c}")).is_ok();
        match c {
            _ if is_letter => words.last_mut().expect("there is always one").push(c),
            '+' => words.extend(["plus".to_owned(), String::new()]),
            '-' if !is_inner => words.extend(["minus".to_owned(), String::new()]),
            _ => words.push(String::new()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn camel_case(name: &str) -> String {
    let capitalized = |word: &String| {
        let is_shouted = !word.chars().any(char::is_lowercase);
        let mut chars = word.chars();
        let first = chars.next().into_iter().flat_map(char::to_uppercase).collect::<String>();
        first + &if is_shouted { chars.as_str().to_lowercase() } else { chars.collect() }
    };
    let name: String = words(name).iter().map(capitalized).collect();
    if syn::parse_str::<Ident>(&name).is_ok() { name } else { format!("X{name}") }
}

/// Names for code that no user calls, in ASCII so that no lint finds them confusable.
pub fn snake_case(name: &str) -> String {
    let ascii = |word: &String| word.chars().filter(char::is_ascii).collect::<String>().to_lowercase();
    let words: Vec<_> = words(name).iter().map(ascii).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "unnamed".to_owned() } else { words.join("_") }
}

/// Makes names distinct. Of several alike the first stays, and the others are numbered from 2.
pub fn distinct(names: impl Iterator<Item = String>, separator: &str) -> Vec<Ident> {
    let names: Vec<String> = names.map(|name| tfs_runtime::internal::composed(&name).into_owned()).collect();
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    let mut uses = rustc_hash::FxHashMap::default();
    let unique = |name: &String| {
        let count: &mut u32 = uses.entry(name.clone()).or_default();
        *count += 1;
        while *count > 1 && !taken.insert(format!("{name}{separator}{count}")) {
            *count += 1;
        }
        Ident::new(&if *count == 1 { name.clone() } else { format!("{name}{separator}{count}") }, Span::call_site())
    };
    names.iter().map(unique).collect()
}

impl Identifiers {
    pub fn new(compiled: &Compiled) -> Identifiers {
        let constant = |(ty, name)| {
            if ty == TUPLE { "TUPLE".to_owned() } else { format!("TYPE_{}", snake_case(name).to_uppercase()) }
        };
        let function = |routine: &crate::compiled::Routine| {
            format!("{}_{}", ["query", "program", "rule"][routine.graph.kind as usize], snake_case(&routine.name))
        };
        Identifiers {
            constants: distinct((0..).zip(compiled.signature.types.iter()).map(constant), "_"),
            features: distinct(
                compiled.signature.features.iter().map(|name| format!("FEATURE_{}", snake_case(name).to_uppercase())),
                "_",
            ),
            functions: distinct(compiled.routines.iter().map(function), "_"),
        }
    }
}

/// A variant: its number in the signature, its name in the grammar, and what its doc comment quotes.
type Member<'a> = (u32, &'a str, String);

/// A doc comment that quotes text. The fence is longer than any in the text, so rustdoc runs and links nothing.
fn documentation(summary: &str, text: &str) -> TokenStream {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let is_invisible = |c: char| {
        c.is_control() || ('\u{2000}'..='\u{206f}').contains(&c) && !c.is_alphanumeric() && !"–—‘’“”…".contains(c)
    };
    let quoted = text.lines().map(|line| format!(" {}", line.replace(is_invisible, " ")).trim_end().to_owned());
    let lines = [format!(" {summary}"), String::new(), format!(" {fence}text")]
        .into_iter()
        .chain(quoted)
        .chain([format!(" {fence}")]);
    quote!(#(#[doc = #lines])*)
}

fn enumeration(name: &str, summary: &str, members: &[Member]) -> TokenStream {
    let (enum_name, about) = (format_ident!("{name}"), format!(" The grammar's {summary}."));
    // Numbers go by the order of the names, so that they do not change when a statement moves.
    let mut by_name: Vec<usize> = (0..members.len()).collect();
    by_name.sort_by_key(|&member| members[member].1);
    let mut variants: Vec<_> =
        by_name.iter().zip(distinct(by_name.iter().map(|&member| camel_case(members[member].1)), "")).collect();
    variants.sort_by_key(|&(&member, _)| member);
    let variants: Vec<_> = variants.into_iter().map(|(_, variant)| variant).collect();
    let docs = members.iter().map(|(_, _, text)| documentation(&format!("A {}.", name.to_lowercase()), text));
    // rustc's time is quadratic in the discriminants that are spelled out.
    let discriminants = members.iter().scan(0, |next, &(index, ..)| {
        let (is_implied, value) = (*next == index, number(index));
        *next = index + 1;
        Some((!is_implied).then(|| quote!(= #value)))
    });
    let spellings = variants.iter().map(Ident::to_string);
    let count = number(members.len() as u64);
    let (names, position) = match name {
        // The tuple type has a number and no variant.
        "Type" => (quote!(types), quote!(index.saturating_sub(1) as usize)),
        "Feature" => (quote!(features), quote!(index as usize)),
        "Predicate" => (quote!(logic.predicates), quote!(index as usize)),
        _ => (
            quote!(code_names),
            quote!(Self::ALL.partition_point(|member| ::tfs_runtime::Name::index(*member) < index)),
        ),
    };
    let index = if members.is_empty() { quote!(match self {}) } else { quote!(self as u32) };
    let from_type = (name == "Type").then(|| {
        quote! {
            impl ::core::convert::From<Type> for ::tfs_runtime::Desc<Grammar> {
                fn from(ty: Type) -> Self {
                    Self::new(ty)
                }
            }
        }
    });
    quote! {
        #[doc = #about]
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        #[allow(dead_code, non_camel_case_types, clippy::enum_variant_names, clippy::upper_case_acronyms, clippy::unreadable_literal)]
        pub enum #enum_name {
            #(#docs #variants #discriminants,)*
        }

        // A derived one would cost rustc gigabytes for the types of a large grammar.
        impl ::core::fmt::Debug for #enum_name {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                static VARIANTS: [&str; #count] = [#(#spellings),*];
                let index = ::tfs_runtime::Name::index(*self);
                f.write_str(VARIANTS[#position])
            }
        }

        #[allow(dead_code, clippy::large_stack_arrays)]
        impl #enum_name {
            /// All of them.
            pub const ALL: &'static [Self; #count] = &[#(Self::#variants),*];

            /// The name in the grammar.
            #[must_use]
            pub fn name(self) -> &'static str {
                ::tfs_runtime::internal::Backend::signature(&Grammar).#names.get(::tfs_runtime::Name::index(self))
            }
        }

        impl ::tfs_runtime::Name for #enum_name {
            #[inline]
            fn index(self) -> u32 {
                #index
            }

            #[inline]
            fn from_index(index: u32) -> Self {
                Self::ALL[#position]
            }
        }

        #from_type
    }
}

impl Generator<'_> {
    pub(super) fn enums(&self) -> TokenStream {
        let Compiled { signature, types, .. } = self.compiled;
        let list = |names: &mut dyn Iterator<Item = &str>| Vec::from_iter(names.map(spell)).join(", ");
        let type_member = |(ty, name)| {
            let info: &crate::compiled::TypeInfo = &types[ty as usize];
            let parents = list(&mut info.parents.iter().map(|&parent| signature.types.get(parent)));
            let features = list(&mut signature.features_of(ty).map(|feature| signature.features.get(feature)));
            let lines = [
                ("", spell(name).into_owned()),
                ("below: ", parents),
                ("features: ", features),
                ("\n", info.documentation.clone()),
            ];
            (
                ty,
                name,
                Vec::from_iter(
                    lines.iter().filter(|(_, text)| !text.is_empty()).map(|(label, text)| format!("{label}{text}")),
                )
                .join("\n"),
            )
        };
        let feature_member = |(feature, name)| {
            let introducers = list(&mut signature.introducers.row(feature).map(|ty| signature.types.get(ty)));
            (feature, name, format!("{}\nintroduced by: {introducers}", spell(name)))
        };
        let routines = |kind| {
            let quoted = |routine: &crate::compiled::Routine| {
                if routine.source.is_empty() { routine.name.clone() } else { routine.source.clone() }
            };
            Vec::from_iter(
                self.compiled.named(kind).map(|(code, routine)| (code, routine.name.as_str(), quoted(routine))),
            )
        };
        let types = (0..).zip(signature.types.iter()).filter(|&(ty, _)| ty != TUPLE).map(type_member);
        [
            enumeration("Type", "types", &Vec::from_iter(types)),
            enumeration(
                "Feature",
                "features",
                &Vec::from_iter((0..).zip(signature.features.iter()).map(feature_member)),
            ),
            enumeration("Query", "queries, for `Machine::query`", &routines(CodeKind::Query)),
            enumeration("Program", "programs, for `Machine::run`", &routines(CodeKind::Program)),
            enumeration("Rule", "rules, for `Machine::apply`", &routines(CodeKind::Rule)),
        ]
        .into_iter()
        .chain(self.predicates())
        .collect()
    }

    /// Only a grammar with clauses has this enum. A variant has its arity only if another has the same name.
    fn predicates(&self) -> Option<TokenStream> {
        let predicates = Some(&self.compiled.signature.logic.predicates).filter(|all| !all.is_empty())?;
        let stems = Vec::from_iter(predicates.iter().map(|full| full.rsplit_once('/').map_or(full, |(stem, _)| stem)));
        let member = |(index, full)| {
            let stem = stems[index as usize];
            let is_overloaded = stems.iter().filter(|&&other| other == stem).count() > 1;
            (index, if is_overloaded { full } else { stem }, String::from(full))
        };
        let members = Vec::from_iter((0..).zip(predicates.iter()).map(member));
        let enumeration = enumeration("Predicate", "predicates, for `Machine::solve`", &members);
        Some(quote!(#enumeration impl ::tfs_runtime::Predicate<Grammar> for Predicate {}))
    }
}
