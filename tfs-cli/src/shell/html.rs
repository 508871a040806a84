//! The self-contained page of `--html`. All text reaches it as JSON, and its script sets it as text, never as markup.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::{Value, json};
use tfs_parser::internal::{ChartView, EdgeView};
use tfs_parser::{Argument, Constraint, Error, Lexicalized, Mrs, Parse, Parser, Predication, Reading, Tree};
use tfs_runtime::Avm;
use tfs_runtime::internal::{Bracket, Piece};

use crate::Stop;

/// Edges of a chart that the page has, since each comes with its AVM.
const CHART_EDGES: usize = 200;

type Body<'a> = dyn Fn(&mut (dyn Write + Send)) -> Result<(), Stop> + 'a;

/// Lets `body` write the sentences of a page, which replaces an older one only once it is whole.
pub fn with_page(path: Option<&Path>, body: &Body) -> Result<(), Stop> {
    let Some(path) = path else { return body(&mut io::sink()) };
    let failed = |error: io::Error| Stop::Message(format!("cannot write {}: {error}", path.display()));
    let template = include_str!("page.html")
        .replace("/* page.css */", include_str!("page.css"))
        .replace("/* page.js */", include_str!("page.js"));
    let (head, tail) = template.split_once("<!-- sentences -->").expect("the page has a place for them");
    let draft = crate::draft_of(path);
    let mut page = BufWriter::new(File::create(&draft).map_err(failed)?);
    let mut result = page.write_all(head.as_bytes()).map_err(failed).and_then(|()| body(&mut page));
    if !matches!(result, Err(Stop::Message(_))) {
        let written = page.write_all(tail.as_bytes()).and_then(|()| page.flush());
        drop(page);
        result = written.and_then(|()| fs::rename(&draft, path)).map_err(failed).and(result);
    }
    _ = fs::remove_file(&draft);
    result
}

/// The readings and the chart of one sentence. Nodes with equal structures share their AVM.
#[derive(Default)]
pub struct Trees {
    readings: Vec<Value>,
    chart: Value,
    avms: HashMap<String, usize>,
}

impl Trees {
    pub fn add<G: Lexicalized>(&mut self, parse: &Parse<G>, reading: &Reading<G>) -> Result<(), Error> {
        let tree = reading.labelled_tree();
        let mut nodes = Vec::new();
        let mut stack: Vec<&Tree> = vec![&tree];
        for in_tree in reading.terms_in_tree()? {
            let node = stack.pop().expect("there is a term for each node");
            let whole = if nodes.is_empty() { reading.term()? } else { in_tree };
            nodes.push(json!({
                "name": node.name,
                "label": node.label,
                "text": node.text,
                "span": [node.start, node.end],
                "characters": [node.characters.start, node.characters.end],
                "daughters": node.daughters.len(),
                "avm": self.number(&parse.term_of(node)?.avm()),
                "whole": self.number(&whole.avm()),
            }));
            stack.extend(node.daughters.iter().rev());
        }
        self.readings.push(json!({"nodes": nodes, "mrs": reading.mrs()?.as_ref().map(mrs)}));
        Ok(())
    }

    /// A sentence that has no chart, because of an unknown word or a limit, has said so in its summary.
    pub fn add_chart<G: Lexicalized>(&mut self, parser: &mut Parser<G>, sentence: &str) {
        let Ok(ChartView { tokens, edges, total }) = parser.chart(sentence, CHART_EDGES) else { return };
        let edges = Vec::from_iter(edges.into_iter().map(|EdgeView { name, label, vertices, text, daughters, term }| {
            let avm = term.map(|term| self.number(&term.avm()));
            json!({"name": name, "label": label, "span": vertices, "text": text, "daughters": daughters, "avm": avm})
        }));
        self.chart = json!({"tokens": tokens, "edges": edges, "total": total});
    }

    pub fn section(&self, sentence: &str, summary: &str, why: Option<&str>) -> String {
        let mut avms: Vec<_> = self.avms.iter().collect();
        avms.sort_by_key(|&(_, number)| number);
        let avms: Vec<&str> = avms.iter().map(|(avm, _)| avm.as_str()).collect();
        let Trees { readings, chart, .. } = self;
        let about = json!({"sentence": sentence, "summary": summary, "why": why, "readings": readings, "chart": chart});
        // With `<` escaped, no text can end the element.
        let data = format!("[{about},[{}]]", avms.join(",")).replace('<', "\\u003c");
        format!("<script type=\"application/json\">{data}</script>\n")
    }

    fn number(&mut self, avm: &Avm) -> usize {
        let next = self.avms.len();
        *self.avms.entry(Value::from_iter(avm.pieces.iter().map(piece)).to_string()).or_insert(next)
    }
}

/// A mark and its text.
fn piece(piece: &Piece) -> String {
    match piece {
        Piece::Tag(tag) => format!("={tag}"),
        Piece::Reference(tag) => format!("#{tag}"),
        Piece::Atom(name) => format!(".{name}"),
        Piece::Open(Bracket::Matrix(name)) => format!("[{name}"),
        Piece::Open(bracket) => format!("({}", bracket.marks().map(str::trim).join(" ")),
        Piece::Feature(name) => format!(":{name}"),
        Piece::Element => ",".to_owned(),
        Piece::Tail => ",.".to_owned(),
        Piece::Close => "]".to_owned(),
    }
}

fn mrs(mrs: &Mrs) -> Value {
    let argument = |(role, argument): &(String, Argument)| match argument {
        Argument::Variable(variable) => json!({"role": role, "variable": variable.to_string()}),
        Argument::Constant(text) => json!({"role": role, "constant": text}),
    };
    let predication = |own: &Predication| {
        json!({
            "predicate": own.predicate,
            "label": own.label.to_string(),
            "arguments": Value::from_iter(own.arguments.iter().map(argument)),
            "characters": own.characters.as_ref().map(|characters| [characters.start, characters.end]),
        })
    };
    let constraint = |own: &Constraint| json!([own.left.to_string(), own.relation, own.right.to_string()]);
    json!({
        "top": mrs.top.as_ref().map(ToString::to_string),
        "index": mrs.index.as_ref().map(ToString::to_string),
        "predications": Value::from_iter(mrs.rels.iter().map(predication)),
        "constraints": Value::from_iter(mrs.hcons.iter().chain(&mrs.icons).map(constraint)),
        "properties": Value::from_iter(mrs.properties.iter().map(|(variable, own)| (variable.to_string(), json!(own)))),
    })
}
