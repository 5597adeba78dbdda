"""A loopback web server that misbehaves on request."""

import threading
from contextlib import contextmanager
from types import SimpleNamespace

from .loopback import QuietHandler, listening


@contextmanager
def serving(archive):
    requests, stopping = [], threading.Event()

    class Handler(QuietHandler):
        def do_GET(self):
            requests.append(self.path)
            name, first_time = self.path.rpartition("/")[2], requests.count(self.path) == 1
            if name == "moved":
                self.reply(302, b"Moved", Location="/maps.zip")
            elif name == "page":
                self.reply(200, b"<!doctype html><title>Sign in</title>")
            elif name == "short" or (name == "flaky" and first_time):
                self.reply(200, archive[:5000], length=len(archive))
            elif name == "busy" and first_time:
                self.reply(503, b"Busy")
            elif name == "huge":
                self.reply(200, b"PK" * 100_000, length=2_000_000_000)
            elif name == "silent":
                stopping.wait(20)
            elif name in ("maps.zip", "flaky", "busy", "R-S!!ZIP-E.zip"):
                self.reply(200, archive)
            else:
                self.reply(404, b"Not found")

        def reply(self, status, body, length=None, **headers):
            self.answer(status, body, {"Content-Length": length or len(body), **headers})

    with listening(Handler) as port:
        try:
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}", port=port, requests=requests)
        finally:
            stopping.set()
