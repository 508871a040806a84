//! Minimal Recursion Semantics.
//!
//! ```text
//! sign ─ read → internal MRS, in the grammar's own types ─ VPM → `Mrs` ─ display → SimpleMRS
//!                  └ MRS rules, such as those for idioms
//! SimpleMRS ─ parse → `Mrs` ─ inverse VPM → internal MRS
//! ```

mod external;
mod idioms;
mod interface;
mod internal;
mod inverse_vpm;
mod matching;
mod mrs;
mod reader;
mod rules;
mod simple_mrs;
mod subsumption;
mod vpm;

pub use external::{NOT_ADDED, Notation};
pub use idioms::Idioms;
pub use interface::{Hierarchy, SemanticInterface, TOP_PREDICATE, Taxonomy, normalize_predicate};
pub use internal::{Bags, InternalMrs, Link, Relation, Value, ValueId};
pub use inverse_vpm::{InverseLine, InverseVpm};
pub use matching::{Match, MrsMatcher};
pub use mrs::{Argument, CONSTANT_ROLE, Constraint, Mrs, Predication, Variable};
pub use reader::{LinkList, MrsLayout, MrsReader};
pub use rules::MrsRule;
pub use subsumption::mismatch;
pub use vpm::{Condition, Mapping, MappingRule, Outcome, PropertyId, SortRule, Vpm};

use tfs_runtime::internal::{Addr, Backend, Engine};

use self::external::external;
use crate::image::record;
use crate::limits::Budget;

record! {
    pub struct Semantics {
        pub layout: MrsLayout,
        pub vpm: Vpm,
        pub notation: Notation,
        /// Whether one handle of an MRS rule may stand for both sides of a handle constraint.
        pub bridges_qeq: bool,
        pub idioms: Option<Idioms>,
    }
}

impl Semantics {
    /// The MRS of a sign on the heap, if it has one. This spells out some lazy values, so roll the heap back after it.
    pub fn read<B: Backend>(&self, engine: &mut Engine<B>, sign: Addr) -> Option<InternalMrs> {
        MrsReader::new(&self.layout, &self.vpm, engine).sentence(sign)
    }

    /// Like [`Semantics::read`], but as users see it.
    pub fn extract<B: Backend>(&self, engine: &mut Engine<B>, sign: Addr) -> Option<Mrs> {
        let mrs = self.read(engine, sign)?;
        Some(external(&self.notation, &self.vpm, engine, &mrs))
    }

    pub fn matcher<'a, B: Backend>(&'a self, engine: &'a Engine<B>, budget: &'a mut Budget) -> MrsMatcher<'a> {
        let Semantics { notation, bridges_qeq, .. } = self;
        MrsMatcher {
            signature: engine.signature(),
            strings: &engine.strings,
            notation,
            bridges_qeq: *bridges_qeq,
            budget,
        }
    }
}
