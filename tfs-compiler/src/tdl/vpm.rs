//! Reads a variable property mapping, and keeps the rules that apply from the grammar to the MRS.

use tfs_parser::internal::{Mapping, MappingRule, Vpm};
use tfs_runtime::internal::Problem;

use super::files::lines;
use crate::diagnostic::Diagnostics;
use crate::source::Text;

const OPERATORS: [&str; 7] = [":", "<>", ">>", "<<", "==", "=>", "<="];

pub fn read((text, base): &Text, diagnostics: &mut Diagnostics) -> Vpm {
    let mut vpm = Vpm::default();
    for (line, span) in lines(text, *base) {
        let words: Vec<&str> = line.split(';').next().unwrap_or_default().split_whitespace().collect();
        if let Err(message) = if words.is_empty() { Ok(()) } else { read_line(&words, &mut vpm) } {
            diagnostics.error(Problem::new(span, message));
        }
    }
    vpm
}

fn read_line(words: &[&str], vpm: &mut Vpm) -> Result<(), String> {
    let position = words.iter().position(|word| OPERATORS.contains(word)).filter(|&at| at > 0 && at + 1 < words.len());
    let position =
        position.ok_or_else(|| format!("expected values on both sides of one of `{}`", OPERATORS.join("` `")))?;
    let [inputs, outputs] = [&words[..position], &words[position + 1..]]
        .map(|side| Vec::from_iter(side.iter().map(|&word| word.to_owned())));
    if words[position] == ":" {
        let paths = inputs.iter().map(|path| path.split('.').map(str::to_uppercase).collect()).collect();
        vpm.mappings.push(Mapping { paths, properties: outputs, rules: Vec::new() });
        return Ok(());
    }
    let (rules, shape) = match vpm.mappings.last_mut() {
        Some(mapping) => (&mut mapping.rules, (mapping.paths.len(), mapping.properties.len())),
        None => (&mut vpm.sorts, (1, 1)),
    };
    if (inputs.len(), outputs.len()) != shape {
        return Err(format!("this section's rules have {} value(s) on the left and {} on the right", shape.0, shape.1));
    }
    if !["<<", "<="].contains(&words[position]) {
        rules.push(MappingRule { inputs, exact: words[position].starts_with('='), outputs });
    }
    Ok(())
}
