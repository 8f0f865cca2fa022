//! The standard host, called by number as the manual gives them.

use std::io::{self, BufRead, BufReader, BufWriter, Write};

use tollscript::{
    Answer, Context, ErrorKind, Facts, HostCall, NodeFailure, Opcode, Policy, Value, Verdict,
    bytecode::Builder,
    execute,
    lang::{LiteralError, StandardHost},
};

const WRITE: u32 = 0;
const READ_LINE: u32 = 2;

fn script(operands: &[Value], index: u32) -> Vec<u8> {
    let mut builder = Builder::new();
    operands
        .iter()
        .fold(&mut builder, Builder::value)
        .int((1 << 31) + index)
        .op(Opcode::Host);
    builder.finish().unwrap()
}

fn call(index: u32, operands: &[Value], stdin: &[u8]) -> Result<Vec<Value>, ErrorKind> {
    let host = StandardHost::new(stdin, io::sink());
    let verdict = execute(&script(operands, index), &[], &host, &Policy::program()).unwrap();
    verdict
        .into_result()
        .map(|outcome| outcome.stack)
        .map_err(|rejection| rejection.kind)
}

fn read_line(reader: impl BufRead, policy: &Policy) -> Result<Verdict, NodeFailure> {
    execute(
        &script(&[], READ_LINE),
        &[],
        &StandardHost::new(reader, io::sink()),
        policy,
    )
}

fn text(text: &str) -> Value {
    Value::binary(text.as_bytes())
}

fn float(number: f64) -> Value {
    Value::binary(&number.to_be_bytes())
}

#[test]
fn each_number_keeps_its_function() {
    let tagged = Value::list([Value::int(1), Value::long(-1)]);
    let cases = [
        (2, vec![], vec![text("hé ")]),
        (3, vec![], [0, 0xa9, 0xc3, 0x68].map(Value::int).to_vec()),
        (4, vec![], vec![Value::int(0x68)]),
        (5, vec![], vec![tagged.clone()]),
        (6, vec![Value::int(u32::MAX)], vec![text("-1")]),
        (
            7,
            vec![Value::long(i64::MIN)],
            vec![text("-9223372036854775808")],
        ),
        (8, vec![float(1e21)], vec![text("1000000000000000000000")]),
        (9, vec![Value::int(0x20ac)], vec![text("€")]),
        (10, vec![tagged], vec![text("-1")]),
        (11, vec![Value::long(-3)], vec![float(-3.0)]),
        (12, vec![float(3.0), float(2.0)], vec![float(5.0)]),
        (13, vec![float(3.0), float(2.0)], vec![float(1.0)]),
        (14, vec![float(3.0), float(2.0)], vec![float(6.0)]),
        (15, vec![float(3.0), float(2.0)], vec![float(1.5)]),
    ];
    for (index, operands, results) in cases {
        assert_eq!(
            call(index, &operands, "hé \r\nmore".as_bytes()),
            Ok(results),
            "function {index}"
        );
    }
}

#[test]
fn bad_operands_are_rejections() {
    assert_eq!(call(WRITE, &[], b""), Err(ErrorKind::StackUnderflow));
    assert_eq!(
        call(WRITE, &[Value::nil()], b""),
        Err(ErrorKind::TypeMismatch)
    );
    assert_eq!(call(8, &[float(f64::NAN)], b""), Err(ErrorKind::Failed));
    assert_eq!(call(9, &[Value::int(0xd800)], b""), Err(ErrorKind::Failed));
    assert_eq!(call(10, &[Value::int(2)], b""), Err(ErrorKind::Failed));
    assert_eq!(
        call(15, &[float(1.0), float(0.0)], b""),
        Err(ErrorKind::Failed)
    );
    assert_eq!(call(16, &[], b""), Err(ErrorKind::Unavailable));
}

#[test]
fn a_line_gives_a_number() {
    for (line, number) in [
        (&b" -12 \r\n"[..], -12),
        (b"", 0),
        (b"\n7", 0),
        (b"\xe9", 0xe9),
        (b"1x", 49),
    ] {
        assert_eq!(
            call(4, &[], line),
            Ok(vec![Value::int(i32::cast_unsigned(number))]),
            "{line:?}"
        );
    }
}

#[test]
fn an_endless_line_meets_a_limit() {
    let (mut little_ram, mut little_gas) = (Policy::program(), Policy::program());
    little_ram.max_ram = 100_000;
    little_gas.max_gas = 100_000;
    for (policy, kind) in [
        (little_ram, ErrorKind::OutOfRam),
        (little_gas, ErrorKind::OutOfGas),
    ] {
        let verdict = read_line(BufReader::new(io::repeat(b'x')), &policy).unwrap();
        assert_eq!(verdict.into_result().unwrap_err().kind, kind);
    }
}

#[test]
fn output_is_flushed_and_paid_for_by_length() {
    let host = StandardHost::new(io::empty(), BufWriter::new(Vec::new()));
    let gas_to_write = |length: usize| -> u64 {
        let mut builder = Builder::new();
        builder
            .binary(&[b'x'; 200])
            .int(length as u32)
            .op(Opcode::Split)
            .raw(&script(&[], WRITE));
        execute(&builder.finish().unwrap(), &[], &host, &Policy::program())
            .unwrap()
            .gas_used()
    };
    gas_to_write(0);
    assert!(!host.has_written());
    assert!(gas_to_write(200) >= gas_to_write(100) + 100);
    assert!(host.has_written());
    assert_eq!(host.into_writer().get_ref().len(), 300);
}

#[test]
fn an_io_error_is_the_nodes_failure() {
    struct Broken;
    impl Write for Broken {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    impl io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
    }
    let host = StandardHost::new(io::empty(), Broken);
    let writing = execute(&script(&[text("x")], WRITE), &[], &host, &Policy::program());
    for result in [
        writing,
        read_line(BufReader::new(Broken), &Policy::program()),
    ] {
        let failure = result.unwrap_err();
        assert_eq!(
            failure.cause().downcast_ref::<io::Error>().unwrap().kind(),
            io::ErrorKind::BrokenPipe
        );
    }
}

#[test]
fn the_inner_context_keeps_its_facts_and_functions() {
    struct Chain;
    impl Context for Chain {
        fn height(&self) -> Answer<u32> {
            Ok(9)
        }
        fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
            call.push(Value::int(number))
        }
    }
    let host = StandardHost::new(io::empty(), io::sink());
    let code = Builder::new()
        .op(Opcode::Height)
        .int(77)
        .op(Opcode::Host)
        .raw(&script(&[], 6))
        .finish()
        .unwrap();
    let run =
        |inner: &dyn Context| execute(&code, &[], &host.over(inner), &Policy::program()).unwrap();
    assert_eq!(
        run(&Chain).into_result().unwrap().stack,
        [Value::int(9), text("77")]
    );
    assert_eq!(
        run(&Facts::default()).into_result().unwrap_err().kind,
        ErrorKind::Unavailable
    );
}

#[test]
fn input_must_be_one_literal() {
    let refusal = |token: &str| {
        StandardHost::new(io::empty(), io::sink())
            .with_input(token)
            .err()
    };
    assert_eq!(refusal(" 2.5 "), None);
    assert_eq!(refusal("inf"), Some(LiteralError::Unknown));
    assert_eq!(refusal("\"a\", \"b\""), Some(LiteralError::BadQuotes));
    assert_eq!(
        refusal("9223372036854775808"),
        Some(LiteralError::OutOfRange)
    );
}
