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
            if path.name == "options.py" and isinstance(node, ast.Call):
                texts.update(dict.fromkeys(_texts_of_option(node)))
            if isinstance(node, ast.Call) and node.args:
                name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
                if name in _CALLS | _ERRORS:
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
