"""The OpenAPI description, made from the tables in openapi.toml, which also explains their notation."""

import re
import tomllib
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from aiohttp import web

from exchange.commands import AwayBehaviour, Phase
from exchange.events import NoticeKind
from exchange.handlers.operations import MAX_GROUP_NAME
from exchange.options.series import Ticks
from exchange.orders.standing import Place
from exchange.terms import Capacity, Interest, Peg, Role, Routing, Side, Sliding, TimeInForce
from exchange.venue import MAX_INSTRUMENTS
from gateways.certification import Verdict
from gateways.faults import menu
from gateways.meters.verdict import Limit
from gateways.web import calls, days, instruments, kill_switch, messages, sessions, traffic

Json = dict[str, Any]

routes = web.RouteTableDef()

_TABLES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_BUILT_IN = ("string", "integer", "number", "boolean", "object", "null")
_ENUMS = (
    AwayBehaviour,
    Capacity,
    Interest,
    Limit,
    NoticeKind,
    Peg,
    Phase,
    Place,
    Role,
    Routing,
    Side,
    Sliding,
    Ticks,
    TimeInForce,
    Verdict,
)
_COUNTS = {
    "InstrumentCount": MAX_INSTRUMENTS,
    "LevelCount": instruments.MAX_LEVELS,
    "MessageCount": messages.MAX_LINES,
    "Milliseconds": days.MAX_ADVANCE_MS,
    "RowCount": calls.MAX_ROWS,
    "SequenceNumber": sessions.MAX_SEQUENCE_NUMBER,
    "Size": calls.MAX_SIZE,
}
_SCALARS: Json = {
    "Price": {"type": "string", "pattern": r"^[0-9]*\.?[0-9]*$", "examples": ["10.25"]},
    "Offset": {"type": "string", "pattern": r"^-?[0-9]*\.?[0-9]*$", "examples": ["-0.01"]},
    "Time": {"type": "string", "format": "date-time"},
    "Date": {"type": "string", "format": "date"},
    "Name": {"type": "string", "minLength": 1, "maxLength": MAX_GROUP_NAME},
    "Caller": {"type": "string", "minLength": 1, "maxLength": kill_switch.MAX_CALLER},
    "HistoryCount": {"type": "integer", "minimum": 0, "maximum": traffic.MAX_HISTORIES},
    "Format": {"type": "string", "enum": ["json", "csv"]},
    "FaultKind": {"type": "string", "enum": list(menu.KINDS)},
    "Direction": {"type": "string", "enum": ["in", "out"]},
    "RateAnswer": {"type": "string", "enum": ["reject", "pause", "disconnect"]},
    "OptionType": {"type": "string", "enum": ["call", "put"]},
    **{each.__name__: {"type": "string", "enum": list(map(str, each))} for each in _ENUMS},
    **{name: {"type": "integer", "minimum": 1, "maximum": most} for name, most in _COUNTS.items()},
}
_SECURITY = {
    "basic": {"type": "http", "scheme": "basic"},
    "cookie": {
        "type": "apiKey",
        "in": "cookie",
        "name": "venuesim-9800",
        "description": "Set by signing in. Its name ends with the port that was called.",
    },
}
_ABOUT = (
    "A call takes its turn in the same queue as orders, and is answered once that turn is in the journal. "
    "Prices are decimal strings."
)
_REFUSED = (
    "400 a bad body or query; 401 no credentials, or wrong ones; 403 a missing right, or a request from "
    "another site; 404 no such thing; 413 too large a body; 429 too many wrong passwords."
)


@routes.get("/api/openapi.json")
async def get_description(request: web.Request) -> web.Response:
    return web.json_response(describe())


@cache
def describe() -> Json:
    paths: Json = {}
    for tag, table in _TABLES["routes"].items():
        for route, row in table.items():
            method, path = route.split()
            for short, prefix in _TABLES["prefixes"].items():
                path = path.replace(short, prefix)
            paths.setdefault(path, {})[method.lower()] = {"tags": [tag], **_operation(method, path, *row)}
    return {
        "openapi": "3.1.0",
        "info": {"title": "venuesim control API", "version": version("venuesim"), "description": _ABOUT},
        "security": [{name: []} for name in _SECURITY],
        "paths": paths,
        "components": {
            "schemas": _SCALARS | {name: _object(name) for name in _TABLES["objects"]},
            "responses": {"Refused": {"description": _REFUSED, "content": _content("Error")}},
            "securitySchemes": _SECURITY,
        },
    }


def _operation(method: str, path: str, who: str, takes: str, answer: str, summary: str) -> Json:
    has_body = bool(takes) and method in ("POST", "PUT")
    in_path = {name: _TABLES["path_keys"][name] for name in re.findall(r"{(\w+)}", path)}
    in_query = _keys(takes) if takes and not has_body else {}
    if answer.startswith("table of "):
        in_query |= _keys("TableQuery")
    csv = {"text/csv": {"schema": {"type": "string"}}} if "format" in in_query else {}
    operation: Json = {
        "operationId": "_".join([method.lower(), *re.findall(r"\w+", path.removeprefix("/api"))]),
        "summary": summary,
        "description": f"Who: {_TABLES['rights'][who]}",
        "x-rights": who,
        "parameters": _parameters("path", in_path) + _parameters("query", in_query),
        "responses": {
            "200": {"description": "The answer", "content": _content(answer) | csv},
            "4XX": {"$ref": "#/components/responses/Refused"},
        },
    }
    if has_body:
        operation["requestBody"] = {"required": True, "content": _content(takes)}
    if who == "anyone":
        operation["security"] = []
    return operation


def _parameters(place: str, keys: dict[str, str]) -> list[Json]:
    return [
        {"name": name, "in": place, "required": _is_required(text), "schema": _schema(text)}
        for name, text in keys.items()
    ]


def _content(kind: str) -> Json:
    if kind.startswith("text/"):
        return {kind: {"schema": {"type": "string"}}}
    return {"application/json": {"schema": _type(kind)}}


def _keys(name: str) -> dict[str, str]:
    own = dict(_TABLES["objects"][name])
    return (_keys(own.pop("extends")) if "extends" in own else {}) | own


def _object(name: str) -> Json:
    keys = _keys(name)
    return {
        "type": "object",
        "properties": {key: _schema(text) for key, text in keys.items()},
        "required": [key for key, text in keys.items() if _is_required(text)],
        "additionalProperties": False,
    }


def _is_required(text: str) -> bool:
    return not text.startswith("optional ")


def _schema(text: str) -> Json:
    kind, _, meaning = text.removeprefix("optional ").partition(": ")
    return _type(kind) | ({"description": meaning} if meaning else {})


def _type(kind: str) -> Json:
    match kind.split(" ", 2):
        case ["list" | "table", "of", item]:
            return {"type": "array", "items": _type(item)}
        case ["map", "of", value]:
            return {"type": "object", "additionalProperties": _type(value)}
        case [first, "or", second]:
            return {"anyOf": [_type(first), _type(second)]}
    return {"type": kind} if kind in _BUILT_IN else {"$ref": f"#/components/schemas/{kind}"}
