"""MkDocs hooks that make a self-contained site from the repository's Markdown."""

import html
import json
import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
# The pages that lie outside docs/, by their names in the site.
OUTSIDE_PAGES = {
    "configuration.md": "config/README.md",
    "changelog.md": "CHANGELOG.md",
    "contributing.md": "CONTRIBUTING.md",
}
_SITE_NAMES = {path: name for name, path in OUTSIDE_PAGES.items()}
_RELATIVE_LINK = re.compile(r"(?<=\]\()[\w./-]+(?=[#)])")
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.S)

# Browsers refuse to start a worker from a file on disk, but start one from its text.
_SEARCH_WORKER = """\
if (location.protocol === "file:") {
  const source = new Blob([%s], { type: "text/javascript" });
  window.Worker = class extends Worker {
    constructor() { super(URL.createObjectURL(source)); }
  };
}
"""


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the outside pages, and the script that lets the search work from disk."""
    for name, path in OUTSIDE_PAGES.items():
        files.append(File.generated(config, name, abs_src_path=str(ROOT / path)))
    (worker,) = (file for file in files if re.search(r"workers/search.*\.js$", file.src_uri))
    script = _SEARCH_WORKER % json.dumps(worker.content_string)
    files.append(File.generated(config, "iframe-worker.js", content=script))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """Turn links between files of the repository into links between pages of the site."""
    name = page.file.src_uri
    folder = posixpath.dirname(OUTSIDE_PAGES.get(name, f"docs/{name}"))

    def site_link(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(folder, link[0]))
        return _SITE_NAMES.get(path) or posixpath.relpath(path, "docs")

    return _RELATIVE_LINK.sub(site_link, markdown)


def on_page_content(content: str, **_: object) -> str:
    """Write formulas as MathML, which browsers draw without a script or a web font."""

    def mathml(formula: re.Match[str]) -> str:
        display = "block" if formula[1] == "div" else "inline"
        return convert(html.unescape(formula[2]), display=display)

    return _FORMULA.sub(mathml, content)
