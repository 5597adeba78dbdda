from p2148.p2148_plugin.cli import COMMANDS, make_parser
from support import surface


def test_each_command_is_listed_under_the_module_that_adds_it():
    assert [name for names in COMMANDS.values() for name in names] == list(surface.subparsers())
    for names in COMMANDS.values():
        (subcommands,) = make_parser(names[0])._subparsers._group_actions
        assert list(subcommands.choices) == names
