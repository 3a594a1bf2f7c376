"""A suite is read as people write it, or refused with the file, the step and the cause."""

import pytest

from venuesim.certification import loading, script
from venuesim.certification.loading import built_in, load_suite
from venuesim.certification.suite import make_plan
from venuesim.configuration import ConfigError, default_config, load

HEAD = 'title = "Ours"\nport = "sim-ouch50"\nsymbol = "IBM"\nprice = "50"\n'
ORDER = '{ client = "order", quantity = 100, price = "-1" }'
CANCEL = '{ client = "cancel" }'


@pytest.fixture(scope="module")
def config():
    return load(default_config())


@pytest.fixture
def plan(tmp_path, config):
    def plan(text, login="CLNT01", encoding="utf-8", **more):
        (tmp_path / "ours.toml").write_text(text, encoding)
        return make_plan(load_suite(str(tmp_path / "ours.toml")), config, login, **more)

    return plan


def case(*steps, name="mine"):
    return f'[cases.{name}]\ntitle = "Mine"\nsteps = [{", ".join(steps)}]\n'


def test_the_built_in_suites_are_the_eight():
    fix = ["sim-fix", "pearl-fix", "ise-fix", "edgx-fix"]

    assert set(built_in()) == {*fix, "sim-ouch", "ise-otto", "ise-sqf", "edgx-boe"}


@pytest.mark.parametrize("name", built_in())
def test_no_two_cases_of_a_built_in_suite_share_a_price(name):
    prices = [(each.symbol, price) for each in load_suite(name).cases for price in set(each.prices)]

    assert len(prices) == len(set(prices))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('{ client = "ordr" }', "Did you mean order?"),
        ("{ quantity = 1 }", "must have one of client, exchange and fault"),
        ('{ client = "cancel", exchange = "fill" }', "must have one of"),
        ('{ client = "cancel", ordr = "A" }', "unknown key. Did you mean order?"),
        ('{ client = "cancel", order = "B" }', "no earlier step has had order B accepted"),
        ('{ client = "order", order = "B", quantity = 0, price = "1" }', "must be a whole number from 1"),
        ('{ client = "order", order = "B", quantity = 1, price = 1.5 }', "must be a price in quotes"),
        ('{ client = "order", order = "B", quantity = 1, price = "-50" }', "comes to 0.00"),
        ('{ client = "order", order = "B", quantity = 1, price = "49" }', "has this price"),
        ('{ client = "order", order = "B", quantity = 1 }', "price: is missing"),
        ('{ client = "order", quantity = 1, price = "1" }', "order A must be a new name"),
        ('{ client = "replace" }', "needs either quantity"),
        ('{ client = "resend" }', "nothing to resend"),
        ('{ client = "answer-test" }', "only FIX has this step"),
        ('{ client = "kill" }', "OUCH 5.0 has no kill request"),
        ('{ client = "heartbeat", within_s = nan }', "must be a number of seconds"),
        ('{ exchange = "fill", quantity = [9, 1] }', "must not be above the second"),
        ('{ exchange = "fill", quantity = [1, 2, 3] }', "a list of two"),
        ('{ exchange = "market" }', "give at least one"),
        ('{ fault = "gap", direction = "out" }', "SoupBinTCP sends no numbers"),
        ('{ fault = "delay", ms = 0 }', "the fault delay is not valid"),
        ('{ fault = "drop", cuont = 1 }', "unknown field `cuont`"),
    ],
)
def test_a_bad_step_is_refused_with_the_file_the_step_and_the_cause(plan, step, cause):
    with pytest.raises(ConfigError) as refusal:
        plan(HEAD + case(ORDER, step, CANCEL))

    assert "ours.toml: cases.mine, step 2" in str(refusal.value)
    assert cause in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD, "there is none"),
        (HEAD + "[cases", "is not valid TOML"),
        (HEAD + "x = " + "[" * 5000, "nests"),
        (HEAD + "#" * 300_000, "limit of 256 KiB"),
        (HEAD + case(), "a list of 1 to 100 tables"),
        (HEAD + case(*[ORDER] * 101), "a list of 1 to 100 tables"),
        (HEAD + "".join(case(ORDER, name=f"c{n}") for n in range(201)), "limit of 200 cases"),
        (HEAD + case(ORDER, '{ exchange = "cancel" }'), "begins and ends with a step of the client's"),
        (HEAD + case('{ client = "logon", optional = true }'), "would pass unplayed"),
        (HEAD + 'include = ["missing.toml"]', "missing.toml: cannot be read"),
        (HEAD + 'include = ["ours.toml"]', "includes no other"),
        (
            HEAD.replace("sim-ouch50", "sim-itch") + case(ORDER),
            'port = "sim-itch": there is no such order-entry port',
        ),
        (
            HEAD.replace("sim-ouch50", "ise-otto") + case(ORDER),
            'symbol = "IBM": there is no such symbol on ISE',
        ),
        (HEAD.replace("Ours", "\\u001b[2J") + case(ORDER), "must be a line of text"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_bad_file_is_refused_by_name(plan, text, cause):
    with pytest.raises(ConfigError, match=r"ours\.toml") as refusal:
        plan(text)

    assert cause in str(refusal.value)


def test_an_error_in_an_included_file_names_that_file(plan, tmp_path):
    (tmp_path / "more.toml").write_text(case(CANCEL))

    with pytest.raises(ConfigError, match=r"more\.toml: cases\.mine, step 1"):
        plan(HEAD + 'include = ["more.toml"]')


def test_a_suites_own_bad_symbol_is_not_laid_at_an_included_file(plan):
    head = HEAD.replace("sim-ouch50", "Pearl-OUCH50") + 'include = ["venuesim:cases/session.toml"]'
    assert plan(head.replace("IBM", "ibm"), "ABCD01").cases[0].symbol == "IBM"

    with pytest.raises(ConfigError, match=r"ours\.toml: symbol = .*Did you mean IBM\?"):
        plan(head.replace("IBM", "IBN"), "ABCD01")


def test_a_firm_can_extend_the_shipped_cases_and_replace_one(plan):
    text = HEAD + 'include = ["venuesim:cases/session.toml"]\n' + case(ORDER) + case(ORDER, name="heartbeats")
    cases = plan(text).cases

    assert [(each.name, len(each.steps)) for each in cases] == [
        ("logon", 1),
        ("heartbeats", 1),
        ("mine", 1),
        ("logout", 1),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_in_any_letter_case_is_read(plan, encoding):
    text = HEAD + case('{ Client = "Order", Quantity = 100, PRICE = "+0.5", side = "sell" }')

    lines = list(script.lines(plan(text.replace("\n", "\r\n"), encoding=encoding)))

    assert lines[-1] == "  1. client    Sell 100 IBM at 50.50 (A)."


def test_an_unknown_suite_login_or_case_gets_a_suggestion(plan, config):
    with pytest.raises(ConfigError, match=r"Did you mean sim-fix\?"):
        loading.load_suite("simfix")
    with pytest.raises(ConfigError, match=r"sim-ouch50 has no login 'CLNT1'\. Did you mean CLNT01\?"):
        plan(HEAD + case(ORDER), "CLNT1")
    with pytest.raises(ConfigError, match=r"no case 'mien'\. Did you mean mine\?"):
        plan(HEAD + case(ORDER), chosen=["mien"])
