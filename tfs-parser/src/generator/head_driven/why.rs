//! Tells why a sign has no sentence: which goals nothing covers, and what came nearest to them.

use std::fmt::Write;

use tfs_runtime::Clash;
use tfs_runtime::internal::{Addr, Cell, Engine, Turn};

use super::chart::{Chart, GoalId, Step};
use super::search::{Link, Search};
use crate::indexes::{Id, IndexVec};
use crate::limits::Error;
use crate::tables::Lexicalized;

const SHOWN_GOALS: usize = 3;
const SHOWN_ENTRIES: usize = 3;
/// Characters of a term.
const SHOWN_LENGTH: usize = 200;

/// Explains a complete chart without a sentence. `sign` and `root` are the first alternatives that it began with.
pub fn explain<G: Lexicalized>(search: &mut Search<G>, sign: &[Cell], root: Option<&[Cell]>) -> Result<String, Error> {
    if search.chart.goals.is_empty() {
        return search.in_search(|search| Ok(explain_root(search, sign, root)));
    }
    let mut text = String::new();
    for (goal, asker) in uncovered_goals(&search.chart).into_iter().take(SHOWN_GOALS) {
        text += &search.in_search(|search| explain_goal(search, goal, asker))?;
    }
    Ok(text)
}

fn explain_root<G: Lexicalized>(search: &mut Search<G>, sign: &[Cell], root: Option<&[Cell]>) -> String {
    let workspace = &mut *search.workspace;
    let sign = workspace.engine.heap.put_from(sign, 0);
    let clash = match (root, workspace.tables().roots.first().map(|start| start.code)) {
        (Some(root), _) => {
            let root = workspace.engine.heap.put_from(root, 0);
            clash(&mut workspace.engine, root, sign)
        }
        (None, Some(start)) => workspace.execute(start, sign).is_none().then(|| workspace.engine.clash(sign)),
        (None, None) => None,
    };
    match clash {
        Some(clash) => format!("the sign does not satisfy the root: {clash}\n"),
        None => "a goal of the sign's constraints or of the root fails\n".to_owned(),
    }
}

/// The goals without an answer that the sentence depends on and that wait for no other, the deepest first. Each has the
/// step that asks for it.
fn uncovered_goals(chart: &Chart) -> Vec<(GoalId, Option<Step>)> {
    let mut needs: IndexVec<GoalId, Vec<(GoalId, Step)>> = chart.goals.iter().map(|_| Vec::new()).collect();
    for (id, goal) in chart.goals.enumerate().filter(|(_, goal)| goal.answers.is_empty()) {
        for task in &goal.consumers {
            needs[chart.goal_of(task.step)].push((id, task.step));
        }
    }
    let mut is_reached = Vec::from_iter(chart.goals.iter().map(|goal| goal.depth == 0));
    let mut queue = Vec::from_iter(chart.goals.ids().filter(|goal| is_reached[goal.index()]).map(|goal| (goal, None)));
    let mut uncovered = Vec::new();
    while !queue.is_empty() {
        let mut level = Vec::new();
        for (goal, asker) in std::mem::take(&mut queue) {
            let reached = queue.len();
            for &(needed, step) in &needs[goal] {
                if !std::mem::replace(&mut is_reached[needed.index()], true) {
                    queue.push((needed, Some(step)));
                }
            }
            level.extend((queue.len() == reached).then_some((goal, asker)));
        }
        uncovered.push(level);
    }
    uncovered.into_iter().rev().flatten().collect()
}

fn explain_goal<G: Lexicalized>(search: &mut Search<G>, goal: GoalId, asker: Option<Step>) -> Result<String, Error> {
    let link = search.link_to(goal);
    let mut text = format!("nothing covers {}", term(&mut search.workspace.engine, link.goal));
    if let Some(rule) = asker.and_then(|step| search.chart.rule_of(step)) {
        _ = write!(text, ", which the rule `{rule}` needs");
    }
    search.share_meaning(link);
    if search.workspace.search()? != Turn::Solved {
        return Ok(text + "\n  the predicate of `semantics` gives it no meaning\n");
    }
    let mut attempts = try_entries(search, link)?;
    attempts.sort_by_key(|&(nearness, _)| std::cmp::Reverse(nearness));
    attempts.dedup();
    let nearest = attempts.iter().take_while(|attempt| attempt.0 == attempts[0].0).take(SHOWN_ENTRIES);
    text.extend(nearest.map(|(_, line)| format!("\n  {line}")));
    Ok(text + "\n")
}

/// How near an entry comes to a goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Nearness {
    /// Its meaning clashes, so many features down.
    Clashes(usize),
    /// It has the meaning, and clashes with the goal so many features down.
    HasMeaning(usize),
    /// It fails for another reason than a clash.
    Unifies,
}

/// What becomes of each entry as a pivot.
fn try_entries<G: Lexicalized>(search: &mut Search<G>, link: Link) -> Result<Vec<(Nearness, String)>, Error> {
    let engine = &mut search.workspace.engine;
    let chain_length = search.predicates.chains.len() - 1;
    let mut attempts = Vec::new();
    for entry in search.words.entries {
        let words = search.words.of(engine, entry, link.sign)?;
        if words.is_empty()
            && let [text] = search.words.texts(engine, entry, link.sign)[..]
        {
            let text = engine.strings.type_name(engine.signature(), text);
            attempts.push((Nearness::Unifies, format!("`{}` cannot spell {text}", search.words.name(entry))));
        }
        for word in words {
            let mark = engine.heap.mark();
            let root = engine.heap.put_from(&word.cells, 0);
            let name = word.name;
            attempts.push(if let Some(clash) = clash(engine, root, link.sign) {
                (Nearness::Clashes(clash.path.len()), format!("`{name}` has another meaning: {clash}"))
            } else if let Some(clash) = clash(engine, root, link.goal) {
                let chains = format!(", and no chain of up to {chain_length} rules mends that");
                let chains = if chain_length > 0 { &chains } else { "" };
                (Nearness::HasMeaning(clash.path.len()), format!("`{name}` has the meaning, but {clash}{chains}"))
            } else {
                (Nearness::Unifies, format!("`{name}` unifies with it, but a goal or a constraint then fails"))
            });
            engine.rollback(mark);
        }
    }
    Ok(attempts)
}

fn clash<G: Lexicalized>(engine: &mut Engine<G>, entry: Addr, wanted: Addr) -> Option<Clash> {
    engine.unify(entry, wanted).is_none().then(|| engine.clash(wanted))
}

fn term<G: Lexicalized>(engine: &mut Engine<G>, root: Addr) -> String {
    let Ok(term) = engine.term(root, 1) else { return "a sign that is too large to show".to_owned() };
    let text = term.to_string();
    match text.char_indices().nth(SHOWN_LENGTH) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}
