"""The certificate that the console and any other port can be set to serve."""

import ssl
from pathlib import Path

from msgspec import Struct

from venuesim.configuration.schema import ServerTable
from venuesim.configuration.tables import Place


class Tls(Struct, frozen=True):
    certificate: Path
    context: ssl.SSLContext


def load_tls(place: Place, server: ServerTable, wanted: bool) -> Tls | None:
    """`wanted` is whether any port has tls = true. The files are named from the configuration's folder."""
    if server.certificate is None:
        if wanted or server.private_key is not None:
            raise (place / "certificate").error("is missing. TLS needs one: add the name of a PEM file")
        return None
    if not wanted:
        raise (place / "certificate").error("is used by no port. Add tls = true here or on a port")
    # One file may hold both.
    names = {"certificate": server.certificate, "private_key": server.private_key or server.certificate}
    certificate, key = (place.file.parent / name for name in names.values())
    for (setting, name), path in zip(names.items(), (certificate, key), strict=True):
        if "\0" in name or not path.is_file():
            raise (place / setting).error(f"there is no file {path}", name)
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        # Without a password to try, OpenSSL would ask for one at the terminal.
        context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        remedy = "It must be a PEM certificate, and private_key its key in PEM without a passphrase"
        raise (place / "certificate").error(
            f"cannot be used ({error.strerror}). {remedy}", server.certificate
        ) from None
    return Tls(certificate, context)
