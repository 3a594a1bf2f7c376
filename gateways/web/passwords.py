"""Console passwords stored as scrypt hashes, in the PHC string format."""

import hashlib
import re
import secrets
from base64 import b64decode, b64encode
from hmac import compare_digest

# 16 MiB and five passes: one of the settings that OWASP gives as equivalent.
_PARAMETERS = "ln=14,r=8,p=5"
HASH = re.compile(rf"\$scrypt\${_PARAMETERS}\$([A-Za-z0-9+/]{{22}})\$([A-Za-z0-9+/]{{43}})")


def hash_password(password: str, salt: bytes | None = None) -> str:
    salt = salt or secrets.token_bytes(16)
    key = hashlib.scrypt(password.encode(errors="replace"), salt=salt, n=1 << 14, r=8, p=5, dklen=32)
    return "$".join(
        ["", "scrypt", _PARAMETERS, *(b64encode(each).decode().rstrip("=") for each in (salt, key))]
    )


def matches(password: str, stored: str) -> bool:
    """Slow on purpose: keep it off the event loop."""
    parts = HASH.fullmatch(stored)
    assert parts is not None
    return compare_digest(hash_password(password, b64decode(parts[1] + "==")), stored)
