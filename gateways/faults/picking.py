"""An order picks its outcome, by the rules of its session."""

from collections.abc import Callable, Sequence
from functools import partial

from exchange.commands import CancelOrder, Command, EnterOrder, RefuseRequest
from exchange.events import Accepted, Event
from exchange.prices import DOLLAR
from exchange.refusal import Reason
from exchange.terms import BUY, DAY, PLAIN, Role, Side, TimeInForce
from gateways.faults import arming, counterparty, reading
from gateways.faults.counterparty import Target
from gateways.faults.kinds import Silence
from gateways.faults.orders import Apply, UnansweredError
from gateways.faults.outcomes import Cancel, Filling, FillInPieces, NoAnswer, Outcome, PartialFill, Reject
from gateways.house.session import HOUSE_SESSION
from gateways.house.settings import TAKER
from gateways.session import Session
from gateways.soupbin.session import SoupSession

# Puts an act in the queue after so many milliseconds.
Later = Callable[[int, Callable[[], object]], None]


def give_rules(session: Session, rules: Sequence[Outcome], later: Later) -> None:
    arming.faults_of(session).picker = Picker(session, rules, later)


class Picker:
    """The journal gets ordinary commands, so a replay needs no rules."""

    def __init__(self, session: Session, rules: Sequence[Outcome], later: Later) -> None:
        self._session, self._board, self._rules, self._later = session, session.board, rules, later
        self.may_not_answer = any(isinstance(rule, NoAnswer) for rule in rules)
        self._waiting: list[int] = []  # the house's orders, put there for one that cannot rest

    def pick(self, command: Command, apply: Apply) -> list[Event]:
        self._withdraw()
        if isinstance(command, EnterOrder):
            for rule in self._rules:
                if rule.matches(command):
                    return self._bring_about(rule, command, apply)
        return apply(command)

    def _bring_about(self, rule: Outcome, order: EnterOrder, apply: Apply) -> list[Event]:
        self._note(f"{order.quantity:,} of {order.symbol} picks {reading.name_of(type(rule))}")
        if isinstance(rule, NoAnswer):
            if isinstance(self._session, SoupSession):
                raise UnansweredError
            return []
        if isinstance(rule, Reject):
            self._hold_answers(rule.after_ms)
            return apply(RefuseRequest(order.session, order.ref, Reason.INVALID, rule.text))
        if _is_immediate(order):
            self._hold_answers(rule.after_ms)
            if not isinstance(rule, Cancel):
                self._lie_in_wait(rule, order)
            return apply(order)
        events = apply(order)
        if accepted := next((each for each in events if isinstance(each, Accepted)), None):
            self._later(rule.after_ms, partial(self._act, rule, Target.of(accepted.order)))
        return events

    def _act(self, rule: Filling | Cancel, target: Target) -> None:
        if (order := target.find(self._board)) is None:
            return
        if isinstance(rule, Cancel):
            refusal = counterparty.cancel(self._board, target)
        else:
            sizes = _sizes(rule, order.leaves - order.routed)
            refusal = next(filter(None, (counterparty.fill(self._board, target, n) for n in sizes)), None)
        if refusal is not None:
            self._note(f"order {target.order_id} is left as it is: {refusal.text}")

    def _lie_in_wait(self, rule: Filling, order: EnterOrder) -> None:
        """The order will not rest, so the other side must be there first."""
        board, is_buy = self._board, order.side is BUY
        price = order.price or self._market_price(order)
        book = board.floor.venues[order.venue].books.get(order.symbol)
        if book is not None and (book.bids if is_buy else book.asks).reaches(price):
            self._note("the house stays out: it would trade with an order that is already in the book")
            return
        for size in _sizes(rule, order.quantity):
            self._waiting.append(ref := board.floor.sequence + 1)
            terms = order.symbol, Side.SELL if is_buy else BUY, size, price, DAY
            if refusal := board.execute(EnterOrder(HOUSE_SESSION, ref, order.venue, TAKER, *terms)):
                self._note(f"the house cannot take the other side: {refusal.text}")
                break
        # Ahead of every other arrival, so that what is left trades with nobody else.
        board.sequencer.queue.appendleft(self._withdraw)

    def _market_price(self, order: EnterOrder) -> int:
        if (book := self._board.floor.venues[order.venue].books.get(order.symbol)) is None:
            return DOLLAR
        known = book.reference
        return book.best(bid=order.side is not BUY) or known.last_sale or known.prior_close or DOLLAR

    def _withdraw(self) -> None:
        while self._waiting:
            if (ref := self._waiting.pop()) in self._board.floor.blotters[HOUSE_SESSION].live:
                self._board.execute(CancelOrder(HOUSE_SESSION, ref))

    def _hold_answers(self, milliseconds: int) -> None:
        """A session's messages keep their order, so an answer that is decided now can only wait with all."""
        if milliseconds and not any(isinstance(each, Silence) for each in arming.armed(self._session)):
            arming.arm(self._session, Silence(milliseconds / 1000))

    def _note(self, text: str) -> None:
        self._session.note(f"outcome: {text}")


def _is_immediate(order: EnterOrder) -> bool:
    terms = order.instructions or PLAIN
    cannot_rest = order.price is None or order.time_in_force in (TimeInForce.IOC, TimeInForce.FOK)
    return cannot_rest and terms.stop_price is None and terms.role is Role.ORDER


def _sizes(rule: Filling, quantity: int) -> list[int]:
    if isinstance(rule, PartialFill):
        quantity = min(rule.filled or quantity // 2, quantity - 1)
    return counterparty.pieces(max(quantity, 0), rule.pieces if isinstance(rule, FillInPieces) else 1)
