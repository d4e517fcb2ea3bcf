"""A loopback server that answers from a function, and stops with its test."""

import threading
from contextlib import contextmanager
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


@dataclass
class Answer:
    body: str | bytes = ""
    status: int = 200
    headers: dict = field(default_factory=dict)
    is_cut: bool = False


@dataclass
class Asked:
    path: str
    query: dict
    headers: dict
    body: bytes


@contextmanager
def serving(answer):
    """The server has `url`, the list `asked`, and `answer`, which a test may replace."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self):
            url = urlsplit(self.path)
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            asked = Asked(url.path, dict(parse_qsl(url.query)), dict(self.headers), sent)
            server.asked.append(asked)
            reply = server.answer(asked)
            body = reply.body if isinstance(reply.body, bytes) else reply.body.encode()
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(body)} | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.close_connection = reply.is_cut
            self.wfile.write(body[: len(body) // 2] if reply.is_cut else body)

        do_POST = do_GET  # noqa: N815

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.asked, server.answer = (
            f"http://127.0.0.1:{server.server_port}",
            [],
            answer,
        )
        server.handle_error = lambda *arguments: None  # a client that hangs up is no failure
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
