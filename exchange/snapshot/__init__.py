"""The floor as plain data, and back."""

from exchange.snapshot.capturing import capture
from exchange.snapshot.images import FloorImage
from exchange.snapshot.restoring import restore

__all__ = ["FloorImage", "capture", "restore"]
