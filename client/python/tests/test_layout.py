from __future__ import annotations

import ast
import graphlib
from pathlib import Path

import seifert


def test_no_module_imports_itself_through_others() -> None:
    """Imports inside functions, and those for the type checker, count too."""
    imports: dict[str, set[str]] = {}
    for path in Path(seifert.__file__).parent.glob("*.py"):
        nodes = [n for n in ast.walk(ast.parse(path.read_text())) if isinstance(n, ast.ImportFrom) and n.level == 1]
        imports[path.stem] = {node.module or alias.name for node in nodes for alias in node.names}
    order = list(graphlib.TopologicalSorter(imports).static_order())  # raises CycleError
    assert order.index("_calls") < order.index("_result") < order.index("_client")
