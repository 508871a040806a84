//! Compiles chart-mapping rules. The inputs and contexts of one are the daughters of an ordinary rule, whose head is a
//! tuple of the outputs.

use rustc_hash::FxHashMap;
use tfs_parser::internal::{Id, ItemPattern, LatticeRule, LatticeRuleId, LatticeRules, Output, TypeCheck};
use tfs_runtime::internal::{Addr, Cell, CodeKind, Problem, Signature, TUPLE};

use super::position::{Position, Shape};
use super::texts::Texts;
use crate::code::{Code, Graph, Instruction, Register};
use crate::definitions::{Delphin, Instance, MappingPaths};
use crate::diagnostic::Diagnostics;
use crate::routines::Routines;
use crate::tables::paths::{at_path, elements, text_at};
use crate::workbench::{Subject, Workbench};

/// Inputs, contexts or outputs of one rule.
const MAX_ITEMS: usize = 32;

/// The rules that have a status.
pub fn compile(
    bench: &mut Workbench,
    delphin: &Delphin,
    status: &str,
    routines: &mut Routines,
    diagnostics: &mut Diagnostics,
) -> LatticeRules {
    let instances = delphin.instances.iter().filter(|(own, _)| own == status).map(|(_, instance)| instance);
    let instances: Vec<_> = instances.collect();
    if instances.is_empty() {
        return LatticeRules::default();
    }
    let texts = Texts::new(bench, &delphin.tokens.expressions);
    let paths = &delphin.tokens.mapping_paths;
    let mut compiler = Compiler { bench, paths, instances: &instances, texts, routines, diagnostics };
    let rules = instances.iter().filter_map(|instance| compiler.rule(instance)).collect();
    LatticeRules { rules, regexes: compiler.texts.into_regexes() }
}

struct Compiler<'a, 'd> {
    bench: &'a mut Workbench<'d>,
    paths: &'a MappingPaths,
    instances: &'a [&'a Instance],
    texts: Texts<'a>,
    routines: &'a mut Routines,
    diagnostics: &'a mut Diagnostics,
}

impl Compiler<'_, '_> {
    fn rule(&mut self, instance: &Instance) -> Option<LatticeRule> {
        let subject = Subject::new("the mapping rule", &instance.name, true);
        let (root, description) = self.bench.build(instance.form, 1, &subject, self.diagnostics)?;
        self.bench.acyclic_block(root, &subject, self.diagnostics)?;
        let problem = |why: &str| Problem::new(subject.span, format!("in the mapping rule `{}`, {why}", subject.name));
        let analysis = self.texts.begin_rule(self.bench, root, &description).and_then(|()| self.analyze(root));
        let (mut rule, graph) = analysis.map_err(|why| self.diagnostics.error(problem(&why))).ok()?;
        if let Some(defect) = &rule.defect {
            self.diagnostics.warning(problem(defect).help("a sentence that the rule matches is an error"));
        }
        rule.name = subject.name.to_owned();
        rule.code = self.routines.add(self.bench, &subject, graph, self.diagnostics)?;
        let code = &self.routines.0[rule.code as usize].code;
        add_type_checks(self.bench.engine.signature(), code, &mut rule.patterns);
        Some(rule)
    }

    /// All of a rule but its name and its code, and the graph to compile that from.
    fn analyze(&mut self, root: Addr) -> Result<(LatticeRule, Graph), String> {
        let inputs = self.items(root, &self.paths.input)?;
        let contexts = self.items(root, &self.paths.context)?;
        let outputs = self.items(root, &self.paths.output)?;
        let matched = [&inputs[..], &contexts].concat();
        if matched.is_empty() {
            return Err("there is no input and no context".to_owned());
        }
        let shape =
            Shape { inputs: inputs.len() as u32, contexts: contexts.len() as u32, outputs: outputs.len() as u32 };
        let position = Position::read(&self.text(root, &self.paths.position).unwrap_or_default(), shape)?;
        let node = |item| self.bench.engine.heap.deref(item).0;
        let mut rule = LatticeRule {
            inputs: shape.inputs,
            is_symmetric: matched.len() > 1 && node(matched[0]) == node(matched[matched.len() - 1]),
            new_vertices: position.new_vertices,
            jump: self.jump(root)?,
            defect: position.defect,
            ..LatticeRule::default()
        };
        for (&item, orders) in matched.iter().zip(position.orders) {
            rule.patterns.push(ItemPattern {
                texts: self.texts.patterns(self.bench, item)?,
                orders,
                type_checks: Vec::new(),
            });
        }
        for (&item, [starts, ends]) in outputs.iter().zip(position.spans) {
            let templates = self.texts.templates(self.bench, item, shape, &rule.patterns).unwrap_or_else(|defect| {
                rule.defect = Some(defect);
                Vec::new()
            });
            rule.outputs.push(Output { starts, ends, templates });
        }
        let head = self.tuple(&outputs);
        let roots = [&matched[..], &[head]].concat();
        let tuple = self.tuple(&roots);
        Ok((rule, Graph { kind: CodeKind::Rule, cells: self.bench.engine.block(tuple), roots: roots.len() as u32 }))
    }

    fn items(&mut self, root: Addr, path: &[String]) -> Result<Vec<Addr>, String> {
        let items = at_path(self.bench, root, path).map(|list| elements(self.bench, list)).unwrap_or_default();
        if items.len() > MAX_ITEMS {
            return Err(format!("`{}` is past the limit of {MAX_ITEMS} elements", path.join(".")));
        }
        Ok(items)
    }

    fn text(&mut self, root: Addr, path: &[impl AsRef<str>]) -> Option<String> {
        let value = at_path(self.bench, root, path)?;
        text_at(self.bench, value).map(str::to_owned)
    }

    fn jump(&mut self, root: Addr) -> Result<Option<LatticeRuleId>, String> {
        let Some(name) = self.text(root, &["+JUMP"]) else { return Ok(None) };
        let target = self.instances.iter().position(|instance| *instance.name.name == name.to_lowercase());
        let target = target.ok_or_else(|| format!("`+JUMP` names `{name}`, which is no rule of the same status"))?;
        Ok(Some(LatticeRuleId::new(target)))
    }

    fn tuple(&mut self, roots: &[Addr]) -> Addr {
        let header = if roots.is_empty() { Cell::BOT } else { Cell::node(TUPLE, roots.len() as u32) };
        self.bench.engine.heap.extend([header].into_iter().chain(roots.iter().map(|&root| Cell::arc(root))))
    }
}

/// Gives the patterns the types that the code tests, which are those that say more than the types above them do.
fn add_type_checks(signature: &Signature, code: &Code, patterns: &mut [ItemPattern]) {
    /// A deeper value is left to the unification.
    const MAX_DEPTH: usize = 12;
    let mut places: FxHashMap<Register, (u32, Vec<u32>)> = FxHashMap::default();
    for instruction in &code.instructions {
        match *instruction {
            Instruction::AdvanceP { x, index } => _ = places.insert(x, (index, Vec::new())),
            Instruction::UnifyVariable { x, node, slot } => {
                let place = places.get(&node).filter(|(_, slots)| slots.len() < MAX_DEPTH);
                let place = place.map(|(index, slots)| (*index, [&slots[..], &[slot]].concat()));
                places.extend(place.map(|place| (x, place)));
            }
            Instruction::GetStructure { x, ty, .. } | Instruction::GetType { x, ty, .. } => {
                if let Some((index, slots)) = places.get(&x).filter(|(_, slots)| !slots.is_empty()) {
                    patterns[*index as usize].type_checks.push(TypeCheck { slots: slots.clone(), ty });
                }
            }
            _ => {}
        }
    }
    for pattern in patterns {
        // A literal rules out the most.
        pattern.type_checks.sort_by_key(|check| !signature.is_string(check.ty));
    }
}
