"""Market Wide Risk Protection: a member that enters or trades more than its limit allows is killed."""

from exchange.clock import MILLISECOND_NS
from exchange.events import Accepted, Filled, OrderEvent
from exchange.floor import Floor
from exchange.handlers import kill_switch
from exchange.market import RateLimit, RiskLimits
from exchange.rulebook import Rule
from exchange.terms import Interest
from exchange.venue import Venue


def _watch(floor: Floor, venue: Venue, event: OrderEvent) -> None:
    order = event.order
    member = venue.members[order.identifier]
    risk = member.risk
    if risk is None or order.terms.quoting_port:
        return
    if isinstance(event, Accepted) and risk.orders is not None:
        what, rate, amount = "orders", risk.orders, 1
    elif isinstance(event, Filled) and risk.contracts is not None:
        what, rate, amount = "contracts", risk.contracts, event.quantity
    else:
        return
    # What trades after a block, as a resting order or a PIM may, does not fire it again.
    if order.identifier in venue.blocks and venue.blocks[order.identifier].covers_orders:
        return
    total, venues = count(floor, venue, f"{what} {floor.member_of(order.identifier)}", risk, rate, amount)
    if total > rate.limit:
        why = f"{total} {what} within {rate.window_ms} ms, above the limit of {rate.limit}"
        kill_switch.trip(floor, venues, member.identifiers, Interest.ORDERS, why, risk.cancels)


def count(
    floor: Floor, venue: Venue, name: str, risk: RiskLimits, rate: RateLimit, amount: int
) -> tuple[int, tuple[str, ...]]:
    """The total within the window, and the venues that share it."""
    key, venues = kill_switch.risk_window(name, risk, venue.name)
    return floor.windows[key].add(floor.steady_ns, rate.window_ms * MILLISECOND_NS, amount)[0], venues


RULE = Rule(watch=_watch, watches=(Accepted, Filled), covers_plain_orders=True)
