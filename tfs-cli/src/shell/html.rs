//! The self-contained page of `--html`. All text reaches it as JSON, and its script sets it as text, never as markup.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde_json::{Value, json};
use tfs_parser::{Error, Lexicalized, Parse, Reading, Tree};
use tfs_runtime::internal::{Compound, Event, View};

use crate::Stop;

const PAGE: &str = include_str!("page.html");

type Body<'a> = dyn Fn(&mut (dyn Write + Send)) -> Result<(), Stop> + 'a;

/// Lets `body` write the sentences of a page, which replaces an older one only once it is whole.
pub fn with_page(path: Option<&Path>, body: &Body) -> Result<(), Stop> {
    let Some(path) = path else { return body(&mut io::sink()) };
    let failed = |error: io::Error| Stop::Message(format!("cannot write {}: {error}", path.display()));
    let (head, tail) = PAGE.split_once("<!-- sentences -->").expect("the page has a place for them");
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

/// The readings of one sentence. Nodes with equal structures share their AVM.
#[derive(Default)]
pub struct Trees {
    readings: Vec<Value>,
    avms: HashMap<String, usize>,
}

impl Trees {
    pub fn add<G: Lexicalized>(&mut self, parse: &Parse<G>, reading: &Reading<G>) -> Result<(), Error> {
        let (tree, mut nodes) = (reading.labelled_tree(), Vec::new());
        let mut stack: Vec<&Tree> = vec![&tree];
        while let Some(node) = stack.pop() {
            let term = if nodes.is_empty() { reading.term()? } else { parse.term_of(node)? };
            let next = self.avms.len();
            let avm = *self.avms.entry(avm(term.root().view())?).or_insert(next);
            let (label, daughters) = (&node.label, node.daughters.len());
            nodes.push(
                json!({"name": node.name, "label": label, "text": node.text, "daughters": daughters, "avm": avm}),
            );
            stack.extend(node.daughters.iter().rev());
        }
        self.readings.push(json!({"nodes": nodes, "mrs": reading.mrs()?.map(|mrs| format!("{mrs:#}"))}));
        Ok(())
    }

    pub fn section(&self, sentence: &str, summary: &str, why: Option<&str>) -> String {
        let mut avms: Vec<_> = self.avms.iter().collect();
        avms.sort_by_key(|&(_, number)| number);
        let avms: Vec<&str> = avms.iter().map(|(avm, _)| avm.as_str()).collect();
        let about = json!({"sentence": sentence, "summary": summary, "why": why, "readings": self.readings});
        // With `<` escaped, no text can end the element.
        let data = format!("[{about},[{}]]", avms.join(",")).replace('<', "\\u003c");
        format!("<script type=\"application/json\">{data}</script>\n")
    }
}

/// A structure as a flat JSON list of strings, each a mark and its text.
fn avm(view: View) -> Result<String, Error> {
    let name = |ty| view.strings.type_name(view.signature, ty);
    let item = |event| match event {
        Event::Tag(tag) => format!("={tag}"),
        Event::Reference(tag) => format!("#{tag}"),
        Event::Atom(ty) => format!(".{}", name(ty)),
        Event::Open(Compound::Node(ty)) => format!("[{}", name(ty)),
        Event::Open(_) => "{one of".to_owned(),
        Event::Part(_, feature) => format!(":{}", feature.map_or("", |feature| view.signature.features.get(feature))),
        Event::Close(_) => "]".to_owned(),
    };
    Ok(Value::from_iter(view.events()?.into_iter().map(item)).to_string())
}
