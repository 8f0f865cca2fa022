"""What a Python programmer does with the package, and gets wrong."""

import json
import re
import threading
import time
from pathlib import Path

import pytest
import tollscript
from tollscript import Assets, Contract, Key

ROOT = Path(__file__).parents[3]
CHAIN = {"id": bytes(32)}
ALICE, BOB, CAROL = (Key(bytes([number]) * 32) for number in (1, 2, 3))
JOINT = """contract Joint(owners: [key; 3]) {
    path spend() { require 2 of signed(owners) and after(5); }
}"""


def joint_draft():
    owners = [key.public_key for key in (ALICE, BOB, CAROL)]
    contract = Contract(JOINT, {"owners": owners})
    return contract, draft_for(contract)


def draft_for(contract):
    coin = tollscript.mint(CHAIN, {"address": contract.address(), "amount": 100})
    source = {"coin": coin, "script": contract.bytecode, "gas_limit": 100_000}
    return tollscript.build_transaction(
        CHAIN, 9, inputs=[source], change=BOB.address(), fee=1
    )


def test_the_manuals_example():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    assert blocks
    exec("".join(blocks), {})


def test_a_rejection_is_a_result():
    verdict = tollscript.verify(bytes([0x8E, 0x3B]), bytes([0x8F]), {}, {})
    assert (verdict.accepted, bool(verdict), verdict.error) == (
        False,
        False,
        "false_result",
    )


@pytest.mark.parametrize("scheme", ["ed25519", "bip340"])
def test_a_key_payment_loses_no_bit_of_an_amount(scheme):
    key, chain, amount = Key.generate(scheme), CHAIN | {"scheme": scheme}, 2**63 - 1
    coin = tollscript.mint(chain, {"address": key.address(), "amount": amount})
    funds = [{"public_key": key.public_key, "coins": [coin]}]
    unsigned = tollscript.build_transaction(
        chain, 1, funds=funds, change=BOB.address(), fee=2
    )
    assert tollscript.validate_transaction(unsigned).error == "rejected"
    signed = json.loads(json.dumps(tollscript.sign_transaction(unsigned, key)))
    validity = tollscript.validate_transaction(signed)
    assert validity and int(validity.created[0]["amount"]) == amount - 2
    assert key.secret.hex() not in repr(key)


def test_signers_who_are_apart():
    contract, draft = joint_draft()
    expected = Assets(expected_signers=[ALICE.public_key, CAROL.public_key])
    plan = contract.plan(expected, draft)
    assert plan.min_height == 5
    signers = contract.sign(plan.signers, ALICE)
    with pytest.raises(tollscript.SpendError):
        contract.finish(signers)
    requests = contract.review(signers).requests
    [message] = [one.message for one in requests if one.key == CAROL.public_key]
    spend = contract.finish(contract.add_signature(signers, CAROL.sign(message)))
    assert spend.gas_used == plan.gas_limit
    assert tollscript.validate_transaction(spend.transaction)


def test_a_signer_is_shown_what_was_chosen():
    source = """contract Either(a: key) {
        path spend() { require signed(a) and (after(5) or aged(7)); }
    }"""
    contract = Contract(source, {"a": ALICE.public_key})
    plan = contract.plan(
        Assets(expected_signers=[ALICE.public_key]), draft_for(contract)
    )
    [choice] = contract.review(plan.signers).choices
    assert ("after(5)" if plan.min_height == 5 else "aged(7)") in choice


def test_the_planner_says_what_is_lacking():
    contract, draft = joint_draft()
    with pytest.raises(tollscript.SpendError) as raised:
        contract.spend_input(Assets(keys=[ALICE]), draft)
    assert raised.value.kind == "unsatisfiable"
    assert [path.path for path in raised.value.missing] == ["spend"]


def test_a_rehearsal_can_be_traced():
    made = tollscript.rehearse(JOINT, "accept spend() with owners;")
    traced = tollscript.trace(
        JOINT, "toll", witness=made.witness, defines=made.defines, context=made.context
    )
    assert "after(5)" in traced.fault.message and traced.steps


def test_errors_and_warnings_have_their_lines():
    with pytest.raises(tollscript.CompileError) as raised:
        tollscript.compile("1\n  then")
    assert (raised.value.diagnostic.line, raised.value.diagnostic.column) == (2, 3)
    report = tollscript.check("tx_hash swap verify_sig")
    assert not report and "witness_chosen_key" in [one.code for one in report.warnings]
    assert tollscript.check(f"tx_hash 0x{ALICE.public_key.hex()} verify_sig")


def test_a_merkle_proof_is_one_that_the_vm_takes():
    leaves = [b"a", b"b", b"c"]
    defines = {
        "Root": tollscript.merkle_root(leaves),
        "Proof": tollscript.merkle_proof(leaves, 2),
    }
    script = tollscript.compile("Root Proof 0x63 verify_merkle nip", defines=defines)
    assert tollscript.verify(script.bytecode)


def nested(depth):
    value = []
    for _ in range(depth):
        value = [value]
    return value


def endless():
    value = []
    value.append(value)
    return value


def shared():
    value = []
    for _ in range(60):
        value = [value, value]
    return value


@pytest.mark.parametrize(
    ("error", "arguments"),
    [
        (TypeError, ("8d", b"", {}, {})),
        (TypeError, (b"", None, {}, {})),
        (TypeError, (b"", b"", {"height": 1.0}, {})),
        (ValueError, (b"", b"", {"heigth": 1}, {})),
        (ValueError, (b"", b"", {"height": -1}, {})),
        (ValueError, (b"", b"", {"total_coins": 2**64}, {})),
        (ValueError, (b"", b"", {"tx_hash": b"short"}, {})),
        (ValueError, (b"", b"", {"fields": nested(100_000)}, {})),
        (ValueError, (b"", b"", {"fields": endless()}, {})),
        (ValueError, (b"", b"", {"fields": shared()}, {})),
        (ValueError, (b"", b"", {}, {"preset": "\ud800"})),
        (ValueError, (b"", b"", {}, {"preset": "none"})),
        (ValueError, (b"", b"", {}, {"max_ram": 2**63})),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_bad_input_raises_and_spoils_nothing(error, arguments):
    with pytest.raises(error):
        tollscript.verify(*arguments)
    assert tollscript.verify(b"\x8d")


def test_other_threads_run_meanwhile():
    forever = tollscript.compile("begin 0x01 hash drop 0 until").bytecode
    policy = {"preset": "contract", "max_gas": 500_000_000}
    worker = threading.Thread(target=tollscript.verify, args=(forever, b"", {}, policy))
    worker.start()
    turns = 0
    while worker.is_alive():
        turns += 1
        time.sleep(0.001)
    # With the GIL held, this thread would get a turn only before and after the run.
    assert turns > 10
