"""Toll contracts and their planner."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from ._keys import Key, address, secret_of
from ._native import call
from ._types import (
    Constant,
    ContractSummary,
    Document,
    Json,
    Plan,
    Rehearsal,
    Review,
    Spend,
)


@dataclass(kw_only=True)
class Assets:
    """What a spender has. More than a spend needs does no harm."""

    #: Without it, each path is tried whose arguments are all given.
    path: str | None = None
    arguments: Mapping[str, Constant] = field(default_factory=dict)
    keys: Sequence[Key] = ()
    secrets: Sequence[bytes] = field(default=(), repr=False)
    attestations: Sequence[bytes] = ()
    #: All the leaves of each Merkle tree.
    trees: Sequence[Sequence[bytes]] = ()
    #: For a plan: public keys that will sign, digests whose secrets will be to
    #: hand, and oracles that will attest.
    expected_signers: Sequence[bytes] = ()
    expected_secrets: Sequence[bytes] = ()
    expected_oracles: Sequence[bytes] = ()


def _held(assets: Assets) -> dict[str, object]:
    if not isinstance(assets, Assets):
        raise TypeError(f"expected Assets, not {type(assets).__name__}")
    return vars(assets) | {"keys": [secret_of(key) for key in assets.keys]}


class Contract:
    """A Toll contract with all its parameters. No method changes its arguments.

    Where there is no way to spend, a method raises `SpendError`.
    """

    def __init__(
        self,
        source: str,
        defines: Mapping[str, Constant] | None = None,
        *,
        policy: Document | None = None,
    ) -> None:
        self._text = {
            "source": source,
            "defines": dict(defines or {}),
            "policy": None if policy is None else dict(policy),
        }
        self.summary: ContractSummary = call("contract", self._text)

    @property
    def bytecode(self) -> bytes:
        return self.summary.bytecode

    def address(self, *, prefix: str = "toll", policy_number: int = 1) -> str:
        """Where to pay it."""
        return address(self.bytecode, prefix=prefix, policy_number=policy_number)

    def _call(self, name: str, **arguments: object) -> Any:
        return call(name, {"contract": self._text, **arguments})

    def spend(self, assets: Assets, context: Document) -> Spend:
        """The witness of the cheapest way, verified."""
        return cast(Spend, self._call("spend", assets=_held(assets), context=context))

    def spend_input(
        self, assets: Assets, transaction: Document, index: int = 0
    ) -> Spend:
        """The same for an input of a transaction, whose body stays as it is."""
        spend = self._call(
            "spend_input", assets=_held(assets), transaction=transaction, index=index
        )
        return cast(Spend, spend)

    def plan(self, assets: Assets, draft: Document, index: int = 0) -> Plan:
        """Fixes an input's way, gas limit and time locks, before anyone signs.

        `draft` is a transaction, or the signers' file from another input's plan.
        """
        file = {"signers" if "signers_file" in draft else "transaction": draft}
        return cast(Plan, self._call("plan", assets=_held(assets), index=index, **file))

    def review(self, signers: Document, index: int = 0) -> Review:
        """What each signer is asked to sign. Show this before `sign`."""
        return cast(Review, self._call("review", signers=signers, index=index))

    def sign(self, signers: Document, key: Key, index: int = 0) -> Json:
        """The signers' file with this key's signatures added."""
        secret = secret_of(key)
        signed = self._call("sign_planned", signers=signers, key=secret, index=index)
        return cast(Json, signed)

    def add_signature(
        self, signers: Document, signature: bytes, index: int = 0
    ) -> Json:
        """The signers' file with a signature that was made elsewhere."""
        signed = self._call(
            "add_signature", signers=signers, signature=signature, index=index
        )
        return cast(Json, signed)

    def finish(
        self, signers: Document, assets: Assets | None = None, index: int = 0
    ) -> Spend:
        """The witness, from the file's signatures and the evidence in `assets`."""
        held = _held(assets or Assets())
        return cast(
            Spend, self._call("finish", signers=signers, assets=held, index=index)
        )


def rehearse(source: str, statements: str = "") -> Rehearsal:
    """Runs `statements` as one more test in a contract's file.

    Anyone can work out the keys that it makes up, so never pay that contract.
    """
    arguments = {"source": source, "statements": statements}
    return cast(Rehearsal, call("rehearse", arguments))
