from collections.abc import Mapping
from typing import Any

from ._types import Verdict

def call(name: str, arguments: Mapping[str, object]) -> Any: ...
def run(
    verify: bool, script: bytes, witness: bytes, setting: Mapping[str, object]
) -> Verdict: ...
