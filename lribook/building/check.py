"""Judge the sentences of chapters on other seeds, or in the reruns that they suggest."""

import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..chapters import parameters
from ..chapters.chapter import BLIND, EXPORT, STRICT
from .errors import BuildError
from .running import notebooks, schedule
from .system.sources import Sources
from .text import sentences

SUGGESTION = re.compile(r"`lribook rerun ([^`]*)`")


@dataclass(frozen=True)
class Trial:
    """One run of a chapter. A suggested rerun need only finish: it may make sentences false."""

    name: str
    source: Path
    folder: Path
    values: Mapping[str, Any]
    suggested: bool


def suggestions(source: Path) -> list[dict[str, str]]:
    """The parameters of each command in the cell tagged ``reruns``, as they are typed."""
    found = []
    for cell in notebooks.tagged(notebooks.read(source), "reruns"):
        for command in SUGGESTION.findall(cell.source):
            chapter, *words = shlex.split(command)
            if chapter != source.stem or not words or words[::3] != ["-p"] * len(words[2::3]):
                raise BuildError(f"`{command}` is not like `{source.stem} -p NAME VALUE`")
            found.append(dict(zip(words[1::3], words[2::3], strict=True)))
    return found


def trials(
    sources: Sources,
    chapters: Sequence[Path],
    small: bool,
    given: Mapping[str, str],
    seeds: Sequence[str],
    reruns: bool,
) -> Iterator[Trial]:
    """Each chapter, or each of its `reruns`; with `seeds`, each that draws data, on each seed."""
    scale = notebooks.small_values(sources) if small else {}
    for source in chapters:
        known = notebooks.declared(source)
        draws = [{"seed": seed} for seed in seeds if "seed" in known] if seeds else [{}]
        for suggestion in suggestions(source) if reruns else [{}]:
            for draw in draws:
                typed = {**suggestion, **given, **draw}
                words = [word for pair in typed.items() for word in ("-p", *pair)]
                values = scale.get(source.stem, {}) | parameters.convert(known, typed)
                name = shlex.join([source.stem, *words])
                yield Trial(name, source, sources.folder_to_run(source), values, reruns)


def run(trials: Iterator[Trial]) -> None:
    """Print the verdicts of each trial, and at the end raise if any has failed."""
    failed = []

    def judge(trial: Trial, execute: schedule.Execute) -> str:
        env = {STRICT: "0", EXPORT: "", BLIND: "1"}
        try:
            notebook = execute(trial.source, trial.values, env, trial.folder)
        except BuildError as error:
            failed.append(trial.name)
            return f"{trial.name}: {error}"
        report = sentences.Report(notebook)
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        warned = [f"  {out.text.splitlines()[0]}" for out in outputs if out.get("name") == "stderr"]
        unfit = warned or any(finding.failed for finding in report.findings)  # for a build
        if report.faults or (unfit and not trial.suggested):
            failed.append(trial.name)
        return "\n".join([f"{trial.name}: {report}", *warned])

    listed = list(trials)
    if not listed:
        raise BuildError("there is nothing to run: these chapters have no seed, or no reruns")
    schedule.side_by_side(judge, listed)
    if failed:
        raise BuildError("\n    ".join([f"{len(failed)} of {len(listed)} runs failed:", *failed]))
    print(f"Runs: {len(listed)}. None failed.")
