import pytest
from import_circles import report


def circles_in(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    return report(folder / "lib.rs")


ROOT = "mod a; mod b; pub use a::A; pub use b::B;"
B_USES_A = "use super::a::A; pub struct B(A);"


@pytest.mark.parametrize(
    "a",
    [
        "use super::b::B;",
        "use crate::B;",
        "use crate::{b::{self, B as Other}};",
        "use super::b; fn f() { b::g() }",
        "pub struct A(crate::b::B);",
        "use super::b::*;",
    ],
)
def test_each_way_to_import_closes_a_circle(tmp_path, a):
    files = {"lib.rs": ROOT, "a.rs": a, "b.rs": B_USES_A}
    assert len(circles_in(tmp_path, files)) == 1


@pytest.mark.parametrize(
    "a",
    [
        "/// See [`crate::B`].\npub struct A;",
        'const TEXT: &str = "use crate::B;";',
        "use std::fmt::{self, Display};",
        "#[cfg(test)]\nmod tests {\n    use crate::B;\n}\n",
    ],
)
def test_what_is_no_import_closes_none(tmp_path, a):
    assert circles_in(tmp_path, {"lib.rs": ROOT, "a.rs": a, "b.rs": B_USES_A}) == []


def test_folders_form_a_circle_though_their_files_do_not(tmp_path):
    files = {
        "lib.rs": "mod a; mod b;",
        "a/mod.rs": "pub mod high; pub mod low;",
        "a/high.rs": "use crate::b::B;",
        "a/low.rs": "pub struct Low;",
        "b.rs": "use crate::a::low::Low;",
    }
    assert len(circles_in(tmp_path, files)) == 1
