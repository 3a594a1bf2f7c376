"""FIX: the framing, the session layer and every dialect's desk."""

import re
from datetime import UTC, datetime

from tests.fuzz.protocol import HOWS, ProtocolTarget
from tests.fuzz.seats import Seat
from tests.support import cboe_client, fix_samples, ise_client
from tests.support.fix_market_data import CALL, request
from tests.support.fix_samples import NOW, REQUESTS, SESSION_MESSAGES
from tests.support.traders import CboeFix, IseFix, PearlFix, SimFix

_OPTION = f"167=OPT|{cboe_client.SERIES}|38=10|44=1.00"
_CBOE = [
    f"35=D|115=ABCE|116=X|11=A|{_OPTION}|54=1|40=2|47=C|77=O|60={NOW}|1=ACCT|439=7|440=AB12|9400=DIRC|100=X",
    f"35=F|37=1|11=B|60={NOW}",
    f"35=F|115=ABCE|11=C|60={NOW}|7700=FBLSP|7695=P|55=AAPL",
    f"35=F|11=D|60={NOW}|7700=FS|7695=Q|7698=2|7699=1|7699=7",
    f"35=s|548=X|549=1|550=1|{_OPTION}|552=2|54=1|78=1|11=E|54=2|78=1|11=F",
]
_ISE = [
    f"35=D|50=ABCE|115=X|11=A|{ise_client.SERIES}|54=1|38=60|40=2|44=1.00|77=O|204=0|60={NOW}|1=ACCT|76=5|439=7",
    f"35=s|9373=P|548=X|{ise_client.SERIES}|38=1000|40=2|44=1.02|60={NOW}|9043=2|9044=0.95|9204=10|552=2"
    "|54=1|11=B|204=0|77=O|1=ACCT|54=2|11=C|204=1|77=C|76=5",
    "35=UDA|1770=K|1772=1|1324=D|1671=2|1691=ABCD|1693=59|1691=P|1693=55",
    "35=AB|11=D|555=2|600=A|600=B",
]
_MARKET_DATA = [
    f"35=V|{request('A', 'AAPL', CALL, depth=2)}",
    f"35=V|{request('B', how=0, update=0)}",
    f"35=V|{request('A', how=2)}",
    "35=x|320=L|559=4",
    "35=c|320=S|321=3|55=AAPL",
    "35=e|324=T|55=AAPL|263=1",
]
_OWN_REQUESTS = {"edgx-fix": _CBOE, "bzx-fix": _CBOE, "ise-fix": _ISE}
_OWN_REQUESTS |= {"sim-md": _MARKET_DATA, "ise-md": _MARKET_DATA}


class Fix(ProtocolTarget):
    """A body runs from MsgType to before CheckSum. In it, 34=# stands for the number that is expected."""

    SEATS = (
        ("sim-fix", "CLIENT1", SimFix),
        ("sim-fix", "CLIENT3", SimFix),
        ("pearl-fix", "ABCD01", PearlFix),
        ("ise-fix", "ABCD01", IseFix),
        ("edgx-fix", "ABCD01", CboeFix),
        ("bzx-fix", "ABCD01", None),
        ("echo", "TW44", None),
        ("sim-md", "FEED44", None),
        ("ise-md", "FEED42", None),
        ("sim-drop", "CLTADC", None),
    )

    def seat(self, folder, port, login):
        if port == "bzx-fix":
            return Seat(folder, port, login, {f"ports.{port}.protocol": "fix-cboe-purge"})
        if login == "TW44":
            folder.mkdir()
            return Seat(folder, port, login, dictionaries=[fix_samples.lax_dictionary(folder, "FIX.4.4")])
        return Seat(folder, port, login)

    def mutate(self, data, mutator):
        return mutator.steps(data, HOWS, mutator.text)

    def login_of(self, seat):
        return self.frame(seat, self._body(seat, "35=A|98=0|108=30"), 1)

    def frame(self, seat, body, number):
        now = f"{datetime.fromtimestamp(seat.now(), UTC):%Y%m%d-%H:%M:%S}.000"
        body = body.replace(b"\x0134=#", b"\x0134=%d" % number).replace(NOW.encode(), now.encode())
        version = seat.config.logins[seat.login].fix_version or "4.2"
        message = b"8=FIX.%b\x019=%d\x01%b" % (version.encode(), len(body), body)
        return message + b"10=%03d\x01" % (sum(message) % 256)

    def unframe(self, message):
        return re.sub(rb"\x0134=\d+", b"\x0134=#", message.split(b"\x01", 2)[2][:-7])

    def messages(self, data):
        return re.findall(rb"(?s)8=FIX.*?\x0110=\d{3}\x01", data)

    def scripts(self, seat):
        gap = ["35=0|34=4", "35=1|112=T|34=5", f"35=4|43=Y|122={NOW}|123=Y|36=4", "35=2|7=2|16=3"]
        for texts in (_OWN_REQUESTS.get(seat.port, REQUESTS), SESSION_MESSAGES, gap):
            yield [self._body(seat, text) for text in texts]

    def _body(self, seat, text):
        port = seat.config.ports[seat.port]
        kind, *fields = text.split("|")
        number = fields.pop() if fields and fields[-1].startswith("34=") else "34=#"
        sub_ids = ["50=0001", "57=TEST"] * port.protocol.startswith("fix-cboe")
        header = kind, f"49={seat.login}", f"56={port.comp_id}", number, f"52={NOW}", *sub_ids
        return "".join(f"{each}\x01" for each in (*header, *fields) if each).encode()
