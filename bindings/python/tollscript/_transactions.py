"""Standard transactions. One is a dict, in the form of the file of `tollscript tx`."""

from collections.abc import Sequence
from typing import cast

from ._keys import Key, secret_of
from ._native import call
from ._types import Document, Json, TransactionSummary, Validity


def mint(chain: Document, output: Document, *, height: int = 0, index: int = 0) -> Json:
    """The coin that a block would mint for `output`, to try things on."""
    arguments = {"chain": chain, "output": output, "height": height, "index": index}
    return cast(Json, call("mint", arguments))


def build_transaction(
    chain: Document,
    height: int,
    *,
    inputs: Sequence[Document] = (),
    funds: Sequence[Document] = (),
    outputs: Sequence[Document] = (),
    change: str | None = None,
    fee: int | None = None,
    fee_per_million_gas: int | None = None,
    min_height: int | None = None,
    max_height: int | None = None,
    extra: bytes | None = None,
) -> Json:
    """An unsigned transaction for the block at `height`, with one of the two fees.

    - An input has `coin` and `script`, and may have `witness`, `gas_limit` and
      `min_age`. Without a gas limit, its witness is run to find one.
    - Each of `funds` has a `public_key` and its `coins`, which are spent as needed.
    - An output has `address` and `amount`, and may have `data`.
    """
    arguments = {
        "chain": chain,
        "height": height,
        "inputs": inputs,
        "funds": funds,
        "outputs": outputs,
        "change": change,
        "fee": fee,
        "fee_per_million_gas": fee_per_million_gas,
        "min_height": min_height,
        "max_height": max_height,
        "extra": extra,
    }
    return cast(Json, call("build_transaction", arguments))


def sign_transaction(transaction: Document, key: Key) -> Json:
    """A copy in which each input that spends a coin of `key` is signed."""
    arguments = {"transaction": transaction, "key": secret_of(key)}
    return cast(Json, call("sign_transaction", arguments))


def show_transaction(transaction: Document) -> TransactionSummary:
    """Its id, bytes, gas, fee and signing hashes, whether or not it is valid."""
    return cast(
        TransactionSummary, call("show_transaction", {"transaction": transaction})
    )


def validate_transaction(transaction: Document) -> Validity:
    """Judges it as a node would whose coins are those that it lists."""
    return cast(Validity, call("validate_transaction", {"transaction": transaction}))


def input_context(transaction: Document, index: int = 0) -> Json:
    """What that input's script sees, for `verify` and `trace`."""
    arguments = {"transaction": transaction, "index": index}
    return cast(Json, call("input_context", arguments))
