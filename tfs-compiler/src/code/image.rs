//! Code as bytes, for the cache. Like every image, it is read only by the program that wrote it.

use tfs_parser::internal::Image;

use super::{Code, Instruction, Write};

/// Each instruction is its number here, and then its operands.
macro_rules! instructions {
    ($($number:literal $variant:ident { $($operand:ident),* })*) => {
        impl Image for Instruction {
            fn write(&self, image: &mut Vec<u8>) {
                match self {
                    $(Instruction::$variant { $($operand),* } => {
                        image.push($number);
                        $($operand.write(image);)*
                    })*
                }
            }

            fn read(image: &mut &'static [u8]) -> Self {
                match u8::read(image) {
                    $($number => Instruction::$variant { $($operand: Image::read(image)),* },)*
                    number => unreachable!("no instruction has the number {number}"),
                }
            }
        }
    };
}

instructions! {
    0 PutTemplate { x, cells }
    1 PutNode { x, ty, width }
    2 PutDisj { x, count }
    3 PutArc { node, slot, target }
    4 AdvanceQ { tuple, index, x }
    5 AdvanceP { x, index }
    6 GetStructure { x, ty, run, general }
    7 GetNode { x, ty }
    8 GetType { x, ty, run, general }
    9 Restore { x, ty }
    10 UnifyVariable { x, node, slot }
    11 UnifyValue { x, node, slot }
    12 LoopStart { x, record }
    13 LoopEnd { record }
    14 BeginDisj { x, or, count }
    15 NextDisj { x, or, slot }
    16 EndDisj { x, or }
    17 PutIfLazy { write }
}

impl Image for Box<Write> {
    fn write(&self, image: &mut Vec<u8>) {
        [self.x, self.general, self.length].write(image);
        self.cells.write(image);
        self.arcs.write(image);
        self.registers.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        let ([x, general, length], cells) = Image::read(image);
        Box::new(Write { x, general, cells, arcs: Image::read(image), registers: Image::read(image), length })
    }
}

impl Image for Code {
    fn write(&self, image: &mut Vec<u8>) {
        self.instructions.write(image);
        self.registers.write(image);
        self.result.write(image);
    }

    fn read(image: &mut &'static [u8]) -> Self {
        Code { instructions: Image::read(image), registers: Image::read(image), result: Image::read(image) }
    }
}
