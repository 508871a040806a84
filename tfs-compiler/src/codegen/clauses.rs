//! Definite clauses as Rust. Each block is a function that returns the next label, and a loop holds many of them, so
//! that a call between these is a jump.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tfs_runtime::internal::{Cell, FAIL, Label, TypeId, UNDEFINED};

use super::{Generator, number};
use crate::code::clauses::{Block, Exit, Instruction, Key};
use crate::code::{Register, run_of_subtypes};

/// Instructions in one loop, since rustc's time is superlinear in a function's size.
const MAX_LOOP: usize = 800;
/// Up to this many instructions in all, there is one loop, and clauses and the short ways of unification are inlined.
const MAX_INLINED: usize = 2500;
/// A longer template is copied from the signature.
const MAX_INLINE_CELLS: u32 = 16;
/// Supertypes whose lazy values have a short way to become a node.
const MAX_SUPERTYPES: usize = 4;

fn register(x: Register) -> Ident {
    format_ident!("x{x}")
}

struct ClauseGenerator<'a> {
    generator: &'a Generator<'a>,
    is_small: bool,
    /// The types of `get_structure`.
    opened: BTreeSet<TypeId>,
}

/// The `run_clauses` method of `Backend`, and the functions that it calls.
pub(super) fn clauses(generator: &Generator) -> (TokenStream, TokenStream) {
    let code = &generator.compiled.clauses;
    let labels = code.live_labels();
    if labels.is_empty() {
        return Default::default();
    }
    let size = |&label: &Label| code.block(label).instructions.len() + 3;
    let is_small = labels.iter().map(size).sum::<usize>() <= MAX_INLINED;
    let mut loops: Vec<(Vec<Label>, usize)> = Vec::new();
    for label in &labels {
        match loops.last_mut().filter(|(_, total)| is_small || total + size(label) <= MAX_LOOP) {
            Some((own, total)) => {
                own.push(*label);
                *total += size(label);
            }
            None => loops.push((vec![*label], size(label))),
        }
    }
    let mut writer = ClauseGenerator { generator, is_small, opened: BTreeSet::new() };
    let mut functions = TokenStream::from_iter(labels.iter().map(|&label| writer.block(label, code.block(label))));
    functions.extend(writer.opened.iter().map(|&ty| writer.opener(ty)));
    let mut arms = TokenStream::new();
    for (index, (labels, _)) in loops.iter().enumerate() {
        let name = format_ident!("clauses_{index}");
        let blocks = labels.iter().map(|label| format_ident!("block_{label}"));
        let labels = Vec::from_iter(labels.iter().map(|&label| number(label)));
        arms.extend(quote!(#(#labels)|* => #name(engine, registers, label),));
        functions.extend(quote! {
            #[inline(never)]
            fn #name(engine: &mut Engine, registers: &mut Registers, mut label: Label) -> Label {
                loop {
                    let next = match label {
                        #(#labels => #blocks(engine, registers),)*
                        _ => return label,
                    };
                    label = match next {
                        Some(next) => next,
                        None => registers.backtrack(&mut engine.heap),
                    };
                }
            }
        });
    }
    let method = quote! {
        #[allow(clippy::manual_range_patterns)]
        fn run_clauses(engine: &mut Engine, registers: &mut Registers, label: Label) -> Label {
            match label {
                #arms
                _ => ::core::unreachable!("the label is in no table"),
            }
        }
    };
    (method, quote!(use ::tfs_runtime::internal::{Label, Registers, are_identical, unify_or_fail_early}; #functions))
}

impl ClauseGenerator<'_> {
    fn block(&mut self, label: Label, block: &Block) -> TokenStream {
        let name = format_ident!("block_{label}");
        let statements = TokenStream::from_iter(block.instructions.iter().map(|&own| self.statement(own)));
        let exit = self.exit(label, &block.exit);
        quote! {
            #[inline(always)]
            #[allow(clippy::inline_always, clippy::too_many_lines, clippy::match_overlapping_arm)]
            fn #name(engine: &mut Engine, registers: &mut Registers) -> Option<Label> {
                #statements
                #exit
            }
        }
    }

    /// The cells of a type's most general structure, if they are few.
    fn template(&self, ty: TypeId) -> Option<TokenStream> {
        let signature = &self.generator.compiled.signature;
        let template = Some(signature.template(ty)).filter(|template| template.length <= MAX_INLINE_CELLS)?;
        let cells = signature.cells_of(template).map(|cell| self.generator.cell(cell));
        Some(quote!(engine.put_nodes([#(#cells),*])))
    }

    /// `get_structure` for one type.
    fn opener(&self, ty: TypeId) -> TokenStream {
        let signature = &self.generator.compiled.signature;
        let (name, constant, run) =
            (format_ident!("node_{ty}"), self.generator.ty(ty), number(run_of_subtypes(signature, ty)));
        let supertypes = (0..=ty).filter(|&general| signature.subsumes(general, ty)).take(MAX_SUPERTYPES);
        let supertypes = supertypes.map(|general| self.generator.cell(Cell::lazy(general)));
        let build = self.template(ty).map(|template| {
            quote! {
                if #(cell == #supertypes)||* {
                    let node = #template;
                    return Some(registers.bind(&mut engine.heap, addr, node));
                }
            }
        });
        let inline = if self.is_small { quote!(always) } else { quote!(never) };
        quote! {
            #[inline(#inline)]
            #[allow(clippy::inline_always)]
            fn #name(engine: &mut Engine, registers: &Registers, value: Addr) -> Option<Addr> {
                let (addr, cell) = engine.heap.deref(value);
                if cell.is_node_among(#constant, #run) {
                    return Some(addr);
                }
                #build
                engine.open(addr, #constant)
            }
        }
    }

    fn statement(&mut self, instruction: Instruction) -> TokenStream {
        use Instruction::*;
        let ty = |ty| self.generator.ty(ty);
        let operands = Vec::from_iter(instruction.operands().map(register));
        let (first, last) = (operands.first(), operands.last());
        let value = match instruction {
            GetArgument { index, .. } | PutArgument { index, .. } => {
                let (index, assignment) = (number(index), first.map(|x| quote!(= #x)));
                quote!(registers.arguments[#index] #assignment)
            }
            GetLevel { .. } => quote!(registers.level),
            Cut { .. } => quote!(registers.cut(#first)),
            GetDaughter { .. } => quote!(registers.daughter),
            PutCondition { condition } => quote!(registers.condition = #condition),
            Allocate { variables } => quote!(registers.allocate(#variables)),
            Deallocate => quote!(registers.deallocate()),
            Save { slot, .. } => quote!(registers.save(#slot, #first)),
            Load { slot, .. } => quote!(registers.load(#slot)),
            PutType { ty, .. } => {
                let cell = self.generator.cell(Cell::lazy(ty));
                quote!(engine.heap.push(#cell))
            }
            PutStructure { ty: own, .. } => {
                let constant = ty(own);
                self.template(own).unwrap_or_else(|| quote!(engine.instantiate(#constant)?))
            }
            GetStructure { ty, .. } => {
                self.opened.insert(ty);
                let opener = format_ident!("node_{ty}");
                quote!(#opener(engine, registers, #first)?)
            }
            GetType { ty: wanted, run, general, .. } => {
                let (wanted, general) = (ty(wanted), ty(general));
                if self.is_small {
                    quote!(engine.get_type(#wanted, #run, #general, #first)?)
                } else {
                    quote!(engine.constrain(#first, #wanted)?)
                }
            }
            GetFeature { feature, .. } => quote!(engine.enter(#first, #feature)?),
            UnifyVariable { slot, .. } => quote!(engine.unify_variable(#first, #slot)),
            UnifyValue { general, run, .. } if self.is_small => {
                let general = ty(general);
                return quote! {
                    if !registers.bind_if_general(&mut engine.heap, #first, #last, #general, #run) {
                        unify_or_fail_early(engine, #last, #first)?;
                    }
                };
            }
            UnifyValue { .. } => quote!(engine.unify_value(#last, #first)?),
            HasType { ty: wanted, .. } => {
                let wanted = ty(wanted);
                quote!(SIGNATURE.subsumes(#wanted, engine.heap.deref(#first).1.ty()).then_some(())?)
            }
            Identical { .. } => quote!(are_identical(engine, #first, #last).then_some(())?),
        };
        let result = instruction.result().map(register).map(|x| quote!(let #x =));
        quote!(#result #value;)
    }

    fn exit(&self, label: Label, exit: &Exit) -> TokenStream {
        let choose = |clause: TokenStream, clauses: &[Label]| {
            let arms = (0u32..).zip(clauses).map(|(position, &label)| {
                let is_clause = !matches!(self.generator.compiled.clauses.block(label).exit, Exit::Try { .. });
                let (position, block) = (number(position), format_ident!("block_{label}"));
                if self.is_small && is_clause {
                    quote!(#position => #block(engine, registers),)
                } else {
                    quote!(#position => Some(#label),)
                }
            });
            quote!(match #clause { #(#arms)* _ => None })
        };
        match *exit {
            Exit::Try { owner, arity, ref keys, ref clauses, retry } => {
                let (all, arity) = (u32::MAX >> (32 - clauses.len()), number(arity));
                let keys = keys.iter().map(narrow_by);
                let choice = choose(quote!(registers.try_clauses(&engine.heap, possible, #arity, #retry)), clauses);
                quote! {
                    if let Some(interruption) = registers.enter(#label, #owner) {
                        return Some(interruption);
                    }
                    let mut possible = #all;
                    #(#keys)*
                    #choice
                }
            }
            Exit::Retry { arity, ref clauses } => {
                let arity = number(arity);
                choose(quote!(registers.retry_clauses(#arity)), clauses)
            }
            Exit::Call { target, next } => quote!(registers.continuation = #next; Some(#target)),
            Exit::Execute(FAIL) => quote!(None),
            Exit::Execute(target) => quote!(Some(#target)),
            Exit::Proceed => quote!(Some(registers.continuation)),
            Exit::Undefined { owner } => quote!(registers.owner = #owner; Some(#UNDEFINED)),
        }
    }
}

/// Rules out the clauses that a key does not allow, unless only one is left.
fn narrow_by(Key { argument, path, ranges }: &Key) -> TokenStream {
    let arms = ranges.windows(2).map(|pair| {
        let (first, last, mask) = (number(pair[0].0), number(pair[1].0 - 1), number(pair[0].1));
        if pair[0].0 + 1 == pair[1].0 { quote!(#first => #mask,) } else { quote!(#first..=#last => #mask,) }
    });
    let (argument, rest) = (number(*argument), ranges.last().map(|&(_, mask)| number(mask)));
    let path = path.iter().map(|step| quote!([#(#step),*]));
    quote! {
        if possible & possible.wrapping_sub(1) != 0 {
            possible &= match registers.key(&engine.heap, #argument, &[#(#path),*]) { #(#arms)* _ => #rest };
        }
    }
}
