//! Terms as JSON that keeps sharing, cycles and disjunction. It is a flat list of nodes, so any depth can be read.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tfs_runtime::internal::{Compound, Event, View, quote, spell};
use tfs_runtime::{Grammar, Machine, Structure, Term};

use super::ValueError;

/// A node with nothing but a tag stands for the other nodes with that tag. Parts are positions in the list.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct JsonNode {
    #[serde(skip_serializing_if = "Option::is_none")]
    tag: Option<u32>,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    ty: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    string: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    atom: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    features: BTreeMap<String, usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    one_of: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    roots: Vec<usize>,
    /// Like `one_of`, but of whole terms, each with tags of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    alternatives: Vec<usize>,
}

fn typed(view: View, ty: u32) -> JsonNode {
    let atom = view.strings.atom(view.signature, ty).map(str::to_owned);
    let string = view.strings.text(view.signature, ty).filter(|_| atom.is_none()).map(str::to_owned);
    let ty = (!view.signature.is_string(ty)).then(|| view.signature.types.get(ty).to_owned());
    JsonNode { ty, string, atom, ..JsonNode::default() }
}

/// A term as a JSON list of nodes, the root first, such as `[{"tag":1,"type":"person","features":{"friend":1}},{"tag":1}]`.
///
/// # Errors
/// If its disjunctions share so much that it has to be written as its alternatives, and those are too many.
pub fn to_json<G: Grammar>(term: &Term<G>) -> Result<String, ValueError> {
    let view = term.root().view();
    let mut nodes: Vec<JsonNode> = Vec::new();
    let mut open = Vec::new();
    let mut tag = None;
    for event in view.events().map_err(ValueError::new)? {
        let next = nodes.len();
        match event {
            Event::Tag(number) => tag = Some(number),
            Event::Reference(number) => nodes.push(JsonNode { tag: Some(number), ..JsonNode::default() }),
            Event::Atom(ty) => nodes.push(JsonNode { tag: tag.take(), ..typed(view, ty) }),
            Event::Open(compound) => {
                open.push((next, compound));
                let node = if let Compound::Node(ty) = compound { typed(view, ty) } else { JsonNode::default() };
                nodes.push(JsonNode { tag: tag.take(), ..node });
            }
            Event::Part(_, feature) => match (open[open.len() - 1], feature) {
                ((node, _), Some(feature)) => {
                    nodes[node].features.insert(view.signature.features.get(feature).to_owned(), next);
                }
                ((node, Compound::Roots), _) => nodes[node].roots.push(next),
                ((node, Compound::OrOfRoots), _) => nodes[node].alternatives.push(next),
                ((node, _), _) => nodes[node].one_of.push(next),
            },
            Event::Close(_) => _ = open.pop(),
        }
    }
    serde_json::to_string(&nodes).map_err(ValueError::new)
}

/// Builds the structure that [`to_json`] has written. What the JSON leaves out is as general as the grammar allows.
///
/// # Errors
/// If the JSON is malformed, has a name that the grammar lacks, or describes what nothing satisfies.
pub fn from_json<G: Grammar>(machine: &mut Machine<G>, json: &str) -> Result<Structure, ValueError> {
    let nodes: Vec<JsonNode> = serde_json::from_str(json).map_err(ValueError::new)?;
    let top = machine.engine().signature().types.get(0);
    machine.read(&description(&nodes, top)?).map_err(|error| match error {
        // The column is in a text that the caller has never seen.
        tfs_runtime::Error::Invalid(mistake) => ValueError::new(mistake.message),
        error => ValueError::new(error),
    })
}

enum Task {
    Node(usize),
    Text(String),
}

/// The nodes in the grammar language, in which `top` is the most general type.
fn description(nodes: &[JsonNode], top: &str) -> Result<String, ValueError> {
    let mut text = String::new();
    let mut is_used = vec![false; nodes.len()];
    let mut tasks = vec![Task::Node(0)];
    while let Some(task) = tasks.pop() {
        match task {
            Task::Text(piece) => text += &piece,
            Task::Node(index) if index >= nodes.len() => {
                return Err(ValueError::new(format!("there is no node {index}")));
            }
            Task::Node(index) if std::mem::replace(&mut is_used[index], true) => {
                return Err(ValueError::new(format!("node {index} is used twice; a shared node has a tag")));
            }
            Task::Node(index) => tasks.extend(parts(&nodes[index], top).into_iter().rev()),
        }
    }
    Ok(text)
}

fn parts(node: &JsonNode, top: &str) -> Vec<Task> {
    let joined = |parts: &[usize], separator: &str| {
        let tasks = parts.iter().flat_map(|&part| [Task::Text(separator.to_owned()), Task::Node(part)]);
        Vec::from_iter(tasks.skip(1))
    };
    if !node.alternatives.is_empty() {
        return joined(&node.alternatives, " | ");
    }
    if !node.roots.is_empty() {
        return joined(&node.roots, ",");
    }
    let mut text = node.tag.map(|tag| format!("[{tag}]")).unwrap_or_default();
    text += &format!("({}", spell(node.ty.as_deref().unwrap_or(top)));
    text.extend(node.string.iter().map(|string| format!(",{}", quote(string, '"'))));
    text.extend(node.atom.iter().map(|atom| format!(",a_{}", quote(atom, '"'))));
    let mut tasks = vec![Task::Text(text)];
    for (feature, &value) in &node.features {
        tasks.extend([Task::Text(format!(",{}:", spell(feature))), Task::Node(value)]);
    }
    if !node.one_of.is_empty() {
        tasks.push(Task::Text(",{".to_owned()));
        tasks.extend(joined(&node.one_of, " | "));
        tasks.push(Task::Text("}".to_owned()));
    }
    tasks.push(Task::Text(")".to_owned()));
    tasks
}
