"""When a turn cannot be written, the calls that wait for it are answered and not left hanging."""

import asyncio

from aiohttp import web
from aiohttp.typedefs import Handler

from gateways.web.calls import ApiError


class Outage:
    def __init__(self) -> None:
        self._waiting: set[asyncio.Timeout] = set()

    @web.middleware
    async def watch(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        call = asyncio.timeout(None)
        try:
            async with call:
                self._waiting.add(call)
                return await handler(request)
        except TimeoutError:
            raise ApiError(503, "trading has stopped on a fault: see the server's log") from None
        finally:
            self._waiting.discard(call)

    def begin(self) -> None:
        for call in self._waiting:
            call.reschedule(0)
