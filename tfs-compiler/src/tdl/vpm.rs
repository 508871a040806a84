//! Reads a variable property mapping.

use tfs_runtime::internal::Problem;

use super::files::lines;
use crate::definitions::{VpmLine, VpmSection, VpmText};
use crate::diagnostic::Diagnostics;
use crate::source::Text;

const OPERATORS: [&str; 7] = [":", "<>", ">>", "<<", "==", "=>", "<="];

pub fn read((text, base): &Text, diagnostics: &mut Diagnostics) -> VpmText {
    let mut vpm = VpmText::default();
    for (line, span) in lines(text, *base) {
        let words: Vec<&str> = line.split(';').next().unwrap_or_default().split_whitespace().collect();
        if let Err(message) = if words.is_empty() { Ok(()) } else { read_line(&words, &mut vpm) } {
            diagnostics.error(Problem::new(span, message));
        }
    }
    vpm
}

fn read_line(words: &[&str], vpm: &mut VpmText) -> Result<(), String> {
    let position = words.iter().position(|word| OPERATORS.contains(word)).filter(|&at| at > 0 && at + 1 < words.len());
    let position =
        position.ok_or_else(|| format!("expected values on both sides of one of `{}`", OPERATORS.join("` `")))?;
    let [inputs, outputs] = [&words[..position], &words[position + 1..]]
        .map(|side| Vec::from_iter(side.iter().map(|&word| word.to_owned())));
    if words[position] == ":" {
        let paths = inputs.iter().map(|path| path.split('.').map(str::to_uppercase).collect()).collect();
        vpm.sections.push(VpmSection { paths, properties: outputs, lines: Vec::new() });
        return Ok(());
    }
    let (lines, shape) = match vpm.sections.last_mut() {
        Some(section) => (&mut section.lines, (section.paths.len(), section.properties.len())),
        None => (&mut vpm.sorts, (1, 1)),
    };
    if (inputs.len(), outputs.len()) != shape {
        return Err(format!("this section's rules have {} value(s) on the left and {} on the right", shape.0, shape.1));
    }
    let operator = words[position];
    lines.push(VpmLine {
        internal: inputs,
        external: outputs,
        applies_forward: !["<<", "<="].contains(&operator),
        applies_backward: ![">>", "=>"].contains(&operator),
        is_exact: operator.contains('='),
    });
    Ok(())
}
