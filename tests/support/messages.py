"""Every text in the source that is translated."""

import ast

from .files import ROOT

_CALLS = {"tr", "translatable", "info", "warn", "say"}
_ERRORS = {
    "P2148Error",
    "InputError",
    "MapSetError",
    "WriteError",
    "Cancelled",
    "NewerFormat",
    "NoMapSet",
    "GoneMapSet",
}


def translated_texts():
    texts = {}
    for path in sorted([*ROOT.glob("p2148_plugin/**/*.py"), *ROOT.glob("processing_provider/**/*.py")]):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and node.args:
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                if name in _CALLS | _ERRORS:
                    assert not isinstance(node.args[0], ast.JoinedStr), f"{path}:{node.lineno} cannot be translated"
                    if isinstance(node.args[0], ast.Constant):
                        texts[node.args[0].value] = None
    return list(texts)
