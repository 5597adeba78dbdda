"""A loopback web server that misbehaves on request."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace


@contextmanager
def serving(archive):
    requests, stopping = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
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
            self.send_response(status)
            for name, value in {"Content-Length": length or len(body), **headers}.items():
                self.send_header(name, str(value))
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield SimpleNamespace(
                url=f"http://127.0.0.1:{server.server_port}", port=server.server_port, requests=requests
            )
        finally:
            stopping.set()
            server.shutdown()
