"""Keys, addresses and Merkle trees."""

import secrets
from collections.abc import Sequence
from typing import Literal, TypeAlias, cast

from ._native import call
from ._types import PublicKey

Scheme: TypeAlias = Literal["ed25519", "bip340"]


def address(script: bytes, *, prefix: str = "toll", policy_number: int = 1) -> str:
    """Where to pay coins that `script` is to lock."""
    arguments = {"script": script, "prefix": prefix, "policy_number": policy_number}
    return cast(str, call("address", arguments))


def merkle_root(leaves: Sequence[bytes]) -> bytes:
    """The root of the RFC 6962 tree."""
    return cast(bytes, call("merkle", {"leaves": leaves}))


def merkle_proof(leaves: Sequence[bytes], index: int) -> bytes:
    """The proof for one leaf."""
    return cast(bytes, call("merkle", {"leaves": leaves, "index": index}))


class Key:
    """A secret key. Its `repr` shows only the public one."""

    def __init__(self, secret: bytes, scheme: Scheme = "ed25519") -> None:
        self._secret, self._scheme = secret, scheme
        self._public: PublicKey = call("new_key", secret_of(self))

    @classmethod
    def generate(cls, scheme: Scheme = "ed25519") -> "Key":
        """A new key from the system's random source."""
        return cls(secrets.token_bytes(32), scheme)

    @classmethod
    def parse(cls, text: str) -> "Key":
        """The key in the text of a file from `tollscript keygen`."""
        return cls(*call("read_key", {"text": text}))

    @property
    def secret(self) -> bytes:
        """Whoever has these 32 bytes can spend."""
        return self._secret

    @property
    def scheme(self) -> Scheme:
        return self._scheme

    @property
    def public_key(self) -> bytes:
        return self._public.public_key

    def address(self, *, prefix: str = "toll", policy_number: int = 1) -> str:
        """Where to pay this key."""
        return address(self._public.script, prefix=prefix, policy_number=policy_number)

    def sign(self, data: bytes) -> bytes:
        return cast(bytes, call("sign", {"key": secret_of(self), "data": data}))

    def __repr__(self) -> str:
        return f"<Key {self.scheme} {self.public_key.hex()}>"


def secret_of(key: Key) -> dict[str, object]:
    """A key, as the native module takes it."""
    if not isinstance(key, Key):
        raise TypeError(f"expected a Key, not {type(key).__name__}")
    return {"secret": key.secret, "scheme": key.scheme}
