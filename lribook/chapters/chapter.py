"""The services of a notebook: checked parameters, data, figures, source listings and claims."""

import copy
import inspect
import os
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

import lri
from lri.plots import Animation
from lri.problem.public import short_signature

from ..checks import BLIND
from ..checks.exercises import first_marks
from . import parameters, pictures, results
from .claims import FALSE, HOLDS, RECORD, UNTESTED, Claim, FailedClaims, Finding, in_digits, summary
from .exports import write_studies
from .parameters import shown
from .reader_data import ReaderData
from .troubles import explain_empty_panels, studies_in, trouble

STRICT = "LRIBOOK_STRICT"  # the builds set this to 1: they run the shipped parameters
EXPORT = "LRIBOOK_EXPORT"  # a rerun sets this to the folder beside its page


@short_signature
class Chapter:
    """The services of one notebook: data, figures, tables and claims.

    Make it in the cell after the parameters. It checks the parameters, and
    converts them to their declared types.

    Parameters
    ----------
    namespace : dict
        The notebook's ``globals()``.
    formula : callable, optional
        A function of x that replaces the random data. The notebook's parameter
        ``data_file`` does the same with a file.

    Attributes
    ----------
    own_data : bool
        Whether the reader has replaced the data.
    yours : str
        The same in words, for a claim's `unless`. It is empty for the book's
        data.

    Raises
    ------
    ValueError
        If a parameter is unknown, or its value is not valid.

    Examples
    --------
    >>> import lri, lribook
    >>> page = lribook.Chapter({}, formula=lambda x: 0 * x + 2)
    >>> page.data(lri.Grid(8), theta=2, seed=0).norm(), page.label(theta=2)
    (2.0, 'your data')
    """

    def __init__(
        self, namespace: dict[str, Any], formula: Callable[..., ArrayLike] | None = None
    ) -> None:
        self._run = results.Run(parameters=copy.deepcopy(_convert_parameters(namespace)))
        first_marks.clear()  # of an earlier run in this kernel
        pictures.use_the_books_style()
        self._own = ReaderData(formula, namespace.get("data_file") or "")
        self.own_data = bool(self._own)
        self.yours = "the data are your own" if self.own_data else ""
        self._namespace = namespace
        self._studies: dict[str, list[lri.Study]] = {}  # by the name of their figure
        # The findings of each cell, by its code and then by the number of its execution.
        self._verified: dict[str, dict[int, list[Finding]]] = {}
        folder = namespace.get("export") or os.environ.get(EXPORT)
        self._folder = Path(folder).expanduser() if folder else None
        if self._folder:
            self._folder.mkdir(parents=True, exist_ok=True)

    def data(self, grid: lri.Grid, theta: float, seed: int) -> lri.Field:
        """Return the reader's data on `grid`, or else `lri.rough_data` for `theta` and `seed`."""
        return self._own.on(grid) if self.own_data else lri.rough_data(grid, theta, seed)

    def label(self, theta: float) -> str:
        """Say in words what `data` returns for this `theta`."""
        return "your data" if self.own_data else f"θ = {theta:g}"

    def panels(self, grid: lri.Grid, thetas: Sequence[float], seed: int) -> dict[str, lri.Field]:
        """Return the `data` on `grid` for each of the `thetas` and this `seed`, by label."""
        return {self.label(theta): self.data(grid, theta, seed) for theta in thetas}

    def differs(self, **values: Any) -> str:
        """Which parameters lack these values, in words for a claim's ``unless``; empty if none."""
        return ", and ".join(
            f"{name} is {here} here, not {wanted}"
            for name, value in values.items()
            if (here := shown(self._namespace[name])) != (wanted := shown(value))
        )

    def show(
        self,
        name: str,
        what: Any,
        caption: str,
        *,
        number: str = "",
        live: str = "",
        of: Any = None,
        **options: Any,
    ) -> None:
        """Display a figure above its caption.

        Parameters
        ----------
        name : str
            The name of its files, if the notebook's parameter ``export`` names
            a folder.
        what : object
            A Matplotlib figure, an animation, or anything that `lri.plot`
            draws.
        caption : str
            The caption, in Markdown.
        number : str, default ''
            The number of the figure, such as "7.2".
        live : str, default ''
            The live figure that takes the place of the picture on the site.
        of : Study or str, optional
            The study that can say why a panel is empty, or the reason itself.
        **options
            Keywords for `lri.plot`.
        """
        # A Matplotlib figure and an `Animation` both have the attribute "figure".
        figure: Any = what if hasattr(what, "figure") else lri.plot(what, **options)
        pictures.label_panels(figure.figure)
        if not isinstance(figure, Animation):
            caption += explain_empty_panels(figure, what if of is None else of)
            if self._folder:
                figure.savefig(self._folder / f"{name}.pdf")
        elif self._folder:
            figure.save(self._folder / f"{name}.gif")
        self._display(figure, caption, number, live)
        self.export(name, what)

    def animate(
        self,
        figure: Any,
        draw: Callable[[int], Any],
        frames: int,
        caption: str,
        *,
        number: str = "",
    ) -> None:
        """Display an animation above its caption.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            The figure.
        draw : callable
            ``draw(k)`` turns the figure into the frame k.
        frames : int
            The number of frames.
        caption : str
            The caption, in Markdown.
        number : str, default ''
            The number of the figure, such as "7.2".
        """
        self._display(Animation(figure, draw, frames), caption, number)

    def _display(self, what: Any, caption: str, number: str, live: str = "") -> None:
        import matplotlib.pyplot as plt
        from IPython.display import Image, display

        plt.close(what.figure)
        if os.environ.get(BLIND) != "1":
            picture = pictures.render(what, live)
            on_white = {"needs_background": "light"}  # for JupyterLab's dark theme
            kept = pictures.for_print(what) if os.environ.get(STRICT) == "1" else {}
            display(Image(picture.to_png(), width=picture.width, metadata=on_white | kept))
        self.say(_numbered(caption, number))

    def export(self, name: str, what: Any) -> None:
        """Write the study `what`, or a dict of studies, as CSV under this `name`.

        Nothing is written unless the notebook's parameter ``export`` names a
        folder.
        """
        self._studies[name] = list(studies_in(what))
        if self._folder:
            write_studies(self._folder, name, what)

    def say(self, text: str) -> None:
        """Display the Markdown `text`, which may hold computed numbers."""
        from IPython.display import Markdown, display

        display(Markdown(text))

    def source(self, *objects: Any) -> None:
        """Display the source code of these `objects` of `lri`."""
        listings = (textwrap.dedent(inspect.getsource(item)).strip() for item in objects)
        label = "# From the source of lri: to read, and not to run.\n"
        self.say("```python\n" + label + "\n\n\n".join(listings) + "\n```")

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[Any]], caption: str = ""
    ) -> None:
        """Display a table, with floats to three digits.

        Parameters
        ----------
        header : sequence of str
            The heading of each column.
        rows : iterable of sequence
            The cells.
        caption : str, default ''
            The caption above the table. It begins like ``**Table 7.1.**``.
        """
        self.say(f"{caption}\n\n{_table(header, rows)}")

    def verify(self, *claims: Claim) -> None:
        """Display the verdicts on the `claims` of one experiment, and keep them."""
        findings, executed = self._judge(claims), self._namespace.get("In", [""])
        executions = self._verified.setdefault(executed[-1], {})
        executions.setdefault(len(executed), []).extend(findings)
        _display_verdicts(findings, {RECORD: []})  # this tells the build that the table is no prose
        self.say(summary(findings, "experiment"))

    def claims(self, *claims: Claim) -> None:
        """End the page with the verdicts on all that was verified, and on any further `claims`.

        Of a cell that was run more than once, the latest run counts. In a build, each claim must
        hold, or say why it is not tested.
        """
        findings = [found for runs in self._verified.values() for found in runs[max(runs)]]
        findings += self._judge(claims)
        self._run.claims += results.claim_records(findings)
        self._run.exercises = list(first_marks.values())
        records = {RECORD: list(map(asdict, findings)), results.RECORD: asdict(self._run)}
        _display_verdicts(findings, records)
        if self._folder:
            results.write(self._folder / results.FILE, [self._run])
        failed = [finding for finding in findings if finding.failed]
        if failed and os.environ.get(STRICT) == "1":
            raise FailedClaims("; ".join(map(str, failed)))
        self.say(summary(findings))

    def _judge(self, claims: Iterable[Claim]) -> list[Finding]:
        return [c.finding(trouble(self._studies if c.of is None else c.of)) for c in claims]


def _display_verdicts(findings: Iterable[Finding], metadata: dict[str, Any]) -> None:
    from IPython.display import Markdown, display

    rows = [[f.text, f.predicted, f.observed, f.accepted, _verdict(f)] for f in findings if f.text]
    table = _table(["claim", "predicted", "observed", "accepted", "verdict"], rows)
    display(Markdown(table), metadata=metadata)


def _convert_parameters(namespace: dict[str, Any]) -> dict[str, Any]:
    """Check the values against the latest parameters cell that the kernel ran, and return them."""
    cells = [*namespace.get("In", ()), ""]
    for cell, following in reversed(list(pairwise(cells))):
        if cell.startswith(parameters.HEADING):
            known = parameters.declared(cell)
            injected = following if following.startswith(parameters.INJECTED) else ""
            names = [*parameters.written(injected), *known]
            values = parameters.convert(known, {name: namespace.get(name) for name in names})
            namespace |= values
            return values
    return {}


def _numbered(caption: str, number: str) -> str:
    """The caption after its number. One of the paper's figures keeps that number in brackets."""
    if not number:
        return caption
    if papers := re.match(r"\*\*(Figure \d+ of the paper[^*]*?)\.?\*\*", caption):
        return f"**Figure {number}** (**{papers[1]}**).{caption[papers.end() :]}"
    return f"**Figure {number}.** {caption}"


def _verdict(finding: Finding) -> str:
    """The verdict in Markdown: bold, unless the claim holds."""
    if finding.reason:
        return f"**{UNTESTED}:** {finding.reason}"
    return HOLDS if finding.verdict == HOLDS else f"**{FALSE}**"


def _table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(_cell, line)) + " |" for line in lines)


def _cell(value: Any) -> str:
    return in_digits(value) if isinstance(value, float) else str(value).replace("|", r"\|")
