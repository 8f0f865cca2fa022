"""Writes the frozen vectors as the two tables that vectors.c includes."""

import json
import sys
from pathlib import Path

BECH32 = "qpzry9x8gf2tvdw0s3jn54khce6mua7l"
MAX_BLOCK_GAS = 100_000_000


def text(value):
    """A C string, or NULL."""
    return "NULL" if value is None else json.dumps(str(value)).replace("?", r"\?")


def values(value):
    """As vectors.c reads and writes values: hex, and lists such as `[aa,[],]`."""
    if isinstance(value, list):
        return "[" + "".join(values(item) + "," for item in value) + "]"
    return value


def address_in_hex(address):
    if len(address) == 64:
        return address
    digits = address.lower().rpartition("1")[2][:-6]
    bits = "".join(f"{BECH32.index(digit):05b}" for digit in digits)
    return f"{int(bits[:256], 2):064x}"


def fields(**given):
    return "{" + ", ".join(f".{name} = {value}" for name, value in given.items()) + "},"


def script_case(case):
    context, expect = case.get("context", {}), case["expect"]
    addresses = [list(pair) for pair in context.get("addresses", {}).items()]
    slash = context.get("slash")
    as_given = ["height", "total_coins", "tx_hash", "caller"]
    as_given += ["oracle_root", "accounts_root", "channels_root"]
    return fields(
        name=text(case["name"]),
        script=text(case["script"]),
        witness=text(case.get("witness", "")),
        policy=text(json.dumps(case.get("policy", {}))),
        verify=int(case.get("mode") == "verify"),
        **{key: text(context.get(key)) for key in as_given},
        slash=text(None if slash is None else int(slash)),
        fields=text(values(context.get("fields", []))),
        addresses=text(values(addresses)),
        error=text("*" if expect.get("error") is True else expect.get("error")),
        stack=text(values(expect["stack"]) if "stack" in expect else None),
        gas_used=text(expect.get("gas_used")),
        ram_peak=text(expect.get("ram_peak")),
    )


def transaction_case(case):
    def coin(spent):
        spends = spent["spends"]
        return [
            spent["coin"],
            f"{int(spends['amount']):016x}",
            address_in_hex(spends["address"]),
            spends.get("data", ""),
            f"{spends['height']:08x}",
            spends.get("line", spent["coin"]),
        ]

    file, verdict = case["tx"], case["verify"]
    if "error" in verdict:
        place = -1 if verdict["input"] is None else verdict["input"]
        expected = f"{verdict['error']} {place}"
    else:
        expected = f"{verdict['id']} {verdict['gas']} {verdict['fee']}"
    # A block's gas is checked before anything else.
    gas = int(case["show"]["gas"] or 2**64)
    fits_a_block = gas <= int(file["chain"].get("max_block_gas", MAX_BLOCK_GAS))
    return fields(
        name=text(case["name"]),
        chain=text(json.dumps(file["chain"])),
        height=file["height"],
        bytes=text(case["show"]["bytes"]),
        coins=text(values([coin(one) for one in file["inputs"] if one.get("spends")])),
        expected=text(expected),
        expected_of_block=text(expected if fits_a_block else "too_much_block_gas -1"),
    )


def needs_the_standard_host(case):
    name = case["name"]
    return name in ("host", "host, with two operands") or "host function's push" in name


def main(folder):
    files = sorted([*folder.glob("*.jsonl"), *folder.glob("v1/*.jsonl")])
    lines = [line for file in files for line in file.read_text("utf-8").splitlines()]
    cases = [json.loads(line) for line in lines]
    print("static const ScriptCase SCRIPT_CASES[] = {")
    for case in cases:
        if "script" in case and not needs_the_standard_host(case):
            print(script_case(case))
    print("};\nstatic const TransactionCase TRANSACTION_CASES[] = {")
    for case in cases:
        # C takes a transaction as bytes, which a case has only under `show`.
        if "tx" in case and "show" in case:
            print(transaction_case(case))
    print("};")


main(Path(sys.argv[1]))
