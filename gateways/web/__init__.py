"""The control API: JSON over HTTP, on the same event loop and through the same queue."""
