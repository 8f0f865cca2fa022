"""Times the spend of SCRIPT WITNESS TX_HASH. Without arguments, prints one."""

import sys
import timeit

import tollscript

SPENDS = 50


def print_spend() -> None:
    key, tx_hash = tollscript.Key(bytes(32)), bytes(range(32))
    defines = {"Key": key.public_key, "Sig": key.sign(tx_hash)}
    code = tollscript.compile("tx_hash Key verify_sig", witness="Sig", defines=defines)
    print(code.bytecode.hex(), (code.witness or b"").hex(), tx_hash.hex())


def time_spend(script: bytes, witness: bytes, tx_hash: bytes) -> None:
    def spend() -> None:
        assert tollscript.verify(script, witness, {"tx_hash": tx_hash}, {}).accepted

    print(min(timeit.repeat(spend, number=SPENDS, repeat=200)) / SPENDS * 1e6)


if len(sys.argv) == 1:
    print_spend()
else:
    time_spend(*map(bytes.fromhex, sys.argv[1:]))
