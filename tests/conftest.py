"""The book, built once with the CI parameters for all tests that look at it, and the browsers."""

import _thread
import os
import shutil
import signal
import threading

import locket
import pytest
from commands import build
from playwright.sync_api import sync_playwright

NO_OTHER_HOSTS = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"


def builds_the_site(item):
    return any(mark.args == ("site",) for mark in item.iter_markers("xdist_group"))


def pytest_collection_modifyitems(items):
    """The group "site" starts the build. Other tests of the site come last, so that none waits."""
    items.sort(key=lambda item: (not builds_the_site(item), "site" in item.fixturenames))


def pytest_runtest_setup(item):
    """Other workers give way to the site's build, for which the last tests wait."""
    if "PYTEST_XDIST_WORKER" in os.environ and not builds_the_site(item) and hasattr(os, "nice"):
        os.nice(max(0, 5 - os.nice(0)))


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        folder = folder.parent  # the workers share one build
    out = folder / "book" / "html"
    with locket.lock_file(folder / "book.lock"):
        failure = folder / "book.failed"
        if not (out / "index.html").exists() and not failure.exists():
            done = build("site", "--ci", "--out", out, LRI_JOBS="-1", LRI_REPOSITORY="none")
            if done.returncode:
                failure.write_text(done.stderr, encoding="utf-8")
    assert not failure.exists(), failure.read_text(encoding="utf-8")
    return out


def program(variable, *names):
    """The command in the environment `variable`, or else the first of `names` that is installed."""
    candidates = [os.environ[variable]] if variable in os.environ else names
    path = next(filter(None, map(shutil.which, candidates)), None)
    if path is None:
        reason = f"there is no {names[0]}: install it, or set {variable} to its command"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return path


@pytest.fixture(scope="session")
def nginx_program():
    return program("NGINX", "nginx", "/usr/sbin/nginx")


@pytest.fixture(scope="session")
def firefox_program():
    return program("FIREFOX", "firefox-esr", "firefox")


@pytest.fixture(scope="module")
def browser():
    """The headless shell is Chromium without its windows, and opens a page faster."""
    path = program("CHROMIUM", "chromium-headless-shell", "chromium")
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-quic", NO_OTHER_HOSTS]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def interrupt_soon():
    """Presses Ctrl-C a moment after it is called. A background job inherits that as ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: threading.Timer(0.05, _thread.interrupt_main).start()
    signal.signal(signal.SIGINT, inherited)
