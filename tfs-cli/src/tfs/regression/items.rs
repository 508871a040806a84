//! The test items of a profile.

use std::collections::{HashMap, HashSet};

use crate::profile::Profile;

/// The values of the column `i-wf`, other than that for a well-formed item.
const ILL_FORMED: i64 = 0;
const IGNORED: i64 = 2;

pub struct Item {
    pub id: i64,
    pub input: String,
    pub is_well_formed: bool,
}

/// In the profile's order, without those that it says to ignore.
pub fn read(profile: &Profile) -> Result<Vec<Item>, String> {
    let mut judgments = HashMap::<i64, i64>::new();
    if profile.has_column("item", "i-wf") {
        profile.select("item", ["i-id", "i-wf"], |[id, judgment]| {
            if !judgment.is_empty() {
                judgments.insert(id.number()?, judgment.number()?);
            }
            Ok(())
        })?;
    }
    let (mut items, mut ids) = (Vec::new(), HashSet::new());
    profile.select("item", ["i-id", "i-input"], |[id, input]| {
        let id = id.number()?;
        if !ids.insert(id) {
            return Err(format!("an earlier item has the id {id} too"));
        }
        let judgment = judgments.get(&id).copied();
        if judgment != Some(IGNORED) {
            items.push(Item { id, input: input.text()?, is_well_formed: judgment != Some(ILL_FORMED) });
        }
        Ok(())
    })?;
    Ok(items)
}
