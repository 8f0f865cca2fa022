//! A compiled witness in canonical form, still mapped to its source.

use std::collections::{BTreeMap, VecDeque};

use super::{compiled::Compiled, source_map::SourceMap};
use crate::consensus::{
    bytecode::{Instruction, Operand, decode},
    crypto::sha256,
    opcode::Opcode,
    vm::canonicalize_witness,
};

/// What an instruction or a whole definition stands for, however it is encoded.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Literal(Vec<u8>),
    /// With the function's id.
    Definition([u8; 32]),
    Other(Opcode),
}

struct Piece {
    meaning: Meaning,
    start: usize,
    end: usize,
}

/// Rewrites `witness`, which is for `script`. One that cannot run is left as it is, so that a run
/// reports its fault at the right word.
pub(super) fn make_canonical(mut witness: Compiled, script: &[u8]) -> Compiled {
    let bytecode = match canonicalize_witness(script, &witness.bytecode) {
        Ok(bytecode) if bytecode != witness.bytecode => bytecode,
        _ => return witness,
    };

    // Each new piece takes the place in the source of the next old one that means the same. One
    // that has none, such as the id that a `def` pushed, shares the place of the piece before it.
    let mut old_starts: BTreeMap<Meaning, VecDeque<usize>> = BTreeMap::new();
    for Piece { meaning, start, .. } in pieces(&witness.bytecode) {
        old_starts.entry(meaning).or_default().push_back(start);
    }
    let mut map = SourceMap::default();
    map.copy(&witness.map, 0..1, 0);
    let mut body_starts = BTreeMap::new();
    for piece in pieces(&bytecode) {
        let starts = old_starts.get_mut(&piece.meaning);
        let Some(old) = starts.and_then(VecDeque::pop_front) else {
            continue;
        };
        let mut length = 1;
        if let Meaning::Definition(id) = piece.meaning {
            length = piece.end - piece.start;
            body_starts.insert(id, piece.start + 1);
        }
        map.copy(&witness.map, old..old + length, piece.start);
    }
    map.macro_uses = witness.map.macro_uses;

    // A function that is now defined once, or only by the script, loses its other definitions.
    witness.functions.retain_mut(|function| {
        if function.is_hidden() {
            return true;
        }
        function.start = body_starts.remove(&function.id);
        function.start.is_some()
    });
    let place = |start: Option<usize>| start.unwrap_or(usize::MAX);
    (witness.functions).sort_by_key(|function| place(function.start));
    Compiled {
        bytecode,
        map,
        ..witness
    }
}

/// The instructions of `code` outside its functions, and each definition as one piece.
fn pieces(code: &[u8]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut instructions = decode(code).flatten();
    while let Some(first) = instructions.next() {
        let (start, mut end) = (first.offset, first.end);
        let meaning = match first.operand {
            Operand::Int(number) => Meaning::Literal(number.to_be_bytes().into()),
            Operand::Long(number) => Meaning::Literal(number.to_be_bytes().into()),
            Operand::Binary(bytes) => Meaning::Literal(bytes.into()),
            _ if matches!(first.opcode, Opcode::Define | Opcode::Def) => {
                let is_closer = |next: &Instruction<'_>| next.opcode == Opcode::EndDefine;
                let closer = instructions.find(is_closer).unwrap_or(first);
                end = closer.end;
                Meaning::Definition(sha256(&code[first.end..closer.offset.max(first.end)]))
            }
            _ => Meaning::Other(first.opcode),
        };
        pieces.push(Piece {
            meaning,
            start,
            end,
        });
    }
    pieces
}
