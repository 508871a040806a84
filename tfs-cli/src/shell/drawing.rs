//! Trees in the terminal.

use tfs_parser::Tree;

/// Text from a grammar or a sentence, without the control characters that a terminal would obey.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub fn bold(text: &str, color: bool) -> String {
    if color { format!("\x1b[1m{}\x1b[0m", plain(text)) } else { plain(text) }
}

/// One line for each node: its label if it has one, its rule or entry, and its words.
pub fn tree(root: &Tree, color: bool) -> String {
    let mut drawing = String::new();
    // A node, what comes before it on its line, and what comes before its daughters.
    let mut stack = vec![(root, String::new(), String::new())];
    while let Some((node, branch, indent)) = stack.pop() {
        let mut parts = Vec::from_iter(node.label.iter().map(|label| bold(label, color)));
        parts.extend((node.name != node.text).then(|| plain(&node.name)));
        parts.extend((!node.text.is_empty()).then(|| bold(&format!("\"{}\"", node.text), color)));
        drawing += &format!("{branch}{}\n", parts.join(" "));
        for (from_last, daughter) in node.daughters.iter().rev().enumerate() {
            let (branch, below) = if from_last == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            stack.push((daughter, indent.clone() + branch, indent.clone() + below));
        }
    }
    drawing
}
