"""Verify spends, compile contracts and build transactions, on the tollscript VM.

A wrong argument raises `TypeError` or `ValueError`. A rejection is a result.
"""

from ._contracts import Assets, Contract, rehearse
from ._keys import Key, address, merkle_proof, merkle_root
from ._scripts import check, compile, disassemble, execute, trace, verify
from ._transactions import build_transaction, input_context, mint, show_transaction, sign_transaction, validate_transaction
from ._types import Compiled, CompileError, ContractSummary, Diagnostic, Missing, NodeFailure, PathSummary, Plan, Rehearsal, Report, Request, Review, Spend, SpendError, Step, Trace, TransactionSummary, Validity, Value, Verdict

__all__ = ["Assets", "CompileError", "Compiled", "Contract", "ContractSummary", "Diagnostic", "Key", "Missing", "NodeFailure", "PathSummary", "Plan", "Rehearsal", "Report", "Request", "Review", "Spend", "SpendError", "Step", "Trace", "TransactionSummary", "Validity", "Value", "Verdict", "address", "build_transaction", "check", "compile", "disassemble", "execute", "input_context", "merkle_proof", "merkle_root", "mint", "rehearse", "show_transaction", "sign_transaction", "trace", "validate_transaction", "verify"]
