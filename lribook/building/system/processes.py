"""Run a command, and leave none of its processes behind."""

import subprocess
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

GRACE = 1.0  # seconds that a process has to end by itself, once it is asked to
SEARCH_EVERY = 1.0  # seconds; a search for descendants reads the system's whole table of processes


class ProcessTree:
    """A running command with its descendants. Leaving the ``with`` block ends them all.

    The command writes to the file `output`. It has a session of its own, so that Ctrl-C reaches
    only the caller, which can then find every descendant before any has lost its parent. Its
    input is a pipe that stays empty, and closes if the caller is killed.
    """

    def __init__(
        self, command: Sequence[str], folder: Path, env: Mapping[str, str], output: Path
    ) -> None:
        with output.open("wb") as file:
            self._root = psutil.Popen(
                command,
                cwd=folder,
                env=env,
                stdin=subprocess.PIPE,
                stdout=file,
                stderr=file,
                start_new_session=True,
            )
        self._members = {self._root}
        self._next_search = 0.0

    def has_ended(self) -> bool:
        """Whether the command has ended. Call this often, since it also notes new descendants."""
        if time.monotonic() > self._next_search:
            self._note_descendants()
        return self._root.poll() is not None

    def _note_descendants(self) -> None:
        """Remember them now: a process whose parent has died can no longer be found."""
        self._next_search = time.monotonic() + SEARCH_EVERY
        with suppress(psutil.NoSuchProcess):
            self._members.update(self._root.children(recursive=True))

    def __enter__(self) -> "ProcessTree":
        return self

    def __exit__(self, *exception: object) -> None:
        # Ask first: joblib's resource tracker outlives the workers to free their shared memory.
        self._note_descendants()
        for process in self._members:
            with suppress(psutil.Error):
                process.terminate()
        deadline = time.monotonic() + GRACE
        while any(map(_is_alive, self._members)) and time.monotonic() < deadline:
            time.sleep(0.01)
        for process in self._members:
            with suppress(psutil.Error):
                process.kill()
        self._root.communicate()


def _is_alive(process: psutil.Process) -> bool:
    with suppress(psutil.Error):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
