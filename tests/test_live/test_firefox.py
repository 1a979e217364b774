"""One cell and one live figure in Firefox, driven by its own remote protocol, WebDriver BiDi.

Playwright supports only a patched Firefox, which no package provides.
"""

import json
import subprocess
from contextlib import closing

import pytest
import websocket
from commands import eventually

from lribook.building.browser import server

pytestmark = pytest.mark.xdist_group("site")

NO_OTHER_HOSTS = 'user_pref("network.dns.disabled", true); user_pref("network.proxy.type", 0);'
READER = """(async () => {
    async function until(condition) {
        while (!condition()) await new Promise((next) => setTimeout(next, 50));
    }
    const figure = document.querySelector("figure[data-live]");
    figure.scrollIntoView({ behavior: "instant" });
    const canvas = figure.querySelector("canvas");
    const pixels = () => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    await until(() => figure.querySelector(".live-status").textContent);
    await until(() => canvas.width && new Set(new Uint32Array(pixels().data.buffer)).size > 20);

    const cell = document.querySelector(".cell:not(.tag_starter):has(> [data-task=OS18])");
    await until(() => cell.querySelector(".cm-editor"));
    cell.querySelector(".live-buttons button").click();
    const output = cell.querySelector(".live-output");
    await until(() => output.ariaBusy === "false");
    return output.textContent;
})()"""


@pytest.fixture
def send(firefox_program, tmp_path):
    """Sends a command to a Firefox with a new profile, and returns its result."""
    (tmp_path / "user.js").write_text(NO_OTHER_HOSTS, encoding="utf-8")
    command = [firefox_program, "--headless", "--profile", tmp_path, "--remote-debugging-port", "0"]
    announcement = tmp_path / "WebDriverBiDiServer.json"

    def send(method, **params):
        connection.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(connection.recv())
        assert answer["type"] == "success", answer
        return answer["result"]

    with subprocess.Popen(command) as process:
        try:
            assert eventually(lambda: announcement.exists() and announcement.stat().st_size)
            port = json.loads(announcement.read_text(encoding="utf-8"))["ws_port"]
            options = {"timeout": 120, "suppress_origin": True, "http_no_proxy": [server.HOST]}
            connection = websocket.create_connection(
                f"ws://{server.HOST}:{port}/session", **options
            )
            with closing(connection):
                send("session.new", capabilities={})
                yield send
        finally:
            process.terminate()


def test_a_live_figure_is_drawn_and_a_cell_is_checked(site, send):
    tab = send("browsingContext.create", type="tab")["context"]
    with server.serving(site) as address:
        send(
            "browsingContext.navigate", context=tab, url=f"{address}book/os18.html", wait="complete"
        )
        done = send(
            "script.evaluate", expression=READER, target={"context": tab}, awaitPromise=True
        )
    assert done["type"] == "success", done
    assert done["result"]["value"].startswith("Right")
