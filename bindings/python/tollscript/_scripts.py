"""Running, compiling and checking scripts."""

from collections.abc import Mapping
from typing import cast

from ._native import call, run
from ._types import Compiled, Constant, Document, Language, Report, Trace, Verdict


def verify(
    script: bytes,
    witness: bytes = b"",
    context: Document | None = None,
    policy: Document | None = None,
) -> Verdict:
    """Decides whether `script` accepts the spend. Other threads run meanwhile.

    `context` and `policy` have the keys of their JSON files. A rejection is a
    result; `NodeFailure` is raised if there is no verdict.
    """
    return run(True, script, witness, {"context": context, "policy": policy})


def execute(
    script: bytes,
    witness: bytes = b"",
    context: Document | None = None,
    policy: Document | None = None,
    *,
    stdin: str | None = None,
    input: str | None = None,
) -> Verdict:
    """As `verify`, but any run that ends without a fault is accepted.

    Under the `program` preset it reads `stdin`, and SplashCode's INPUT pushes `input`.
    """
    setting = {"context": context, "policy": policy, "stdin": stdin, "input": input}
    return run(False, script, witness, setting)


def _code(code: str | bytes | None) -> object:
    if code is None:
        return None
    return {"source" if isinstance(code, str) else "bytecode": code}


def _program(
    script: str | bytes,
    witness: str | bytes | None,
    language: Language,
    defines: Mapping[str, Constant] | None,
    policy: Document | None,
) -> dict[str, object]:
    return {
        "script": _code(script),
        "witness": _code(witness),
        "language": language,
        "defines": defines,
        "policy": policy,
    }


def compile(
    source: str,
    language: Language = "forth",
    *,
    witness: str | None = None,
    defines: Mapping[str, Constant] | None = None,
    policy: Document | None = None,
) -> Compiled:
    """Compiles a script, and a witness against it, or raises `CompileError`.

    The witness is in canonical form if `policy` asks for that.
    """
    program = _program(source, witness, language, defines, policy)
    return cast(Compiled, call("compile", program))


def disassemble(bytecode: bytes) -> str:
    """Forth that compiles to the same bytes."""
    return cast(str, call("disassemble", {"bytecode": bytecode}))


def check(
    script: str | bytes,
    language: Language = "forth",
    *,
    witness: str | bytes | None = None,
    defines: Mapping[str, Constant] | None = None,
    policy: Document | None = None,
) -> Report:
    """Looks for mistakes in source or bytecode, and bounds its cost."""
    program = _program(script, witness, language, defines, policy)
    return cast(Report, call("check", program))


def trace(
    script: str | bytes,
    language: Language = "forth",
    *,
    witness: str | bytes | None = None,
    defines: Mapping[str, Constant] | None = None,
    context: Document | None = None,
    policy: Document | None = None,
    verify: bool = True,
    stdin: str | None = None,
    input: str | None = None,
    max_steps: int = 10_000,
) -> Trace:
    """Runs source or bytecode, and gives its first steps, up to 100,000."""
    setting = {"context": context, "policy": policy, "stdin": stdin, "input": input}
    arguments = {
        "program": _program(script, witness, language, defines, policy),
        "setting": setting,
        "verify": verify,
        "max_steps": max_steps,
    }
    return cast(Trace, call("trace", arguments))
