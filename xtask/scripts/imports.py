"""Fails if files of `src` import each other in a circle, or if a folder imports one that is above it.

An import counts against the file that defines the item, not against a `mod.rs` that passes it on. The order
of the folders is that of the table in docs/architecture.md.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

RustPath = tuple[str, ...]

USE = re.compile(r"^\s*(pub(?:\([^)]*\))? )?use ([^;]+);", re.MULTILINE)
INLINE_PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


def module_of(file: Path) -> RustPath:
    parts = file.relative_to("src").with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def paths_in(tree: str) -> Iterator[RustPath]:
    """`a::{b, c::d}` gives (a, b) and (a, c, d)."""
    prefixes: list[RustPath] = [()]
    names: RustPath = ()
    for token in [*re.findall(r"\w+|[{},]", re.sub(r" as \w+", "", tree)), ","]:
        if token == "{":
            prefixes.append(prefixes[-1] + names)
        elif token not in ",}":
            names += (token,)
            continue
        elif names:
            yield prefixes[-1] + names
        if token == "}":
            prefixes.pop()
        names = ()


class Crate:
    def __init__(self) -> None:
        self.files = {module_of(file): file for file in Path("src").rglob("*.rs")}
        self.code = {module: re.sub("//.*", "", file.read_text()) for module, file in self.files.items()}

    def uses(self, module: RustPath, *, are_public: bool) -> Iterator[RustPath]:
        for public, tree in USE.findall(self.code[module]):
            if bool(public) == are_public:
                yield from paths_in(tree)

    def home_of(self, module: RustPath, path: RustPath) -> RustPath:
        """The module that defines what `path` names in `module`. For another crate's item, `module`."""
        name, rest = path[0], path[1:]
        inner = {"crate": (), "super": module[:-1], "self": module}.get(name, (*module, name))
        if inner in self.files:
            return self.home_of(inner, rest) if rest else inner
        for imported in [*self.uses(module, are_public=True), *self.uses(module, are_public=False)]:
            if imported[-1] == name and imported[0] != name:
                return self.home_of(module, imported + rest)
        return module

    def imports(self, module: RustPath) -> set[RustPath]:
        inline = INLINE_PATH.findall(USE.sub("", self.code[module]))
        paths = [*self.uses(module, are_public=False), *(tuple(path.split("::")) for path in inline)]
        return {self.home_of(module, path) for path in paths} - {module}


def faults(crate: Crate) -> Iterator[str]:
    graph = {module: crate.imports(module) for module in crate.files}
    folders = re.findall(r"^\| `(\w+)` \|", Path("docs/architecture.md").read_text(), re.MULTILINE)
    depths: dict[RustPath, int] = {(folder,): depth for depth, folder in enumerate(folders)}
    for module, imports in graph.items():
        for other in imports:
            if depths.get(other[:1], len(folders)) < depths.get(module[:1], 0):
                yield f"{crate.files[module]} imports {crate.files[other]}, which is above it"
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return
        except CycleError as error:
            circle = error.args[1]
            yield "A circle of imports: " + " <- ".join(str(crate.files[module]) for module in circle)
            graph[circle[1]].remove(circle[0])


if __name__ == "__main__":
    sys.exit("\n".join(faults(Crate())) or 0)
