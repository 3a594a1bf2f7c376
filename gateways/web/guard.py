"""Keep other web sites out. A page that a user visits can send requests to their loopback ports."""

import ipaddress
import re
from collections.abc import Collection

from aiohttp import web
from aiohttp.typedefs import Handler

from gateways.web.calls import DATA_PATHS, ApiError

HOSTS = web.AppKey("hosts", Collection[str])

_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}
_EVERY_ADDRESS = ("0.0.0.0", "::")
_NAME, _IPV6 = r"[a-z0-9._-]+", r"[0-9a-f.]*:[0-9a-f.]*:[0-9a-f:.]*"
_HOST_HEADER = re.compile(rf"(?:(?P<name>{_NAME})|\[(?P<ipv6>{_IPV6})\])(?::(?P<port>[0-9]{{1,5}}))?")


@web.middleware
async def refuse_other_sites(request: web.Request, handler: Handler) -> web.StreamResponse:
    host, origin = request.headers.get("Host"), request.headers.get("Origin")
    if host is not None and not _is_ours(host, request.app[HOSTS]):
        remedy = "if it should be, pass --allow-host"
        raise ApiError(403, f"Host {host[:80]!r} is not this server's name: {remedy}")
    # By host alone, because a proxy in front may have taken the TLS off.
    foreign = origin is not None and origin.partition("://")[2].lower() != (host or "").lower()
    # A link from elsewhere may still open the console itself.
    from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if foreign or (from_elsewhere and request.path != "/"):
        raise ApiError(403, "a request from another web site is refused")
    return await handler(request)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers["Cache-Control"] = "no-store" if request.path.startswith(DATA_PATHS) else "no-cache"


def is_host_name(text: str) -> bool:
    """Could a Host header name it? With a scheme, a port or a wildcard, it would silently match none."""
    return re.fullmatch(f"{_NAME}|{_IPV6}", text.lower()) is not None


def _is_ours(header: str, names: Collection[str]) -> bool:
    """A name that another site controls can be pointed at this machine. An address cannot."""
    parts = _HOST_HEADER.fullmatch(header.lower())
    if parts is None or int(parts["port"] or 0) > 65535:
        return False
    host = parts["name"] or parts["ipv6"]
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host in names
    return address.is_loopback or host in names or any(each in names for each in _EVERY_ADDRESS)
