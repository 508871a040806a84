//! Code as bytes, for the cache. Like every image, it is read only by the program that wrote it.

use tfs_parser::internal::Image;
use tfs_runtime::internal::Cell;

use super::{Code, Instruction};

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
                    Instruction::PutTemplate { x, cells } => {
                        image.push(0);
                        (*x, Vec::from_iter(cells.iter().map(|cell| cell.0))).write(image);
                    }
                }
            }

            fn read(image: &mut &'static [u8]) -> Self {
                match u8::read(image) {
                    $($number => Instruction::$variant { $($operand: Image::read(image)),* },)*
                    _ => {
                        let (x, words): (_, Vec<u32>) = Image::read(image);
                        Instruction::PutTemplate { x, cells: words.into_iter().map(Cell).collect() }
                    }
                }
            }
        }
    };
}

instructions! {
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
