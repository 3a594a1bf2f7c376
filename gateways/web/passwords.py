"""Console passwords stored as scrypt hashes, in the PHC string format."""

import hashlib
import re
import secrets
from base64 import b64decode, b64encode
from hmac import compare_digest

MAX_LENGTH = 256

# 16 MiB and five passes.
_PARAMETERS = "ln=14,r=8,p=5"
HASH = re.compile(rf"\$scrypt\${_PARAMETERS}\$([A-Za-z0-9+/]{{22}})\$([A-Za-z0-9+/]{{43}})")


def hash_password(password: str, salt: bytes | None = None) -> str:
    salt = salt or secrets.token_bytes(16)
    key = hashlib.scrypt(password.encode(), salt=salt, n=1 << 14, r=8, p=5, dklen=32)
    return f"$scrypt${_PARAMETERS}${_unpadded(salt)}${_unpadded(key)}"


def matches(password: str, stored: str) -> bool:
    """Slow on purpose: keep it off the event loop."""
    parts = HASH.fullmatch(stored)
    assert parts is not None
    # scrypt pads a password with zeros, so it cannot tell "a" from "a\0".
    return "\0" not in password and compare_digest(
        hash_password(password, b64decode(parts[1] + "==")), stored
    )


def _unpadded(data: bytes) -> str:
    return b64encode(data).decode().rstrip("=")
