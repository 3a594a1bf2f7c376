"""The engine against a book that is too simple to be wrong: one flat list, sorted at every step."""

import itertools
from decimal import Decimal
from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.trading import Desk

PARTIES = {
    "ABCD": {"identifier": "ABCD", "member": "ALPHA", "parent": "HOLDING"},
    "ABCE": {"identifier": "ABCE", "member": "ALPHA", "parent": "HOLDING"},
    "SIST": {"identifier": "SIST", "member": "SISTER", "parent": "HOLDING"},
    "WXYZ": {"identifier": "WXYZ", "member": "BRAVO", "parent": "BRAVO"},
}
SPECIAL = {
    "hidden": False,
    "post_only": False,
    "minimum_quantity": 0,
    "self_trade": None,
    "level": "identifier",
    "group": "",
}
LOT = 2


class NaiveBook:
    """Each method returns whether the request is refused, and leaves what it caused in the two lists."""

    def __init__(self):
        self.orders, self.blocked, self.halted = [], set(), False
        self.fills, self.cancels = [], []
        self.clock = itertools.count()

    def parts(self, side):
        """Each order's displayed size and its hidden size, in priority."""
        sign, parts = -1 if side == "buy" else 1, []
        for each in (each for each in self.orders if each.side == side and each.leaves):
            shown = 0 if each.hidden or each.minimum_quantity else min(each.shown, each.leaves)
            parts.append(((sign * Decimal(each.at), False, each.shown_time), each, shown))
            parts.append(((sign * Decimal(each.at), True, each.time), each, each.leaves - shown))
        return [part[1:] for part in sorted(parts, key=lambda part: part[0]) if part[2]]

    def ranked(self, side):
        return list({id(each): each for each, _ in self.parts(side)}.values())

    def reachable(self, order):
        sign = 1 if order.side == "buy" else -1
        parts = self.parts("sell" if order.side == "buy" else "buy")
        return [it for it in parts if not order.at or sign * (Decimal(order.at) - Decimal(it[0].at)) >= 0]

    def refuses(self, order):
        cannot_rest = order.at is None or order.tif != "day"
        return (
            self.halted
            or order.by in self.blocked
            or order.minimum_quantity > order.quantity
            or (order.post_only and cannot_rest)
            or bool(order.max_floor and (order.hidden or order.minimum_quantity or not order.at))
        )

    def plan(self, order):
        """For each order that it would meet: the size traded, the cut to that order, and the cut to this."""
        left, gone = order.leaves, set()
        for other, part in self.reachable(order):
            size = min(left, part)
            if id(other) in gone or size < min(other.minimum_quantity, other.leaves):
                continue
            if not left or size < min(order.minimum_quantity, left):
                return
            one_party = PARTIES[order.by][order.level] == PARTIES[other.by][order.level]
            action = one_party and other.self_trade and other.group == order.group and order.self_trade
            traded, theirs, mine = {
                "cancel-newest": (0, 0, left),
                "cancel-oldest": (0, other.leaves, 0),
                "cancel-both": (0, other.leaves, left),
                "decrement": (0, size, size),
            }.get(action, (size, 0, 0))
            left -= traded + mine
            gone |= {id(other)} if theirs == other.leaves else set()
            yield other, traded, theirs, mine

    def arrive(self, order):
        plan = list(self.plan(order))
        if order.post_only and self.reachable(order):
            self.cut(order, order.leaves, "post-only")
        elif order.tif != "fok" or sum(step[1] for step in plan) == order.leaves:
            for other, traded, theirs, mine in plan:
                if traded:
                    self.fills.append((other.ticket, traded, Decimal(other.at)))
                for each, cut in ((other, theirs), (order, mine)):
                    each.leaves -= traded
                    self.cut(each, cut, "self-trade")
                other.shown -= traded + theirs
            for other, *_ in plan:
                if other.max_floor and other.shown < LOT and other.leaves > other.shown:
                    other.shown, other.shown_time = other.max_floor, next(self.clock)
        if order.at is None or order.tif != "day":
            self.cut(order, order.leaves, "unfilled")
        order.time = order.shown_time = next(self.clock)
        order.shown = order.max_floor or order.leaves
        self.orders.append(order)

    def cut(self, order, size, reason):
        if size:
            order.leaves -= size
            order.quantity -= size
            self.cancels.append((order.ticket, size, reason))

    def enter(self, order):
        if self.refuses(order):
            return True
        order.leaves, order.number = order.quantity, next(self.clock)
        self.arrive(order)
        return False

    def replace(self, old, changes, as_new_order):
        new = SimpleNamespace(**vars(old) | changes)
        if not old.leaves or self.refuses(new) or new.side != old.side:
            return True
        new.leaves = max(new.quantity - (old.quantity - old.leaves), 0)
        same = all(getattr(new, key) == getattr(old, key) for key in ("at", "tif", *SPECIAL))
        same = same and bool(new.max_floor) == bool(old.max_floor)
        self.orders.remove(old)
        if as_new_order:
            new.number = next(self.clock)
        if not new.leaves or (same and new.leaves <= old.leaves and not as_new_order):
            self.orders.append(new)
        else:
            self.arrive(new)
        return False

    def reduce(self, order, total, as_modify):
        if not order.leaves or total > order.quantity or (total == order.quantity and not as_modify):
            return True
        self.cut(order, min(order.quantity - total, order.leaves), "requested")
        if as_modify:
            self.cancels.clear()
        return False

    def cancel_all(self, reason, identifiers):
        for by in identifiers:
            for order in sorted(self.orders, key=lambda each: each.number):
                if order.by == by:
                    self.cut(order, order.leaves, reason)
        return False


def size(dice):
    return dice.choice([1, 2, 3, 5, 8, 13])


def some_terms(dice):
    terms = {"quantity": size(dice), "at": dice.choice(["9.99", "10", "10.01"] * 4 + [None])}
    terms["tif"] = dice.choice(["day"] * 8 + ["ioc", "fok"])
    for key, value in (("hidden", True), ("post_only", True), ("minimum_quantity", dice.randint(1, 5))):
        if dice.random() < 0.15:
            terms[key] = value
    if dice.random() < 0.3:
        terms["max_floor"] = dice.choice([LOT, 2 * LOT])
    if dice.random() < 0.5:
        terms["self_trade"] = dice.choice(["cancel-newest", "cancel-oldest", "cancel-both", "decrement"])
        terms["level"] = dice.choice(["identifier", "member", "parent"])
        terms["group"] = dice.choice(["", "", "", "G"])
    return terms


def enter(dice, sim, naive):
    terms = some_terms(dice) | {"side": dice.choice(["buy", "sell"]), "by": dice.choice(list(PARTIES))}
    ticket = sim.order(**terms)
    return ticket, naive.enter(SimpleNamespace(ticket=ticket, **SPECIAL | {"max_floor": 0} | terms))


def amend(dice, sim, naive):
    if not naive.orders:
        return enter(dice, sim, naive)
    order = dice.choice([each for each in naive.orders if each.leaves] + naive.orders[-1:])
    total, how = size(dice) - 1, dice.choice(["cancel", "reduce", "modify", "replace", "replace", "replace"])
    if how == "cancel":
        return order.ticket.cancel(), naive.reduce(order, 0, as_modify=False)
    if how == "reduce":
        return order.ticket.cancel(total), naive.reduce(order, total, as_modify=False)
    if how == "modify":
        return order.ticket.modify(total), naive.reduce(order, total, as_modify=True)
    changes = dice.choice([{}, {}, some_terms(dice), {"at": "10"}, {"side": "buy"}]) | {"quantity": total + 1}
    as_new = dice.random() < 0.2
    return order.ticket.replace(as_new_order=as_new, **changes), naive.replace(order, changes, as_new)


def intervene(dice, sim, naive):
    by, how = dice.choice(list(PARTIES)), dice.choice(["mass", "kill", "re-entry", "re-entry", "halt", "end"])
    if naive.halted or how == "halt":
        naive.halted = not naive.halted
        return sim.halt(naive.halted), False
    if how == "mass":
        return sim.mass_cancel(by), naive.cancel_all("requested", [by])
    if how == "kill":
        naive.blocked.add(by)
        return sim.kill(by), naive.cancel_all("kill", [by])
    if how == "end":
        return sim.end_day(), naive.cancel_all("expired", sorted(PARTIES))
    naive.blocked.discard(by)
    return sim.allow_re_entry(by), False


@settings(max_examples=150)
@given(st.randoms(use_true_random=True))
def test_the_engine_agrees_with_a_naive_book_after_every_command(dice):
    sim, naive = Desk(round_lot=LOT), NaiveBook()
    for _ in range(120):
        naive.fills, naive.cancels = [], []
        (step,) = dice.choices([enter, amend, intervene], [14, 6, 8 if naive.halted else 1])
        answer, refused = step(dice, sim, naive)

        assert bool(answer.refused) == refused
        assert [(*fill, at) for fill, at in zip(answer.fills, answer.prices, strict=True)] == naive.fills
        assert answer.cancels == naive.cancels
        book = naive.ranked("buy") + naive.ranked("sell")
        assert [(each, each.leaves) for each in sim.resting()] == [
            (each.ticket, each.leaves) for each in book
        ]
