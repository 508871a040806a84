//! ACE's two protocols. Their clients count empty lines, and their users search the notes, so both are as in ACE.

use std::fmt::Write;

use tfs_parser::Error;

use super::AceOptions;
use crate::tsdb::{Analysis, Fields, Response, Value, quoted};

/// The line that opens the output for [incr tsdb()].
pub fn run_note(fields: &Fields) -> String {
    format!("NOTE: tsdb run: (:application . \"answer\") {}\n", pairs(fields))
}

/// What goes to standard output for one input.
pub fn answer(response: Response, options: &AceOptions) -> String {
    let end = if options.generates { "\n" } else { "\n\n" };
    let mut costs = response.costs();
    costs.extend(error(&response).map(|error| ("error", Value::Text(error))));
    if options.tsdb_stdout {
        let findings = pairs(&response.findings());
        let result = |(id, result): (_, Analysis)| format!("({})", pairs(&result.into_fields(id)));
        let results = Vec::from_iter(response.results.into_iter().enumerate().map(result)).join(" ");
        return format!("{findings} (:results . ({results})) {}\n{end}", pairs(&costs));
    }
    let note = if options.tsdb_notes { format!("NOTE: tsdb parse:  {}\n", pairs(&costs)) } else { String::new() };
    match (options.generates, options.no_results) {
        (true, true) => note + end,
        (true, false) => realizations(&response) + &note + end,
        (false, true) => note,
        (false, false) => readings(&response, options) + &note + end,
    }
}

fn readings(response: &Response, options: &AceOptions) -> String {
    let mut text = String::new();
    let sentence = if options.reads_yy { "(yy mode)" } else { &response.input };
    if response.results.is_empty() {
        _ = writeln!(text, "SKIP: {sentence}");
    } else if !options.quiet {
        _ = writeln!(text, "SENT: {sentence}");
    }
    for result in &response.results {
        if let Some(probability) = result.probability {
            _ = writeln!(text, "probability = {probability:.6}");
        }
        text.extend(result.mrs.as_deref());
        if let Some(tree) = result.tree.as_ref().or(result.derivation.as_ref()) {
            text.extend([" ;  ", tree]);
        }
        text.push('\n');
    }
    text
}

fn realizations(response: &Response) -> String {
    let mut text = String::new();
    for result in &response.results {
        for (prefix, part) in [("", &result.surface), ("DTREE =  ", &result.derivation), ("MRS = ", &result.mrs)] {
            if let Some(part) = part {
                text.extend([prefix, part, "\n"]);
            }
        }
    }
    text
}

/// What goes to standard error for one input.
pub fn notes(response: &Response, options: &AceOptions) -> String {
    let mut text = String::new();
    for (position, form) in &response.gaps {
        _ = writeln!(text, "NOTE: lexemes do not span position {position} `{form}'!");
    }
    if !response.gaps.is_empty() {
        return text + &format!("NOTE: post reduction gap\nNOTE: ignoring `{}'\n", response.input);
    }
    if let Some(error) = &response.error {
        _ = writeln!(text, "{}: {error}", if matches!(error, Error::Invalid(_)) { "ERROR" } else { "NOTE" });
    }
    let (results, edges, kilobytes) = (response.results.len(), response.edges, response.memory >> 10);
    if options.generates {
        _ = writeln!(text, "NOTE: [{results} results]");
    } else if !options.tsdb_stdout {
        _ = writeln!(text, "NOTE: {results} readings, added {edges} / {edges} edges to chart\tRAM: {kilobytes}k");
    }
    text
}

fn error(response: &Response) -> Option<String> {
    if !response.gaps.is_empty() {
        return Some("post-reduction lexical gap".to_owned());
    }
    response.error.as_ref().map(Error::to_string)
}

/// As in `(:readings . 2) (:error . "…")`.
fn pairs(fields: &Fields) -> String {
    let pair = |(name, value): &(&str, Value)| match value {
        Value::Text(text) => format!("(:{name} . {})", quoted(text)),
        Value::Bare(list) if list.starts_with('(') => format!("(:{name} {list})"),
        Value::Bare(number) => format!("(:{name} . {number})"),
    };
    Vec::from_iter(fields.iter().map(pair)).join(" ")
}
