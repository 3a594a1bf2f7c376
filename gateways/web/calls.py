"""One call to the API: who makes it, what its body says, and its turn in the queue."""

import asyncio
import json
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime
from difflib import get_close_matches
from enum import StrEnum
from functools import partial
from typing import Any, TypeVar

from aiohttp import web
from aiohttp.http import HttpProcessingError

from exchange.clock import NEW_YORK
from exchange.prices import DOLLAR, parse_price
from exchange.refusal import Refusal
from exchange.venue import Venue
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web.spreadsheet import as_csv

MAX_BODY_BYTES = 64 << 10
MAX_PRICE = 10**9 * DOLLAR
MAX_ROWS = 10**9
MAX_SIZE = 10**9

# All else is the console's own files, which anyone may have.
DATA_PATHS = ("/api/", "/metrics")

BOARD = web.AppKey("board", Switchboard)
CALLER = web.RequestKey("caller", User)

# JSON can spell half of a surrogate pair, and a byte in a URL that is not UTF-8 is read as one.
_HALF_A_CHARACTER = re.compile(r"[\ud800-\udfff]")
# OTTO and SQF count years from 2000.
_YEARS = range(2000, 2100)
_IN_YEARS = f"in a year from {_YEARS[0]} to {_YEARS[-1]}"

T = TypeVar("T")
E = TypeVar("E", bound=StrEnum)


class ApiError(Exception):
    def __init__(self, status: int, cause: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(cause)
        self.status = status
        self.headers = dict(headers or {})


def user(request: web.Request) -> User:
    return request[CALLER]


def staff(request: web.Request) -> User:
    caller = user(request)
    if not caller.is_staff:
        raise ApiError(403, f"only staff can do this, and {caller.name} belongs to {caller.member}")
    return caller


async def in_turn(request: web.Request, action: Callable[[Switchboard], T]) -> T:
    """Run the action at its place in the one queue, and return once its turn is in the journal."""
    board = request.app[BOARD]
    written: asyncio.Future[T] = asyncio.get_running_loop().create_future()

    def settle(finish: Callable[[], None]) -> None:
        # The caller may have hung up.
        if not written.done():
            finish()

    def arrive() -> None:
        try:
            finish = partial(written.set_result, action(board))
        except (ApiError, Refusal) as error:
            finish = partial(written.set_exception, error)
        board.once_written(partial(settle, finish))

    board.submit(arrive)
    return await written


def check_unicode(what: str, value: object) -> None:
    """Text that the journal cannot encode would stop the server, so it must never reach a turn."""
    for each in value if isinstance(value, list) else [value]:
        if isinstance(each, str) and _HALF_A_CHARACTER.search(each):
            raise ApiError(400, f"{what} is not valid Unicode")


class Body:
    def __init__(self, values: dict[str, Any]) -> None:
        self.values = values

    @classmethod
    async def read(
        cls, request: web.Request, keys: Collection[str], refused: Mapping[str, str] | None = None
    ) -> "Body":
        """`refused` gives the cause for each key that callers may expect and cannot have."""
        try:
            values = json.loads(await request.read())
        except (web.RequestPayloadError, HttpProcessingError, ConnectionError):
            raise ApiError(400, "the body did not arrive whole") from None
        except (ValueError, RecursionError) as error:
            raise ApiError(400, f"the body is not JSON: {error}") from None
        if not isinstance(values, dict):
            raise ApiError(400, f"the body must be a JSON object with keys from: {', '.join(keys)}")
        for key, value in values.items():
            if refused and key in refused:
                raise ApiError(400, refused[key])
            if key not in keys:
                close = get_close_matches(key[:80], keys, 1)
                hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(keys)}"
                raise ApiError(400, f"unknown key {key[:80]!r}: {hint}")
            check_unicode(key, value)
        return cls(values)

    def text(self, key: str) -> str | None:
        value = self.values.get(key)
        if value is not None and not isinstance(value, str):
            raise self.wrong(key, "a string")
        return value

    def required(self, key: str) -> str:
        if (value := self.text(key)) is None:
            raise ApiError(400, f"{key} is missing")
        return value

    def choice(self, key: str, choices: type[E]) -> E:
        if (value := self.required(key)) not in tuple(choices):
            *most, last = choices
            raise self.wrong(key, f"{', '.join(most)} or {last}")
        return choices(value)

    def optional_choice(self, key: str, choices: type[E]) -> E | None:
        return None if self.text(key) is None else self.choice(key, choices)

    def flag(self, key: str) -> bool | None:
        value = self.values.get(key)
        if value is not None and not isinstance(value, bool):
            raise self.wrong(key, "true or false")
        return value

    def count(self, key: str, most: int) -> int | None:
        value = self.values.get(key)
        if value is not None and not (type(value) is int and 1 <= value <= most):
            raise self.wrong(key, f"a whole number from 1 to {most:,}")
        return value

    def price(self, key: str, signed: bool = False) -> int | None:
        if (value := self.values.get(key)) is None:
            return None
        with suppress(ValueError):
            if (
                isinstance(value, str)
                and (-MAX_PRICE if signed else 1) <= (price := parse_price(value)) <= MAX_PRICE
            ):
                return price
        sign = "with or without a minus" if signed else "above 0"
        limits = f"{sign}, up to {MAX_PRICE // DOLLAR:,} and with at most 6 decimals"
        raise self.wrong(key, f'a price in a string, such as "10.25", {limits}')

    def moment_ns(self, key: str) -> int | None:
        """In New York, unless it says otherwise."""
        if (text := self.text(key)) is None:
            return None
        with suppress(ValueError, OverflowError):
            given = datetime.fromisoformat(text)
            moment = given.astimezone(NEW_YORK) if given.tzinfo else given.replace(tzinfo=NEW_YORK)
            if moment.year in _YEARS:
                return round(moment.timestamp() * 1_000_000) * 1000
        raise self.wrong(key, f'written as "2026-12-21T09:29:00", {_IN_YEARS}')

    def day(self, key: str) -> date | None:
        if (text := self.text(key)) is None:
            return None
        with suppress(ValueError):
            if (day := date.fromisoformat(text)).year in _YEARS:
                return day
        raise self.wrong(key, f'written as "2026-12-21", {_IN_YEARS}')

    def wrong(self, key: str, wanted: str) -> ApiError:
        value = self.values[key]
        shown = "a list or an object" if isinstance(value, list | dict) else json.dumps(value)[:80]
        return ApiError(400, f"{key} is {shown}, and must be {wanted}")


def venue(board: Switchboard, name: str) -> Venue:
    if name not in board.floor.venues:
        raise ApiError(404, f"there is no venue {name[:40]!r}; there is {', '.join(board.floor.venues)}")
    return board.floor.venues[name]


def number(request: web.Request, key: str, default: int, least: int, most: int) -> int:
    """From the query."""
    if (given := request.query.get(key)) is None:
        return default
    if not (given.isascii() and given.isdigit() and len(given) < 20 and least <= int(given) <= most):
        raise ApiError(400, f"{key} is {given[:40]!r}, and must be a whole number from {least} to {most:,}")
    return int(given)


def wants_csv(request: web.Request) -> bool:
    if (given := request.query.get("format", "json")) not in ("json", "csv"):
        raise ApiError(400, f"format is {given[:40]!r}, and must be json or csv")
    return given == "csv"


def table(request: web.Request, rows: Sequence[Mapping[str, Any]]) -> web.Response:
    """A list as JSON or CSV, whole or only its `last` rows."""
    rows = rows[-number(request, "last", len(rows), 1, MAX_ROWS) :]
    if not wants_csv(request):
        return web.json_response(rows)
    # The route's own last word, never the caller's text.
    headers = {"Content-Disposition": f'attachment; filename="{request.path.rpartition("/")[2]}.csv"'}
    return web.Response(
        body=as_csv(rows).encode("utf-8-sig", "replace"),
        content_type="text/csv",
        charset="utf-8",
        headers=headers,
    )


def utc(time_ns: int) -> str:
    return datetime.fromtimestamp(time_ns / 1e9, UTC).isoformat(timespec="microseconds")
