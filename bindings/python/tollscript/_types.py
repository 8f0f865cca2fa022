"""Results and exceptions. The native module makes them, with the fields in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

#: A value of the VM: a binary, or a list of values.
Value: TypeAlias = "bytes | list[Value]"
#: The contents of one of tollscript's JSON files. Bytes may stand where it has hex.
Document: TypeAlias = Mapping[str, Any]
#: The same, as it is returned: ready for `json.dump`.
Json: TypeAlias = dict[str, Any]
#: A parameter or an argument. A `str` is source text, such as `'"label"'` or `'0xab'`.
Constant: TypeAlias = "str | bytes | int | bool | Sequence[Constant]"
Language: TypeAlias = Literal["forth", "splash", "shrek", "nsg", "slg", "toll"]


@dataclass(slots=True)
class Verdict:
    """The answer on a spend. It is true if the spend is accepted."""

    accepted: bool
    #: Consensus only if the spend is accepted.
    gas_used: int
    #: The name of the rejection's kind, such as `out_of_gas`.
    error: str | None
    message: str | None
    #: Where it was rejected: `script` or `witness`, and the byte in that.
    part: str | None
    offset: int | None
    ram_peak: int | None
    #: The final stack, bottom first.
    stack: list[Value] | None
    #: What the program printed.
    output: str

    def __bool__(self) -> bool:
        return self.accepted


@dataclass(slots=True)
class Diagnostic:
    """An error or a warning at its place. Lines and columns count from 1."""

    is_error: bool
    code: str | None
    message: str
    hint: str | None
    file: str | None
    line: int | None
    column: int | None
    length: int | None
    #: All of it with the source line, as the command shows it.
    rendered: str

    def __str__(self) -> str:
        return self.rendered


@dataclass(slots=True)
class Compiled:
    bytecode: bytes
    witness: bytes | None
    warnings: list[Diagnostic]


@dataclass(slots=True)
class Report:
    """What is known of a script without a run. It is true if it is clean."""

    #: Whether `tollscript check --strict` would pass.
    is_clean: bool
    warnings: list[Diagnostic]
    #: What is worth knowing, and no mistake.
    notes: list[Diagnostic]
    #: Where the analysis stopped short.
    gaps: list[Diagnostic]
    #: For each way to spend, what each value of its witness is used as.
    witnesses: list[list[list[str]]]
    most_gas: int | None
    most_ram: int | None
    #: Why those two are not known.
    no_bound: str | None

    def __bool__(self) -> bool:
        return self.is_clean


@dataclass(slots=True)
class Step:
    """An instruction, and the machine after it. A stack is its top 16, as text."""

    part: str
    instruction: str
    file: str
    line: int
    column: int
    source: str
    gas: int
    gas_used: int
    ram: int
    stack: list[str]
    stack_height: int
    return_stack: list[str]


@dataclass(slots=True)
class Trace:
    #: That of the whole run, even if the steps are cut.
    verdict: Verdict
    fault: Diagnostic | None
    steps: list[Step]
    is_cut: bool


@dataclass(slots=True)
class PublicKey:
    public_key: bytes
    script: bytes


@dataclass(slots=True)
class TransactionSummary:
    """The last two are None while a coin is missing, and a negative fee is too."""

    id: bytes
    whole_hash: bytes
    #: What a node is sent.
    encoded: bytes
    gas: int
    fee: int | None
    signing_hashes: list[bytes] | None


@dataclass(slots=True)
class Validity:
    """The answer on a transaction. It is true if the transaction is valid."""

    valid: bool
    #: The name of the rule that it breaks, such as `missing_coin`.
    error: str | None
    message: str | None
    input: int | None
    #: If the error is `rejected`, the kind of the script's rejection.
    rejection: str | None
    id: bytes | None
    gas: int | None
    fee: int | None
    #: The coins that it makes.
    created: list[Json]

    def __bool__(self) -> bool:
        return self.valid


@dataclass(slots=True)
class PathSummary:
    name: str
    is_open: bool
    is_hidden: bool
    #: The type of each, by name.
    arguments: dict[str, str]
    #: Who must sign, and when, whichever way is taken.
    signers: str | None
    when: str | None
    requires: str | None
    most_gas: int


@dataclass(slots=True)
class ContractSummary:
    name: str
    bytecode: bytes
    warnings: list[Diagnostic]
    #: The type of each field of a coin's data, by name.
    state: dict[str, str]
    paths: list[PathSummary]


@dataclass(slots=True)
class Spend:
    """A witness that the VM has accepted."""

    path: str
    witness: bytes
    gas_used: int
    #: If it was made for a transaction: that, with the witness in it.
    transaction: Json | None


@dataclass(slots=True)
class Plan:
    """A way to spend, and the values that the transaction now has for it."""

    path: str
    gas_limit: int
    min_height: int
    max_height: int
    min_age: int
    #: The signers' file, to pass round.
    signers: Json
    transaction: Json


@dataclass(slots=True)
class Request:
    name: str
    key: bytes
    message: bytes
    signature: bytes | None


@dataclass(slots=True)
class Review:
    """What a signature would stand for, worked out again from the contract."""

    path: str
    arguments: dict[str, str]
    #: The text of each operand that the spender has chosen.
    choices: list[str]
    requests: list[Request]
    missing: list[str]
    #: Every message covers its payments. Of its chain only the id is signed, so compare
    #: the chain with your own before you show an address or a gas figure.
    transaction: Json


@dataclass(slots=True)
class Rehearsal:
    """A contract's parameters and a spend, with made-up keys."""

    defines: dict[str, str]
    #: Those of the last `accept` or `refuse`, whichever way that ends.
    witness: bytes | None
    context: Json | None


@dataclass(slots=True)
class Missing:
    path: str
    needs: list[str]


class CompileError(ValueError):
    """A source does not compile."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


class SpendError(Exception):
    """The planner makes no witness. `missing` says what each path lacks."""

    def __init__(self, message: str, kind: str, missing: list[Missing]) -> None:
        super().__init__(message, kind, missing)
        self.kind = kind
        self.missing = missing

    def __str__(self) -> str:
        return str(self.args[0])


class NodeFailure(RuntimeError):
    """There is no verdict: the spend is neither valid nor invalid."""
