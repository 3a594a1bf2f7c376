"""Keep other web sites out. A page that a user visits can send requests to their loopback ports."""

import ipaddress
from collections.abc import Collection

from aiohttp import web
from aiohttp.typedefs import Handler
from yarl import URL

from gateways.web.calls import ApiError

HOSTS = web.AppKey("hosts", Collection[str])

_POLICY = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}
_EVERY_ADDRESS = ("0.0.0.0", "::")


@web.middleware
async def refuse_other_sites(request: web.Request, handler: Handler) -> web.StreamResponse:
    host, origin = request.headers.get("Host"), request.headers.get("Origin")
    if host is not None and not _is_ours(host, request.app[HOSTS]):
        raise ApiError(
            403, f"Host {host[:80]!r} is not this server's name: if it should be, pass --allow-host"
        )
    # By host alone, because a proxy in front may have taken the TLS off.
    foreign = origin is not None and origin.partition("://")[2].lower() != (host or "").lower()
    # A link from elsewhere may still open the console itself.
    from_elsewhere = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if foreign or (from_elsewhere and request.path != "/"):
        raise ApiError(403, "a request from another web site is refused")
    return await handler(request)


async def add_headers(request: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers["Cache-Control"] = "no-store" if request.path.startswith("/api/") else "no-cache"


def _is_ours(header: str, names: Collection[str]) -> bool:
    """A name that another site controls can be pointed at this machine. An address cannot."""
    try:
        host = URL.build(scheme="http", authority=header).host or ""
    except ValueError:
        return False
    if "@" in header:
        return False
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host in names
    return address.is_loopback or host in names or any(each in names for each in _EVERY_ADDRESS)
