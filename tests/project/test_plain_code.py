"""Habits that made the source hard to check by reading. docs/contributing.md gives the reasons."""

import ast
import graphlib

import pytest
from radon.complexity import cc_visit

from support.files import ROOT

SOURCES = [ROOT / "__init__.py", *ROOT.glob("p2148_plugin/**/*.py"), *ROOT.glob("processing_provider/**/*.py")]
TREES = {path.relative_to(ROOT): ast.parse(path.read_bytes()) for path in SOURCES}
OPTIONS_OBJECTS = {"ReadOptions", "ExtremeSettings", "TableOptions", "MapRequest", "Resources", "Guess", "Option"}


def name_called(node):
    if not isinstance(node, ast.Call):
        return ""
    return getattr(node.func, "id", None) or getattr(node.func, "attr", "")


def is_text_or_list(node):
    if isinstance(node, ast.Constant):
        return isinstance(node.value, (str, bytes))
    return isinstance(node, (ast.JoinedStr, ast.List, ast.Tuple, ast.ListComp)) or name_called(node) == "tr"


def is_truth(node):
    name = getattr(node, "id", None) or getattr(node, "attr", None) or name_called(node)
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    is_named_so = name in ("bool", "any", "all", "isinstance") or name.lstrip("_").startswith(("is_", "has_", "are_"))
    return isinstance(node, (ast.Compare, ast.BoolOp)) or is_negation or is_named_so


def multiplies_by_truth(node):
    is_product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
    return is_product and is_text_or_list(node.left) and is_truth(node.right)


def has_positional_options(node):
    return name_called(node) in OPTIONS_OBJECTS and bool(node.args)


def places_where(is_fault):
    return [f"{path}:{node.lineno}" for path, tree in TREES.items() for node in ast.walk(tree) if is_fault(node)]


@pytest.mark.parametrize(
    ("is_fault", "example"),
    [(multiplies_by_truth, "'s' * (count > 1)"), (has_positional_options, "ReadOptions(unit, height)")],
)
def test_the_source_has_no_such_expression(is_fault, example):
    assert is_fault(ast.parse(example, mode="eval").body)
    assert not places_where(is_fault)


def test_no_function_has_more_than_twenty_ways_through_it():
    blocks = [(path, block) for path in SOURCES for block in cc_visit(path.read_text(encoding="utf-8"))]
    assert len(blocks) > 1000
    assert not [f"{path.name}: {block.name}" for path, block in blocks if block.complexity > 20]


def imported_by(path, tree):
    """Yield the modules that it imports anywhere, even for their types alone."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.level:
            package = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for module in [package, *(package / alias.name for alias in node.names)]:
                if module.name and module.with_suffix(".py") in TREES:
                    yield module.with_suffix(".py")


def test_no_modules_import_each_other():
    imports = {path: set(imported_by(path, tree)) for path, tree in TREES.items()}
    assert sum(map(len, imports.values())) > 1000
    graphlib.TopologicalSorter(imports).prepare()  # raises CycleError
