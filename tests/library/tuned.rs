//! Code that is too long or too regular for the generator, on each engine.

use tollscript::{Facts, Opcode::*, Policy, bytecode::Builder};

use crate::run;

/// Round after round, leaves a row of `jump_if`s one link later than before. So each link is
/// translated from the exit of the one before it.
fn row_of_exits(links: u32) -> Vec<u8> {
    let mut code = Builder::new();
    let [round, ones, past_the_row] = [(); 3].map(|()| code.label());
    code.int(0).int(1).op(Store).bind(round);
    code.int(0).int(1).op(Fetch).int(1).op(Add).bind(ones);
    code.int(1).op(Swap).int(1).ops(&[Sub, Dup]).jump_if(ones).op(Drop);
    for _ in 0..links + 2 {
        let next = code.label();
        code.jump_if(next).jump(past_the_row).bind(next);
    }
    code.bind(past_the_row).int(1).op(Fetch).int(1).ops(&[Add, Dup]).int(1).op(Store);
    code.int(links).op(Lt).jump_if(round).op(Ram).finish().unwrap()
}

#[test]
fn a_long_row_of_exits_keeps_its_count_of_gas_and_ram() {
    // Debug builds check the length of a trail, long before its tally would overflow.
    let links = if cfg!(debug_assertions) { 300 } else { 2_100 };
    assert_eq!(run(&row_of_exits(links), &Facts::default(), &Policy::program()).unwrap().stack.len(), 1);
}
