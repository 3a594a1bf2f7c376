"""EDGX and BZX on the bare engine: `edgx.bid(20, at="1.00").ranked_at`. An order is Book Only unless told."""

from exchange import commands
from exchange.terms import Role, Sliding, TimeInForce
from tests.support.options_trading import Answer, OptionsDesk

SINGLE, MULTIPLE = {"sliding": Sliding.ADJUST_ONCE}, {"sliding": Sliding.ADJUST_REPEATEDLY}
CANCEL_BACK = {"sliding": Sliding.CANCEL_BACK}
POST_ONLY, AON = {"post_only": True}, {"all_or_none": True}
CUSTOMER = {"capacity": "customer"}
# Capacity M, from an ordinary port and from a bulk port.
MAKER = {"by": "PMM", "capacity": "market-maker"}
BULK_PORT = {"by": "CMM", "capacity": "market-maker", "bulk_port": True}


class CboeDesk(OptionsDesk):
    def __init__(self, name="EDGX", mirrored=False, **more):
        self.name = name
        super().__init__(mirrored, **more)

    def bulk(self, *entries, by="CMM", session=None, tif="day", **terms):
        """Each entry is a side, a size, a price and perhaps a symbol. The answer has their `tickets`."""
        session, tickets, sent = session or by, [], []
        for side, size, at, *symbol in entries:
            tickets.append(self._new_ticket(session, side, size, at))
            price = self.price(at) or 0
            sent.append(
                commands.BulkEntry(*symbol or ["SPY"], self.side(side), price, size, tickets[-1].memo)
            )
        terms = self.instructions(**{"capacity": "market-maker", **terms}, role=Role.BULK, bulk_port=True)
        answer = self.apply(commands.EnterBulk(session, self.name, by, sent, TimeInForce(tif), terms))
        answer.tickets, answer.results = tickets, [] if answer.refused else answer.events[0].results
        answer.outcomes = [each.outcome.value for each in answer.results]
        return answer

    def bid(self, size, at, **terms):
        return self.entry("buy", size, at, **terms)

    def offer(self, size, at, **terms):
        return self.entry("sell", size, at, **terms)

    def entry(self, side, size, at, symbol="SPY", **terms):
        """A bulk message of one entry. Its ticket is refused if either was."""
        answer = self.bulk((side, size, at, symbol), **terms)
        (ticket,) = answer.tickets
        Answer.__init__(ticket, self, answer.events)
        for result in answer.results:
            ticket.result, ticket.outcome, ticket.refusal = result, result.outcome.value, result.refused
            ticket.refused = result.refused and result.refused.reason.value
        return ticket

    def purge(self, *identifiers, session=None, **scope):
        """From a purge port, unless it names a session."""
        across = session is None
        return self.apply(commands.Purge(session or "purge", self.name, identifiers, across, **scope))

    def reset_risk(self, identifier, **scope):
        return self.apply(commands.ResetRisk(identifier, self.name, identifier, **scope))

    def allow_re_entry(self, identifier):
        return self.apply(commands.AllowReEntry(self.name, (identifier,), "staff"))
