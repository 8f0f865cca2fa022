//! The peak of RAM along a way, by running its steps on lengths in the place of values.

use super::{
    prices::{CELL, answered_entry, binary_ram, list_ram},
    way::{Circumstances, Way},
};
use crate::{
    consensus::opcode::Opcode,
    tooling::lang::toll::{
        steps::{Charge, Step},
        types::DIGEST_BYTES,
    },
};

/// The RAM of a defined function.
const FUNCTION: u64 = 64;

#[derive(Clone, Debug)]
enum Shape {
    Binary(u64),
    /// An int whose value is known.
    Int(u32),
    /// The lengths of its elements.
    List(Vec<u64>),
}

const FLAG: Shape = Shape::Binary(4);

impl Shape {
    fn length(&self) -> u64 {
        match self {
            Self::Binary(length) => *length,
            Self::Int(_) => 4,
            Self::List(_) => 0,
        }
    }

    fn ram(&self) -> u64 {
        match self {
            Self::List(lengths) => list_ram(lengths),
            binary => binary_ram(binary.length()),
        }
    }
}

#[derive(Default)]
struct Memory {
    stack: Vec<Shape>,
    return_stack: Vec<Shape>,
    slots: Vec<Shape>,
    in_use: u64,
    peak: u64,
}

/// `has_number` says that the witness ends with the path's number.
pub(super) fn peak(way: &Way<'_>, has_number: bool, spend: &mut dyn Circumstances) -> u64 {
    let mut memory = Memory::default();
    if way
        .trace
        .iter()
        .any(|(step, _)| matches!(step, Step::Enter(_)))
    {
        memory.in_use += FUNCTION;
    }
    let witness = way
        .trace
        .iter()
        .rev()
        .filter_map(|(_, datum)| datum.as_ref());
    witness.for_each(|datum| memory.push(Shape::Binary(datum.length())));
    if has_number {
        memory.push(FLAG);
    }
    // What the next `tx_field` gives.
    let mut answer = FLAG;
    for (step, _) in &way.trace {
        match step {
            Step::Charge(Charge::Field(size)) => answer = Shape::Binary(spend.size(size)),
            Step::Charge(Charge::Entry {
                elements,
                data,
                optional,
            }) => {
                answer = Shape::List(answered_entry(
                    *elements,
                    spend.size(data),
                    *optional,
                    spend,
                ));
            }
            Step::Op(opcode) => memory.run(*opcode, &answer),
            Step::Push(value) => {
                memory.push(
                    value
                        .as_int()
                        .map_or(Shape::Binary(value.length()), Shape::Int),
                );
            }
            Step::Store(slot) => memory.store(*slot as usize),
            Step::Load(slot) => memory.push(memory.slots[*slot as usize - 1].clone()),
            Step::Check(_) | Step::Refuse(_) => _ = memory.pop(),
            Step::Enter(_) => memory.in_use += CELL,
            _ => {}
        }
    }
    memory.peak
}

impl Memory {
    fn push(&mut self, shape: Shape) {
        self.in_use += shape.ram();
        self.peak = self.peak.max(self.in_use);
        self.stack.push(shape);
    }

    fn pop(&mut self) -> Shape {
        let shape = self.stack.pop().expect("generated code has its operands");
        self.in_use -= shape.ram();
        shape
    }

    fn store(&mut self, slot: usize) {
        // The slot's number is on the stack for a moment.
        self.push(FLAG);
        self.pop();
        while self.slots.len() < slot {
            self.slots.push(Shape::List(Vec::new()));
            self.in_use += CELL;
        }
        let shape = self.pop();
        self.in_use += shape.ram();
        self.in_use -= std::mem::replace(&mut self.slots[slot - 1], shape).ram();
        self.peak = self.peak.max(self.in_use);
    }

    fn run(&mut self, opcode: Opcode, answer: &Shape) {
        use Opcode::*;
        let mut taken: Vec<Shape> = (0..opcode.pops()).map(|_| self.pop()).collect();
        taken.reverse();
        let arranged = |order: &[usize]| order.iter().map(|index| taken[*index].clone()).collect();
        let results: Vec<Shape> = match (opcode, &taken[..]) {
            (Dup, _) => arranged(&[0, 0]),
            (Swap, _) => arranged(&[1, 0]),
            (Tuck, _) => arranged(&[2, 0, 1]),
            (Rot, _) => arranged(&[1, 2, 0]),
            (TwoDup, _) => arranged(&[0, 1, 0, 1]),
            (PickN, [Shape::Int(depth)]) => {
                let picked = self.stack.remove(self.stack.len() - 1 - *depth as usize);
                return self.stack.push(picked);
            }
            (ToR, [moved]) => {
                self.in_use += moved.ram();
                return self.return_stack.push(moved.clone());
            }
            (FromR, _) => return self.stack.extend(self.return_stack.pop()),
            (CopyR, _) => Vec::from_iter(self.return_stack.last().cloned()),
            (Length | IsList, [kept]) | (VerifyMerkle, [_, _, kept]) => vec![kept.clone(), FLAG],
            (Hash | TxHash, _) => vec![Shape::Binary(DIGEST_BYTES.into())],
            (TxField, _) => vec![answer.clone()],
            (Append, [left, right]) => vec![Shape::Binary(left.length() + right.length())],
            (Split, [whole, at]) => {
                let at = if let Shape::Int(at) = at {
                    u64::from(*at)
                } else {
                    0
                };
                vec![
                    Shape::Binary(whole.length().saturating_sub(at)),
                    Shape::Binary(at),
                ]
            }
            (Car, [Shape::List(lengths)]) => {
                let (head, tail) = lengths.split_first().unwrap_or((&0, &[]));
                vec![Shape::Binary(*head), Shape::List(tail.to_vec())]
            }
            (Widen | Add64 | Sub64 | Mul64 | Div64 | Rem64, _) => vec![Shape::Binary(8)],
            _ => vec![FLAG; opcode.pushes() as usize],
        };
        results.into_iter().for_each(|result| self.push(result));
    }
}
