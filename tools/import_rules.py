"""The two import rules that import-linter lacks. Imports for typing and in functions count."""

import ast
from pathlib import Path

import networkx as nx
from importlinter import Contract, ContractCheck, fields, output


class _Rule(Contract):
    source = fields.StringField()  # the folder that holds `mallotus`

    def breaches(self, graph):
        raise NotImplementedError

    def _tree(self, module, suffix=".py"):
        path = Path(self.source, *module.split("."))
        file = (path / "__init__" if path.is_dir() else path).with_suffix(suffix)
        return ast.parse(file.read_bytes() if file.exists() else "")

    def _lazy_imports(self, package):
        """Those that a package lists in its stub."""
        return [
            n for n in self._tree(package, ".pyi").body if isinstance(n, ast.ImportFrom) and n.level
        ]

    def check(self, graph, verbose):
        found = sorted(self.breaches(graph))
        return ContractCheck(kept=not found, metadata={"breaches": found})

    def render_broken_contract(self, check):
        for breach in check.metadata["breaches"]:
            output.print_error(breach)


class NoCircles(_Rule):
    """No module imports itself, by however long a way."""

    def breaches(self, graph):
        imports = nx.DiGraph({m: graph.find_modules_directly_imported_by(m) for m in graph.modules})
        for package in graph.modules:
            lazy = self._lazy_imports(package)
            imports.add_edges_from((package, f"{package}.{node.module}") for node in lazy)
        for knot in nx.strongly_connected_components(imports):
            if len(knot) > 1:
                circle = [importer for importer, _ in nx.find_cycle(imports.subgraph(knot))]
                yield " -> ".join([*circle, circle[0]])


class NoBackDoors(_Rule):
    """A top folder takes from another only what a public module lists.

    The kernels have no facade, and all of their names but the underscored may be used.
    """

    def breaches(self, graph):
        for importer in graph.modules:
            for module, name in self._taken_by(importer):
                if not module.startswith("mallotus") or _top(module, name) == _top(importer):
                    continue
                if f"{module}.{name}" in graph.modules:
                    module, name = f"{module}.{name}", ""
                if not self._offers(module, name):
                    yield f"{importer} -> {module}.{name}".removesuffix(".")

    def _taken_by(self, importer):
        for node in ast.walk(self._tree(importer)):
            if isinstance(node, ast.Import):
                yield from ((alias.name, "") for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:  # ruff bars the relative ones
                yield from ((node.module, alias.name) for alias in node.names)

    def _offers(self, module, name):
        if "._" in f"{module}.{name}":
            return False
        if _top(module, name) == "cython_kernels":
            return True
        if lazy := self._lazy_imports(module):
            return not name or any(name == alias.name for node in lazy for alias in node.names)
        for node in self._tree(module).body:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                listed = isinstance(node.value, ast.List)  # else it is all that the module defines
                return not (name and listed) or name in ast.literal_eval(node.value)
        return False


def _top(module, name=""):
    return f"{module}.{name}".split(".")[1]
