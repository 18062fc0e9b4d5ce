"""Every text of the product that needs a translation."""

import ast
from pathlib import Path

import jinja2

import gapcore

PACKAGE = Path(gapcore.__file__).parent
_LITERALS = {"msg": 1, "plural": 2}  # how many first arguments are texts


def calls():
    """(file, the texts or None where one is not a literal, the names given values: None for **)."""
    for path in sorted(PACKAGE.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and (
                count := _LITERALS.get(getattr(node.func, "id", ""))
            ):
                texts = [getattr(argument, "value", None) for argument in node.args[:count]]
                names = [keyword.arg for keyword in node.keywords]
                yield path, texts, names + ["count"] * (count == 2)
    for path in sorted(PACKAGE.rglob("templates/*")):
        tree = jinja2.Environment().parse(path.read_text(encoding="utf-8"))
        for node in tree.find_all(jinja2.nodes.Call):
            if getattr(node.node, "name", "") == "msg":
                yield path, [getattr(node.args[0], "value", None)], [k.key for k in node.kwargs]
