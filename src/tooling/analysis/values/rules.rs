//! What an instruction's operands say of its result, and its result of its operands.

use super::shape::{Shape, Span};
use crate::consensus::opcode::Opcode;

/// The results that `opcode` makes, lowest on the stack first, whatever its operands. Operands that
/// it leaves in place are not among them.
pub(crate) fn result_types(opcode: Opcode) -> &'static [Shape] {
    use Opcode as O;
    match opcode {
        O::Add | O::Sub | O::Mul | O::Div | O::Pow | O::Rem => &[Shape::INT],
        O::Narrow | O::Length | O::Height => &[Shape::INT],
        O::Add64 | O::Sub64 | O::Mul64 | O::Div64 | O::Rem64 | O::TotalCoins => &[Shape::LONG],
        O::Widen => &[Shape::WIDENED],
        O::Gt | O::Lt | O::Gt64 | O::Lt64 | O::Eq | O::EqKeep => &[Shape::FLAG],
        O::Not | O::And | O::Or | O::Xor | O::IsList | O::VerifyMerkle | O::Slash => &[Shape::FLAG],
        O::BitAnd | O::BitOr | O::BitXor => &[Shape::BINARY],
        O::IdOfCaller | O::Id2Addr | O::Pub2Addr => &[Shape::BINARY],
        O::Hash | O::Oracle | O::Accounts | O::Channels | O::TxHash => &[Shape::DIGEST],
        O::Cons | O::Reverse => &[Shape::LIST],
        O::Car => &[Shape::ANY, Shape::LIST],
        O::Split => &[Shape::ANY, Shape::ANY],
        O::Append | O::TxField => &[Shape::ANY],
        _ => &[],
    }
}

/// What the first two operands say of the result at `index`.
pub(crate) fn result_shape(opcode: Opcode, index: u8, x: Shape, y: Shape) -> Shape {
    use Opcode as O;
    if let Some(truth) = decided_flag(opcode, x, y) {
        return Shape::with_truth(truth);
    }
    let (a, b) = (x.number, y.number);
    let int = |exact: Span| -> Shape {
        exact
            .wrapped_into(Span::INTS)
            .map_or(Shape::INT, |span| Shape::INT.within(span))
    };
    let sized = |kind: Shape, length: Span| -> Shape {
        kind.kind()
            .of_length(Span::new(length.low.max(0), length.high))
    };
    match opcode {
        O::Add => int(a.plus(b)),
        O::Sub => int(a.minus(b)),
        O::Mul if a.times(b).is_within(Span::INTS) => int(a.times(b)),
        O::Div => int(Span::new(a.low / b.high.max(1), a.high / b.low.max(1))),
        O::Rem => Shape::INT.within(Span::new(0, b.high - 1)),
        O::Add64 => Shape::LONG.within(a.plus(b)),
        O::Sub64 => Shape::LONG.within(a.minus(b)),
        O::Mul64 => Shape::LONG.within(a.times(b)),
        O::Div64 if a.low >= 0 && b.low > 0 => {
            Shape::LONG.within(Span::new(a.low / b.high, a.high / b.low))
        }
        O::Rem64 if a.low >= 0 && b.low > 0 => Shape::LONG.within(Span::new(0, b.high - 1)),
        O::Widen => Shape::LONG.within(a),
        O::Narrow => Shape::INT.within(a),
        O::Length => Shape::INT.within(x.length),
        O::BitAnd | O::BitOr | O::BitXor => bitwise(opcode, x, y),
        O::Cons => sized(y, y.length.plus(Span::only(1))),
        O::Car if index == 1 => sized(x, x.length.minus(Span::only(1))),
        O::Append => sized(x, x.length.plus(y.length)),
        O::Split if index == 0 => sized(x, x.length.minus(b)),
        O::Split => sized(x, b),
        O::Reverse => sized(x, x.length),
        _ => Shape::ANY,
    }
}

fn decided_flag(opcode: Opcode, x: Shape, y: Shape) -> Option<bool> {
    use Opcode as O;
    let is_above = |x: Span, y: Span| -> Option<bool> {
        if x.high <= y.low {
            Some(false)
        } else {
            (x.low > y.high).then_some(true)
        }
    };
    let decided_by = |truth: bool| -> Option<bool> {
        if x.truth == Some(truth) || y.truth == Some(truth) {
            Some(truth)
        } else {
            x.truth.and(y.truth)
        }
    };
    match opcode {
        O::Eq if x.exact.is_some() && x.exact == y.exact => Some(true),
        O::Eq => x.meet(y).is_none().then_some(false),
        O::Gt | O::Gt64 => is_above(x.number, y.number),
        O::Lt | O::Lt64 => is_above(y.number, x.number),
        O::Not => Some(!x.truth?),
        O::And => decided_by(false),
        O::Or => decided_by(true),
        O::Xor => Some(x.truth? ^ y.truth?),
        O::IsList => (x.may_be_list != x.may_be_binary).then_some(x.may_be_list),
        _ => None,
    }
}

fn bitwise(opcode: Opcode, x: Shape, y: Shape) -> Shape {
    let length = Span::new(
        x.length.low.max(y.length.low),
        x.length.high.max(y.length.high),
    );
    if opcode != Opcode::BitAnd || length.point() != Some(4) {
        return Shape::BINARY.of_length(length);
    }
    // A mask bounds an int, by its value or by being shorter.
    let most_of = |mask: Shape| -> i64 { mask.number.high.min((1 << (8 * mask.length.high)) - 1) };
    let most = most_of(x).min(most_of(y));
    Shape::INT.within(Span::new(0, most))
}

/// What the result at `index` says of the first two operands. `None` if no operands give it.
pub(super) fn operand_shapes(
    opcode: Opcode,
    index: u8,
    result: Shape,
    x: Shape,
    y: Shape,
) -> Option<[Shape; 2]> {
    use Opcode as O;
    let only_x = |shape: Shape| -> [Shape; 2] { [shape, Shape::ANY] };
    let sized = |length: Span| -> Shape { result.kind().of_length(length) };
    let int = |exact: Span, known: Shape| -> Option<Shape> {
        Some(Shape::INT.within(exact.wrapped_into(known.number.meet(Span::INTS)?)?))
    };
    let long = |span: Span| -> Shape { Shape::LONG.within(span) };
    let (a, b, z) = (x.number, y.number, result.number);
    Some(match (opcode, result.truth) {
        (O::Not, Some(truth)) => only_x(Shape::with_truth(!truth)),
        (O::And | O::Or, Some(truth)) => [y, x].map(|other| {
            let binds_both = truth == (opcode == O::And);
            if binds_both || other.truth == Some(!truth) {
                Shape::with_truth(truth)
            } else {
                Shape::ANY
            }
        }),
        (O::Xor, Some(truth)) => [y, x].map(|other| {
            other
                .truth
                .map_or(Shape::ANY, |theirs| Shape::with_truth(truth ^ theirs))
        }),
        (O::Eq, Some(true)) => [y, x],
        (O::Eq, Some(false)) if x.exact.is_some() && x.exact == y.exact => return None,
        (O::Eq, Some(false)) => [unlike(x, y), unlike(y, x)],
        (O::Gt | O::Gt64, Some(true)) => ordered(x, y, 1),
        (O::Gt | O::Gt64, Some(false)) => {
            let [of_y, of_x] = ordered(y, x, 0);
            [of_x, of_y]
        }
        (O::IsList, Some(truth)) => only_x(if truth { Shape::LIST } else { Shape::BINARY }),
        (O::Add, _) => [int(z.minus(b), x)?, int(z.minus(a), y)?],
        (O::Sub, _) => [int(z.plus(b), x)?, int(a.minus(z), y)?],
        (O::Div, _) => {
            let above = z.plus(Span::only(1)).times(b).high;
            only_x(Shape::INT.within(Span::INTS.meet(Span::at_most(above - 1))?))
        }
        (O::Add64, _) => [long(z.minus(b)), long(z.minus(a))],
        (O::Sub64, _) => [long(z.plus(b)), long(a.minus(z))],
        (O::Widen, _) => only_x(Shape::INT.within(z)),
        (O::Narrow, _) => only_x(long(z)),
        (O::Length, _) => only_x(Shape::ANY.of_length(z)),
        (O::BitAnd | O::BitOr | O::BitXor, _) => [y, x].map(|other| {
            let is_the_longer = other.length.high < result.length.low;
            sized(Span::new(
                if is_the_longer { result.length.low } else { 0 },
                result.length.high,
            ))
        }),
        (O::Car, _) if index == 1 => only_x(sized(result.length.plus(Span::only(1)))),
        (O::Split, _) if index == 0 => only_x(sized(result.length.plus(b))),
        (O::Split, _) => [result.kind(), Shape::INT.within(result.length)],
        (O::Append, _) => [
            sized(result.length.minus(y.length)),
            sized(result.length.minus(x.length)),
        ],
        _ => [Shape::ANY; 2],
    })
}

/// What is left of `shape` once it differs from `other`.
fn unlike(shape: Shape, other: Shape) -> Shape {
    match other.number.point() {
        Some(number) if shape.is_number() && shape.byte_length() == other.byte_length() => {
            shape.within(shape.number.without(number))
        }
        _ if other.length.high == 0 && shape.kind() == other.kind() && other.exact.is_some() => {
            shape.of_length(shape.length.without(0))
        }
        _ => Shape::ANY,
    }
}

/// What is left of each once `upper` is at least `gap` above `lower`.
fn ordered(upper: Shape, lower: Shape, gap: i64) -> [Shape; 2] {
    [
        upper.within(Span::at_least(lower.number.low.saturating_add(gap))),
        lower.within(Span::at_most(upper.number.high.saturating_sub(gap))),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn int(low: i64, high: i64) -> Shape {
        Shape::INT.within(Span::new(low, high))
    }

    #[test]
    fn a_small_difference_bounds_what_it_was_taken_from() {
        let [x, _] = operand_shapes(Opcode::Sub, 0, int(0, 4), Shape::INT, int(10, 10)).unwrap();
        assert!(x == int(10, 14));
    }

    #[test]
    fn a_sum_that_may_wrap_may_be_any_int() {
        assert!(result_shape(Opcode::Add, 0, Shape::INT, int(1, 1)) == Shape::INT);
    }
}
