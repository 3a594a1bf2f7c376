"""The certificate that the console and any other port can be set to serve."""

import ssl
from pathlib import Path
from typing import NoReturn

from msgspec import Struct

from venuesim.configuration.schema import ServerTable
from venuesim.configuration.tables import Place


class Tls(Struct, frozen=True):
    certificate: Path
    context: ssl.SSLContext

    def trusting(self) -> ssl.SSLContext:
        """For a client: it trusts this very certificate, whoever signed it and whatever name it bears."""
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.load_verify_locations(self.certificate)
        context.check_hostname = False
        context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
        return context


def load_tls(place: Place, server: ServerTable, wanted: bool) -> Tls | None:
    """`wanted` is whether any port has tls = true. The files are named from the configuration's folder."""
    if server.certificate is None:
        if wanted or server.private_key is not None:
            raise (place / "certificate").error("is missing. TLS needs one: add the name of a PEM file")
        return None
    if not wanted:
        raise (place / "certificate").error("is used by no port. Add tls = true here or on a port")
    certificate = _file(place / "certificate", server.certificate)
    # One file may hold both.
    key = _file(place / "private_key", server.private_key or server.certificate)
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(certificate)
    except OSError:
        raise (place / "certificate").error("holds no certificate in PEM", server.certificate) from None
    return Tls(certificate, _context(place / "private_key", certificate, key))


def _file(place: Place, name: str) -> Path:
    if "-----BEGIN" in name:
        raise place.error("must be the name of a PEM file, and not its text")
    path = place.file.parent / name
    try:
        path.open("rb").close()
    except (OSError, ValueError) as error:
        raise place.error(f"{path} cannot be read: {getattr(error, 'strerror', error)}") from None
    return path


def _context(place: Place, certificate: Path, key: Path) -> ssl.SSLContext:
    def refuse_to_ask() -> NoReturn:
        raise place.error(f"the key in {key} has a passphrase. Give one without")

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, password=refuse_to_ask)
    except ssl.SSLError as error:
        if error.reason in ("KEY_VALUES_MISMATCH", "NO_CERTIFICATE_ASSIGNED"):
            raise place.error(f"the key in {key} is not that of the certificate") from None
        if b"PRIVATE KEY-----" not in key.read_bytes():
            raise place.error(f"{key} holds no private key in PEM. Name the file that does") from None
        raise place.error(f"{key} cannot be used with {certificate}: {error.strerror}") from None
    return context
