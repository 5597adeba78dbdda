"""What the manual quotes of the product is true of the product."""

import re
import shlex

import pytest

from p2148.p2148_plugin.cli import make_parser
from p2148.p2148_plugin.commands.flags import values_of
from support.files import ROOT
from support.messages import translated_texts
from support.product import tool

PAGES = {path.name: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def blocks(language):
    return [code for page in PAGES.values() for code in re.findall(rf"(?s)```{language}\n(.*?)```", page)]


def test_the_command_accepts_every_example():
    lines = "\n".join(blocks("sh")).replace("\\\n", "").splitlines()
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("p2148 ")]
    assert len(commands) > 20
    parser = make_parser()
    for arguments in commands:
        values_of(parser.parse_args(arguments))


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_first_python_examples_run(readers_folder):
    names = {}
    for code in re.findall(r"(?s)```python\n(.*?)```", PAGES["python-and-command-line.md"]):
        exec(code, names)
    assert names["station"].recommended_100 > names["station"].mean
    assert (readers_folder / "report.html").exists()


def test_the_page_on_the_api_is_up_to_date():
    assert PAGES["python-api.md"] == tool("api_page").page(), "run `make docs`"


def test_the_quoted_messages_exist():
    quoted = re.findall(r'(?m)^### "(.*)"', PAGES["troubleshooting.md"])
    messages = "\n".join(translated_texts())
    assert len(quoted) == 10
    assert not [words for words in quoted if words not in messages]
