//! What the parser needs of a grammar beyond its signature and code.

use tfs_runtime::Grammar;
use tfs_runtime::internal::{Addr, Cell, Scope, Words};

use crate::daughters::{CHUNK_RULES, Daughters};
use crate::filter::Filter;
use crate::forecast::Forecast;
use crate::image::{Image, record};
use crate::lexical::{Lexicon, Morphology};
use crate::pairs::Neighbours;
use crate::probes::ProbeReading;
use crate::semantics::Semantics;
use crate::tokens::TokenTables;
use crate::word_table::WordTable;

/// A grammar that has a lexicon. Generated code implements this.
pub trait Lexicalized: Grammar {
    #[doc(hidden)]
    fn tables(&self) -> &ParserTables;

    /// Reads all probes of the structure at `root`. Returns the daughters of the first chunk that they allow.
    #[doc(hidden)]
    #[inline]
    fn read_probes(&self, reading: ProbeReading, root: Addr) -> Daughters {
        reading.read_all(&self.tables().filter, root)
    }

    /// Whether the filter lets two neighbours be the daughters of a rule.
    #[doc(hidden)]
    #[inline]
    fn may_pair(&self, neighbours: Neighbours, rule: u32) -> bool {
        neighbours.check_all(rule)
    }
}

record! {
    pub struct Rule {
        pub name: String,
        /// For each daughter, whether it stands for a list of daughters.
        pub lists: Vec<bool>,
        pub code: u32,
        /// The code without what the packing restrictor hides.
        pub restricted_code: u32,
        /// Its daughter is a word, and so is its mother.
        pub lexical: bool,
        /// It applies only where the spelling of the word calls for it.
        pub affixing: bool,
        /// Its mother must span the sentence.
        pub spanning: bool,
        /// The daughters that its mother may be. Empty if that is not known.
        pub feeds: Vec<Daughters>,
        pub forecast: Forecast,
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
    /// The features that edges go without until the forest is verified.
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
    pub struct ParserTables {
        pub rules: Vec<Rule>,
        /// The name and code of each program that a sentence may satisfy. With none, every spanning edge counts.
        pub roots: Vec<(String, u32)>,
        pub lexicon: Lexicon,
        pub morphology: Morphology,
        pub tokens: TokenTables,
        pub properties: Properties,
        pub restrictor: Restrictor,
        pub filter: Filter,
        pub word_table: WordTable,
        pub labels: Vec<Label>,
        /// Present for a DELPH-IN grammar. There cycles fail, and edges are packed by subsumption and verified later.
        pub semantics: Option<Semantics>,
    }
}

record! {
    /// How a grammar's formalism wants it parsed. The grammar language has none of these.
    pub struct Properties {
        /// Words are looked up without regard to case.
        pub folds_case: bool,
        /// Lexical rules tell words from phrases.
        pub has_lexical_rules: bool,
        /// A structure with a cycle fails.
        pub forbids_cycles: bool,
        /// No structure has a disjunction, so unification needs no trail and subsumption is exact.
        pub lacks_disjunction: bool,
        /// Edges are restricted and packed by subsumption, so unpacking has to unify again.
        pub packs_by_subsumption: bool,
        /// A root only tests a sentence, and is named above its derivation. Otherwise it adds to the sentence's term.
        pub has_named_roots: bool,
    }
}

impl Properties {
    pub const DELPH_IN: Properties = Properties {
        folds_case: true,
        has_lexical_rules: true,
        forbids_cycles: true,
        lacks_disjunction: true,
        packs_by_subsumption: true,
        has_named_roots: true,
    };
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

    #[inline]
    pub fn is_delphin(&self) -> bool {
        self.semantics.is_some()
    }

    /// How many [`Daughters`] it takes for all rules and roots.
    #[inline]
    pub fn chunks(&self) -> usize {
        (self.rules.len() + self.roots.len()).div_ceil(CHUNK_RULES as usize).max(1)
    }

    /// The filter takes a root for a unary rule, whose number follows those of the real ones.
    #[inline]
    pub fn root_as_rule(&self, root: usize) -> u32 {
        (self.rules.len() + root) as u32
    }

    /// Whether an edge can span no token.
    pub fn has_empty_edges(&self) -> bool {
        !self.lexicon.empties.is_empty() || self.rules.iter().any(|rule| !rule.lists.contains(&false))
    }

    /// Whether there is anything to parse with.
    pub fn has_words(&self) -> bool {
        self.is_delphin() || !self.lexicon.names.is_empty()
    }
}
