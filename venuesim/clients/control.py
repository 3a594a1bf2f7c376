"""The control API, over the standard library's HTTP. `call` reaches every route."""

import base64
import http.client
import json
import ssl
from contextlib import closing
from decimal import Decimal
from typing import Any
from urllib.parse import quote

from venuesim.clients.core import ClientError
from venuesim.clients.instructions import Price

TIMEOUT_S = 30


class ApiError(ClientError):
    """The exchange refused a call. The text is its own."""

    def __init__(self, status: int, text: str) -> None:
        super().__init__(text)
        self.status = status


class ControlApi:
    """Each call returns the answer's JSON, once the change has been applied."""

    def __init__(
        self,
        host: str = "127.0.0.1",
        port: int = 9800,
        user: str = "staff",
        password: str = "secret",
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self.host, self.port, self.tls = host, port, tls
        self._authorization = "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()

    def call(self, method: str, path: str, body: dict[str, Any] | None = None) -> Any:
        """The path begins with /api."""
        data = None if body is None else json.dumps(body, default=_as_text)
        headers = {"Authorization": self._authorization, "Content-Type": "application/json"}
        try:
            with closing(self._connect()) as connection:
                connection.request(method, path, data, headers)
                response = connection.getresponse()
                answer = json.loads(response.read())
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise ClientError(f"no JSON for {path} from {self.host} port {self.port}: {error}") from None
        if response.status >= 400:
            raise ApiError(response.status, f"{method} {path}: {answer.get('error')}")
        return answer

    def book(self, venue: str, symbol: str) -> Any:
        return self.call("GET", _instrument(venue, symbol, "book"))

    def set_market(self, venue: str, symbol: str, **values: Price | int | None) -> Any:
        """Such as away_bid, away_ask, last_sale or luld_upper. None clears one."""
        return self.call("PUT", _instrument(venue, symbol, "market"), values)

    def halt(self, venue: str, symbol: str) -> Any:
        return self.call("POST", _instrument(venue, symbol, "halt"))

    def resume(self, venue: str, symbol: str) -> Any:
        return self.call("POST", _instrument(venue, symbol, "resume"))

    def kill(self, venue: str, identifier: str, interest: str = "both") -> Any:
        return self.call(
            "POST", "/api/kill-switch", {"venue": venue, "identifier": identifier, "interest": interest}
        )

    def re_enter(self, venue: str, identifier: str) -> Any:
        return self.call("POST", "/api/re-entry", {"venue": venue, "identifier": identifier})

    def notices(self) -> Any:
        return self.call("GET", "/api/notices")

    def session(self, port: str, login: str) -> Any:
        return self.call("GET", _path("sessions", port, login))

    def set_numbers(self, port: str, login: str, **numbers: int) -> Any:
        """A FIX session's next_inbound and next_outbound, as the exchange sees them."""
        return self.call("PUT", _path("sessions", port, login), numbers)

    def disconnect(self, port: str, login: str) -> Any:
        return self.call("POST", _path("sessions", port, login, "disconnect"))

    def advance(self, milliseconds: int) -> Any:
        return self.call("POST", "/api/clock/advance", {"milliseconds": milliseconds})

    def next_day(self) -> Any:
        return self.call("POST", "/api/next-day")

    def reset(self) -> Any:
        return self.call("POST", "/api/reset")

    def _connect(self) -> http.client.HTTPConnection:
        if self.tls is None:
            return http.client.HTTPConnection(self.host, self.port, timeout=TIMEOUT_S)
        return http.client.HTTPSConnection(self.host, self.port, timeout=TIMEOUT_S, context=self.tls)


def _path(*parts: str) -> str:
    return "/api/" + "/".join(quote(part, safe="") for part in parts)


def _instrument(venue: str, symbol: str, what: str) -> str:
    return _path("venues", venue, "instruments", symbol, what)


def _as_text(value: object) -> str:
    if not isinstance(value, Decimal):
        raise TypeError(f"{value!r} cannot be written as JSON")
    return f"{value:f}"
