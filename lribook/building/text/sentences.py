"""The sentences of an executed notebook that its claims quote, and the verdict on each."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...chapters.claims import FALSE, HOLDS, RECORD, UNTESTED, VERDICTS, Finding, tally
from ...chapters.reader_data import NOTE

CHANGES = "lribook_changes"  # in a rerun's metadata: name, shipped value, new value
UNSEEN = frozenset("*`$\\\"'‘’“”[]")  # Markdown's own signs, and those that typesetting replaces
LIVE = re.compile(r"<!--\s*live:\s*(.*?)\s*-->", re.DOTALL)  # text that only the site shows
TARGET = re.compile(r"(?<=\])\([^()\s]*\.(?:ipynb|md)[^()]*\)|(?<=\])\((?:https?:|#)[^()]*\)")
VERBATIM = re.compile(r"\$[^$]+\$|`[^`]+`")
BREAK = re.compile(
    r"(?<!\b[A-Z])(?<!\b(?:al|cf|vs))(?<!e\.g)(?<!i\.e)[.?!][*)”\"]*\s+"  # a sentence's end
    r"|^\s*(?:[-*>]|\d+\.)\s+"  # a list's bullet
)
SIGNS = {  # of TeX, for a terminal
    "partial": "∂", "le": "≤", "ge": "≥", "ne": "≠", "ll": "≪", "lesssim": "≲", "approx": "≈",
    "pm": "±", "cdot": "·", "times": "×", "to": "→", "in": "∈", "infty": "∞", "sum": "Σ",
    "int": "∫", "sqrt": "√", "langle": "⟨", "rangle": "⟩", "dots": "…",
}  # fmt: skip
ACCENTS = {"bar": "\u0304", "hat": "\u0302", "tilde": "\u0303", "dot": "\u0307"}
CELL_WALL = re.compile(r"(?<!\\)\|")


@dataclass(frozen=True)
class Sentence:
    """Some Markdown, and the findings of the claims that quote it."""

    text: str
    findings: list[Finding]

    @property
    def verdict(self) -> str:
        return max((finding.verdict for finding in self.findings), key=VERDICTS.index)

    @property
    def grounds(self) -> str:
        """What was observed against the sentence, or else why it was not tested."""
        worst = [finding for finding in self.findings if finding.verdict == self.verdict]
        kinds: dict[str, str] = {}  # of reasons that differ only in a value, the first will do
        for finding in worst:
            words = finding.reason or str(finding)
            kinds.setdefault(finding.reason.partition(" = ")[0] or words, words)
        return "; ".join(kinds.values())


class Report:
    """The `sentences` of a notebook in their order, and the `faults` of quotes that fit none.

    A claim of a released notebook quotes nothing. It is `loose`, as is one whose quote is gone.
    """

    def __init__(self, notebook: Mapping[str, Any]) -> None:
        self.changes = notebook["metadata"].get(CHANGES)  # None unless this is a rerun
        self.findings = [
            Finding(**record)
            for output in _outputs(notebook["cells"])
            for record in output.get("metadata", {}).get(RECORD, ())
        ]
        self.notes = [
            output["metadata"][NOTE]
            for output in _outputs(notebook["cells"])
            if NOTE in output.get("metadata", ())
        ]
        self.faults: list[str] = []
        self.loose: list[Finding] = []
        lines = list(_lines(notebook))
        places = []
        for finding in self.findings:
            found = [place for quote in finding.quotes for place in self._locate(quote, lines)]
            if finding.text or finding.verdict != HOLDS:  # prose that applies needs no mark
                places += [(*place, finding) for place in found]
                self.loose += [] if found else [finding]

        merged: list[tuple[int, int, int, list[Finding]]] = []
        for line, start, end, finding in sorted(places, key=lambda place: place[:2]):
            findings: list[Finding] = []
            if merged and merged[-1][0] == line and start < merged[-1][2]:
                _, start, reach, findings = merged.pop()
                end = max(end, reach)
            merged.append((line, start, end, findings + [finding] * (finding not in findings)))
        self.sentences = [Sentence(lines[k][a:b].strip(), found) for k, a, b, found in merged]

    def _locate(self, quote: str, lines: list[str]) -> list[tuple[int, int, int]]:
        """The line of the quote, and the start and end of the whole sentences around it."""
        places = [
            (k, *_widened(line, *span))
            for k, line in enumerate(lines)
            for span in occurrences(quote, line)
        ]
        if len(places) == 1:
            return places
        fault = f"“{quote}” is {f'{len(places)} times' if places else 'not'} on the page"
        self.faults += [fault] * (fault not in self.faults)
        return []

    @property
    def heading(self) -> str:
        """The first line of a rerun's summary."""
        values = "other parameters" if self.changes else "the shipped parameters"
        return f"A rerun with {values}"

    @property
    def counts(self) -> str:
        """How many sentences have each verdict. The summary lists sentences, and not claims."""
        held, untested, false = (sum(map(len, self.doubts(v).values())) for v in VERDICTS)
        if not (untested or false):
            return tally(self.findings)
        return f"Sentences that hold: {held}. False: {false}. Not tested: {untested}."

    def doubts(self, verdict: str) -> dict[str, list[Sentence]]:
        """The sentences with this verdict, by their grounds. A loose claim stands in for one."""
        stand_ins = [Sentence(f.text or " ".join(f.quotes), [f]) for f in self.loose]
        found: dict[str, list[Sentence]] = {}
        for sentence in self.sentences + stand_ins:
            if sentence.verdict == verdict:
                found.setdefault(sentence.grounds, []).append(sentence)
        return found

    def __str__(self) -> str:
        """The summary for a terminal."""
        lines = [] if self.changes is None else [self.heading]
        lines += [f"  {name} = {new}, in place of {old}" for name, old, new in self.changes or ()]
        lines.append(self.counts)
        for verdict, opening in ((FALSE, "False: "), (UNTESTED, "Not tested, since ")):
            for grounds, sentences in self.doubts(verdict).items():
                lines.append(_wrapped(opening + _plain(grounds), 2))
                lines += [_wrapped(f"“{_plain(sentence.text)}”", 6) for sentence in sentences]
        return "\n".join(lines + [f"  A claim's sentence {fault}" for fault in self.faults])


def occurrences(quote: str, text: str) -> Iterator[tuple[int, int]]:
    """The start and end of `quote` in `text`, whatever their spacing and emphasis.

    >>> list(occurrences("is $x$ … so", "It *is* x, and so on."))
    [(4, 17)]
    """
    letters = _letters(text)
    pieces = ["".join(letter for _, letter in _letters(piece)) for piece in quote.split("…")]
    pattern = ".*?".join(map(re.escape, filter(None, pieces)))
    for match in re.finditer(pattern, "".join(letter for _, letter in letters)) if pattern else ():
        yield letters[match.start()][0], letters[match.end() - 1][0] + 1


def _letters(text: str) -> list[tuple[int, str]]:
    """The characters that count, each with its place."""
    shown = TARGET.sub(lambda match: " " * len(match[0]), text)
    return [(k, c) for k, c in enumerate(shown) if not c.isspace() and c not in UNSEEN]


def _widened(line: str, start: int, end: int) -> tuple[int, int]:
    prose = VERBATIM.sub(lambda match: "x" * len(match[0]), line)
    ends = [match.end() for match in BREAK.finditer(prose)]
    walls = [match.start() for match in CELL_WALL.finditer(prose)] if line[0] == "|" else []
    return (
        max([0] + [k for k in ends if k <= start] + [k + 1 for k in walls if k < start]),
        min(k for k in [*ends, *walls, len(line)] if k >= end),
    )


def _lines(notebook: Mapping[str, Any]) -> Iterator[str]:
    """The lines of prose: of Markdown cells, and of what the code says before the verdicts."""
    for cell in notebook["cells"]:
        texts = [cell["source"]] if cell["cell_type"] == "markdown" else []
        for output in _outputs([cell]):
            if RECORD in output.get("metadata", ()):
                break
            texts.append(output.get("data", {}).get("text/markdown", ""))
        for text in map("".join, texts):
            text = re.sub(r"(?ms)^```\w*$.*?^```$|\$\$.*?\$\$|<!--.*?-->", "\n", text)
            yield from (line for line in text.split("\n") if line and not line.startswith("#"))


def _outputs(cells: list[Any]) -> Iterator[Any]:
    return (output for cell in cells for output in cell.get("outputs", ()))


def _plain(markdown: str) -> str:
    r"""Markdown for a terminal.

    >>> _plain(r"**So** $\varepsilon \le \tau$, by [trust](trust.ipynb).")
    'So ε ≤ τ, by trust.'
    >>> _plain(r"$\partial_x^2a + \bar w\,\sin x$")
    '∂_x²a + w̄ sin x'
    """
    unlinked = re.sub(r"\[([^][]*)\]\0", r"\1", TARGET.sub("\0", markdown))
    text = re.sub(rf"\\({'|'.join(ACCENTS)}) (\w)", lambda m: m[2] + ACCENTS[m[1]], unlinked)
    text = re.sub(r"\\(?:var)?([A-Za-z]+)", _symbol, text)
    text = re.sub(r"\^(\d)", lambda m: "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(m[1])], text)
    return text.replace(r"\,", " ").replace("**", "").replace("$", "")


def _symbol(command: re.Match[str]) -> str:
    case = "SMALL" if command[1].islower() else "CAPITAL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {command[1].replace('ambda', 'amda')}")
    except KeyError:
        return SIGNS.get(command[1], command[1])


def _wrapped(text: str, indent: int) -> str:
    return textwrap.fill(
        text, 100, initial_indent=" " * indent, subsequent_indent=" " * (indent + 2)
    )
