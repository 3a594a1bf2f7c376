"""Signing in and out, the limit on guessing, and keeping passwords out of sight."""

import asyncio
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from gateways.settings import User
from gateways.web.calls import ApiError
from gateways.web.sign_in import Doorman
from tests.support.api_calls import ask, basic, cookie, hashed, sign_in
from tests.support.markets import write_market
from tests.support.process import Exchange, run
from tests.support.soup_client import login_packet

PASSWORD = "Zq7-pw"
HASH = hashed(PASSWORD)
PLAIN = User(name="ann", password=PASSWORD)
HASHED = User(name="ann", password=HASH, is_hashed=True)
HERE, THERE = "192.0.2.1", "192.0.2.2"


@pytest.fixture(scope="module")
def guessed(tmp_path_factory):
    """A server with a user for each test to lock out."""
    folder = tmp_path_factory.mktemp("guessed")
    changes = {f"users.{name}": {"staff": True, "password": PASSWORD} for name in ("form", "basic", "mixed")}
    changes["users.hashed"] = {"staff": True, "password_hash": HASH}
    running = Exchange(folder, "--config", write_market(folder / "config", changes)).start()
    yield running
    assert running.stop() == 0, running.log


def me(exchange, headers):
    return ask(exchange, "GET", "/api/me", headers=headers)


def attempt(exchange, way, user, password):
    return sign_in(exchange, user, password) if way == "form" else me(exchange, basic(user, password))


async def outcome(doorman, password, address=HERE, name="ann"):
    try:
        await doorman.check(address, name, password)
    except ApiError as error:
        return error.status
    return 200


def test_signing_in_sets_a_cookie_that_scripts_and_other_sites_cannot_use(exchange):
    answer = sign_in(exchange, "alpha")

    pair, *attributes = answer.headers["Set-Cookie"].split("; ")
    assert pair.startswith(f"venuesim-{exchange.base}=")
    assert set(attributes) == {"HttpOnly", "SameSite=Strict", "Path=/api"}
    assert me(exchange, {"Cookie": pair}).json == answer.json
    assert (answer.json["member"], answer.json["identifiers"]) == ("ALPHA", ["ABCD", "ABCE"])


def test_signing_out_ends_that_sign_in_and_no_other(exchange):
    desk, phone = cookie(exchange, "alpha"), cookie(exchange, "alpha")

    assert "Max-Age=0" in ask(exchange, "POST", "/api/sign-out", headers=desk).headers["Set-Cookie"]
    assert (me(exchange, desk).status, me(exchange, phone).status) == (401, 200)


def test_signing_in_again_ends_the_cookie_that_it_replaces(exchange):
    old = cookie(exchange, "staff")
    new = cookie(exchange, "alpha", headers=old)

    assert (me(exchange, old).status, me(exchange, new).json["user"]) == (401, "alpha")


@pytest.mark.parametrize("way", ["form", "basic"])
@pytest.mark.parametrize(
    ("user", "password"), [("client2", "Secret"), ("client2", ""), ("Client2", "secret")]
)
def test_a_wrong_user_and_a_wrong_password_get_the_same_answer(exchange, way, user, password):
    answer = attempt(exchange, way, user, password)

    assert (answer.status, answer.json) == (401, {"error": "wrong user or password"})
    assert "Set-Cookie" not in answer.headers


@pytest.mark.parametrize(
    "header", ["", "Basic", "Basic !", "Basic c3RhZmY=", "Basic /zr/", "Basic é", "Bearer x"]
)
def test_unreadable_credentials_get_a_challenge(exchange, header):
    answer = me(exchange, {"Authorization": header})

    assert (answer.status, answer.headers["WWW-Authenticate"].split()[0]) == (401, "Basic")
    assert "Basic authentication" in answer.json["error"]


def test_the_console_gets_no_challenge_to_cover_its_form(exchange):
    answer = me(exchange, {"X-Requested-With": "venuesim"})

    assert (answer.status, answer.headers["WWW-Authenticate"]) == (401, None)


@pytest.mark.parametrize("user", ["form", "basic", "mixed"])
def test_ten_wrong_passwords_shut_both_ways_in_but_end_no_sign_in(guessed, user):
    signed_in = cookie(guessed, user, password=PASSWORD)
    ways = ["form", "basic"] * 5 if user == "mixed" else [user] * 10

    assert [attempt(guessed, way, user, "guess").status for way in ways] == [401] * 10
    for way in ("form", "basic"):
        answer = attempt(guessed, way, user, PASSWORD)
        assert (answer.status, 0 < int(answer.headers["Retry-After"]) <= 60) == (429, True)
    assert (me(guessed, signed_in).status, me(guessed, basic("alpha")).status) == (200, 200)


def test_guesses_sent_together_are_counted_too(guessed):
    with ThreadPoolExecutor(30) as pool:
        answers = pool.map(lambda way: attempt(guessed, way, "hashed", "guess"), ["form", "basic"] * 15)

    assert Counter(each.status for each in answers) == {401: 10, 429: 20}


@pytest.mark.parametrize("user", [PLAIN, HASHED], ids=["plain", "hashed"])
async def test_the_right_password_cannot_overtake_the_guesses_before_it(user):
    doorman = Doorman({"ann": user})
    assert await outcome(doorman, PASSWORD) == 200

    outcomes = await asyncio.gather(*(outcome(doorman, each) for each in ["guess"] * 10 + [PASSWORD]))

    assert outcomes == [401] * 10 + [429]


async def test_a_script_at_the_same_address_does_not_win_a_guesser_more_tries():
    doorman = Doorman({"ann": PLAIN})

    outcomes = [await outcome(doorman, each) for each in [PASSWORD, "guess"] * 11]

    assert outcomes == [200, 401] * 10 + [429, 429]


@pytest.mark.parametrize(("name", "otherwise"), [("ann", 200), ("unknown", 401)])
async def test_the_limit_holds_one_address_for_a_minute(name, otherwise):
    now_s = 0
    doorman = Doorman({"ann": PLAIN}, lambda: now_s)
    for _ in range(10):
        await outcome(doorman, "guess", name=name)

    now_s = 59
    assert [await outcome(doorman, PASSWORD, each, name) for each in (HERE, THERE)] == [429, otherwise]
    now_s = 60
    assert await outcome(doorman, PASSWORD, name=name) == otherwise


async def test_only_the_password_itself_passes_a_hash():
    doorman = Doorman({"ann": HASHED})

    outcomes = [await outcome(doorman, each) for each in (HASH, f"{PASSWORD}\0", PASSWORD, HASH, PASSWORD)]

    assert outcomes == [401, 401, 200, 401, 200]


def test_a_sign_in_lasts_twelve_hours_and_a_user_has_a_hundred():
    now_s = 0
    doorman = Doorman({"ann": PLAIN}, lambda: now_s)
    tokens = [doorman.issue(PLAIN) for _ in range(101)]

    now_s = 12 * 3600 - 1
    assert [doorman.holder(each) for each in tokens] == [None] + [PLAIN] * 100
    now_s += 1
    assert doorman.holder(tokens[-1]) is None


def test_no_password_or_hash_shows_in_the_log_the_journal_an_error_or_a_message(start_exchange):
    changes = {f"logins.{name}.password": PASSWORD for name in ("CLIENT1", "CLIENT3", "CLNT01", "123A01")}
    exchange = start_exchange(changes=changes | {"users.ann": {"staff": True, "password_hash": HASH}})
    sessions = [
        "sim-fix/CLIENT1",
        "sim-fix/CLIENT3",
        "sim-ouch50/CLNT01",
        "ise-otto/123A01",
        "ise-sqf/123A01",
    ]
    for given in (f"{PASSWORD}x", PASSWORD):
        for login, logon in (("CLIENT3", f"554={given}"), ("CLIENT1", f"95={len(given)}|96={given}")):
            client = exchange.fix(login)
            client.send("A", f"98=0|108=30|141=Y|{logon}")
            client.read()
        for client in (exchange.ouch(), exchange.otto("123A01"), exchange.sqf()):
            client.wire.send(login_packet(client.user, given))
            client.read_packet()
    bodies = [{"user": "ann", "password": each} for each in (PASSWORD, HASH, [PASSWORD], f"{PASSWORD}\ud800")]
    bodies += [{"user": PASSWORD, "password": "ann"}, f'{{"password": "{PASSWORD}'.encode()]

    seen = [ask(exchange, "POST", "/api/sign-in", body).text for body in bodies]
    seen += [me(exchange, basic("ann", PASSWORD)).text, str(exchange.api("GET", "/api/failed-logons"))]
    messages = [str(exchange.api("GET", f"/api/sessions/{each}/messages")) for each in sessions]
    exchange.hang_up()
    assert exchange.stop() == 0
    seen += [exchange.log, run("journal", "--data", exchange.data).stdout]
    seen += [each.read_text("latin-1") for each in exchange.data.rglob("*") if each.is_file()]

    assert all("******" in each for each in messages)
    secrets = PASSWORD, PASSWORD.upper(), HASH[-20:], basic("ann", PASSWORD)["Authorization"][6:]
    assert [text for text in seen + messages if any(each in text for each in secrets)] == []
