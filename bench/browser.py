"""The console's requests, as Chromium sends them: one write each, on a connection that is kept alive."""

import json
import socket
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse
from typing import Any

from bench import BenchError
from bench.drivers import PATIENCE_S

_HEADERS = {
    "Connection": "keep-alive",
    "sec-ch-ua": '"Chromium";v="140", "Not=A?Brand";v="24"',
    "sec-ch-ua-mobile": "?0",
    "sec-ch-ua-platform": '"Linux"',
    "User-Agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0",
    "X-Requested-With": "venuesim",
    "Content-Type": "application/json",
    "Accept": "*/*",
    "Sec-Fetch-Site": "same-origin",
    "Sec-Fetch-Mode": "cors",
    "Sec-Fetch-Dest": "empty",
    "Accept-Encoding": "gzip, deflate, br, zstd",
    "Accept-Language": "en-US,en;q=0.9",
}


class Browser:
    """One connection, signed in."""

    def __init__(self, port: int, user: str) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._origin = f"http://127.0.0.1:{port}"
        self._headers = {"Host": f"127.0.0.1:{port}", **_HEADERS, "Referer": f"{self._origin}/"}
        self.call("POST", "/api/sign-in", {"user": user, "password": "secret"})

    def close(self) -> None:
        self._socket.close()

    def call(self, method: str, route: str, body: object = None) -> Any:
        self.send(self.request(method, route, body))
        return self.answer()

    def request(self, method: str, route: str, body: object = None) -> bytes:
        content = "" if body is None else json.dumps(body, separators=(",", ":"))
        more = {} if method == "GET" else {"Origin": self._origin, "Content-Length": str(len(content))}
        headers = "".join(f"{name}: {value}\r\n" for name, value in (self._headers | more).items())
        return f"{method} {route} HTTP/1.1\r\n{headers}\r\n{content}".encode()

    def send(self, request: bytes) -> None:
        self._socket.sendall(request)

    def answer(self) -> Any:
        try:
            with HTTPResponse(self._socket) as response:
                response.begin()
                content = response.read()
        except (OSError, HTTPException) as error:
            raise BenchError(f"lost the console's connection: {error}") from None
        if response.status != HTTPStatus.OK:
            raise BenchError(f"the console's request was refused: {content!r}")
        if cookie := response.getheader("Set-Cookie"):
            self._headers["Cookie"] = cookie.partition(";")[0]
        return json.loads(content)
