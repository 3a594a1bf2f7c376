"""Busts and corrections on a rig, queued as the control API queues them."""

from gateways.web.trades import amendment
from tests.support.trading import price


def correct(rig, venue, quantity=None, at=None, trade_id=1):
    def amend():
        rig.board.publish(
            rig.board.attempt(amendment(rig.board, venue, trade_id, quantity, price(at), "staff"))
        )

    rig.board.submit(amend)
    rig.settle()


def bust(rig, venue, trade_id=1):
    correct(rig, venue, 0, trade_id=trade_id)
