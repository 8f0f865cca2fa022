//! Checks the bytes, nesting and jumps of one piece of code, in that order and in linear time, and
//! works out what the VM needs to run each instruction in constant time.

use alloc::{vec, vec::Vec};

use super::{DecodeError, Instruction, decoder::Extent};
use crate::consensus::{
    error::ErrorKind,
    opcode::{Opcode, OpcodeSet},
    value::{INLINE_BLOB_BYTES, Value},
};

/// Where a function's bytes start, and where its `;` stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Body {
    /// Its bytes, without the `:` or `def` and the `;`.
    pub(crate) fn bytes(self, code: &[u8]) -> &[u8] {
        &code[self.start as usize..self.end as usize]
    }
}

/// Code that has none of these needs no links.
const STRUCTURAL: OpcodeSet = OpcodeSet::new()
    .with(Opcode::If)
    .with(Opcode::Else)
    .with(Opcode::Then)
    .with(Opcode::Define)
    .with(Opcode::Def)
    .with(Opcode::EndDefine)
    .with(Opcode::Recurse);
const JUMPS: OpcodeSet = OpcodeSet::new().with(Opcode::Jump).with(Opcode::JumpIf);

/// The link of a `call` or `then` from which only `else` and `then` lead to `;`.
const TAIL_CALL: u32 = 1;

/// What is known of valid code. Code is at most 1 GiB, so its offsets fit a `u32`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    pub(crate) opcodes: OpcodeSet,
    pub(crate) jumps_back: bool,
    /// By offset. For `if` and `else`: where to go on when skipping. For `:`, `def` and `recurse`:
    /// an index into `bodies`. For `call`: [`TAIL_CALL`].
    links: Vec<u32>,
    pub(crate) bodies: Vec<Body>,
    /// By [`literal_index`], with empty lists between.
    literals: Vec<Value>,
}

/// Copying a short literal takes constant time, so only the others are built ahead.
#[inline(always)]
fn is_long_literal(extent: Extent) -> bool {
    extent.end - extent.offset > usize::from(extent.row.width) + INLINE_BLOB_BYTES
}

/// Long literals stand too far apart to share an index.
#[inline(always)]
fn literal_index(offset: usize) -> usize {
    offset / INLINE_BLOB_BYTES
}

impl Layout {
    pub(crate) fn of(code: &[u8]) -> Result<Self, DecodeError> {
        let mut layout = Self::default();
        layout.read(code).map(|()| layout)
    }

    /// Fills an empty layout in place: for a short script, moving one takes as long as reading it.
    #[inline(always)]
    pub(crate) fn read(&mut self, code: &[u8]) -> Result<(), DecodeError> {
        let mut opcodes = OpcodeSet::new();
        Extent::for_each(code, |extent| {
            opcodes = opcodes.with_row(extent.row);
            if is_long_literal(extent) {
                self.build_literal(code, extent);
            }
            Ok(())
        })?;
        self.opcodes = opcodes;
        if opcodes.overlaps(&STRUCTURAL) {
            self.link(code)?;
        }
        if opcodes.overlaps(&JUMPS) {
            self.check_jumps(code)
        } else {
            Ok(())
        }
    }

    /// Where a false `if`, or an `else`, at `offset` goes on.
    #[inline]
    pub(crate) fn skip_target(&self, offset: usize) -> u32 {
        self.links[offset]
    }

    /// The index in `bodies` of the `:`, `def` or `recurse` at `offset`.
    #[inline]
    pub(crate) fn body_index(&self, offset: usize) -> usize {
        self.links[offset] as usize
    }

    /// Whether only `else` and `then` lead from the `call` at `offset` to a `;`.
    #[inline]
    pub(crate) fn is_tail_call(&self, offset: usize) -> bool {
        self.links.get(offset) == Some(&TAIL_CALL)
    }

    /// What the `binary` at `offset`, which holds `bytes`, pushes.
    #[inline]
    pub(crate) fn literal(&self, offset: usize, bytes: &[u8]) -> Value {
        if bytes.len() > INLINE_BLOB_BYTES {
            self.literals[literal_index(offset)].clone()
        } else {
            Value::binary(bytes)
        }
    }

    #[inline(never)]
    fn build_literal(&mut self, code: &[u8], Extent { offset, end, row }: Extent) {
        self.literals.resize_with(literal_index(offset), Value::nil);
        self.literals
            .push(Value::binary(&code[offset + usize::from(row.width)..end]));
    }

    fn link(&mut self, code: &[u8]) -> Result<(), DecodeError> {
        let unbalanced = |offset: usize| -> DecodeError {
            DecodeError {
                kind: ErrorKind::Unbalanced,
                offset,
            }
        };
        self.links = vec![0; code.len()];
        // Where each open conditional has its `if` or, later, its `else`; or a definition starts.
        let mut open: Vec<u32> = Vec::new();
        let mut first_open = 0;
        let mut in_function = false;
        // The `call` and `then` instructions of the function being read.
        let mut tail_candidates: Vec<u32> = Vec::new();
        Extent::for_each(code, |Extent { offset, end, row }| {
            let opcode = row.opcode;
            let mut close = |openers: &[Opcode]| -> Result<u32, DecodeError> {
                let fits = |opener: &u32| -> bool {
                    openers
                        .iter()
                        .any(|opcode| opcode.byte() == code[*opener as usize])
                };
                open.pop().filter(fits).ok_or(unbalanced(offset))
            };
            match opcode {
                Opcode::Else => {
                    self.links[close(&[Opcode::If])? as usize] = end as u32;
                    open.push(offset as u32);
                }
                Opcode::Then => {
                    self.links[close(&[Opcode::If, Opcode::Else])? as usize] = end as u32
                }
                Opcode::Define | Opcode::Def if in_function => return Err(unbalanced(offset)),
                Opcode::If | Opcode::Define | Opcode::Def => {
                    if open.is_empty() {
                        first_open = offset;
                    }
                    open.push(offset as u32);
                    // For an `if`, its `else` or `then` writes over this.
                    self.links[offset] = self.bodies.len() as u32;
                    in_function |= opcode != Opcode::If;
                }
                Opcode::Recurse if in_function => self.links[offset] = self.bodies.len() as u32,
                Opcode::Recurse => return Err(unbalanced(offset)),
                Opcode::EndDefine => {
                    let start = close(&[Opcode::Define, Opcode::Def])? + 1;
                    self.bodies.push(Body {
                        start,
                        end: offset as u32,
                    });
                    self.mark_tail_calls(code, &tail_candidates);
                    tail_candidates.clear();
                    in_function = false;
                }
                _ => {}
            }
            if in_function && matches!(opcode, Opcode::Call | Opcode::Then) {
                tail_candidates.push(offset as u32);
            }
            Ok(())
        })?;
        if open.is_empty() {
            Ok(())
        } else {
            Err(unbalanced(first_open))
        }
    }

    /// Goes backwards, so that each `call` or `then` can ask the `then` that follows it.
    fn mark_tail_calls(&mut self, code: &[u8], candidates: &[u32]) {
        for &offset in candidates.iter().rev() {
            let next = offset as usize + 1;
            let leads_to_end = match Opcode::from_byte(code[next]) {
                Some(Opcode::EndDefine) => true,
                Some(Opcode::Then) => self.links[next] == TAIL_CALL,
                // An `else` goes on where its `then`, one byte long, does.
                Some(Opcode::Else) => self.links[self.links[next] as usize - 1] == TAIL_CALL,
                _ => false,
            };
            if leads_to_end {
                self.links[offset as usize] = TAIL_CALL;
            }
        }
    }

    fn check_jumps(&mut self, code: &[u8]) -> Result<(), DecodeError> {
        const NO_INSTRUCTION: u32 = u32::MAX;
        const TOP_LEVEL: u32 = u32::MAX - 1;
        // By offset, the body that an instruction belongs to: `:` to the top level, `;` to its own.
        let mut owners = vec![NO_INSTRUCTION; code.len() + 1];
        owners[code.len()] = TOP_LEVEL;
        let mut jumps = Vec::new();
        let mut bodies = self.bodies.iter().peekable();
        Extent::for_each(code, |Extent { row, offset, .. }| {
            let offset = offset as u32;
            let body = bodies.peek().filter(|body| body.start <= offset);
            owners[offset as usize] = body.map_or(TOP_LEVEL, |body| body.start);
            bodies.next_if(|body| body.end == offset);
            if matches!(row.opcode, Opcode::Jump | Opcode::JumpIf) {
                jumps.push(offset);
            }
            Ok(())
        })?;
        for offset in jumps.into_iter().map(|offset| offset as usize) {
            match Instruction::at(code, offset)?.jump_target() {
                Some(target) if owners.get(target) == Some(&owners[offset]) => {
                    self.jumps_back |= target <= offset
                }
                _ => {
                    return Err(DecodeError {
                        kind: ErrorKind::BadJump,
                        offset,
                    });
                }
            }
        }
        Ok(())
    }
}
