"""Fails if files of a crate, or sibling folders, import each other in a circle.

Usage: import_circles.py CRATE_ROOT...   (such as src/lib.rs)

A name counts against the file that defines it, whatever re-exports it came
through. Unit tests may import anything.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Name = tuple[str, ...]
Graph = dict[Name, set[Name]]

COMMENT_OR_LITERAL = re.compile(
    r"""//[^\n]*|/\*.*?\*/|r(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""",
    re.DOTALL,
)
TEST_MODULE = re.compile(
    r"^#\[cfg\((?:all\()?test\b.*?\]\s*(?:pub\S* )?mod \w+(?:;| \{.*?^\})",
    re.DOTALL | re.MULTILINE,
)
CHILD = re.compile(r"\bmod (\w+);")
USE = re.compile(r"(\bpub(?:\([^)]*\))? )?\buse ([^;]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


@dataclass
class Module:
    """One file, and the paths that it mentions, as they are written."""

    file: Path
    imported: dict[str, Name] = field(default_factory=dict)
    used: list[Name] = field(default_factory=list)


def flatten(tree: str) -> Iterator[tuple[str, Name]]:
    """Each name that a `use` tree binds, with its path."""
    prefixes: list[list[str]] = [[]]
    words: list[str] = []
    for token in re.findall(r"\w+|[{},*]", tree + ","):
        if token == "{":
            prefixes.append(prefixes[-1] + words)
            words = []
        elif token in ",}":
            if words:
                alias = words.pop() if words[-2:-1] == ["as"] else None
                path = prefixes[-1] + [word for word in words if word != "as"]
                if path[-1] == "self":
                    path.pop()
                yield alias or path[-1], tuple(path)
            words = []
            if token == "}":
                prefixes.pop()
        else:
            words.append(token)


def read_modules(file: Path, name: Name = ()) -> dict[Name, Module]:
    """The module in `file`, and all below it."""
    code = COMMENT_OR_LITERAL.sub(" ", file.read_text(encoding="utf-8"))
    code = TEST_MODULE.sub("", code)
    rest = USE.sub("", code)
    words = set(re.findall(r"\w+", rest))
    module = Module(file, used=[tuple(path.split("::")) for path in PATH.findall(rest)])
    for is_reexport, tree in USE.findall(code):
        for alias, path in flatten(tree):
            module.imported[alias] = path
            if not is_reexport or alias in words:
                module.used.append(path)

    modules = {name: module}
    folder = file.parent if not name or file.stem == "mod" else file.with_suffix("")
    for child in CHILD.findall(code):
        for candidate in (folder / f"{child}.rs", folder / child / "mod.rs"):
            if candidate.exists():
                modules |= read_modules(candidate, (*name, child))
    return modules


def resolve(modules: dict[Name, Module], start: Name, path: Name) -> tuple[Name, bool]:
    """The module that `path` leads to, and whether it names an item in there.

    A path into another crate stays at `start`.
    """
    here = start
    for word in path:
        imported = modules[here].imported.get(word)
        if word == "crate":
            here = ()
        elif word == "super":
            here = here[:-1]
        elif (*here, word) in modules:
            here = (*here, word)
        elif imported and imported[0] != word:
            here, is_item = resolve(modules, here, imported)
            if is_item:
                return here, True
        elif word != "self":
            return here, True
    return here, False


def imports(modules: dict[Name, Module]) -> Iterator[tuple[Name, Name]]:
    """Each pair of a module and another whose item it uses."""
    for name, module in modules.items():
        for path in module.used:
            target, is_item = resolve(modules, name, path)
            if is_item and target != name:
                yield name, target


def siblings(user: Name, used: Name) -> tuple[Name, Name] | None:
    """The two children of their closest common ancestor that hold them."""
    for depth, (left, right) in enumerate(zip(user, used, strict=False), 1):
        if left != right:
            return user[:depth], used[:depth]
    return None


def circles(graph: Graph) -> Iterator[tuple[Name, ...]]:
    """Enough circles that none is left once an import of each is cut."""
    while True:
        try:
            TopologicalSorter({key: sorted(graph[key]) for key in graph}).prepare()
        except CycleError as error:
            circle = tuple(reversed(error.args[1]))
            graph[circle[0]].remove(circle[1])
            yield circle
        else:
            return


def report(root: Path) -> list[str]:
    """A line for each circle in the crate."""
    modules = read_modules(root)
    files: Graph = {}
    folders: Graph = {}
    for user, used in imports(modules):
        files.setdefault(user, set()).add(used)
        if pair := siblings(user, used):
            folders.setdefault(pair[0], set()).add(pair[1])
    found = dict.fromkeys([*circles(files), *circles(folders)])
    return [" -> ".join(str(modules[name].file) for name in names) for names in found]


def main() -> int:
    """Prints the circles of each crate that the arguments name."""
    lines = [line for root in sys.argv[1:] for line in report(Path(root))]
    print("\n".join(lines) or "no import circles")
    return 1 if lines else 0


if __name__ == "__main__":
    sys.exit(main())
