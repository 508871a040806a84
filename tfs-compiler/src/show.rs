//! `tfs show`: finds definitions by name while the compiler has them, and draws them as AVMs.

use std::fmt::Write;

use tfs_parser::internal::{ParserTables, TEXT_PLACEHOLDER};
use tfs_runtime::internal::{Addr, Cell, Detail, Engine, FormId, Span, TUPLE, nearest, structure_of};
use tfs_runtime::{Error, Machine, Term};

use crate::compiled::{Compiled, Shown};
use crate::definitions::{Definitions, Instance, Named};
use crate::diagnostic::Diagnostics;
use crate::interpreter::Interpreter;
use crate::source::Sources;
use crate::workbench::{Subject, Workbench};

/// All that has a name and a description: its kind, name, form and number of roots.
fn described<'d>(definitions: &'d Definitions, forms: &[FormId]) -> Vec<(&'d str, &'d Named, FormId, u32)> {
    let statements = definitions.statements.iter().zip(forms);
    let mut all = Vec::from_iter(statements.map(|(statement, &form)| {
        (["query", "program", "rule"][statement.kind as usize], &statement.name, form, statement.roots.len() as u32)
    }));
    let mut add = |kind, instance: &'d Instance| all.push((kind, &instance.name, instance.form, 1));
    let groups =
        [("lexical entry", &definitions.entries), ("category", &definitions.empties), ("root", &definitions.roots)];
    let others = definitions.delphin.iter().map(|delphin| ("instance", &delphin.labels));
    for (kind, instances) in groups.into_iter().chain(others) {
        for instance in instances {
            add(kind, instance);
        }
    }
    if let Some(delphin) = &definitions.delphin {
        for rule in &delphin.rules {
            add(if rule.lexical { "lexical rule" } else { "rule" }, &rule.instance);
        }
        for (status, instance) in &delphin.instances {
            add(status, instance);
        }
    }
    all
}

/// The definitions of a name. `forms` are those of the statements.
pub fn find(
    bench: &mut Workbench,
    forms: &[FormId],
    tables: &ParserTables,
    sources: &Sources,
    name: &str,
) -> Result<Vec<Shown>, String> {
    let definitions = bench.definitions;
    let name = &if definitions.delphin.is_some() { name.to_lowercase() } else { name.to_owned() };
    let title = |kind: &str, span: Span| {
        format!("{kind} `{name}`{}", sources.place(span).map(|place| format!(", {place}")).unwrap_or_default())
    };
    let mut found = Vec::new();
    if let Some(ty) = bench.engine.signature().types.find(name).filter(|&ty| ty != TUPLE) {
        let definition = &definitions.types[ty as usize];
        let documentation = definition.documentation.clone();
        found.push(Shown {
            title: title("type", definition.span),
            documentation,
            cells: vec![Cell::lazy(ty)],
            roots: 1,
        });
    }
    let all = described(definitions, forms);
    let lexicon = &tables.lexicon;
    let mut add = |title, cells, roots| found.push(Shown { title, documentation: String::new(), cells, roots });
    let mut entry_place = Span::default();
    for &(kind, own, form, roots) in all.iter().filter(|(_, own, ..)| *own.name == **name) {
        if lexicon.is_solved && ["lexical entry", "category"].contains(&kind) {
            entry_place = own.span;
        } else if let Some((root, _)) =
            bench.build(form, roots, &Subject::new(kind, own, false), &mut Diagnostics::default())
        {
            add(title(kind, own.span), bench.engine.block(root), roots);
        } else {
            return Err(format!("the {} has no structure without its goals, or has a mistake", title(kind, own.span)));
        }
    }
    // Goals and lexical rules have had their say in these.
    for entry in (0..lexicon.names.len()).filter(|&entry| lexicon.is_solved && lexicon.names.get(entry) == name) {
        let root = bench.engine.heap.put(lexicon.descriptions.row(entry).map(Cell));
        let structure = structure_of(&bench.engine.heap, root);
        add(title("lexical entry", entry_place), bench.engine.block(structure), 1);
    }
    if found.is_empty() {
        let known = bench.engine.signature().types.iter().chain(all.iter().map(|(_, own, ..)| &*own.name));
        return Err(format!("there is no type, entry, rule or root `{name}`{}", hint(name, known)));
    }
    Ok(found)
}

fn hint<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    nearest(name, known).first().map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// Draws the first name of `Options::shown`. `other` is the second, which may also be a description.
pub fn show(compiled: &Compiled, path: &str, other: Option<&str>, is_full: bool) -> Result<String, String> {
    let detail = if is_full { Detail::Full } else { Detail::OpenRoot };
    let draw = |term: &Term<Interpreter>| term.root().view().avm(detail).to_string().replace(TEXT_PLACEHOLDER, "…");
    let others = other.map(|other| operands(compiled, other)).transpose()?;
    let mut sections = Vec::new();
    let mut bad_path = None;
    for shown in compiled.shown[0].as_ref()? {
        // Another definition of the name may have the path.
        let Ok(term) = term_at(compiled, shown, path).map_err(|why| bad_path = Some(why)) else { continue };
        let mut heading = shown.title.clone() + "\n";
        for line in shown.documentation.lines() {
            _ = writeln!(heading, "  {}", line.replace(char::is_control, " "));
        }
        let Some(others) = &others else {
            sections.push(format!("{heading}{}\n", draw(&term)));
            continue;
        };
        for (title, other) in others {
            let outcome =
                unify(compiled, &term, other)?.map_or_else(|clash| format!("fail: {clash}"), |term| draw(&term));
            sections.push(format!("{heading}unified with {title}\n{outcome}\n"));
        }
    }
    bad_path.filter(|_| sections.is_empty()).map_or_else(|| Ok(sections.join("\n")), Err)
}

type Operand<'g> = (String, Term<Interpreter<'g>>);

fn operands<'g>(compiled: &'g Compiled, text: &str) -> Result<Vec<Operand<'g>>, String> {
    let unknown = match &compiled.shown[1] {
        Ok(all) => return all.iter().map(|shown| Ok((shown.title.clone(), term_at(compiled, shown, "")?))).collect(),
        Err(unknown) => unknown,
    };
    let mut machine = Machine::new(Interpreter(compiled));
    match machine.read(text).and_then(|structure| machine.term(structure)) {
        Ok(term) => Ok(vec![(format!("`{text}`"), term)]),
        Err(error) if text.contains([':', '(', '@', '[', '{']) => Err(format!("in `{text}`: {error}")),
        Err(_) => Err(unknown.clone()),
    }
}

fn unify<'g>(
    compiled: &'g Compiled,
    a: &Term<Interpreter<'g>>,
    b: &Term<Interpreter<'g>>,
) -> Result<Result<Term<Interpreter<'g>>, String>, String> {
    let mut machine = Machine::new(Interpreter(compiled));
    let unified = machine.load(a).and_then(|a| machine.load(b).and_then(|b| machine.unify(a, b)));
    match unified.and_then(|unified| machine.term(unified)) {
        Ok(term) => Ok(Ok(term)),
        Err(error @ Error::Failed(_)) => {
            Ok(Err(machine.explain(&error).map_or(error.to_string(), |clash| clash.to_string())))
        }
        Err(error @ Error::Roots { .. }) => Err(format!("{error}; a number in the path picks one root of a rule")),
        Err(error) => Err(error.to_string()),
    }
}

fn term_at<'g>(compiled: &'g Compiled, shown: &Shown, path: &str) -> Result<Term<Interpreter<'g>>, String> {
    let mut engine = Engine::new(Interpreter(compiled));
    let mut node = engine.heap.put(shown.cells.iter().copied());
    let mut roots = shown.roots;
    for step in path.split(['.', ':', '|', ' ']).filter(|step| !step.is_empty()) {
        node = enter(&mut engine, node, step)?;
        roots = 1;
    }
    engine.term(node, roots).map_err(|limit| limit.to_string())
}

fn enter(engine: &mut Engine<Interpreter>, node: Addr, step: &str) -> Result<Addr, String> {
    let signature = &engine.backend.0.signature;
    let (node, cell) = engine.heap.deref(node);
    if cell.is_or() {
        return Err(format!("there is a disjunction before `{step}`; shorten the path"));
    }
    if cell.ty() == TUPLE {
        let root = step.parse().ok().filter(|root| (1..=cell.width()).contains(root));
        return root
            .map(|root: u32| node + root)
            .ok_or(format!("expected a root from 1 to {}, found `{step}`", cell.width()));
    }
    let own = || signature.features_of(cell.ty()).map(|feature| (feature, signature.features.get(feature)));
    let feature =
        own().find(|&(_, name)| name == step).or_else(|| own().find(|(_, name)| **name == step.to_uppercase()));
    let ty = engine.strings.type_name(signature, cell.ty()).into_owned();
    feature
        .and_then(|(feature, _)| engine.enter(node, feature))
        .ok_or_else(|| format!("`{ty}` has no feature `{step}`{}", hint(step, own().map(|(_, name)| name))))
}
