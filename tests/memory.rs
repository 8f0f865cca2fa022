//! Peak heap against `max_ram` and the size of the code, under a counting allocator.

#![cfg(feature = "compilers")]

use tollscript::{
    Engine, ErrorKind, Facts, Machine, Mode, Opcode, Policy, Verdict,
    bytecode::Builder,
    lang::{Language, Options, Source, compile},
    verify,
};

/// The bounds that `docs/gas.md` states.
const HEAP_PER_RAM: f64 = 7.0;
const HEAP_PER_CODE_BYTE: f64 = 32.0;
const HEAP_OF_ANY_RUN: f64 = 8_192.0;

fn forth(source: &str) -> Vec<u8> {
    let compiled = compile(
        &Source::new("test", source),
        Language::Forth,
        &Options::default(),
    );
    compiled
        .unwrap_or_else(|error| panic!("{error}"))
        .bytecode()
        .to_vec()
}

fn peak_heap(script: &[u8], engine: Engine, policy: &Policy) -> (f64, Verdict) {
    let mut verdict = None;
    let counts = allocation_counter::measure(|| {
        verdict = Machine::with_engine(engine)
            .run(Mode::Execute, script, &[], &Facts::default(), policy)
            .ok();
    });
    (counts.bytes_max as f64, verdict.expect("a verdict"))
}

/// Each fills the RAM until it runs out.
fn hoarders() -> Vec<(&'static str, String)> {
    let until_full = |body: &str| -> String { format!("begin {body} ram 400 < until") };
    let for_ever = |body: &str| -> String { format!("begin {body} 0 until") };
    let fill_stack = until_full("7");
    let to_returns = "begin >r stack_size not until";
    let fill_and_empty_returns =
        format!("{fill_stack} {to_returns} begin r> drop ram 1 @ 64 - > until");
    let fill_and_empty_frames = "def ram 400 > if recurse call nop then ; call";
    let every_buffer = format!("ram 1 ! {fill_and_empty_returns} {fill_and_empty_frames}");
    let short_binaries = format!("nil {}", for_ever("0x010203040506070809 swap cons"));
    let large = "ram 8 / >r 1 begin dup ++ length r@ > until r> drop";
    vec![
        ("ints on the stack", for_ever("7")),
        (
            "the stack moved to the return stack",
            format!("{fill_stack} {to_returns} {}", for_ever("7")),
        ),
        ("calls", "def recurse call nop ; call".into()),
        (
            "variables",
            format!("1 {}", for_ever("0x010203040506070809 over ! 1 +")),
        ),
        ("a list of ints", format!("nil {}", for_ever("7 swap cons"))),
        ("a list of 9-byte binaries", short_binaries.clone()),
        (
            "9-byte binaries on the stack",
            for_ever("0x010203040506070809"),
        ),
        ("33-byte binaries on the stack", for_ever("7 hash 0x01 ++")),
        (
            "small slices of large buffers",
            format!(
                "{large} {}",
                for_ever("dup 0x01 ++ 2000 split swap drop swap")
            ),
        ),
        ("doubling", format!("1 {}", for_ever("dup ++"))),
        (
            "a copy of most of the RAM",
            format!(
                "{large} dup dup ++ ++ 0x01 bor 9 split swap {}",
                for_ever("dup")
            ),
        ),
        (
            "every buffer filled and emptied, then a list",
            format!("{every_buffer} {short_binaries}"),
        ),
        (
            "every buffer filled and emptied, then doubling",
            format!("{every_buffer} 1 {}", for_ever("dup ++")),
        ),
        (
            "translations of many paths, then all that",
            format!(
                "1 400 begin >r {} r> 1 - dup not until drop drop {every_buffer} {short_binaries}",
                "1664525 * 1013904223 + dup 2147483648 < if 1 + then ".repeat(16)
            ),
        ),
    ]
}

#[test]
fn heap_stays_in_proportion_to_max_ram() {
    let mut policy = Policy::program();
    policy.max_gas = u64::MAX;
    for (name, source) in hoarders() {
        let script = forth(&source);
        let mut worst = 0.0_f64;
        // Just above a power of two is where doubling wastes most.
        for max_ram in [66_000, 660_000] {
            policy.max_ram = max_ram;
            for engine in [Engine::Plain, Engine::Adaptive] {
                let (heap, verdict) = peak_heap(&script, engine, &policy);
                assert_eq!(
                    verdict.into_result().map_err(|end| end.kind),
                    Err(ErrorKind::OutOfRam),
                    "{name}"
                );
                worst = worst.max(heap / max_ram as f64);
            }
        }
        println!("{worst:5.2} x max_ram  {name}");
        assert!(worst < HEAP_PER_RAM, "{name}: {worst}");
    }
}

#[test]
fn heap_stays_in_proportion_to_the_code() {
    let mut policy = Policy::program();
    policy.max_ram = 1_000;
    let hot_loop_with_a_jump = forth("50 begin 1 - dup not until def ; return");
    let (open, close) = ([Opcode::If.byte()], [Opcode::Then.byte()]);
    for pieces in [4_100, 41_000] {
        for (name, filler) in [
            (
                "nested conditionals",
                [open.repeat(pieces), close.repeat(pieces)].concat(),
            ),
            ("conditionals left open", open.repeat(pieces)),
            ("empty functions", forth("def ;").repeat(pieces)),
            ("calls", forth(&format!("def {} ;", "call ".repeat(pieces)))),
            ("jumps", forth("begin 1 until").repeat(pieces)),
            (
                "literals of 33 bytes",
                forth(&format!("0x{}", "01".repeat(33))).repeat(pieces),
            ),
        ] {
            let script = [hot_loop_with_a_jump.clone(), filler].concat();
            let factor = peak_heap(&script, Engine::Adaptive, &policy).0 / script.len() as f64;
            println!("{factor:5.2} x the code  {name}, {} bytes", script.len());
            assert!(factor < HEAP_PER_CODE_BYTE, "{name}: {factor}");
        }
    }
}

/// Under a small `max_ram`, what a run needs whatever its limits is most of its heap.
#[test]
fn heap_has_a_small_constant_term() {
    let mut policy = Policy::program();
    // Enough for the tuned path to start.
    policy.max_gas = 700_000;
    let slots = |each: &str| -> String { (1..=16).map(|slot| format!("{slot} {each} ")).collect() };
    let full_snapshots = format!(
        "{} {} begin {} {} 0 until",
        slots("dup !"),
        "1 ".repeat(12),
        slots("@ drop"),
        "11 pickn 3 * dup 9 band if 1 + then ".repeat(12)
    );
    let mut worst = 0.0_f64;
    for source in [
        "1",
        "label again jump again",
        "def recurse call ; call",
        "1 begin 1 + 0 until",
        "begin 1 1 1 1 1 >r >r >r >r >r r> r> r> r> r> + + + + 1 ! 0 until",
        &full_snapshots,
    ] {
        let script = forth(source);
        for max_ram in [16, 160, 512, 1_024, 4_096] {
            policy.max_ram = max_ram;
            let heap = peak_heap(&script, Engine::Adaptive, &policy).0;
            let by_size = HEAP_PER_RAM * max_ram as f64 + HEAP_PER_CODE_BYTE * script.len() as f64;
            worst = worst.max(heap - by_size);
        }
    }
    println!("{worst} bytes beyond the terms for RAM and code");
    assert!(0.0 < worst && worst < HEAP_OF_ANY_RUN, "{worst}");
}

#[test]
fn a_slot_that_cannot_fit_is_never_allocated() {
    let mut policy = Policy::program();
    policy.max_ram = 1_000;
    let (heap, verdict) = peak_heap(&forth("1 1000000 !"), Engine::Adaptive, &policy);
    assert_eq!(
        verdict.into_result().map_err(|end| end.kind),
        Err(ErrorKind::OutOfRam)
    );
    assert!(heap < 1_000.0, "{heap}");
}

#[test]
fn a_hash_lock_allocates_only_its_values_and_stack() {
    let digest = tollscript::crypto::sha256(&[7; 32]);
    let script = Builder::new()
        .op(Opcode::Hash)
        .binary(&digest)
        .op(Opcode::Eq)
        .finish()
        .unwrap();
    let witness = Builder::new().binary(&[7; 32]).finish().unwrap();
    let counts = allocation_counter::measure(|| {
        assert!(
            verify(&script, &witness, &Facts::default(), &Policy::transaction())
                .unwrap()
                .is_accepted()
        );
    });
    assert!(counts.count_total <= 4, "{counts:?}");
}
