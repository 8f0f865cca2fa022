//! Every condition, met and not met.

use crate::support::passes;

#[test]
fn signatures() {
    passes(
        r#"contract T(a: key, b: key, all: [key; 3], k: int) {
            path one() { require signed(a); }
            path twice() { require signed(a) and signed(a) and signed(b); }
            path some() { require k of signed(all); }
            path listed() { require 1 of signed(a, b); }
            path alone() { require 1 of signed(a); }
            hidden path every() { require 3 of signed(all); }
        }
        test "" {
            k = 2;
            accept one() with a; refuse one() with b; refuse one();
            accept twice() with a, b; refuse twice() with a at "signed(b)";
            accept some() with all[0], all[1]; accept some() with all[0], all[2];
            accept some() with all[1], all[2]; accept some() with all;
            refuse some() with all[1]; refuse some() with all[1], a;
            accept listed() with b; refuse listed() with all;
            accept alone() with a; refuse alone() with b;
            accept every() with all; refuse every() with all[0], all[2] at "3 of signed";
        }"#,
    );
}

#[test]
fn one_key_counts_once_in_a_k_of_signed() {
    passes(
        r#"contract T(a: key) {
            state { x: key, y: key, z: key }
            path two() { require 2 of signed(a, state.x, state.y); }
            path three() { require 3 of signed(state.x, state.y, state.z, a); }
            path one(k: key) { require signed(a) and 1 of signed(k, state.x); }
        }
        test "different keys" {
            accept two() with state.x, state.y; accept two() with a, state.y; refuse two() with a;
            accept three() with a, state.x, state.z; refuse three() with a, state.x;
            accept one(key("k")) with a, key("k"); accept one(a) with a; refuse one(key("k")) with a;
        }
        test "equal keys" {
            state.x = a; state.z = state.y;
            refuse two() with a; accept two() with a, state.y;
            refuse three() with a, state.y;
        }"#,
    );
}

#[test]
fn time_locks() {
    passes(
        r#"contract T() {
            open path after() { require after(100); }
            open path before() { require before(200); }
            open path aged() { require aged(5); }
            open path given(a: int, b: int, n: int) { require after(a) and before(b) and aged(n); }
            open path always() { require after(-1) and before(4294967296) and aged(0); }
            open path never() { require after(4294967396) or before(-4294967096); }
        }
        test "at the bounds" {
            tx.min_height = 100; tx.max_height = 199; coin.min_age = 5;
            accept after(); accept before(); accept aged(); accept always(); refuse never();
            accept given(100, 200, 5); accept given(-1, 4294967296, -1);
            refuse given(101, 200, 5); refuse given(100, 199, 5); refuse given(100, 200, 6);
            refuse given(4294967396, 200, 5);
        }
        test "just outside" {
            tx.min_height = 99; tx.max_height = 200; coin.min_age = 4;
            refuse after(); refuse before(); refuse aged();
        }"#,
    );
}

#[test]
fn secrets_attestations_and_proofs() {
    passes(
        r#"contract T(lock: digest, oracle: key, root: digest) {
            open path secret() { require revealed(lock); }
            open path price(p: int) { require attested(oracle, "price " ++ bytes(p)); }
            open path short(note: bytes[..20]) { require attested(oracle, note); }
            open path text(x: bytes[..40]) { require member(root, x); }
            open path number(x: int) { require member(root, x); }
            path listed(k: key) { require member(root, k) and signed(k); }
        }
        test "" {
            root = tree("ash", 7, key("bob"));
            accept secret() with revealed(lock); refuse secret() with revealed(digest("other"));
            accept price(5) with attested(oracle, "price " ++ bytes(5));
            refuse price(6) with attested(oracle, "price " ++ bytes(5));
            refuse price(5) with attested(key("liar"), "price " ++ bytes(5));
            accept short("") with attested(oracle, "");
            accept text("ash"); refuse text("oak"); accept number(7); refuse number(8);
            accept listed(key("bob")) with key("bob"); refuse listed(oracle) with oracle;
        }"#,
    );
}

#[test]
fn choices() {
    passes(
        r#"contract T(a: key, b: key, c: key, lock: digest) {
            path either() { require signed(a) or signed(b) and after(9) or signed(c) and revealed(lock); }
            path two(x: int) { require 2 of (signed(a), signed(b), 1 / x == 1); }
            path nested() { require 2 of (signed(a) or signed(b), 2 of (aged(1), after(9), signed(c)), false); }
            path branch(x: int) {
                if x > 0 { require signed(a) or signed(b); } else { require signed(c); }
                require revealed(lock) or x != 0;
            }
            open path lazy(x: int) { require 1 / x > 0 or after(9); }
            open path bools(x: int) { require 2 of (1 / x > 0, x < 1, x > -1, x == 5); }
        }
        test "early" {
            accept either() with a; refuse either() with b; refuse either() with c;
            accept either() with c, revealed(lock);
            accept two(0) with a, b; accept two(1) with b; refuse two(0) with a; refuse two(1);
            refuse nested() with a, c;
            accept branch(1) with b; refuse branch(1) with c; accept branch(-1) with c;
            refuse branch(0) with c; accept branch(0) with c, revealed(lock);
            refuse lazy(0); accept bools(0); accept bools(5); refuse bools(2);
        }
        test "late" {
            tx.min_height = 9;
            accept either() with b; accept nested() with b, c; refuse nested() with a, b;
            accept lazy(0);
        }"#,
    );
}
