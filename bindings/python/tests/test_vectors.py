"""The frozen vectors, through the installed package."""

import json
from pathlib import Path

import pytest
import tollscript

VECTORS = Path(__file__).parents[3] / "testvectors"
FILES = sorted([*VECTORS.glob("*.jsonl"), *VECTORS.glob("v1/*.jsonl")])


def as_hex(value):
    return [as_hex(item) for item in value] if isinstance(value, list) else value.hex()


def run(case):
    """The keys of a result object, for a case of a script."""
    policy = case.get("policy")
    if "source" in case:
        try:
            compiled = tollscript.compile(
                case["source"], case["lang"], witness=case.get("witness"), policy=policy
            )
        except tollscript.CompileError:
            return {"error": "compile_error"}
        if "bytecode" in case["expect"]:
            return {"error": None, "bytecode": compiled.bytecode.hex()}
        script, witness = compiled.bytecode, compiled.witness or b""
    else:
        script = bytes.fromhex(case["script"])
        witness = bytes.fromhex(case.get("witness", ""))
    arguments = (script, witness, case.get("context"), policy)
    if case.get("mode") == "verify":
        verdict = tollscript.verify(*arguments)
    else:
        verdict = tollscript.execute(
            *arguments, stdin=case.get("stdin"), input=case.get("input")
        )
    assert verdict.accepted == (verdict.error is None)
    return {
        "error": verdict.error,
        "stack": as_hex(verdict.stack or []),
        "gas_used": verdict.gas_used,
        "ram_peak": verdict.ram_peak,
        "output": verdict.output,
    }


def check_script(case):
    # SHREK's exit code is the command's reading of the stack.
    expected = {"error": None} | case["expect"]
    expected.pop("exit_code", None)
    got = run(case)
    if expected["error"] is True:
        got["error"] = got["error"] is not None
    assert {key: got.get(key) for key in expected} == expected, case["name"]


def check_transaction(case):
    validity = tollscript.validate_transaction(case["tx"])
    if validity:
        got = {
            "id": validity.id.hex(),
            "gas": str(validity.gas),
            "fee": str(validity.fee),
        }
    else:
        got = {"error": validity.error, "input": validity.input}
    assert got == case["verify"], case["name"]
    if "show" in case:
        shown, expected = tollscript.show_transaction(case["tx"]), case["show"]
        assert shown.encoded.hex() == expected["bytes"]
        assert shown.whole_hash.hex() == expected["whole_hash"]
        hashes = shown.signing_hashes
        assert (hashes and as_hex(hashes)) == expected["signing_hashes"]


def test_the_package_is_an_installed_one_and_the_vectors_are_there():
    assert VECTORS.parent not in Path(tollscript.__file__).parents
    assert {"opcodes", "prices", "transactions"} <= {file.stem for file in FILES}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_vectors(file):
    for line in file.read_text(encoding="utf-8").splitlines():
        case = json.loads(line)
        (check_transaction if "tx" in case else check_script)(case)
