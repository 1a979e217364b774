"""The terms of ``book/terms.yml``: the PDF's index, and what the site's search lists first."""

import re
from pathlib import Path
from typing import Any

import yaml
from docutils import nodes
from sphinx import addnodes

FILE = Path("book", "terms.yml")
NO_PROSE = (nodes.table, nodes.math, nodes.literal)
MENTIONS = 3  # with so many, another page treats a term, and the index lists it too


def pattern(term: str) -> re.Pattern[str]:
    """What stands for `term` in a text. A term that begins with a name is known by that name.

    >>> [bool(pattern(t).search("Strang's sweeps")) for t in ("Strang splitting", "sweep", "Lie")]
    [True, True, False]
    """
    words = re.escape(_key(term)).replace(r"\ ", r"\s")
    return re.compile(rf"\b{words}s?\b", re.IGNORECASE if term[0].islower() else 0)


def _key(term: str) -> str:
    return term if term[0].islower() else re.split(r"[ ']", term)[0]


def mark_terms(app: Any, doctree: nodes.document) -> None:
    path, page = Path(app.srcdir, FILE), Path(app.env.docname).name
    defined = yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else {}
    synonyms = defined.pop("synonyms", {})
    on_site = app.builder.format == "html"
    prose = list(filter(_paragraph, doctree.findall(nodes.Text)))
    headings = list(map(_heading, prose))
    for home, terms in defined.items():
        for term in terms if home == page or not on_site else ():
            word = pattern(term)
            texts = [text for text in prose if word.search(text)]
            headed = [t for t, h in zip(prose, headings, strict=True) if word.search(h)]
            if headed or len(texts) >= (1 if home == page else MENTIONS):
                names = {term, _key(term), *synonyms.get(term, ())} if on_site else {term}
                places = _stressed(texts, term) + headed + texts
                _mark(places[0], [term, *sorted(names - {term})], main=home == page)


def _stressed(texts: list[nodes.Text], term: str) -> list[nodes.Text]:
    """Those of the texts that set `term` alone in italics or in bold, as a definition does."""
    stressed = [t for t in texts if isinstance(t.parent, nodes.emphasis | nodes.strong)]
    return [text for text in stressed if len(text.split()) <= len(term.split())]


def _heading(node: Any) -> str:
    """The title of the section that holds `node`. A chapter's own title does not count."""
    while node.parent is not None and not isinstance(node, nodes.section):
        node = node.parent
    return node[0].astext() if isinstance(node.parent, nodes.section) else ""


def _mark(text: nodes.Text, names: list[str], main: bool) -> None:
    paragraph = _paragraph(text)
    paragraph["ids"] = paragraph["ids"] or [nodes.make_id(f"term-{names[0]}")]
    entries = [("single", name, paragraph["ids"][0], "main" * main, None) for name in names]
    place = next(k for k, child in enumerate(text.parent.children) if child is text)
    text.parent.insert(place, addnodes.index(entries=entries, classes=["term"]))


def _paragraph(node: Any) -> Any:
    """The paragraph of running text that holds `node`; None in a fold, a table or code."""
    found = None
    while (node := node.parent) is not None:
        if node.get("tag") in ("details", "figure") or isinstance(node, NO_PROSE):
            return None
        if found is None and isinstance(node, nodes.paragraph):
            found = node
    return found


def setup(app: Any) -> dict[str, bool]:
    app.connect("doctree-read", mark_terms, priority=400)
    return {"parallel_read_safe": True}
