"""Certificates, keys and password hashes: each error names its cause, and none shows a secret."""

import base64

import pytest
import trustme
from click.testing import CliRunner
from cryptography.hazmat.primitives import serialization

from tests.support.api_calls import hashed
from tests.support.markets import write_market
from venuesim.cli import main
from venuesim.configuration import ConfigError, load

TLS = {"tls": True, "certificate": "certificate.pem", "private_key": "key.pem"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, authority = tmp_path_factory.mktemp("tls"), trustme.CA()
    issued = authority.issue_cert("localhost")
    issued.cert_chain_pems[0].write_to_path(folder / "certificate.pem")
    issued.private_key_pem.write_to_path(folder / "key.pem")
    issued.private_key_and_cert_chain_pem.write_to_path(folder / "both.pem")
    authority.private_key_pem.write_to_path(folder / "other.pem")
    authority.issue_cert("localhost", key_type=trustme.KeyType.RSA).private_key_pem.write_to_path(
        folder / "rsa.pem"
    )
    locked = serialization.load_pem_private_key(issued.private_key_pem.bytes(), None).private_bytes(
        serialization.Encoding.PEM,
        serialization.PrivateFormat.PKCS8,
        serialization.BestAvailableEncryption(b"x"),
    )
    (folder / "locked.pem").write_bytes(locked)
    return folder


def error(folder, changes):
    with pytest.raises(ConfigError) as raised:
        load(write_market(folder, changes))
    return str(raised.value).replace(f"{folder}/", "").removeprefix("market.toml: ")


def test_one_file_may_hold_the_certificate_and_its_key(folder):
    config = load(write_market(folder, {"server": {"tls": True, "certificate": "both.pem"}}))

    assert config.console_url == "https://127.0.0.1:9800/"


@pytest.mark.parametrize(
    ("server", "cause"),
    [
        ({"tls": True}, "certificate: is missing"),
        ({"private_key": "key.pem"}, "certificate: is missing"),
        (TLS | {"tls": False}, "certificate: is used by no port"),
        (TLS | {"certificate": "none.pem"}, "certificate: none.pem cannot be read: No such file"),
        (TLS | {"private_key": "none.pem"}, "private_key: none.pem cannot be read: No such file"),
        (TLS | {"private_key": "a\0b"}, "private_key: a\0b cannot be read"),
        (TLS | {"certificate": "key.pem"}, 'certificate = "key.pem": holds no certificate in PEM'),
        (
            {"tls": True, "certificate": "certificate.pem"},
            "private_key: certificate.pem holds no private key",
        ),
        (
            TLS | {"private_key": "other.pem"},
            "private_key: the key in other.pem is not that of the certificate",
        ),
        (TLS | {"private_key": "rsa.pem"}, "private_key: the key in rsa.pem is not that of the certificate"),
        (TLS | {"private_key": "locked.pem"}, "private_key: the key in locked.pem has a passphrase"),
        (
            TLS | {"private_key": "-----BEGIN KEY"},
            "private_key: must be the name of a PEM file, and not its text",
        ),
    ],
)
def test_an_error_in_tls_names_its_cause(folder, server, cause):
    assert error(folder, {"server": server}).startswith(f"server.{cause}")


def test_a_port_with_tls_needs_a_certificate_too(tmp_path):
    assert error(tmp_path, {"ports.sim-fix.tls": True}).startswith("server.certificate: is missing")


@pytest.mark.parametrize(
    ("user", "cause"),
    [
        ({}, ".password: is missing"),
        ({"password": "31415", "password_hash": "31415"}, ": has both a password and a password_hash"),
        ({"password_hash": "31415"}, ".password_hash: must be a line that venuesim hash-password printed"),
        ({"password": hashed("x")}, ".password: is a hash. Name the key password_hash"),
        ({"Password": 31415}, ".Password: must be 1 to 256 characters in quotes"),
        ({"PASSWORD_HASH": ["31415"]}, ".PASSWORD_HASH: must be text in quotes"),
        ("31415", ": must be a table of keys and values"),
    ],
)
def test_an_error_in_a_password_names_its_cause_and_not_the_password(tmp_path, user, cause):
    text = error(tmp_path, {"users.ann": user if isinstance(user, str) else {"staff": True, **user}})

    assert text.startswith(f"users.ann{cause}")
    assert ("31415" in text, "$scrypt" in text) == (False, False)


@pytest.mark.parametrize("ending", ["", "\n", "\r\n"])
def test_hash_password_prints_a_salted_line_for_the_configuration(ending):
    lines = [CliRunner().invoke(main, ["hash-password"], f"pâss word {ending}").output for _ in range(2)]

    salt = base64.b64decode(lines[0].split("$")[3] + "==")
    assert lines[0] == f'password_hash = "{hashed("pâss word ", salt)}"\n' != lines[1]


@pytest.mark.parametrize("given", [b"", b"\n", b"x" * 257, b"a\0", b"\xff"])
def test_hash_password_refuses_what_could_never_sign_in(given):
    result = CliRunner().invoke(main, ["hash-password"], given)

    assert (result.exit_code, "1 to 256 printable characters" in result.output) == (1, True)
