"""A proxy in front of the S3 server that notes, fails or stalls requests."""

import contextlib
import enum
import http.client
import socket
import struct
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from processes import LOOPBACK
from storage import BUCKET


class Fault(enum.Enum):
    ERROR = "status 500"
    SLOW_DOWN = "status 503"
    RESET = "the connection is reset before the server sees the request"
    LOST_REPLY = "the connection is reset after the server has acted"
    CUT_BODY = "the reply ends in the middle of its body"
    STALL = "no reply until the test releases it, and then a reset"


@dataclass
class Request:
    method: str
    key: str
    query: str
    fault: Fault | None = None
    status: int = 0  # the server's, if it got there

    @property
    def publishes(self) -> bool:
        """Whether it makes an object appear: a whole upload, or the end of one in parts."""
        in_parts = "uploadId=" in self.query
        return self.method == ("POST" if in_parts else "PUT")


# A policy chooses the fault of a request, given those before it.
Policy = Callable[[Request, list[Request]], Fault | None]


class Proxy(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self, target_port: int, policy: Policy) -> None:
        super().__init__((LOOPBACK, 0), Handler)
        self.endpoint = f"http://{LOOPBACK}:{self.server_port}"
        self.target_port = target_port
        self.policy = policy
        self.requests: list[Request] = []
        self.lock = threading.Lock()
        self.released = threading.Event()

    def admit(self, request: Request) -> None:
        with self.lock:
            if not self.released.is_set():
                request.fault = self.policy(request, self.requests)
            self.requests.append(request)

    def struck(self, fault: Fault) -> list[Request]:
        return [request for request in self.requests if request.fault is fault]

    def release(self) -> None:
        """Ends the stalls, and lets all further requests pass."""
        self.released.set()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Proxy

    def handle(self) -> None:
        with contextlib.suppress(ConnectionError):  # clients get killed
            super().handle()

    def log_message(self, format: str, *args: object) -> None:
        pass

    def serve(self) -> None:
        assert "Transfer-Encoding" not in self.headers, "S3 wants a Content-Length"
        length = int(self.headers.get("Content-Length", 0))
        body = self.rfile.read(length)
        if len(body) < length:
            return self.reset()
        path, _, query = self.path.partition("?")
        key = path.removeprefix(f"/{BUCKET}").removeprefix("/")
        request = Request(self.command, key, query)
        self.server.admit(request)
        match request.fault:
            case Fault.ERROR:
                self.refuse(500, "InternalError")
            case Fault.SLOW_DOWN:
                self.refuse(503, "SlowDown")
            case Fault.RESET:
                self.reset()
            case Fault.STALL:
                self.server.released.wait()
                self.reset()
            case _:
                self.forward(request, body)

    do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = serve

    def forward(self, request: Request, body: bytes) -> None:
        # The signature covers Host, which therefore stays the proxy's.
        headers = {k: v for k, v in self.headers.items() if k.lower() != "expect"}
        target = http.client.HTTPConnection(LOOPBACK, self.server.target_port)
        with contextlib.closing(target):
            target.request(self.command, self.path, body, headers)
            reply = target.getresponse()
            content = reply.read()
        request.status = reply.status
        if request.fault is Fault.LOST_REPLY:
            return self.reset()
        self.send_response_only(reply.status)
        for name, value in reply.getheaders():
            if name.lower() == "transfer-encoding":
                name, value = "Content-Length", str(len(content))
            self.send_header(name, value)
        self.end_headers()
        if request.fault is Fault.CUT_BODY:
            content = content[: len(content) // 2]
            self.close_connection = True
        self.wfile.write(content)

    def refuse(self, status: int, code: str) -> None:
        content = f"<Error><Code>{code}</Code><Message>made up</Message></Error>"
        self.send_response_only(status)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content.encode())

    def reset(self) -> None:
        no_lingering = struct.pack("ii", 1, 0)
        self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, no_lingering)
        self.rfile.close()
        self.connection.close()
        self.close_connection = True


@contextlib.contextmanager
def start_proxy(target_port: int, policy: Policy) -> Iterator[Proxy]:
    with Proxy(target_port, policy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.release()
            proxy.shutdown()
