//! Solves the lexical entries and empty categories at compile time, and closes the lexicon under its lexical rules.

use tfs_runtime::internal::{
    Addr, AtomReader, Atoms, Backend, Cell, EMPTY_LIST, Engine, LIST_FUNCTOR, Label, Lexer, Problem, Registers,
    Signature, Solver, Span, Step, Turn, has_waiting_goals, written_constant,
};

use crate::code::ClauseCode;
use crate::workbench::HEAP_CELLS;

/// Calls for one entry, or for one lexical rule on one entry.
const MAX_CALLS: u64 = 10_000_000;
/// Solutions of the same.
const MAX_SOLUTIONS: usize = 10_000;
/// Cells in all entries together.
const MAX_CELLS: usize = 1 << 27;
const MAX_ENTRIES: usize = 2_000_000;
const MAX_LETTERS: usize = 1000;

/// A word with one solution, or an empty category.
#[derive(Clone)]
pub struct Entry {
    pub word: String,
    pub cells: Vec<Cell>,
}

impl Entry {
    pub fn has_waiting_goals(&self) -> bool {
        has_waiting_goals(self.cells[0])
    }
}

/// The code of what applies to every entry.
pub struct Closure {
    /// Each rule's place, its predicate on structures, and that on words.
    pub rules: Vec<(Span, [Label; 2])>,
    pub depth: u32,
    /// The predicates on a word and its structure that each entry has to satisfy in the end.
    pub conditions: Vec<(Span, Label)>,
}

struct Interpreted<'a> {
    signature: &'a Signature,
    code: &'a ClauseCode,
}

impl Backend for Interpreted<'_> {
    fn signature(&self) -> &Signature {
        self.signature
    }

    fn execute(_: &mut Engine<Self>, _: u32, _: Addr) -> Option<Addr> {
        unreachable!("clauses call no routine")
    }

    fn run_clauses(engine: &mut Engine<Self>, registers: &mut Registers, label: Label) -> Label {
        engine.backend.code.interpret(engine, registers, label)
    }
}

pub struct Lexicographer<'a> {
    engine: Engine<Interpreted<'a>>,
    solver: Solver,
    entries: usize,
    cells: usize,
}

impl<'a> Lexicographer<'a> {
    pub fn new(signature: &'a Signature, code: &'a ClauseCode) -> Self {
        let mut engine = Engine::new(Interpreted { signature, code });
        engine.heap.limit = HEAP_CELLS;
        let mut solver = Solver::default();
        solver.call_limit = MAX_CALLS;
        Lexicographer { engine, solver, entries: 0, cells: 0 }
    }

    /// The strings that the entries have and the signature lacks, in the order of their numbers.
    pub fn new_strings(&self) -> Vec<String> {
        self.engine.strings.texts().map(str::to_owned).collect()
    }

    /// Begins a search on a copy of an entry's structure, or else on a blank node.
    fn begin(&mut self, structure: Option<&[Cell]>) -> Addr {
        self.engine.heap.truncate(0);
        self.solver.begin(&self.engine);
        let Some(cells) = structure else { return self.engine.blank(1) };
        let copy = self.engine.heap.put_from(cells, 0);
        self.solver.admit(&self.engine, copy)
    }

    /// What `take` makes of each solution.
    fn solve<T>(
        &mut self,
        (goal, span): (Label, Span),
        arguments: &[Addr],
        take: impl Fn(&mut Self) -> Result<T, String>,
    ) -> Result<Vec<T>, Problem> {
        let problem = |message| Problem::new(span, message).costly();
        self.solver.push_goal(goal, arguments);
        let mut solutions = Vec::new();
        while self.solver.run(&mut self.engine).map_err(|halt| problem(halt.to_string()))? == Turn::Solved {
            if solutions.len() == MAX_SOLUTIONS {
                let goal = self.engine.backend.signature.logic.owners.get(self.engine.backend.code.owner(goal));
                return Err(problem(format!("{goal} is past the limit of {MAX_SOLUTIONS} solutions")));
            }
            solutions.push(take(self).map_err(problem)?);
        }
        Ok(solutions)
    }

    fn structure(&mut self, root: Addr) -> Result<Vec<Cell>, String> {
        let cells = self.solver.solution(&mut self.engine, root);
        self.count(1, cells.len()).map(|()| cells)
    }

    fn count(&mut self, entries: usize, cells: usize) -> Result<(), String> {
        self.entries += entries;
        self.cells += cells;
        if self.entries > MAX_ENTRIES || self.cells > MAX_CELLS {
            return Err(format!("the lexicon is past the limit of {MAX_ENTRIES} entries or {MAX_CELLS} cells"));
        }
        Ok(())
    }

    /// The solutions of an entry's or an empty category's predicate.
    pub fn solutions(&mut self, word: &str, goal: (Label, Span)) -> Result<Vec<Entry>, Problem> {
        let root = self.begin(None);
        self.solve(goal, &[root], |this| Ok(Entry { word: word.to_owned(), cells: this.structure(root)? }))
    }

    /// Some entries, and all that lexical rules make of them.
    pub fn close(&mut self, mut entries: Vec<Entry>, closure: &Closure) -> Result<Vec<Entry>, Problem> {
        let mut inputs = 0..entries.len();
        for _ in 0..closure.depth {
            for input in inputs.clone() {
                for &rule in &closure.rules {
                    let outputs = self.apply(rule, &entries[input])?;
                    entries.extend(outputs);
                }
            }
            inputs = inputs.end..entries.len();
            if inputs.is_empty() {
                break;
            }
        }
        for &(span, condition) in &closure.conditions {
            for Entry { word, cells } in std::mem::take(&mut entries) {
                let root = self.begin(Some(&cells));
                let steps = self.constant(&word);
                let arguments = [self.put(steps), root];
                let take = |this: &mut Self| Ok(Entry { word: word.clone(), cells: this.structure(root)? });
                entries.extend(self.solve((condition, span), &arguments, take)?);
            }
        }
        Ok(entries)
    }

    fn apply(&mut self, (span, [rule, morphs]): (Span, [Label; 2]), input: &Entry) -> Result<Vec<Entry>, Problem> {
        let on_word = |mut problem: Problem| {
            problem.message += &format!(", on the word `{}`", input.word);
            problem
        };
        let arguments = [self.begin(Some(&input.cells)), self.engine.blank(1)];
        let outputs = self.solve((rule, span), &arguments, |this| this.structure(arguments[1])).map_err(on_word)?;
        if outputs.is_empty() {
            return Ok(Vec::new());
        }
        let new = self.begin(None);
        let old = self.put_letters(&input.word);
        let mut words = self.solve((morphs, span), &[old, new], |this| this.spelling(new)).map_err(on_word)?;
        // A word without letters is one that no sentence has.
        words.retain(|word| !word.trim().is_empty());
        let copies = words.len().saturating_sub(1);
        self.count(copies * outputs.len(), copies * outputs.iter().map(Vec::len).sum::<usize>())
            .map_err(|message| Problem::new(span, message).costly())?;
        let entries = |cells: &Vec<Cell>| {
            Vec::from_iter(words.iter().map(|word| Entry { word: word.clone(), cells: cells.clone() }))
        };
        Ok(outputs.iter().flat_map(entries).collect())
    }

    fn atoms(&self) -> Atoms {
        Atoms::of(self.engine.signature()).expect("a grammar with lexical rules has atoms")
    }

    fn constant(&mut self, name: &str) -> [Step; 3] {
        self.written(&written_constant(name))
    }

    fn written(&mut self, name: &str) -> [Step; 3] {
        let name = self.engine.strings.intern(self.engine.backend.signature, name);
        [Step::Enter(self.atoms().name), Step::Type(name), Step::Leave]
    }

    fn put(&mut self, steps: impl IntoIterator<Item = Step>) -> Addr {
        let root = self.engine.blank(1);
        // Only a full heap can stop this, and the search reports that.
        self.engine.describe(root, steps).and_then(|()| self.engine.settle(root));
        root
    }

    fn put_letters(&mut self, word: &str) -> Addr {
        let [functor, argument] = [self.atoms().functor, self.atoms().argument].map(Step::Enter);
        let mut steps = Vec::new();
        for letter in word.chars() {
            let (dot, letter) = (self.written(LIST_FUNCTOR), self.constant(&letter.to_string()));
            steps.extend([&[functor, functor], &dot[..], &[Step::Leave, argument], &letter].concat());
            steps.extend([Step::Leave, Step::Leave, argument]);
        }
        steps.extend(self.written(EMPTY_LIST));
        self.put(steps)
    }

    fn spelling(&self, mut list: Addr) -> Result<String, String> {
        let Engine { backend, strings, heap, .. } = &self.engine;
        let reader = AtomReader { signature: backend.signature, strings, atoms: self.atoms(), cells: heap.cells() };
        let unknown = || "`morphs` leaves a part of the new word open".to_owned();
        let mut word = String::new();
        while reader.constant(list) != Some(EMPTY_LIST) {
            if word.len() > MAX_LETTERS {
                return Err(format!("`morphs` makes a word that is past the limit of {MAX_LETTERS} bytes"));
            }
            let [first, rest] = reader.split_list(list).ok_or_else(unknown)?;
            let letter = reader.constant(first).ok_or_else(unknown)?;
            word += &if letter.starts_with('\'') { Lexer::new(letter, 0).token().text } else { letter.into() };
            list = rest;
        }
        Ok(word)
    }
}
