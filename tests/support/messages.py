"""Every text in the source that is translated."""

import ast
from functools import cache

from .files import ROOT

_CALLS = {"tr", "translatable", "info", "warn", "say"}


def _error_classes(trees):
    """Return the names of P2148Error and of all its descendants, whose first argument is translated."""
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    errors, children = set(), {"P2148Error"}
    while children:
        errors |= children
        children = {each.name for each in classes if children & {getattr(base, "id", "") for base in each.bases}}
    return errors


@cache
def translated_texts():
    texts = {}
    paths = sorted([*ROOT.glob("p2148_plugin/**/*.py"), *ROOT.glob("processing_provider/**/*.py")])
    trees = {path: ast.parse(path.read_bytes()) for path in paths}
    translating = _CALLS | _error_classes(trees.values())
    for path, tree in trees.items():
        for node in ast.walk(tree):
            if path.name == "options.py" and isinstance(node, ast.Call):
                texts.update(dict.fromkeys(_texts_of_option(node)))
            if isinstance(node, ast.Call) and node.args:
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                if name in translating:
                    assert not isinstance(node.args[0], ast.JoinedStr), f"{path}:{node.lineno} cannot be translated"
                    if isinstance(node.args[0], ast.Constant):
                        texts[node.args[0].value] = None
    return list(texts)


def _texts_of_option(call):
    """Only dialogs are translated, so an option of the command alone has none."""
    given = {each.arg: each.value.value for each in call.keywords if isinstance(each.value, ast.Constant)}
    if given.get("in_dialog") is False:
        return []
    return [given[name] for name in ("label", "description") if name in given]
