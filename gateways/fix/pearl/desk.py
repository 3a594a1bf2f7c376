"""Pearl's order desk: new, cancel and replace."""

from functools import lru_cache

from exchange.commands import Command, EnterOrder, RefuseRequest
from exchange.events import OrderEvent, Rejected
from exchange.refusal import Refusal
from gateways.fix.codec import Fields
from gateways.fix.pearl import amend, terms
from gateways.fix.pearl.reports import PearlReporter
from gateways.fix.pearl.table import DICTIONARY
from gateways.fix.pearl.terms import PROFILE_TAGS, Profile, name
from gateways.fix.session import Desk, FixSession
from gateways.fix.terms import SIDES, quantity
from gateways.fix.validation import shown

PROFILES_KEPT = 256

# BusinessRejectReason (380).
_OTHER, _UNSUPPORTED_TYPE, _TAG_MISSING = 0, 3, 5

_REQUESTS = frozenset((b"D", b"F", b"G"))
_ENVIRONMENTS = (b"TEST", b"PROD")
_ESSENTIAL = {37, 41, 57, 115, *DICTIONARY.messages[b"D"].required}


class PearlDesk(Desk):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self.ignores_encrypt_method = True
        assert session.port.venue is not None
        self._venue = session.port.venue
        self._reporter = PearlReporter(session)
        self._ignored = session.login.ignored_tags - _ESSENTIAL
        self._profile = lru_cache(PROFILES_KEPT)(self._read_profile)

    def logon_objection(self, fields: Fields) -> str | None:
        return terms.logon_objection(fields)

    def report(self, event: OrderEvent, index: int) -> None:
        self._reporter.report(event, index)

    def on_message(self, fields: Fields, message: bytes) -> None:
        session = self.session
        if fields.get(97) == b"Y":
            session.note(f"no answer to message {int(fields[34])}: Pearl ignores whatever has {name(97)} Y")
            session.board.meters.count_reject(session.name, "duplicate", f"{name(97)} is Y")
        elif objection := _objection(fields):
            # Pearl's reject always has an id and an environment, even where the message had neither.
            environment = fields[57] if fields.get(57) in _ENVIRONMENTS else b"TEST"
            self.reject_business(fields | {57: environment}, *objection, fields.get(11) or fields[34])
        elif self._ignored:
            self._carry_out({tag: value for tag, value in fields.items() if tag not in self._ignored})
        else:
            self._carry_out(fields)

    def _carry_out(self, fields: Fields) -> None:
        session, ref, is_new = self.session, fields[11].decode("latin-1"), fields[35] == b"D"
        try:
            terms.check_id(fields)
            command = self._new(ref, fields) if is_new else amend.command(session, ref, fields)
        except Refusal as refusal:
            # As a command, which gives the reject a number for its ExecID.
            kept = ref[: terms.MAX_ID_LENGTH + 1]
            command = RefuseRequest(session.name, kept, refusal.reason, refusal.text)
        if (rejected := session.board.execute(command)) is not None:
            self._reject(fields, rejected)

    def _new(self, ref: str, fields: Fields) -> Command:
        profile = self._profile(*map(fields.get, PROFILE_TAGS))
        return EnterOrder(
            self.session.name,
            ref,
            self._venue,
            profile.identifier,
            fields[55].decode("latin-1"),
            SIDES[fields[54]],
            quantity(fields),
            terms.price(fields),
            profile.time_in_force,
            profile.instructions,
            terms.memo(profile, fields),
        )

    def _read_profile(self, *values: bytes | None) -> Profile:
        given = {tag: value for tag, value in zip(PROFILE_TAGS, values, strict=True) if value is not None}
        profile = terms.profile(self.session, given)
        terms.check_display(profile)
        return profile

    def _reject(self, request: Fields, rejected: Rejected) -> None:
        if request[35] == b"D":
            self._reporter.order_rejected(request, rejected)
        else:
            self._reporter.cancel_rejected(request, amend.named_order(self.session, request), rejected)


def _objection(fields: Fields) -> tuple[int, str] | None:
    """Why a message is no request that could be answered in kind."""
    if fields[35] not in _REQUESTS:
        return _UNSUPPORTED_TYPE, f"this port does not take MsgType {shown(fields[35])}: use D, F or G"
    if 57 not in fields:
        return _TAG_MISSING, f"{name(57)} is required: use TEST or PROD"
    if fields[57] not in _ENVIRONMENTS:
        return _OTHER, f"{name(57)} is {shown(fields[57])}: use TEST or PROD"
    if 115 not in fields:
        return _TAG_MISSING, f"{name(115)} is required: it is the MPID that owns the order"
    if fields[35] == b"F" and 41 not in fields and 37 not in fields:
        return _TAG_MISSING, f"a cancel needs {name(41)} or {name(37)}"
    return None
