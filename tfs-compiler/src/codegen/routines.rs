//! Each query, program and rule as straight-line Rust: one statement for each instruction, with registers as locals.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use rustc_hash::FxHashMap;
use tfs_runtime::internal::{Cell, TypeId};

use super::{Generator, number};
use crate::code::{Code, Instruction, Register, Write};
use crate::compiled::Routine;

/// A longer routine is split, since rustc's time is superlinear in a function's size. Its registers are then a slice.
const MAX_INSTRUCTIONS: usize = 600;
/// A longer template is static data and not stores.
const MAX_INLINE_CELLS: usize = 80;

/// How a routine's registers are written.
#[derive(Clone, Copy, PartialEq)]
enum Registers {
    Locals,
    Slice,
}

impl Registers {
    fn read(self, x: Register) -> TokenStream {
        let index = number(x);
        if self == Registers::Locals { format_ident!("x{x}").into_token_stream() } else { quote!(x[#index]) }
    }

    fn write(self, x: Register, value: TokenStream) -> TokenStream {
        let x = self.read(x);
        if self == Registers::Locals { quote!(let #x = #value;) } else { quote!(#x = #value;) }
    }
}

/// The type that code has made sure of in each register that holds a node.
type NodeTypes = FxHashMap<Register, TypeId>;

fn node_types(instructions: &[Instruction]) -> NodeTypes {
    let opened = |instruction: &Instruction| match *instruction {
        Instruction::GetStructure { x, ty, .. } | Instruction::GetNode { x, ty } => Some((x, ty)),
        _ => None,
    };
    instructions.iter().filter_map(opened).collect()
}

/// The address that a cell of a template gets in write mode.
fn above_top(offset: u32) -> TokenStream {
    let distance = number(offset);
    if offset == 0 { quote!(top) } else { quote!(top + #distance) }
}

/// Some values as one, or nothing if there are none.
fn tuple(values: Vec<TokenStream>) -> TokenStream {
    if values.len() > 1 { quote!((#(#values),*)) } else { values.into_iter().collect() }
}

impl Generator<'_> {
    /// The `execute` method of `Backend`, and the functions that it calls. `other` code gets its openers too.
    pub(super) fn routines(&self, other: &[Code]) -> (TokenStream, TokenStream) {
        let (names, count) = (&self.names.functions, number(self.names.functions.len() as u64));
        let execute = quote! {
            #[inline]
            fn execute(engine: &mut Engine, code: u32, roots: Addr) -> Option<Addr> {
                static ROUTINES: [fn(&mut Engine, Addr) -> Option<Addr>; #count] = [#(#names),*];
                ROUTINES[code as usize](engine, roots)
            }
        };
        let functions = self.compiled.routines.iter().zip(names).map(|(routine, name)| self.function(name, routine));
        (execute, self.openers(other).into_iter().chain(functions.flatten()).collect())
    }

    fn opener(&self, ty: TypeId) -> TokenStream {
        format_ident!("open_{}", self.names.constants[ty as usize].to_string().to_lowercase()).into_token_stream()
    }

    /// For each type that code looks inside, the function that makes a value a node of that type.
    fn openers(&self, other: &[Code]) -> TokenStream {
        let signature = &self.compiled.signature;
        let code = self.compiled.routines.iter().map(|routine| &routine.code).chain(other);
        let types: BTreeSet<_> = code.flat_map(|code| node_types(&code.instructions).into_values()).collect();
        let opener = |ty: TypeId| {
            let (name, constant, template) = (self.opener(ty), self.ty(ty), signature.template(ty));
            let cells = signature.cells_of(template).map(|cell| self.cell(cell));
            let body = match template.choice == 0 && template.length as usize <= MAX_INLINE_CELLS {
                true => quote!(engine.open_as(addr, [#(#cells),*])),
                false => quote!(engine.open(addr, #constant)),
            };
            quote! {
                #[inline(never)]
                fn #name(engine: &mut Engine, addr: Addr) -> Option<Addr> {
                    #body
                }
            }
        };
        types.into_iter().map(opener).collect()
    }

    fn function(&self, name: &proc_macro2::Ident, routine: &Routine) -> TokenStream {
        let code = &routine.code;
        let kind = ["query", "program", "rule"][routine.graph.kind as usize];
        let about =
            format!(" The {kind} `{}`.", routine.name.replace(|c: char| !c.is_ascii_graphic() || c == '`', "_"));
        let types = node_types(&code.instructions);
        let is_short = code.instructions.len() <= MAX_INSTRUCTIONS;
        let registers = if is_short { Registers::Locals } else { Registers::Slice };
        let statements = |part: &[Instruction]| self.sequence(part, registers, &types);
        let result = code.result.map_or_else(|| quote!(roots), |x| registers.read(x));
        let (mut parts, mut body) = (TokenStream::new(), TokenStream::new());
        if is_short {
            body = statements(&code.instructions);
        } else {
            let count = number(code.registers);
            body.extend(quote!(let x = &mut ::std::vec![0; #count][..];));
            // Code does the same without write mode, whose branches could not be split.
            let mut instructions = code.instructions.clone();
            instructions.retain(|instruction| !matches!(instruction, Instruction::PutIfLazy { .. }));
            for (index, part) in instructions.chunks(MAX_INSTRUCTIONS / 4).enumerate() {
                let (name, statements) = (format_ident!("{name}_part{index}"), statements(part));
                body.extend(quote!(#name(engine, roots, x)?;));
                parts.extend(quote! {
                    #[inline(never)]
                    fn #name(engine: &mut Engine, roots: Addr, x: &mut [Addr]) -> Option<()> {
                        #statements
                        Some(())
                    }
                });
            }
        }
        quote! {
            #[doc = #about]
            fn #name(engine: &mut Engine, roots: Addr) -> Option<Addr> {
                #body
                Some(#result)
            }

            #parts
        }
    }

    /// A promotion's instructions, whose registers are locals. Its root is a node of the type `root`.
    pub(super) fn statements(&self, instructions: &[Instruction], root: TypeId) -> TokenStream {
        let mut types = node_types(instructions);
        types.insert(1, root);
        self.sequence(instructions, Registers::Locals, &types)
    }

    fn sequence(&self, mut instructions: &[Instruction], registers: Registers, types: &NodeTypes) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some(instruction) = instructions.split_off_first() {
            if let Instruction::PutIfLazy { write } = instruction {
                let (skipped, rest) = instructions.split_at(write.length as usize);
                statements.extend(self.put_if_lazy(write, &self.sequence(skipped, registers, types)));
                instructions = rest;
            } else {
                statements.extend(self.statement(instruction, registers, types));
            }
        }
        statements
    }

    /// One branch for each mode. Both give the registers that later code needs.
    fn put_if_lazy(&self, write: &Write, read_mode: &TokenStream) -> TokenStream {
        let local = |x| Registers::Locals.read(x);
        let cell = |(offset, &cell): (u32, &Cell)| {
            let matched = write.arcs.iter().find(|&&(own, _)| own == offset).map(|&(_, x)| local(x));
            let target = matched.or_else(|| cell.is_arc().then(|| above_top(cell.0)));
            target.map_or_else(|| self.cell(cell), |target| quote!(Cell::arc(#target)))
        };
        let (x, general, cells) = (local(write.x), self.ty(write.general), (0..).zip(&write.cells).map(cell));
        let names = tuple(write.registers.iter().map(|&(x, _)| local(x)).collect());
        let places = tuple(write.registers.iter().map(|&(_, offset)| above_top(offset)).collect());
        let branches = quote! {
            if engine.is_lazy(#general, #x) {
                let top = engine.heap.top();
                engine.replace_node(#x, [#(#cells),*]);
                #places
            } else {
                #read_mode
                #names
            }
        };
        if names.is_empty() { branches } else { quote!(let #names = #branches;) }
    }

    fn statement(&self, instruction: &Instruction, registers: Registers, types: &NodeTypes) -> TokenStream {
        use Instruction::*;
        let call = |method: &str, arguments: &[TokenStream]| {
            let method = format_ident!("{method}");
            quote!(engine.#method(#(#arguments),*))
        };
        let checked = |call: TokenStream| quote!(#call?);
        let (read, ty) = (|x| registers.read(x), |ty| self.ty(ty));
        let constant = |value: u32| number(value).into_token_stream();
        let offset = |node: Register, slot: u32| self.slot(types.get(&node).copied(), slot);
        let (register, value) = match *instruction {
            PutNode { x, ty: node, width } => (Some(x), call("put_node", &[ty(node), constant(width)])),
            PutDisj { x, count } | BeginDisj { or: x, count, .. } => (Some(x), call("put_disj", &[constant(count)])),
            PutTemplate { x, ref cells } => (Some(x), self.template(cells)),
            PutIfLazy { .. } => unreachable!("`sequence` makes a branch of it"),
            PutArc { node, slot, target } => (None, call("put_arc", &[read(node), constant(slot), read(target)])),
            AdvanceQ { tuple, index, x } => (None, call("advance_q", &[read(tuple), constant(index), read(x)])),
            AdvanceP { x, index } => (Some(x), call("advance_p", &[quote!(roots), constant(index)])),
            GetStructure { x, ty: wanted, run, .. } => {
                (Some(x), checked(call("get_structure", &[ty(wanted), constant(run), read(x), self.opener(wanted)])))
            }
            GetNode { x, ty: known } => (Some(x), checked(call("get_node", &[read(x), self.opener(known)]))),
            GetType { x, ty: wanted, run, general } => {
                (None, checked(call("get_type", &[ty(wanted), constant(run), ty(general), read(x)])))
            }
            Restore { x, ty: known } => (None, checked(call("restore", &[ty(known), read(x)]))),
            UnifyVariable { x, node, slot } | NextDisj { x, or: node, slot } => {
                (Some(x), call("unify_variable", &[read(node), offset(node, slot)]))
            }
            UnifyValue { x, node, slot } => {
                let (node, offset) = (read(node), offset(node, slot));
                (None, checked(call("unify_value", &[read(x), if slot == 0 { node } else { quote!(#node + #offset) }])))
            }
            EndDisj { x, or } => (None, checked(call("unify_value", &[read(or), read(x)]))),
            LoopStart { x, record } => (Some(record), call("loop_start", &[read(x)])),
            LoopEnd { record } => (None, checked(call("loop_end", &[read(record)]))),
        };
        register.map_or_else(|| quote!(#value;), |x| registers.write(x, value.clone()))
    }

    fn template(&self, cells: &[Cell]) -> TokenStream {
        if cells.len() <= MAX_INLINE_CELLS {
            let cells = cells.iter().map(|&cell| self.cell(cell));
            return quote!(engine.put_nodes([#(#cells),*]));
        }
        let bytes =
            proc_macro2::Literal::byte_string(&Vec::from_iter(cells.iter().flat_map(|cell| cell.0.to_le_bytes())));
        quote!(engine.put_image(#bytes))
    }
}
