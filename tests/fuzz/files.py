"""The files that users write. Each loads, or is refused with a ConfigError."""

import re
from contextlib import suppress

from gateways.fix.dialects import EXPORTS
from gateways.fix.quickfix_xml import write_dictionary
from gateways.fix.reader import Reader
from tests.support import ROOT
from tests.support.fix_samples import REQUESTS, framed, with_header
from tests.support.markets import write_market
from venuesim.certification import script
from venuesim.certification.loading import built_in, load_suite
from venuesim.certification.suite import make_plan
from venuesim.configuration import ConfigError, default_config, load, load_fix_dictionaries
from venuesim.configuration.instruments import read_instruments
from venuesim.configuration.tables import Place
from venuesim.configuration.tape import load_tape, summarise


class _Files:
    """An input's first byte chooses one of the methods in READERS, and the rest is the file."""

    def __init__(self, folder):
        self.config, self.path = load(write_market(folder)), folder / "input.txt"

    def mutate(self, data, mutator):
        return data[:1] + mutator.text(data[1:])

    def seeds(self):
        for reader, texts in self.samples().items():
            for text in texts:
                variant = self.READERS.index(reader)
                yield bytes([variant]) + (text if isinstance(text, bytes) else text.encode())

    def run(self, data):
        with suppress(ConfigError):
            self.read(data)

    def read(self, data):
        self.path.write_bytes(data[1:])
        getattr(self, self.READERS[(data or b"\0")[0] % len(self.READERS)])()


_XML = """<?xml version="1.0" encoding="UTF-8"?>
<fix type="FIX" major="4" minor="2">
<header>{header}</header>
<trailer><field name="F10" required="Y"/></trailer>
<messages><message name="Order" msgtype="D" msgcat="app">
<component name="Order" required="Y"/>
<group name="F453" required="N">
<field name="F448" required="Y"/>
<group name="F802"><field name="F523"/></group>
</group>
</message></messages>
<components><component name="Order">{order}</component></components>
<fields>
<field number="54" name="F54" type="CHAR" allowOtherValues="false">
<value enum="1" description="BUY"/>
</field>
<field number="18" name="F18" type="MULTIPLEVALUESTRING"><value enum="6"/></field>
<field number="5001" name="F5001" type="DATA"/>
{fields}</fields>
</fix>
"""
_TYPES = {9: "LENGTH", 34: "SEQNUM", 38: "QTY", 44: "PRICE", 453: "NUMINGROUP", 802: "INT", 40: "CHAR"}
_TYPES |= dict.fromkeys((52, 60), "UTCTIMESTAMP") | dict.fromkeys(
    (8, 10, 11, 21, 35, 49, 55, 56, 448, 523), "STRING"
)


class QuickFixXml(_Files):
    READERS = ("dictionary",)

    def samples(self):
        def members(*tags):
            return "".join(f'\n<field name="F{tag}" required="{"YN"[tag == 18]}"/>' for tag in tags)

        fields = "".join(f'<field number="{n}" name="F{n}" type="{kind}"/>\n' for n, kind in _TYPES.items())
        header, order = members(8, 9, 35, 49, 56, 34, 52), members(11, 21, 55, 54, 60, 38, 40, 44, 18)
        small = _XML.format(header=header, order=order, fields=fields)
        return {"dictionary": [small, small.encode("utf-16"), write_dictionary(EXPORTS["pearl"])]}

    def dictionary(self):
        """One that loads must be fit to judge messages, the second time by the shape that it has learnt."""
        for dictionary in load_fix_dictionaries([self.path]).values():
            reader = Reader([dictionary])
            for text in (REQUESTS[0], REQUESTS[3]):
                message = framed(with_header(text))
                try:
                    reader.pairs(message)
                except ValueError:
                    continue
                (fields, fault), (again, second) = reader.read(message), reader.read(message)
                assert (fields, fault is None) == (again, second is None)


_MARKET = """
[server]
port_base = 9800
seed = 1
allowed_hosts = ["localhost"]
[venues.V]
{venue}
[ports.p]
offset = 1
venue = "V"
{port}
[members.M]
identifiers = ["ABCD", "ABCE"]
groups = {{ ALL = ["ABCD"] }}
clearing_member = "C"
{member}
[members.C]
kill_notices = true
[logins.ABCD01]
ports = ["p"]
password = "secret"
{login}
[users]
staff = {{ staff = true, password = "secret" }}
[liquidity]
rate = 0.5
venues = {{ V = {{ spread = 4, enabled = true }} }}
"""
_STOCKS = 'instruments = [{ symbol = "AAPL", prior_close = "100.00", round_lot = 100 }]'
_SERIES = (
    'instruments = [{ underlying = "SPY", expiry = 2035-01-19, type = "put", strike = 1.5, ticks = "penny" }]'
)
_MEMBER = 'member = "M"\n'
_MARKETS = [
    {
        "venue": f'rules = "sim"\n{_STOCKS}',
        "port": 'protocol = "fix"\ncomp_id = "SIM"',
        "login": f"""{_MEMBER}fix_version = "4.2"
daily_reset = "17:00 America/New_York"
ignored_tags = [5001]
silence_s = 600
self_trade = "cancel-newest"
outcomes = [{{ symbol = "FILL", outcome = "fill" }}, {{ quantity = 105, outcome = "cancel", after_ms = 20 }}]
faults = [{{ fault = "delay", ms = 50 }}, {{ fault = "drop", count = 2, port = "p" }}]""",
    },
    {
        "venue": f'rules = "sim"\n{_STOCKS}',
        "port": 'protocol = "itch50"\nmold = { destination = "127.0.0.1:26477", requests_per_s = 10 }',
    },
    {
        "venue": f"""rules = "pearl"\n{_STOCKS}
schedule = {{ pre_open = "03:30", early = "04:00", open = 09:30:00, close = "16:00", late_close = "20:00" }}
parameters = {{ collar_minimum = "0.15", collar_percents = [10, 5, 3], collar_breaks = ["25.00", 50] }}""",
        "port": 'protocol = "ouch50"',
        "member": 'identifier_protections = { ABCE = { amount = "0.25", percent = 5 } }',
        "login": _MEMBER + "protection = { amount = 1.0, percent = 20 }",
    },
    {
        "venue": f'rules = "ise"\n{_SERIES}\n'
        "parameters = { auction_ms = 100, entitlement_percents = [6, 4, 3] }",
        "port": 'protocol = "sqf"',
        "member": """appointed_in = ["*"]\nprimary_in = ["SPY"]\nkill_venues = { ABCD = ["V"] }
risk = { orders = 500, orders_window_ms = 1000, action = "cancel", venues = ["V"] }""",
        "login": _MEMBER + 'sqf_subscriptions = "QOZE"',
    },
    {
        "venue": f"""rules = "edgx"\n{_SERIES}
parameters.fat_finger = {{ percent = 5, minimum = "0.05" }}
parameters.class_fat_fingers = {{ SPY = {{ maximum = 2 }} }}""",
        "port": 'protocol = "boe"',
        "login": _MEMBER + 'sub_id = "0002"\nmessages_per_s = 5000',
    },
]


class Toml(_Files):
    READERS = ("market", "suite")

    def samples(self):
        markets = [_MARKET.format(**{"member": "", "login": ""} | each) for each in _MARKETS]
        suites = [re.sub(r"(?ms)^include = \[.*?\]$", "", each.read_text()) for each in built_in().values()]
        head = 'title = "T"\nport = "{}"\nsymbol = "{}"\nprice = "1.00"\n'
        fix = head.format("sim-fix", "AAPL")
        cboe, otto = (head.format(port, "AAPL350119C00100000") for port in ("edgx-boe", "ise-otto"))
        for path in sorted(default_config().parent.glob("suites/cases/*.toml")):
            suites.append(
                {"edgx": cboe, "replay": cboe, "kill-switch": otto}.get(path.stem, fix) + path.read_text()
            )
        including = fix + 'include = ["venuesim:cases/session.toml"]\n'
        return {"market": markets, "suite": [including, *(each for each in suites if "[cases" in each)]}

    def market(self):
        load(self.path)

    def suite(self):
        suite = load_suite(str(self.path))
        login = "CLIENT1" if suite.port == "sim-fix" else "123A01"
        list(script.lines(make_plan(suite, self.config, login)))


class Csv(_Files):
    READERS = ("equities", "series", "tape")

    def samples(self):
        stocks, series = ((self.path.parent / f"{each}.csv").read_text() for each in ("equities", "options"))
        tape = (ROOT / "examples/opening_minute.csv").read_text()
        sheet = 'sep=;\nMy list\n\nSymbol;Prior Close;Round lot\n# a note\n"AAPL";"$1.000,50";1 000\n'
        series = "".join(series.splitlines(keepends=True)[:3])
        dates = "1/19/2035", "19.01.2035", "19-Jan-35", "20350119"
        times = "2026-12-21T09:30:00.5-05:00", "12/21/2026 9:30:00 AM", "1797865200.25", "9:30"
        return {
            "equities": [stocks, stocks.replace(",", "\t").encode("utf-16"), sheet],
            "series": [series, *(series.replace("2035-01-19", each) for each in dates)],
            "tape": [tape, *(f"time,symbol,bid\n{each},AAPL,1.00\n{each},NEW,2\n" for each in times)],
        }

    def equities(self):
        read_instruments(Place(self.path), self.path.name)

    def series(self):
        read_instruments(Place(self.path), self.path.name, options=True)

    def tape(self):
        summarise(load_tape(self.path, self.config.market), self.config.market)
