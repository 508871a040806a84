//! What the parser needs of a grammar beyond its signature and code.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Addr, Cell, Names, Scope, Words};

use crate::generator::GenerationTables;
use crate::image::{Image, OnDemand, record};
use crate::indexes::{Id, IndexVec, RootId, RuleId};
use crate::lexical::{Lexicon, Morphology, Vocabulary};
use crate::model::Model;
use crate::properties::Properties;
use crate::quick_check::{CHUNK_RULES, Daughters, Forecast, Neighbours, QuickCheck, VectorReading};
use crate::semantics::Semantics;
use crate::tokens::TokenTables;

/// A grammar that has a lexicon. Generated code implements this.
pub trait Lexicalized: Grammar {
    #[doc(hidden)]
    fn tables(&self) -> &ParserTables;

    /// Reads all paths of the structure at `root`. Returns the daughters of the first chunk that they allow.
    #[doc(hidden)]
    #[inline]
    fn read_vector(&self, reading: VectorReading, root: Addr) -> Daughters {
        reading.read_all(&self.tables().quick_check, root)
    }

    /// Whether the quick check lets two neighbours be the daughters of a rule.
    #[doc(hidden)]
    #[inline]
    fn may_pair(&self, neighbours: Neighbours, rule: RuleId) -> bool {
        neighbours.check_all(rule)
    }
}

record! {
    pub struct Rule {
        pub name: String,
        /// For a DELPH-IN rule, the type of its structure.
        pub ty: u32,
        /// For each daughter, whether it stands for a list of daughters.
        pub lists: Vec<bool>,
        pub code: u32,
        /// In a grammar that runs goals, the label of the rule as a clause. Its code then lacks the goals.
        pub clause: u32,
        /// The code without what the packing restrictor hides.
        pub restricted_code: u32,
        /// Its daughter is a word, and so is its mother.
        pub lexical: bool,
        /// It applies only where the spelling of the word calls for it.
        pub affixing: bool,
        /// Its mother must span the sentence.
        pub spanning: bool,
        /// The rule filter: the daughters that its mother may be. Empty if that is not known.
        pub feeds: Vec<Daughters>,
        pub forecast: Forecast,
    }
}

record! {
    /// A program that a sentence may satisfy.
    pub struct Root {
        pub name: String,
        pub code: u32,
        /// As for a rule.
        pub clause: u32,
        /// Its whole description, if the code leaves out what it says below features that a sign may lack.
        pub lenient_steps: Words,
    }
}

record! {
    pub struct Instance {
        pub name: String,
        pub cells: Words,
        /// As for a [`Root`].
        pub lenient_steps: Words,
    }
}

record! {
    /// A node label for trees: the first whose features unify with a node's is shown.
    pub struct Label {
        pub name: String,
        pub cells: Words,
    }
}

record! {
    /// The features that edges go without until the forest is unpacked.
    pub struct Restrictor {
        /// For each type, a bit for each such slot. Empty if there are no such features.
        pub slots: Words,
    }
}

impl Scope for Restrictor {
    #[inline]
    fn blanked(&self, header: Cell) -> u32 {
        self.slots.entries().get(header.declared_type() as usize).map_or(0, |&bits| u32::from_le_bytes(bits))
    }
}

record! {
    /// A rule as a clause that generates.
    pub struct GeneratingRule {
        pub name: String,
        /// A predicate on the mother, and for a chain rule on the semantic head too.
        pub clause: u32,
        /// Whether it has a semantic head.
        pub is_chain_rule: bool,
    }
}

record! {
    /// The labels of the predicates that head-driven generation calls.
    pub struct HeadDrivenTables {
        /// From a sign to its meaning.
        pub semantics: u32,
        pub start: Option<u32>,
        pub rules: IndexVec<RuleId, GeneratingRule>,
        /// For each number up to the chain length: whether at most so many chain rules may lead from a sign to another.
        pub chains: Vec<u32>,
    }
}

record! {
    pub struct ParserTables {
        /// What a DELPH-IN grammar calls itself, such as `ERG (2025)`.
        pub version: Option<String>,
        /// Names are kept in lower case. These are the instances' names that the grammar spells otherwise.
        pub spellings: Names,
        pub rules: IndexVec<RuleId, Rule>,
        /// With none, every spanning edge is a sentence.
        pub roots: IndexVec<RootId, Root>,
        /// The instances that a caller may ask for as roots instead.
        pub instances: Vec<Instance>,
        pub model: Option<Model>,
        pub lexicon: Lexicon,
        pub morphology: Morphology,
        pub tokens: TokenTables,
        pub properties: Properties,
        pub restrictor: Restrictor,
        /// Whether a phrase's restricted code gives it only as specific a type as its features need.
        pub generalizes_top_types: bool,
        pub quick_check: QuickCheck,
        pub labels: Vec<Label>,
        /// Present if the grammar has a `semantics` statement.
        pub head_driven: Option<HeadDrivenTables>,
        /// Present if readings have an MRS.
        pub semantics: Option<Semantics>,
        /// Present with `semantics`.
        pub mrs_generation: Option<OnDemand<GenerationTables>>,
    }
}

impl ParserTables {
    pub fn from_image(mut image: &'static [u8]) -> ParserTables {
        Image::read(&mut image)
    }

    pub fn image(&self) -> Vec<u8> {
        let mut image = Vec::new();
        self.write(&mut image);
        image
    }

    /// How many [`Daughters`] it takes for all rules and roots.
    #[inline]
    pub fn chunks(&self) -> usize {
        (self.rules.len() + self.roots.len()).div_ceil(CHUNK_RULES as usize).max(1)
    }

    /// The quick check takes a root for a unary rule, whose number follows those of the real ones.
    #[inline]
    pub fn root_as_rule(&self, root: RootId) -> RuleId {
        RuleId::new(self.rules.len() + root.index())
    }

    pub fn vocabulary(&self) -> Vocabulary<'_> {
        Vocabulary {
            splitter: &self.tokens.splitter,
            lexicon: &self.lexicon,
            morphology: &self.morphology,
            properties: &self.properties,
            removes_words: self.removes_words(),
        }
    }

    /// Whether an edge can span no token.
    pub fn has_empty_edges(&self) -> bool {
        !self.lexicon.empties.is_empty() || self.rules.iter().any(|rule| !rule.lists.contains(&false))
    }

    /// Whether tokens, chart dependencies or filtering rules have a say in which words a sentence has.
    pub fn removes_words(&self) -> bool {
        let layout = &self.lexicon.layout;
        layout.tokens.is_some()
            || !self.lexicon.generics.is_empty()
            || !layout.dependencies.is_empty()
            || !self.tokens.lexical_filtering.rules.is_empty()
    }

    /// Whether there is anything to parse with.
    pub fn has_words(&self) -> bool {
        self.semantics.is_some() || !self.lexicon.names.is_empty()
    }
}
