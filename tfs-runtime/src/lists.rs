//! The types and features that a grammar's lists are made of.

use crate::cell::{FeatureId, TypeId};
use crate::signature::Signature;

/// ALE's or DELPH-IN's names, whichever the grammar has.
#[derive(Clone, Copy, Debug)]
pub struct Lists {
    pub head: FeatureId,
    pub tail: FeatureId,
    pub empty: TypeId,
}

impl Lists {
    pub fn of(signature: &Signature) -> Option<Lists> {
        let named = |[head, tail, empty]: [&str; 3]| {
            let Signature { features, types, .. } = signature;
            Some(Lists { head: features.find(head)?, tail: features.find(tail)?, empty: types.find(empty)? })
        };
        [["hd", "tl", "e_list"], ["FIRST", "REST", "*null*"], ["FIRST", "REST", "null"]].into_iter().find_map(named)
    }
}
