"""Who is calling: a console's cookie, or Basic authentication. Guessing passwords is rate limited."""

import asyncio
import secrets
import time
from collections import deque
from collections.abc import Mapping
from hmac import compare_digest, digest
from math import ceil
from typing import Any

from aiohttp import BasicAuth, web
from aiohttp.typedefs import Handler

from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls, passwords
from gateways.web.calls import ApiError, Body

MAX_FAILURES = 10
FAILURE_WINDOW_S = 60
SIGNED_IN_S = 12 * 3600
MAX_SIGN_INS = 100  # for each user; the oldest is signed out
_MAX_COUNTED = 100_000
_STRANGER_BUCKETS = 256
_OPEN_ROUTES = ("/api/health", "/api/sign-in", "/api/openapi.json")

routes = web.RouteTableDef()


class Doorman:
    def __init__(self, users: Mapping[str, User]) -> None:
        self._users = users
        self._key = secrets.token_bytes(32)
        # Of passwords that passed their slow hash, so that a script pays for it once.
        self._proven: dict[str, bytes] = {}
        self._hashing = asyncio.Lock()
        self._failures: dict[tuple[str | None, str | int], deque[float]] = {}
        self._tokens: dict[str, tuple[User, float]] = {}

    async def check(self, address: str | None, name: str, password: str) -> User:
        user = self._users.get(name)
        # Made-up names share a few counts, so that they can neither fill memory nor push a real one out.
        key = address, name if user else hash(name) % _STRANGER_BUCKETS
        self._check_rate(key)
        if user is None or not await self._is_right(user, password, key):
            if len(self._failures) >= _MAX_COUNTED:
                del self._failures[next(iter(self._failures))]
            self._failures.setdefault(key, deque(maxlen=MAX_FAILURES)).append(time.monotonic())
            raise ApiError(401, "wrong user or password")
        self._failures.pop(key, None)
        return user

    def issue(self, user: User) -> str:
        own = [token for token, (holder, _) in self._tokens.items() if holder is user]
        if len(own) >= MAX_SIGN_INS:
            del self._tokens[own[0]]
        token = secrets.token_urlsafe(32)
        self._tokens[token] = user, time.monotonic() + SIGNED_IN_S
        return token

    def holder(self, token: str) -> User | None:
        user, expires_s = self._tokens.get(token, (None, 0))
        return user if time.monotonic() < expires_s else None

    def revoke(self, token: str) -> None:
        self._tokens.pop(token, None)

    def _check_rate(self, key: tuple[str | None, str | int]) -> None:
        failures = self._failures.get(key, deque())
        if (
            len(failures) == MAX_FAILURES
            and (wait_s := ceil(failures[0] + FAILURE_WINDOW_S - time.monotonic())) > 0
        ):
            raise ApiError(
                429, f"too many wrong passwords: try again in {wait_s} s", {"Retry-After": str(wait_s)}
            )

    async def _is_right(self, user: User, password: str, key: tuple[str | None, str | int]) -> bool:
        given = password.encode(errors="replace")
        if not user.is_hashed:
            return compare_digest(given, user.password.encode())
        proof = digest(self._key, given, "sha256")
        if compare_digest(proof, self._proven.get(user.name, b"")):
            return True
        # One at a time, so that guesses sent together are counted too, and take one core at most.
        async with self._hashing:
            self._check_rate(key)
            right = await asyncio.to_thread(passwords.matches, password, user.password)
        if right:
            self._proven[user.name] = proof
        return right


DOORMAN = web.AppKey("doorman", Doorman)


@web.middleware
async def identify(request: web.Request, handler: Handler) -> web.StreamResponse:
    is_route = request.match_info.http_exception is None
    if is_route and request.path.startswith("/api/") and request.path not in _OPEN_ROUTES:
        request[calls.CALLER] = await _caller(request)
    return await handler(request)


@routes.post("/api/sign-in")
async def sign_in(request: web.Request) -> web.Response:
    body, doorman = await Body.read(request, ("user", "password")), request.app[DOORMAN]
    if not isinstance(password := body.values.get("password"), str):
        raise ApiError(400, "password is missing, or is not a string")
    user = await doorman.check(request.remote, body.required("user"), password)
    response = web.json_response(await calls.in_turn(request, lambda board: _profile(board, user)))
    token = doorman.issue(user)
    response.set_cookie(
        _cookie(request), token, path="/api", httponly=True, samesite="Strict", secure=request.secure or None
    )
    return response


@routes.post("/api/sign-out")
async def sign_out(request: web.Request) -> web.Response:
    request.app[DOORMAN].revoke(request.cookies.get(_cookie(request), ""))
    response = web.json_response({})
    response.del_cookie(_cookie(request), path="/api", httponly=True, samesite="Strict")
    return response


@routes.get("/api/me")
async def me(request: web.Request) -> web.Response:
    user = calls.user(request)
    return web.json_response(await calls.in_turn(request, lambda board: _profile(board, user)))


async def _caller(request: web.Request) -> User:
    doorman, header = request.app[DOORMAN], request.headers.get("Authorization")
    if header is None and (user := doorman.holder(request.cookies.get(_cookie(request), ""))):
        return user
    try:
        given = BasicAuth.decode(header or "", encoding="utf-8")
    except ValueError:
        raise ApiError(401, "sign in, or use Basic authentication as a console user") from None
    return await doorman.check(request.remote, given.login, given.password)


def _cookie(request: web.Request) -> str:
    """A browser shares cookies among a host's ports, so each server names its own."""
    return f"venuesim-{request.url.port}"


def _profile(board: Switchboard, user: User) -> dict[str, Any]:
    floor = board.floor
    members = floor.market.members
    return {
        "user": user.name,
        "staff": user.is_staff,
        "member": user.member,
        "identifiers": members[user.member].identifiers if user.member else [],
        "clears": [
            name for name, member in members.items() if user.member and member.clearing_member == user.member
        ],
        "kill_notices": bool(user.member and floor.wants_kill_notices(user.member)),
        "venues": [{"name": name, "options": venue.rules.options} for name, venue in floor.venues.items()],
    }
