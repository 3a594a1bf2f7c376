"""Who is calling: a console's cookie, or Basic authentication. Guessing passwords is rate limited."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import Callable, Mapping
from hmac import compare_digest, digest
from math import ceil
from typing import Any

from aiohttp import BasicAuth, web
from aiohttp.typedefs import Handler

from exchange.commands import Phase
from exchange.venue import Venue
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls, certification, passwords, ticket_terms
from gateways.web.calls import ApiError, Body

MAX_FAILURES = 10
FAILURE_WINDOW_S = 60
SIGNED_IN_S = 12 * 3600
MAX_SIGN_INS = 100  # for each user; the oldest is signed out
_MAX_COUNTED = 100_000
_STRANGER_BUCKETS = 256
_OPEN_ROUTES = ("/api/health", "/api/sign-in", "/api/openapi.json")

# Failures are counted for each address and user.
_Guesser = tuple[str | None, str | int]

routes = web.RouteTableDef()


class Doorman:
    def __init__(self, users: Mapping[str, User], now_s: Callable[[], float] = time.monotonic) -> None:
        self._users = users
        self._now_s = now_s
        self._key = secrets.token_bytes(32)
        # A quick digest of each password that is known. A hashed one is, once it has passed its slow hash.
        self._digests = {
            name: self._digest(each.password) for name, each in users.items() if not each.is_hashed
        }
        self._hashing = asyncio.Lock()
        self._failures: dict[_Guesser, deque[float]] = {}
        self._tokens: dict[str, tuple[User, float]] = {}

    async def check(self, address: str | None, name: str, password: str) -> User:
        user = self._users.get(name)
        # Made-up names share a few counts, so that they can neither fill memory nor push a real one out.
        guesser = address, name if user else hash(name) % _STRANGER_BUCKETS
        self._check_rate(guesser)
        if user is not None and name not in self._digests:
            await self._learn(user, password, guesser)
        # A success clears no failures, or a script at the same address would keep letting a guesser go on.
        if user is not None and compare_digest(self._digest(password), self._digests.get(name, b"")):
            return user
        if len(self._failures) >= _MAX_COUNTED:
            del self._failures[next(iter(self._failures))]
        self._failures.setdefault(guesser, deque(maxlen=MAX_FAILURES)).append(self._now_s())
        raise ApiError(401, "wrong user or password")

    def issue(self, user: User) -> str:
        own = [token for token, (holder, _) in self._tokens.items() if holder is user]
        if len(own) >= MAX_SIGN_INS:
            del self._tokens[own[0]]
        token = secrets.token_urlsafe(32)
        self._tokens[token] = user, self._now_s() + SIGNED_IN_S
        return token

    def holder(self, token: str) -> User | None:
        user, expires_s = self._tokens.get(token, (None, 0))
        return user if self._now_s() < expires_s else None

    def revoke(self, token: str) -> None:
        self._tokens.pop(token, None)

    def _check_rate(self, guesser: _Guesser) -> None:
        failures = self._failures.get(guesser, deque())
        if len(failures) < MAX_FAILURES:
            return
        if (wait_s := ceil(failures[0] + FAILURE_WINDOW_S - self._now_s())) > 0:
            cause = f"too many wrong passwords: try again in {wait_s} s"
            raise ApiError(429, cause, {"Retry-After": str(wait_s)})

    async def _learn(self, user: User, password: str, guesser: _Guesser) -> None:
        """One at a time, so that guesses sent together are counted too, and take one core at most."""
        async with self._hashing:
            self._check_rate(guesser)
            is_known = user.name in self._digests
            if not is_known and await asyncio.to_thread(passwords.matches, password, user.password):
                self._digests[user.name] = self._digest(password)

    def _digest(self, password: str) -> bytes:
        return digest(self._key, password.encode(), "sha256")


DOORMAN = web.AppKey("doorman", Doorman)


@web.middleware
async def identify(request: web.Request, handler: Handler) -> web.StreamResponse:
    is_route = request.match_info.http_exception is None
    if is_route and request.path.startswith(calls.DATA_PATHS) and request.path not in _OPEN_ROUTES:
        request[calls.CALLER] = await _caller(request)
    return await handler(request)


@routes.post("/api/sign-in")
async def sign_in(request: web.Request) -> web.Response:
    body, doorman = await Body.read(request, ("user", "password")), request.app[DOORMAN]
    if not isinstance(password := body.values.get("password"), str):
        raise ApiError(400, "password is missing, or is not a string")
    user = await doorman.check(request.remote, body.required("user"), password)
    response = web.json_response(await calls.in_turn(request, lambda board: _profile(board, user)))
    doorman.revoke(_token(request))
    response.set_cookie(_cookie(request), doorman.issue(user), **_cookie_attributes(request))
    return response


@routes.post("/api/sign-out")
async def sign_out(request: web.Request) -> web.Response:
    request.app[DOORMAN].revoke(_token(request))
    response = web.json_response({})
    response.del_cookie(_cookie(request), **_cookie_attributes(request))
    return response


@routes.get("/api/me")
async def me(request: web.Request) -> web.Response:
    user = calls.user(request)
    return web.json_response(await calls.in_turn(request, lambda board: _profile(board, user)))


async def _caller(request: web.Request) -> User:
    doorman, header = request.app[DOORMAN], request.headers.get("Authorization")
    if header is None and (user := doorman.holder(_token(request))):
        return user
    try:
        given = BasicAuth.decode(header or "", encoding="utf-8")
    except ValueError:
        raise ApiError(401, "sign in, or use Basic authentication as a console user") from None
    return await doorman.check(request.remote, given.login, given.password)


def _cookie(request: web.Request) -> str:
    """A browser shares cookies among a host's ports, so each server names its own."""
    return f"venuesim-{request.url.port}"


def _cookie_attributes(request: web.Request) -> dict[str, Any]:
    return {"path": "/api", "httponly": True, "samesite": "Strict", "secure": request.secure}


def _token(request: web.Request) -> str:
    return request.cookies.get(_cookie(request), "")


def _profile(board: Switchboard, user: User) -> dict[str, Any]:
    floor = board.floor
    members = floor.market.members
    cleared = [name for name, member in members.items() if member.clearing_member == user.member]
    return {
        "user": user.name,
        "staff": user.is_staff,
        "member": user.member,
        "identifiers": members[user.member].identifiers if user.member else [],
        "clears": cleared if user.member else [],
        "kill_notices": bool(user.member and floor.wants_kill_notices(user.member)),
        "certification": certification.seen_by(user, board) is not None,
        "venues": [*map(_venue, floor.venues.values())],
    }


def _venue(venue: Venue) -> dict[str, Any]:
    phases = [each for each in Phase if each in venue.rules.phases]
    return {
        "name": venue.name,
        "options": venue.rules.options,
        "phases": phases,
        "routes": "routing" in venue.rules.honours,
        **ticket_terms.offered(venue),
    }
