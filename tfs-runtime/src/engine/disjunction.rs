//! Exact disjunction (Definition A.28), kept as local as its dependencies allow.
//!
//! Unification only notes the disjunctions that it meets, as choices. Afterwards each choice's disjuncts are tried
//! on the trail, and the cells that they change show where the OR cell belongs. A disjunct may refer to nodes outside
//! it, but all that it says of them is true of them in any case.

use rustc_hash::FxHashSet;

use super::{Backend, Engine, Fault, Step};
use crate::cell::{Addr, Cell};
use crate::copy::Scope;
use crate::heap::Mark;
use crate::limit::{Limit, MAX_DISJUNCTION_DEPTH, MAX_DISJUNCTION_WORK, MAX_WIDTH};

/// The paper's disjunction record: `node` has yet to be unified with one of some disjuncts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    pub node: Addr,
    pub disjuncts: Disjuncts,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Disjuncts {
    /// The structures in the `count` cells from `first` on.
    Resident { first: Addr, count: u32 },
    /// The descriptions behind a [`Step::Or`].
    Described { step: u32, variables: Addr },
}

/// What one disjunct did to the heap, so that it can be done again.
pub(super) struct Outcome {
    pub changed: Vec<(Addr, Cell)>,
    added: Vec<Cell>,
    /// The choices that the disjunct left open.
    choices: Vec<Choice>,
}

pub(super) struct Region<F>(pub F);

impl<F: Fn(Addr) -> bool> Scope for Region<F> {
    fn contains(&self, node: Addr) -> bool {
        self.0(node)
    }
}

impl<B: Backend> Engine<B> {
    /// Turns an OR cell into a blank node and a choice for it.
    #[cold]
    pub(super) fn reopen(&mut self, or: Addr) {
        self.choose_among(or, or);
        self.heap.set(or, Cell::BOT);
    }

    #[cold]
    pub(super) fn choose_among(&mut self, node: Addr, or: Addr) {
        let disjuncts = Disjuncts::Resident { first: or + 1, count: self.heap.get(or).width() };
        self.choices.push(Choice { node, disjuncts });
    }

    pub(super) fn choose_description(&mut self, node: Addr, step: u32, variables: Addr) {
        self.choices.push(Choice { node, disjuncts: Disjuncts::Described { step, variables } });
    }

    #[inline]
    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// `loop_start`: if the register holds a disjunction, notes it. Returns what `loop_end` needs.
    pub fn loop_start(&mut self, register: Addr) -> u32 {
        let (addr, cell) = self.heap.deref(register);
        let record = self.choices.len() as u32;
        if cell.is_or() {
            self.reopen(addr);
        }
        record
    }

    /// `loop_end`: tries each disjunct noted since `loop_start` against what the loop's body has matched.
    pub fn loop_end(&mut self, record: u32) -> Option<()> {
        self.disjunction_work = 0;
        let mut ours = self.choices.split_off(record as usize);
        std::mem::swap(&mut ours, &mut self.choices);
        let mut tied = Vec::new();
        let result = self.resolve_simple(&mut tied);
        self.choices = ours;
        self.choices.append(&mut tied);
        result
    }

    /// Ends an operation: resolves its choices, so that the structure at `root` is exactly the result.
    #[inline]
    pub fn settle(&mut self, root: Addr) -> Option<()> {
        if self.has_choices() {
            self.disjunction_work = 0;
            self.resolve(root, 0)?;
        }
        self.steps.clear();
        Some(())
    }

    /// Like [`Engine::settle`], for two structures that need not stay tied. `second` may move.
    #[cold]
    pub fn settle_apart(&mut self, first: Addr, second: Addr) -> Option<Addr> {
        let (mark, choices) = (self.heap.mark(), self.choices.clone());
        self.settle(second)?;
        let block = self.block(second);
        self.heap.rollback(mark);
        self.choices = choices;
        self.settle(first)?;
        Some(self.heap.put(block))
    }

    #[cold]
    pub(super) fn resolve(&mut self, root: Addr, depth: u32) -> Option<()> {
        if depth > MAX_DISJUNCTION_DEPTH {
            return self.stop(Fault::Limit(Limit::Disjunction));
        }
        let mut tied = Vec::new();
        self.resolve_simple(&mut tied)?;
        self.lift_all(tied, root, depth)
    }

    /// Resolves the choices that have one disjunct left or change one lazy cell only, and moves the rest to `tied`.
    fn resolve_simple(&mut self, tied: &mut Vec<Choice>) -> Option<()> {
        let mut committed = false;
        while let Some(choice) = self.choices.pop() {
            let waiting = std::mem::take(&mut self.choices);
            let (site, cell) = self.heap.deref(choice.node);
            let mut outcomes = self.try_disjuncts(choice, |_| Some(()))?;
            let top = self.heap.top();
            let is_own = |addr: Addr| addr == site || addr >= top;
            let is_local =
                |outcome: &Outcome| outcome.choices.is_empty() && outcome.changed.iter().all(|&(addr, _)| is_own(addr));
            self.choices = waiting;
            if let [only] = &mut outcomes[..] {
                self.replay(only);
                self.choices.append(&mut only.choices);
                committed = true;
            } else if cell.is_lazy() && outcomes.iter().all(is_local) {
                self.install(site, &outcomes, &Region(is_own))?;
            } else {
                tied.push(choice);
            }
            if self.choices.is_empty() && std::mem::take(&mut committed) {
                // What was committed may have ruled out disjuncts of the choices that were put off.
                self.choices.extend(tied.drain(..).rev());
            }
        }
        Some(())
    }

    /// The outcome of each disjunct that unifies and passes `finish`. Fails if none does. No other choice may be open.
    pub(super) fn try_disjuncts(
        &mut self,
        choice: Choice,
        mut finish: impl FnMut(&mut Self) -> Option<()>,
    ) -> Option<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        let (mut next, end) = match choice.disjuncts {
            Disjuncts::Resident { first, count } => (first, first + count),
            Disjuncts::Described { step, .. } => (step + 1, self.end_of(step)),
        };
        while next < end {
            let (mark, current) = (self.heap.mark(), next);
            let unified = match choice.disjuncts {
                Disjuncts::Resident { .. } => {
                    next += 1;
                    self.unify(current, choice.node)
                }
                Disjuncts::Described { variables, .. } => {
                    next = self.end_of(current);
                    self.run_steps(choice.node, current + 1, next, variables)
                }
            };
            let succeeded = unified.and_then(|()| finish(self)).is_some();
            self.spend(16 + (self.heap.top() - mark.top) as usize + self.heap.changes_since(mark).count());
            if self.fault.is_some() || !succeeded && next == end && outcomes.is_empty() {
                // The heap stays as the last failure left it, for `clash` to read.
                return None;
            }
            if succeeded {
                outcomes.push(self.outcome(mark));
            }
            self.choices.clear();
            self.heap.rollback(mark);
        }
        Some(outcomes)
    }

    pub(super) fn end_of(&self, step: u32) -> u32 {
        let (Step::Or(length) | Step::Disjunct(length)) = self.steps[step as usize] else {
            unreachable!("a choice points at a disjunction")
        };
        step + 1 + length
    }

    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.disjunction_work += work as u64;
        if self.disjunction_work > MAX_DISJUNCTION_WORK {
            self.stop(Fault::Limit(Limit::Disjunction))
        } else {
            Some(())
        }
    }

    fn outcome(&mut self, mark: Mark) -> Outcome {
        let mut changed: Vec<_> = self.heap.changes_since(mark).collect();
        // The sort is stable, so each cell keeps its oldest content.
        changed.sort_by_key(|&(addr, _)| addr);
        changed.dedup_by_key(|&mut (addr, _)| addr);
        changed.retain_mut(|(addr, cell)| std::mem::replace(cell, self.heap.get(*addr)) != *cell);
        let added = self.heap.cells()[mark.top as usize..].to_vec();
        Outcome { changed, added, choices: std::mem::take(&mut self.choices) }
    }

    pub(super) fn replay(&mut self, outcome: &Outcome) {
        self.heap.extend(outcome.added.iter().copied());
        outcome.changed.iter().for_each(|&(addr, cell)| self.heap.set(addr, cell));
    }

    /// The paper's `rearrange_disj`: replaces `site` by the disjunction of what the outcomes make of its region.
    /// Returns whether that is an OR cell whose disjuncts refer to nothing outside them.
    pub(super) fn install(&mut self, site: Addr, outcomes: &[Outcome], region: &impl Scope) -> Option<bool> {
        // Arcs inside a block count from here, which tells them from arcs to the rest of the heap.
        let base = self.heap.top();
        let mut blocks = Vec::new();
        for outcome in outcomes {
            let mark = self.heap.mark();
            self.replay(outcome);
            self.copy_disjuncts(site, region, base, &mut blocks);
            self.heap.rollback(mark);
        }
        self.spend(blocks.iter().map(Vec::len).sum())?;
        let mut seen = FxHashSet::default();
        let distinct: Vec<_> = blocks.iter().filter(|&block| seen.insert(block)).collect();
        if distinct.len() > MAX_WIDTH as usize {
            return self.stop(Fault::Limit(Limit::Disjunction));
        }
        if self.heap.is_full() {
            return self.stop(Fault::Limit(Limit::Heap));
        }
        let or = self.put_disj(distinct.len() as u32);
        for (arc, block) in (or + 1..).zip(&distinct) {
            let cell = if block.len() == 1 {
                block[0]
            } else {
                let distance = self.heap.top() - base;
                let moved = block.iter().map(|cell| if cell.0 >= base { cell.moved(distance) } else { *cell });
                Cell::arc(self.heap.extend(moved))
            };
            self.heap.initialize(arc, cell);
        }
        self.heap.bind(site, if distinct.len() == 1 { or + 1 } else { or });
        Some(distinct.len() > 1 && !blocks.iter().flatten().any(|cell| cell.0 < base))
    }

    /// Copies the structure at `site`, or if it is a disjunction of the region's own, each of its disjuncts.
    fn copy_disjuncts(&mut self, site: Addr, region: &impl Scope, base: Addr, blocks: &mut Vec<Vec<Cell>>) {
        let (node, cell) = self.heap.deref(site);
        let flattens = cell.is_or() && region.contains(node);
        for arc in if flattens { node + 1..=node + cell.width() } else { node..=node } {
            let mark = self.heap.mark();
            if flattens {
                let is_itself = self.heap.deref(arc).0 == node;
                self.heap.set(node, if is_itself { Cell::BOT } else { Cell::arc(arc) });
            }
            let mut block = Vec::new();
            self.copier.copy(&self.heap, site, region, base, &mut block);
            blocks.push(block);
            self.heap.rollback(mark);
        }
    }
}
