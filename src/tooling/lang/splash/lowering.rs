//! SplashCode's commands to bytecode, by the types that are known at each.

use std::collections::HashMap;

use super::{
    command::{Command, Operator},
    hex_digest, locking,
    shape::{self, Shape},
    tagged,
    types::{FOLLOWED, Guess, Type},
};
use crate::{
    consensus::{bytecode::Label, error::ErrorKind, opcode::Opcode::*},
    tooling::lang::{
        diagnostic::Diagnostic, emitter::Emitter, host::HostFunction, listing::Listing,
        source::Span,
    },
};

struct Lowering<'a> {
    out: &'a mut Emitter,
    has_floats: bool,
    places: HashMap<Label, Shape>,
    /// Before the command that is being lowered. Dead code has nothing known.
    shape: Shape,
}

pub(super) fn lower(commands: &Listing<Command>, out: &mut Emitter) -> Result<(), Diagnostic> {
    if commands
        .iter()
        .any(|(command, _)| matches!(command, Command::Hash))
    {
        hex_digest::store_constants(out.at(commands[0].1)?);
    }
    let has_floats = shape::has_floats(commands);
    let mut lowering = Lowering {
        out,
        has_floats,
        places: shape::at_places(commands, has_floats),
        shape: Shape::UNKNOWN,
    };
    for (command, span) in commands {
        lowering.out.at(*span)?;
        tagged::add_tag(
            lowering.shape.make_room(command),
            FOLLOWED - 1,
            lowering.out,
        );
        lowering.command(command, *span)?;
    }
    if !matches!(commands.last(), Some((Command::Fin | Command::Goto(_), _))) {
        lowering.prepare_to_end();
    }
    Ok(())
}

impl Lowering<'_> {
    fn command(&mut self, command: &Command, span: Span) -> Result<(), Diagnostic> {
        let before = self.shape;
        self.shape.apply(command, self.has_floats);
        let out = &mut *self.out;
        match *command {
            Command::Push(ref literal) => _ = out.value(&literal.payload()),
            Command::Arithmetic(operator) => arithmetic(operator, before, self.shape.at(0), out),
            Command::Drop => _ = out.op(Drop),
            Command::Pick(0) => _ = out.op(Dup),
            Command::Pick(depth) => _ = out.int(depth).ops(&[PickN, Dup]).int(depth + 1).op(TuckN),
            Command::Roll(depth) => _ = out.int(depth).op(PickN),
            Command::Hash => {
                hash(before.at(0), out);
                hex_digest::to_hex(out);
            }
            Command::If(end) => {
                compare(before.at(1), before.at(0), out);
                self.go_unless(end);
            }
            Command::IfHashIs(ref digest, end) => {
                hash(before.at(0), out);
                out.binary(&digest[..]).op(Eq);
                self.go_unless(end);
            }
            Command::Place(label, ref name) => {
                self.shape = self.tag_for(label);
                match name {
                    Some(name) => _ = self.out.define_label(name, span)?,
                    None => _ = self.out.bind(label),
                }
            }
            Command::Goto(label) => self.go_to(label),
            Command::Func(end) => {
                self.go_to(end);
                // Never run. It has a policy with functions off refuse the script.
                self.out.ops(&[Define, EndDefine]);
            }
            Command::Fin => {
                self.prepare_to_end();
                self.out.op(Return);
                self.shape = Shape::UNKNOWN;
            }
            Command::Print(write) => print(before.at(0), write, out),
            Command::Input => _ = out.call_host(HostFunction::Input),
            Command::Height => _ = out.ops(&[Height, Widen]),
            Command::TotalCoins => _ = out.op(TotalCoins),
            Command::Caller => _ = out.op(IdOfCaller),
            Command::TxHash => _ = out.op(TxHash),
            Command::TxInt(number) => locking::int_field(number, out),
            Command::TxString(number) => locking::string_field(number, out),
            Command::VerifySignature => locking::verify_signature(before, out),
            Command::Order(opcode) => locking::order(opcode, before, out),
            Command::Verify => locking::verify(before.at(0), out),
            Command::IfTypesAre(guess, label) => self.go_if_types_are(guess, label),
        }
        Ok(())
    }

    fn shape_at(&self, label: Label) -> Shape {
        self.places.get(&label).copied().unwrap_or(Shape::UNKNOWN)
    }

    /// Tags the values whose types are not known at `label`, and gives what is known there.
    fn tag_for(&mut self, label: Label) -> Shape {
        let target = self.shape_at(label);
        self.tag_down_to(target);
        target
    }

    fn tag_down_to(&mut self, target: Shape) {
        for depth in (0..FOLLOWED).filter(|depth| target.at(*depth) == Type::Unknown) {
            tagged::add_tag(self.shape.at(depth), depth, self.out);
        }
    }

    fn go_to(&mut self, label: Label) {
        self.tag_for(label);
        self.out.jump(label);
        self.shape = Shape::UNKNOWN;
    }

    /// `flag --`
    fn go_unless(&mut self, label: Label) {
        self.out.ops(&[Not, If]);
        self.tag_for(label);
        self.out.jump(label).op(Then);
    }

    fn go_if_types_are(&mut self, guess: Guess, label: Label) {
        let before = self.shape;
        let Some(confirmed) = before.confirming(guess) else {
            return;
        };
        let unproved = || {
            guess
                .iter()
                .filter(|(depth, _)| before.at(*depth) == Type::Unknown)
        };
        let otherwise = self.out.label();
        for (depth, guessed) in unproved() {
            tagged::has_type(guessed, depth, self.out);
            self.out.op(Not).jump_if(otherwise);
        }
        for (depth, _) in unproved().filter(|(_, guessed)| guessed.tag().is_some()) {
            tagged::at_depth(depth, self.out, tagged::remove_tag);
        }
        self.shape = confirmed;
        self.go_to(label);
        self.out.bind(otherwise);
        self.shape = before;
    }

    fn prepare_to_end(&mut self) {
        if self.shape.at(0) == Type::Unknown {
            tagged::check_result(self.out);
        }
        self.tag_down_to(Shape::UNKNOWN);
    }
}

/// `string -- digest`
fn hash(operand: Type, out: &mut Emitter) {
    match operand {
        Type::String => {}
        Type::Unknown => tagged::take_string(tagged::NOT_A_STRING, out),
        _ => _ = out.fail(tagged::NOT_A_STRING),
    }
    out.op(Hash);
}

/// `x y -- flag`
fn compare(lower: Type, top: Type, out: &mut Emitter) {
    if lower == Type::Unknown || top == Type::Unknown {
        tagged::make_comparable(top, out);
        out.op(Rot);
        tagged::make_comparable(lower, out);
        out.ops(&[Rot, Eq, Tuck, Eq, And]);
    } else if lower == top {
        if top == Type::Float {
            on_operands(lower, top, out, tagged::unsign_zero);
        }
        out.op(Eq);
    } else {
        out.ops(&[Drop, Drop]).int(0);
    }
}

/// Converts each of the top two values in its place.
fn on_operands(lower: Type, top: Type, out: &mut Emitter, convert: fn(Type, &mut Emitter)) {
    convert(top, out);
    out.op(Swap);
    convert(lower, out);
    out.op(Swap);
}

fn arithmetic(operator: Operator, before: Shape, result: Type, out: &mut Emitter) {
    let (lower, top) = (before.at(1), before.at(0));
    if [lower, top]
        .iter()
        .any(|operand| matches!(operand, Type::String | Type::Boolean))
    {
        out.fail(tagged::NOT_A_NUMBER);
        return;
    }
    match result {
        Type::Unknown => return arithmetic_on_any_numbers(operator, lower, top, out),
        _ if (lower, top) == (result, result) => {}
        Type::Float => on_operands(lower, top, out, to_float),
        _ => on_operands(lower, top, out, |operand, out| {
            if operand == Type::Unknown {
                tagged::take_int(tagged::NOT_AN_INT, out);
            }
        }),
    }
    operate(operator, result, out);
}

/// Each operand is an INT or unknown, so the result's type is found out at run time.
fn arithmetic_on_any_numbers(operator: Operator, lower: Type, top: Type, out: &mut Emitter) {
    let take_number = |operand: Type, out: &mut Emitter| {
        if operand == Type::Unknown {
            tagged::take_number(out)
        } else {
            _ = out.int(0)
        }
    };
    take_number(top, out);
    out.ops(&[ToR, Swap]);
    take_number(lower, out);
    // y x x_is_float, and y_is_float on the return stack.
    out.ops(&[Dup, CopyR, Or, If]);
    to_float_unless(out);
    out.ops(&[Swap, FromR]);
    to_float_unless(out);
    operate(operator, Type::Float, out);
    tagged::add_tag(Type::Float, 0, out);
    out.ops(&[Else, Drop, FromR, Drop, Swap]);
    operate(operator, Type::Int, out);
    tagged::add_tag(Type::Int, 0, out);
    out.op(Then);
}

/// `x y -- z`, all bare and of the type `operands`.
fn operate(operator: Operator, operands: Type, out: &mut Emitter) {
    if operands == Type::Float {
        out.on_fault(ErrorKind::Failed, "the result is not a finite FLOAT")
            .call_host(operator.on_floats);
    } else {
        out.on_fault(ErrorKind::Overflow, "the result does not fit in an INT")
            .op(operator.on_ints);
    }
}

fn to_float(operand: Type, out: &mut Emitter) {
    match operand {
        Type::Int => _ = out.call_host(HostFunction::FloatOfLong),
        Type::Unknown => {
            tagged::take_number(out);
            to_float_unless(out);
        }
        _ => {}
    }
}

/// `payload is_float -- float`
fn to_float_unless(out: &mut Emitter) {
    out.ops(&[Not, If]);
    out.call_host(HostFunction::FloatOfLong).op(Then);
}

fn print(operand: Type, write: HostFunction, out: &mut Emitter) {
    out.op(Dup);
    match operand {
        Type::Int => _ = out.call_host(HostFunction::FormatLong),
        Type::Float => _ = out.call_host(HostFunction::FormatFloat),
        Type::String => {}
        Type::Boolean => {
            _ = out
                .op(If)
                .binary(b"true")
                .op(Else)
                .binary(b"false")
                .op(Then)
        }
        Type::Unknown => {
            _ = out
                .on_fault(ErrorKind::Failed, tagged::MALFORMED)
                .call_host(HostFunction::FormatTagged)
        }
    }
    out.call_host(write);
}
