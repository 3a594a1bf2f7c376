"""Reading text as people save it, and finding the files that ship with venuesim."""

import codecs
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

MAX_FILE_BYTES = 32 << 20
UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class ConfigError(Exception):
    """The text names the file, the place in it, the value and the remedy."""


def default_config() -> Path:
    package = Path(__file__).parents[1]
    installed = package / "defaults"
    return (installed if installed.is_dir() else package.parent / "config") / "market.toml"


def read_text(path: Path) -> str:
    """Bytes of a legacy code page become UNREADABLE: harmless in a comment, refused in a value."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise ConfigError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_FILE_BYTES:
        raise ConfigError(f"{path}: is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    text = data.decode(_encoding(data), "replace")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) or "\0" in text.rstrip("\0"):
        raise ConfigError(f"{path}: is not a text file. Save a workbook as CSV")
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\0\x1a")


def suggestion(given: str, known: Iterable[str]) -> str:
    by_lower = {name.lower(): name for name in known}
    if close := get_close_matches(given[:80].lower(), by_lower, 1):
        return f"Did you mean {by_lower[close[0]]}?"
    names = list(by_lower.values())
    if not names:
        return "None is defined."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else ''}"


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by the zero byte beside each ASCII character.
    if data[1:4:2] == b"\0\0":
        return "utf-16-le"
    return "utf-16-be" if data[0:3:2] == b"\0\0" else "utf-8"
