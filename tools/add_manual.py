"""Add the manual to the plugin's zip, as HTML made from the Markdown in it. Usage: add_manual.py ZIP"""

from __future__ import annotations

import re
import sys
import zipfile
from html import escape
from pathlib import PurePosixPath

import markdown
from markdown.extensions.toc import slugify_unicode

STYLE = """
body { font: 16px/1.5 sans-serif; color: #222; background: #fff; max-width: 56em; margin: 1em auto; padding: 0 1em }
nav { border-bottom: 1px solid #ccc; padding-bottom: .5em }
h2 { margin-top: 1.6em }
img { max-width: 100%; border: 1px solid #ccc }
table { border-collapse: collapse; margin: 1em 0 }
td, th { border: 1px solid #ddd; padding: 3px 9px; text-align: left; vertical-align: top }
pre { background: #f4f4f4; padding: .7em; overflow-x: auto }
code { font-size: .9em; background: #f4f4f4; padding: 0 2px }
blockquote { border-left: 3px solid #ccc; margin-left: 0; padding-left: 1em }
"""


def as_page(text: str) -> str:
    body = markdown.markdown(
        text, extensions=["tables", "fenced_code", "toc"], extension_configs={"toc": {"slugify": slugify_unicode}}
    )
    body = re.sub(r'(href="[\w-]+)\.md(?=["#])', r"\1.html", body)
    # A Help button knows its algorithm's id, which ends the heading.
    body = re.sub(r"(<h\d[^>]*>)(.*\(<code>(\w+)</code>\)</h\d>)", r'\1<a id="\3"></a>\2', body)
    title = escape(text.partition("\n")[0].lstrip("# "))
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>\n'
        f'<meta name="viewport" content="width=device-width"><style>{STYLE}</style></head><body>\n'
        f'<nav><a href="index.html">P.2148 Wind: contents</a></nav>\n{body}\n</body></html>\n'
    )


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1], "a") as archive:
        for source in list(archive.infolist()):
            if (path := PurePosixPath(source.filename)).match("docs/*.md"):
                page = zipfile.ZipInfo(str(path.with_suffix(".html")), source.date_time)
                page.external_attr = 0o100644 << 16
                archive.writestr(page, as_page(archive.read(source).decode()), zipfile.ZIP_DEFLATED)
