//! Reads REPP files: a tokenizing pattern, substitutions, masks, includes, and internal and external groups.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use tfs_parser::internal::{GroupId, IndexVec, Operation, Regex, Repp, Segment};
use tfs_runtime::internal::{Problem, Span};

use super::config::Config;
use super::files::{MAX_FILES, MAX_INCLUDE_DEPTH, lines};
use crate::diagnostic::Diagnostics;
use crate::source::{Sources, Text};

struct Reader<'a> {
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    tokenizer: Repp,
    /// The external groups that are switched on.
    modules: Vec<(PathBuf, Span)>,
    /// For each group, the place of each of its calls and the group that it calls.
    calls: IndexVec<GroupId, Vec<(Span, GroupId)>>,
    depth: usize,
    files: usize,
}

/// One external group, with the files that it includes.
#[derive(Default)]
struct Module {
    /// The groups that lines go into, the innermost last.
    open: Vec<(GroupId, Span)>,
    /// Each internal group's number, and the place of its first call while it is not defined.
    internal: FxHashMap<String, (GroupId, Option<Span>)>,
}

pub fn read(config: &Config, sources: &mut Sources, diagnostics: &mut Diagnostics) -> Repp {
    let Some((path, text)) = config.load("preprocessor", sources, diagnostics) else { return Repp::default() };
    let modules = config.files("preprocessor-modules");
    let mut reader = Reader {
        sources,
        diagnostics,
        tokenizer: Repp::default(),
        modules,
        calls: IndexVec::default(),
        depth: 0,
        files: 0,
    };
    reader.module(&path, &text);
    if let Err(problem) = reader.height(GroupId(0), 0, &mut FxHashMap::default()) {
        reader.diagnostics.error(problem);
    }
    let mut tokenizer = reader.tokenizer;
    tokenizer.separator = tokenizer.separator.or_else(|| Regex::new("[ \t]+").ok());
    tokenizer
}

impl Reader<'_> {
    fn new_group(&mut self) -> GroupId {
        self.tokenizer.groups.push(Vec::new());
        self.calls.push(Vec::new())
    }

    fn module(&mut self, path: &Path, text: &Text) -> GroupId {
        let group = self.new_group();
        let mut module = Module { open: vec![(group, Span::default())], ..Module::default() };
        self.file(path, text, &mut module);
        for &(_, span) in &module.open[1..] {
            self.diagnostics
                .error(Problem::new(span, "this group is never closed").help("end it with a line that has only `#`"));
        }
        for (name, span) in module.internal.iter().filter_map(|(name, &(_, call))| Some((name, call?))) {
            self.diagnostics.error(Problem::new(span, format!("there is no group `#{name}`")));
        }
        group
    }

    fn file(&mut self, path: &Path, (text, base): &Text, module: &mut Module) {
        self.depth += 1;
        for (line, span) in lines(text, *base).filter(|(line, _)| !line.trim().is_empty()) {
            if let Err(message) = self.line(line, span, path, module) {
                self.diagnostics.error(Problem::new(span, message));
            }
        }
        self.depth -= 1;
    }

    fn load(&mut self, path: &Path, span: Span) -> Result<Option<Text>, String> {
        self.files += 1;
        if self.depth >= MAX_INCLUDE_DEPTH || self.files > MAX_FILES / 10 {
            return Err(format!(
                "this is past the limit of {MAX_INCLUDE_DEPTH} levels of REPP files, or of {} files",
                MAX_FILES / 10
            ));
        }
        Ok(self.sources.load(path, span, self.diagnostics))
    }

    fn line(&mut self, line: &str, span: Span, path: &Path, module: &mut Module) -> Result<(), String> {
        let mut chars = line.chars();
        let (operator, operand) = (chars.next(), chars.as_str());
        let regex = |source| Regex::new(source).map_err(|why| format!("this regular expression is not valid: {why}"));
        let current = module.open.last().expect("the module's own group stays open").0;
        match (operator, operand.trim()) {
            (Some(';' | '@'), _) => {}
            (Some(':'), _) => self.tokenizer.separator = Some(regex(operand.trim_end_matches('\t'))?),
            (Some('!'), _) => {
                let (pattern, replacement) =
                    operand.split_once('\t').ok_or("a tab must stand between the pattern and its replacement")?;
                let replacement = segments(replacement.trim_start_matches('\t'));
                self.tokenizer.groups[current].push(Operation::Rewrite(regex(pattern)?, replacement));
            }
            (Some('<'), name) => {
                let included = path.with_file_name(name);
                if let Some(text) = self.load(&included, span)? {
                    self.file(&included, &text, module);
                }
            }
            (Some('#'), "") if module.open.len() == 1 => return Err("there is no open group to end".to_owned()),
            (Some('#'), "") => _ = module.open.pop(),
            (Some('#'), name) => {
                let group = module.internal.entry(name.to_owned()).or_insert_with(|| (self.new_group(), None));
                group.1 = None;
                module.open.push((group.0, span));
            }
            (Some('>'), name) => {
                let is_internal = name.chars().all(|c| c.is_ascii_digit());
                let group = if is_internal {
                    module.internal.entry(name.to_owned()).or_insert_with(|| (self.new_group(), Some(span))).0
                } else {
                    let Some(group) = self.external(name)? else { return Ok(()) };
                    group
                };
                self.calls[current].push((span, group));
                let call = if is_internal { Operation::Repeat(group) } else { Operation::Call(group) };
                self.tokenizer.groups[current].push(call);
            }
            (Some('='), _) => self.tokenizer.groups[current].push(Operation::Mask(regex(operand)?)),
            _ => {
                let problem = Problem::new(span, "this line is passed over, as ACE does");
                self.diagnostics.warning(problem.help("a REPP line starts with one of `; @ : ! < > # =`"));
            }
        }
        Ok(())
    }

    /// The group of a module, if the configuration switches it on.
    fn external(&mut self, name: &str) -> Result<Option<GroupId>, String> {
        let Some((path, span)) =
            self.modules.iter().find(|(path, _)| path.file_stem().is_some_and(|stem| stem == name)).cloned()
        else {
            return Ok(None);
        };
        Ok(self.load(&path, span)?.map(|text| self.module(&path, &text)))
    }

    /// How deep the calls from a group go. It is an error if too deep, as it is when a group calls itself.
    fn height(&self, group: GroupId, depth: usize, known: &mut FxHashMap<GroupId, usize>) -> Result<usize, Problem> {
        let mut height = 0;
        for &(span, called) in &self.calls[group] {
            let below = match known.get(&called) {
                Some(&below) => below,
                None if depth < MAX_INCLUDE_DEPTH => self.height(called, depth + 1, known)?,
                None => MAX_INCLUDE_DEPTH,
            };
            if depth + below >= MAX_INCLUDE_DEPTH {
                return Err(Problem::new(
                    span,
                    format!("this group calls itself, or is past the limit of {MAX_INCLUDE_DEPTH} levels of calls"),
                ));
            }
            height = height.max(below + 1);
        }
        known.insert(group, height);
        Ok(height)
    }
}

/// Splits a replacement at its references to groups, such as `\1`. Two backslashes stand for one.
fn segments(replacement: &str) -> Vec<Segment> {
    let mut segments = Vec::new();
    let mut text = String::new();
    let mut chars = replacement.chars().peekable();
    while let Some(c) = chars.next() {
        match chars.next_if(|&next| c == '\\' && (next.is_ascii_digit() || next == '\\')) {
            Some('\\') | None => text.push(c),
            Some(digit) => segments.push(Segment { text: std::mem::take(&mut text), group: digit.to_digit(10) }),
        }
    }
    segments.push(Segment { text, group: None });
    segments
}
