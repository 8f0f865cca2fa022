//! The loops that contracts have, over lists and hashes, beside Chia's clvmr and bare sha2.
//!
//! Both VMs are metered and start from the bytes of their program. What the chain supplies is
//! built beforehand for both, and what the spender supplies is decoded by both.

use std::hint::black_box;

use clvmr::{
    Allocator, ChiaDialect, ClvmFlags, NodePtr, run_program,
    serde::{node_from_bytes, node_to_bytes},
};
use sha2::{Digest, Sha256};
use tollscript::{Facts, Policy, Value, bytecode::Builder, execute};
use tollscript_benches::{fastest, forth, print_ratio, wanted};

const ROUNDS: u32 = 300;
/// The runs in each timed round.
const RUNS: u32 = 20;

/// The opcodes of CLVM that the programs use.
const CLVM_WORDS: [(&str, u32); 9] = [
    ("q", 1),
    ("a", 2),
    ("i", 3),
    ("c", 4),
    ("f", 5),
    ("r", 6),
    ("=", 9),
    ("sha256", 11),
    ("+", 16),
];

/// Reads the S-expression that `first` starts. A number is a path into the environment.
fn read_clvm<'a>(
    heap: &mut Allocator,
    first: &str,
    words: &mut impl Iterator<Item = &'a str>,
) -> NodePtr {
    if first == "(" {
        return read_clvm_list(heap, words);
    }
    let opcode = CLVM_WORDS.iter().find(|(word, _)| *word == first);
    let number = opcode.map_or_else(|| first.parse().expect("a number"), |(_, opcode)| *opcode);
    heap.new_small_number(number).expect("room")
}

fn read_clvm_list<'a>(heap: &mut Allocator, words: &mut impl Iterator<Item = &'a str>) -> NodePtr {
    match words.next().expect("a closed list") {
        ")" => heap.nil(),
        "." => {
            let first = words.next().expect("a tail");
            let tail = read_clvm(heap, first, words);
            assert_eq!(words.next(), Some(")"));
            tail
        }
        first => {
            let head = read_clvm(heap, first, words);
            let tail = read_clvm_list(heap, words);
            heap.new_pair(head, tail).expect("room")
        }
    }
}

/// The bytes of a program that runs `body` on its own arguments, with `body` itself before them.
/// That is how Chialisp compiles a recursive function.
fn clvm_recursion(body: &str) -> Vec<u8> {
    let text = format!("(a (q a 2 1) (c (q . {body}) 1))");
    let text = text.replace('(', " ( ").replace(')', " ) ");
    let mut words = text.split_whitespace();
    let mut heap = Allocator::new();
    let first = words.next().expect("a program");
    let program = read_clvm(&mut heap, first, &mut words);
    node_to_bytes(&heap, program).expect("a program")
}

fn clvm_list(heap: &mut Allocator, elements: &[NodePtr]) -> NodePtr {
    let mut list = heap.nil();
    for element in elements.iter().rev() {
        list = heap.new_pair(*element, list).expect("room");
    }
    list
}

/// Runs `program` on what `arguments` gives, and leaves `heap` as it was, so that it is reused.
fn assert_clvm_gives(
    expected: &[u8],
    heap: &mut Allocator,
    program: &[u8],
    arguments: impl FnOnce(&mut Allocator) -> NodePtr,
) {
    let checkpoint = heap.checkpoint();
    let program = node_from_bytes(heap, black_box(program)).expect("a program");
    let arguments = arguments(heap);
    let dialect = ChiaDialect::new(ClvmFlags::empty());
    let result = run_program(heap, &dialect, program, arguments, 11_000_000_000).expect("a result");
    assert_eq!(heap.atom(result.1).as_ref(), expected);
    heap.restore_checkpoint(&checkpoint);
}

fn assert_script_gives(expected: &Value, script: &[u8], witness: &[u8], facts: &Facts) {
    let verdict = execute(
        black_box(script),
        black_box(witness),
        facts,
        &Policy::contract(),
    );
    let outcome = verdict.expect("a verdict").into_result().expect("accepted");
    assert_eq!(outcome.stack.last(), Some(expected));
}

/// Makes one round of `run`.
fn round(mut run: impl FnMut()) -> impl FnMut() {
    move || (0..RUNS).for_each(|_| run())
}

/// Adds up what 64 outputs, each `[amount, address]`, pay to one address.
fn sum_of_outputs() {
    let address = [1_u8; 32];
    let outputs: Vec<(i64, [u8; 32])> = (0..64_u8)
        .map(|index| (1_000_000 + i64::from(index), [index % 4; 32]))
        .collect();
    let paid = outputs.iter().filter(|(_, payee)| *payee == address);
    let total: i64 = paid.map(|(amount, _)| amount).sum();

    let script = forth(&format!(
        "0x0000000000000000 0 tx_field
         begin length while
           car >r car car drop {} ==2 if add64 else drop then r>
         repeat drop",
        Value::binary(&address)
    ));
    let entry = |(amount, payee): &(i64, [u8; 32])| {
        Value::list([Value::long(*amount), Value::binary(payee)])
    };
    let mut facts = Facts::default();
    facts.fields = vec![Value::list(outputs.iter().map(entry))];

    // The environment is (body outputs address): 9 is the first output, 13 the others, 17 its
    // amount and 41 its address.
    let program = clvm_recursion("(a (i 5 (q + (i (= 41 11) 17 ()) (a 2 (c 2 (c 13 7)))) ()) 1)");
    let mut heap = Allocator::new();
    let mut entries = Vec::new();
    for (amount, payee) in &outputs {
        let parts = [heap.new_i64(*amount), heap.new_atom(payee)];
        entries.push(clvm_list(&mut heap, &parts.map(|part| part.expect("room"))));
    }
    let parts = [
        clvm_list(&mut heap, &entries),
        heap.new_atom(&address).expect("room"),
    ];
    let arguments = clvm_list(&mut heap, &parts);
    let clvm_total = heap.new_i64(total).expect("room");
    let clvm_total = heap.atom(clvm_total).to_vec();

    let times = fastest(
        ROUNDS,
        [
            &mut round(|| assert_script_gives(&Value::long(total), &script, &[], &facts)),
            &mut round(|| assert_clvm_gives(&clvm_total, &mut heap, &program, |_| arguments)),
        ],
    );
    let [ours, clvmr] = times.map(|time| time / f64::from(RUNS));
    print_ratio("sum of 64 outputs", ours, "clvmr", clvmr);
}

/// Hashes a digest together with each of 32 more, as a Merkle proof does.
fn hash_along_a_list() {
    let start = [0xff_u8; 32];
    let digests: Vec<[u8; 32]> = (0..32).map(|index| [index; 32]).collect();
    let with_sha2 = || -> [u8; 32] {
        let mut hash = start;
        for digest in black_box(&digests) {
            hash = Sha256::new()
                .chain_update(hash)
                .chain_update(digest)
                .finalize()
                .into();
        }
        hash
    };
    let root = with_sha2();

    let script = forth("begin length while car >r ++ hash r> repeat drop");
    let list = Value::list(digests.iter().map(|digest| Value::binary(digest)));
    let witness = Builder::new()
        .binary(&start)
        .value(&list)
        .finish()
        .expect("a witness");
    let (root_value, facts) = (Value::binary(&root), Facts::default());

    // The environment is (body hash . digests): 11 is the first digest, and 15 the others.
    let program = clvm_recursion("(a (i 7 (q a 2 (c 2 (c (sha256 5 11) 15))) (q . 5)) 1)");
    let mut heap = Allocator::new();
    let atoms: Vec<NodePtr> = [start]
        .iter()
        .chain(&digests)
        .map(|digest| heap.new_atom(digest).expect("room"))
        .collect();
    let solution = clvm_list(&mut heap, &atoms);
    let solution = node_to_bytes(&heap, solution).expect("a solution");
    let decode =
        |heap: &mut Allocator| node_from_bytes(heap, black_box(&solution)).expect("a solution");

    let times = fastest(
        ROUNDS,
        [
            &mut round(|| assert_script_gives(&root_value, &script, &witness, &facts)),
            &mut round(|| assert_eq!(with_sha2(), root)),
            &mut round(|| assert_clvm_gives(&root, &mut heap, &program, decode)),
        ],
    );
    let [ours, sha2, clvmr] = times.map(|time| time / f64::from(RUNS));
    print_ratio("hash along 32 digests", ours, "sha2", sha2);
    print_ratio("hash along 32 digests", ours, "clvmr", clvmr);
}

fn main() {
    if wanted("sum") {
        sum_of_outputs();
    }
    if wanted("hash") {
        hash_along_a_list();
    }
}
