"""Servers for the built site, other than the project's own. All listen on the loopback address."""

import re
import socket
import subprocess
import threading
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from commands import eventually

from lribook.building.browser import server

NGINX_CONF = Path("/etc/nginx/nginx.conf")
SUB_PATH = "/courses/waves/"
TEMPORARY = ("client_body", "fastcgi", "proxy", "scgi", "uwsgi")


@contextmanager
def nginx(program, site, folder):
    """The address of the site under `SUB_PATH`, in nginx with the settings of its package.

    Only two things are changed: the package's sites give way to ours, and nginx writes to `folder`.
    """
    with socket.create_server((server.HOST, 0)) as probe:
        port = probe.getsockname()[1]
    ours = "".join(f'{name}_temp_path "{folder}/{name}";' for name in TEMPORARY)
    ours += f'server {{ listen {server.HOST}:{port}; location {SUB_PATH} {{ alias "{site}/"; }} }}'
    stock = NGINX_CONF.read_text(encoding="utf-8")
    stock = re.sub(r"(?m)^\s*(#|user |pid |\w+_log |include .*\*).*", "", stock)
    assert "listen" not in stock, f"{NGINX_CONF} is not as its package installs it"
    settings, count = re.subn(r"(?m)^http \{", f"http {{ access_log off; {ours}", stock)
    assert count == 1
    (folder / "nginx.conf").write_text(settings, encoding="utf-8")

    # As one process, nginx stays the user who can read the tests' folders.
    options = f'daemon off; master_process off; pid "{folder}/pid";'
    command = [program, "-e", "stderr", "-c", folder / "nginx.conf", "-g", options]
    with subprocess.Popen(command) as process:
        try:  # it writes its process number once it listens
            assert eventually(lambda: (folder / "pid").exists() or process.poll() is not None)
            assert process.poll() is None, "nginx did not start"
            yield f"http://{server.HOST}:{port}{SUB_PATH}"
        finally:
            process.terminate()


class FaultyHandler(server.Handler):
    """Knows no types but those of pages, styles and scripts, and mishandles the named files."""

    def guess_type(self, path):
        known = path.endswith((".html", ".css", ".js"))
        return super().guess_type(path) if known else "application/octet-stream"

    def do_GET(self):
        fault = self.server.faults.get(self.path.rpartition("/")[2])
        if fault is None:
            return super().do_GET()
        if fault == "missing":
            return self.send_error(404)
        path = self.translate_path(self.path)
        whole = Path(path).read_bytes()
        half = whole[: len(whole) // 2]
        body, announced = {
            "truncated": (half, len(half)),
            "interrupted": (half, len(whole)),
            "hanging": (half, len(whole)),
            "garbled": (half.ljust(len(whole), b"("), len(whole)),
        }[fault]
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Length", str(announced))
        self.end_headers()
        self.wfile.write(body)
        if fault == "hanging":
            self.rfile.read()  # until the browser hangs up


@contextmanager
def faulty(site):
    """A server. Its dictionary `faults` says what happens to the file of each name."""
    with server.Server((server.HOST, 0), partial(FaultyHandler, directory=str(site))) as running:
        running.faults = {}
        threading.Thread(target=running.serve_forever, daemon=True).start()
        try:
            yield running
        finally:
            running.shutdown()
