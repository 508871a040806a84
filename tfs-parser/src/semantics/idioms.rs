//! The idiom check: a reading with idiomatic predicates counts only if the idiom rules can consume them all.

use tfs_runtime::internal::Words;

use super::internal::InternalMrs;
use super::matching::MrsMatcher;
use super::rules::MrsRule;
use super::vpm::Vpm;
use crate::image::record;
use crate::limits::Error;

/// Rewritings of one reading's MRS. A rule whose output it matches again would go on for ever.
const MAX_REWRITINGS: usize = 1000;

record! {
    pub struct Idioms {
        /// The code and the lenient steps of `non-idiom-root`. A sign that satisfies it is not checked.
        pub exemption: (u32, Words),
        pub rules: Vec<MrsRule>,
    }
}

impl Idioms {
    /// Runs the rules in order, each until it no longer matches, and says whether some outcome is free of idioms.
    pub fn license(&self, vpm: &Vpm, matcher: &mut MrsMatcher, mut mrs: InternalMrs) -> Result<bool, Error> {
        for variable in mrs.values.iter_mut().filter(|value| !value.is_constant && !value.is_invented) {
            variable.ty = vpm.round_trip(matcher.signature, variable.ty);
        }
        let mut pending = vec![(mrs, &self.rules[..])];
        let mut rewritings = 0;
        while let Some((mrs, rules)) = pending.pop() {
            let Some((rule, later)) = rules.split_first() else {
                if is_free_of_idioms(matcher, &mrs) {
                    return Ok(true);
                }
                continue;
            };
            let matches = matcher.matches(rule, &mrs)?;
            rewritings += matches.len();
            if rewritings > MAX_REWRITINGS {
                return Err(Error::limit(MAX_REWRITINGS, &format!("uses of idiom rules such as `{}`", rule.name)));
            }
            let rewritten: Vec<_> = matches.iter().map(|found| (rule.rewrite(&mrs, found), rules)).collect();
            if rewritten.is_empty() || rule.is_optional {
                pending.push((mrs, later));
            }
            pending.extend(rewritten);
        }
        Ok(false)
    }
}

fn is_free_of_idioms(MrsMatcher { signature, strings, notation, .. }: &MrsMatcher, mrs: &InternalMrs) -> bool {
    mrs.bags.relations.iter().all(|relation| {
        let name = notation.predicate(signature, strings, mrs.values[relation.predicate].ty);
        let name = name.strip_suffix("_rel").unwrap_or(&name);
        !name.ends_with("_i") && !name.ends_with("-i")
    })
}
