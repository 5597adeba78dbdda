"""What users' programs and models rely on, as plain data that can be compared with released.json."""

import inspect
import json
from pathlib import Path

import p2148
from p2148.p2148_plugin import cli

RELEASED = Path(__file__).with_name("released.json")


def released(part):
    pinned = json.loads(RELEASED.read_bytes())[part]
    for command in pinned.values() if part == "commands" else []:
        for facts in command["flags"].values():
            if facts["values"] == 0:
                del facts["default"]  # a switch's is argparse's own bookkeeping, which no user sees
    return pinned


def lost(pinned, now, where=""):
    """What is pinned, and has gone or changed. A mapping may gain keys, and a list may grow at its end."""
    if isinstance(pinned, dict) and isinstance(now, dict):
        return [fault for key in pinned for fault in lost(pinned[key], now.get(key, "(gone)"), f"{where}/{key}")]
    if isinstance(pinned, list) and isinstance(now, (list, tuple)) and len(now) >= len(pinned):
        return [fault for i, item in enumerate(pinned) for fault in lost(item, now[i], f"{where}/{i}")]
    return [] if pinned == now else [f"{where}: {pinned!r} became {now!r}"]


def api():
    def signature(function):
        parameters = inspect.signature(function).parameters.values()
        return [[p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)] for p in parameters]

    functions = {name: getattr(p2148, name) for name in p2148.__all__ if name.islower()}
    functions.update({f"Maps.{name}": getattr(p2148.Maps, name) for name in ("wind_speed", "exceedance")})
    return {name: signature(function) for name, function in functions.items()}


def subparsers():
    (subcommands,) = cli.make_parser()._subparsers._group_actions
    return subcommands.choices


def commands():
    def described(action):
        facts = {"required": action.required, "default": repr(action.default), "values": action.nargs}
        return {**facts, "choices": list(action.choices or []), "spellings": action.option_strings}

    return {
        name: {
            "positional": [described(action) for action in command._actions if not action.option_strings],
            "flags": {flag: described(action) for action in command._actions for flag in action.option_strings},
        }
        for name, command in subparsers().items()
    }


def algorithms():
    from qgis.core import QgsApplication

    def described(parameter):
        facts = {"type": parameter.type(), "default": parameter.defaultValue()}
        facts["required"] = not parameter.checkValueIsAcceptable(None)
        return {**facts, "options": parameter.options()} if parameter.type() == "enum" else facts

    return {
        algorithm.name(): {
            "parameters": {parameter.name(): described(parameter) for parameter in algorithm.parameterDefinitions()},
            "outputs": {output.name(): output.type() for output in algorithm.outputDefinitions()},
        }
        for algorithm in QgsApplication.processingRegistry().providerById("p2148").algorithms()
    }


def expressions():
    from qgis.core import QgsExpression

    return {
        function.name(): [[p.name(), p.defaultValue() if p.optional() else "required"] for p in function.parameters()]
        for function in QgsExpression.Functions()
        if function.name().startswith("p2148_")
    }
