//! What an earlier profile has recorded for each item, and how a new response differs from that.

use std::collections::{BTreeMap, HashMap};

use tfs_cli::tsdb::Response;
use tfs_parser::{Error, Mrs};

use super::isomorphism::Graph;
use super::items::{self, Item};
use crate::profile::Profile;

/// The items that the earlier run has parsed, by their ids.
pub struct Gold(BTreeMap<i64, Record>);

struct Record {
    input: String,
    readings: usize,
    /// A treebank keeps fewer than there were readings.
    mrss: Vec<String>,
}

impl Gold {
    pub fn read(profile: &Profile) -> Result<Gold, String> {
        let inputs: HashMap<_, _> = items::read(profile)?.into_iter().map(|item| (item.id, item.input)).collect();
        // Of several runs on one item, the last counts.
        let mut parses = HashMap::new();
        profile.select("parse", ["i-id", "parse-id", "readings"], |[item, parse, readings]| {
            // After an error, the number of readings is -1.
            let readings = readings.number::<i64>()?.try_into().unwrap_or(0);
            parses.insert(item.number::<i64>()?, (parse.number::<i64>()?, readings));
            Ok(())
        })?;
        let mut mrss = HashMap::<i64, Vec<String>>::new();
        profile.select("result", ["parse-id", "mrs"], |[parse, mrs]| {
            mrss.entry(parse.number()?).or_default().extend((!mrs.is_empty()).then(|| mrs.text()).transpose()?);
            Ok(())
        })?;
        let record = |(id, input)| {
            let (parse, readings) = parses.remove(&id)?;
            Some((id, Record { input, readings, mrss: mrss.remove(&parse).unwrap_or_default() }))
        };
        Ok(Gold(inputs.into_iter().filter_map(record).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each item's id and input.
    pub fn items(&self) -> impl Iterator<Item = (i64, &str)> {
        self.0.iter().map(|(id, record)| (*id, record.input.as_str()))
    }

    /// What has changed for an item, in words.
    pub fn change(&self, item: &Item, response: &Response) -> Option<String> {
        let Some(record) = self.0.get(&item.id) else { return Some("not in the gold".to_owned()) };
        if record.input.trim() != item.input.trim() {
            return Some(format!("the gold has another sentence: {}", record.input));
        }
        let mut changes = Vec::new();
        if record.readings != response.results.len() {
            changes.push(format!("readings {} -> {}", record.readings, response.results.len()));
        }
        let mrss = Vec::from_iter(response.results.iter().filter_map(|result| result.mrs.as_deref()));
        match lost(&record.mrss, &mrss) {
            Err(why) => changes.push(format!("an MRS cannot be read: {why}")),
            Ok(lost) => {
                let has_all = record.mrss.len() >= record.readings;
                let new = if has_all { mrss.len() - (record.mrss.len() - lost) } else { 0 };
                changes.extend((lost + new > 0).then(|| format!("MRSs: {lost} lost, {new} new")));
            }
        }
        (!changes.is_empty()).then(|| changes.join("; "))
    }
}

/// How many of the old MRSs have no partner among the new, each of which can be the partner of one.
fn lost(old: &[String], new: &[&str]) -> Result<usize, Error> {
    if old.is_empty() || old == new {
        return Ok(0);
    }
    let graph = |text: &str| text.parse::<Mrs>().map(|mrs| Graph::new(&mrs));
    let mut unpaired = HashMap::<u64, Vec<Graph>>::new();
    for text in old {
        let old = graph(text)?;
        unpaired.entry(old.invariant()).or_default().push(old);
    }
    for text in new {
        let new = graph(text)?;
        if let Some(candidates) = unpaired.get_mut(&new.invariant())
            && let Some(partner) = candidates.iter().position(|old| old.is_isomorphic(&new))
        {
            candidates.swap_remove(partner);
        }
    }
    Ok(unpaired.values().map(Vec::len).sum())
}
