"""A Cboe port's business, whichever protocol carries it.

Each method carries a request out and publishes its events, or raises a Refusal for the gateway to answer.
"""

from msgspec import structs

from exchange.commands import CancelOrder, CancelReason, Command, ResetRisk
from exchange.events import Purged
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.terms import Role
from gateways.cboe import modify, purge, terms
from gateways.cboe.limits import IDENTICAL_PURGES_PER_S, RESET_INTERVAL_MS, RateLimits
from gateways.cboe.requests import ModifyRequest, Naming, OrderRequest, PurgeRequest, check_id, quoted
from gateways.session import Session


class Port:
    def __init__(
        self, session: Session, name: Naming = str, *, is_bulk: bool = False, is_purge: bool = False
    ) -> None:
        self._session = session
        self._name = name
        self._is_bulk = is_bulk
        self._is_purge = is_purge
        rate = session.login.messages_per_s
        self._limits = None if rate is None else RateLimits(rate)

    def enter(self, request: OrderRequest) -> None:
        """A RiskReset on the order comes first, and stands even if the engine then refuses the order."""
        session = self._session
        if not self._is_within_rate():
            session.board.meters.count_throttled(session.name)
            raise Refusal(Reason.RATE_LIMIT, self._rate_in_words)
        command = terms.new_order(session, request, self._name, self._is_bulk)
        self._check_room()
        if request.risk_reset:
            root = session.venue.books[command.symbol].series.underlying
            self.reset_risk(request.risk_reset, request.efid, root, request.custom_group)
        self._carry_out(command)

    def cancel(self, orig_cl_ord_id: str, cl_ord_id: str | None = None) -> None:
        """It counts toward the rate limit, which never stops it. In BOE it has no id of its own."""
        self._is_within_rate()
        if cl_ord_id is not None:
            check_id(self._name("ClOrdID"), cl_ord_id)
        self._carry_out(CancelOrder(self._session.name, self.open_order(orig_cl_ord_id).ref, cl_ord_id))

    def modify(self, request: ModifyRequest) -> None:
        """Beyond the rate limit it cancels the order instead."""
        session, is_within_rate = self._session, self._is_within_rate()
        order = self.open_order(request.orig_cl_ord_id)
        if is_within_rate:
            self._carry_out(modify.replacement(session, order, request, self._name))
            return
        check_id(self._name("ClOrdID"), request.cl_ord_id)
        new_ref = None if request.cl_ord_id == order.ref else request.cl_ord_id
        self._carry_out(CancelOrder(session.name, order.ref, new_ref, reason=CancelReason.REPLACE_FAILED))
        session.note(f"modify {request.cl_ord_id} became a cancel: {self._rate_in_words}")
        session.board.meters.count_throttled(session.name)

    def cancel_original(self, orig_cl_ord_id: str) -> None:
        """For CancelOrigOnReject, once the modify's reject has been sent."""
        session = self._session
        order = session.blotter.live.get(orig_cl_ord_id)
        if order is not None and order.terms.role is not Role.BULK:
            session.board.execute(CancelOrder(session.name, order.ref, reason=CancelReason.REPLACE_FAILED))

    def purge(self, request: PurgeRequest) -> list[tuple[int, int]]:
        """Returns the acknowledgements still to send, each as a matching unit (0 for all) and a count."""
        session, board = self._session, self._session.board
        self._is_within_rate()
        commands = purge.purges(session, request, self._name, self._is_purge)
        kind = request.instruction, request.efid, request.root, request.groups, request.unit
        if self._limits is not None and not self._limits.purges.take(board.sequencer.time_ns, kind):
            board.meters.count_throttled(session.name)
            text = f"more than {IDENTICAL_PURGES_PER_S} identical mass cancels in a second"
            raise Refusal(Reason.RATE_LIMIT, text)
        cancelled: list[Order] = []
        for command in commands:
            events = board.attempt(command)
            cancelled += [order for each in events if isinstance(each, Purged) for order in each.cancelled]
            board.publish([each for each in events if not isinstance(each, Purged)])
        if commands:
            # However many classes a matching unit has, the sessions hear of one purge.
            whole = structs.replace(commands[0], underlying=request.root or None)
            board.publish([Purged(whole.venue, whole, cancelled)])
        return purge.summaries(session.venue, request, cancelled)

    def reset_risk(self, letters: str, efid: str, root: str, group: int) -> list[ResetRisk]:
        """Returns the resets that were ignored, because each repeats one too soon."""
        session, board = self._session, self._session.board
        efid = session.identifier(self._name("ClearingFirm"), efid)
        ignored = []
        for reset in purge.resets(session, letters, efid, root, group, self._name):
            kind = efid, reset.underlying, reset.group
            if self._limits is None or self._limits.resets.take(board.sequencer.time_ns, kind):
                self._carry_out(reset)
            else:
                ignored.append(reset)
                session.note(f"ignored a risk reset: it repeats one within {RESET_INTERVAL_MS} ms")
                board.meters.count_throttled(session.name)
        return ignored

    def open_order(self, cl_ord_id: str) -> Order:
        """Only an order's latest name finds it, and none finds a bulk quote."""
        blotter = self._session.blotter
        found = blotter.live.get(cl_ord_id) or blotter.find(cl_ord_id)
        if found is None or " " in cl_ord_id:
            raise Refusal(Reason.UNKNOWN_ORDER, f"this session has no order {quoted(cl_ord_id)}")
        if isinstance(found, Order) and found.ref != cl_ord_id:
            raise Refusal(Reason.UNKNOWN_ORDER, f"order {cl_ord_id} is now called {found.ref}")
        return blotter.open_order(cl_ord_id)

    def _carry_out(self, command: Command) -> None:
        board = self._session.board
        board.publish(board.attempt(command))

    def _check_room(self) -> None:
        live, most = self._session.blotter.live, self._session.login.max_open_orders
        if len(live) < most:
            return
        if not self._is_bulk or sum(order.terms.role is not Role.BULK for order in live.values()) >= most:
            raise Refusal(Reason.LIMIT_REACHED, f"this port has reached its limit of {most:,} open orders")

    def _is_within_rate(self) -> bool:
        """Count a message. A bulk port has no limit on them."""
        if self._limits is None or self._is_bulk:
            return True
        return self._limits.messages.take(self._session.board.sequencer.time_ns)

    @property
    def _rate_in_words(self) -> str:
        return f"more than this port's {self._session.login.messages_per_s:,} messages in a second"
