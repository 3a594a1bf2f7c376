"""Calls to the control API with their headers, by Basic authentication or by cookie."""

import base64
import hashlib
import http.client
import json
from contextlib import closing
from types import SimpleNamespace

from tests.support.process import PATIENCE_S


def basic(user, password="secret"):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


def hashed(password, salt=b"sixteen bytes..."):
    """A password_hash, made without the server's code."""
    key = hashlib.scrypt(password.encode(), salt=salt, n=2**14, r=8, p=5, dklen=32)
    return "$scrypt$ln=14,r=8,p=5$" + "$".join(
        base64.b64encode(each).decode().strip("=") for each in (salt, key)
    )


def ask(exchange, method, path, body=None, headers=None, tls=None):
    """The answer's status, headers, text and JSON. Bytes go as they are. `tls` is a client's context."""
    data = body if body is None or isinstance(body, bytes) else json.dumps(body)
    if tls is None:
        connection = http.client.HTTPConnection("127.0.0.1", exchange.base, timeout=PATIENCE_S)
    else:
        connection = http.client.HTTPSConnection("127.0.0.1", exchange.base, timeout=PATIENCE_S, context=tls)
    with closing(connection):
        connection.request(method, path, data, headers or {})
        response = connection.getresponse()
        text = response.read().decode()
    is_json = text and response.headers.get_content_type() == "application/json"
    return SimpleNamespace(
        status=response.status,
        headers=response.headers,
        text=text,
        json=json.loads(text) if is_json else None,
    )


def sign_in(exchange, user, password="secret", **more):
    return ask(exchange, "POST", "/api/sign-in", {"user": user, "password": password}, **more)


def cookie(exchange, user, **more):
    """The header that a browser would send once the user has signed in."""
    return {"Cookie": sign_in(exchange, user, **more).headers["Set-Cookie"].partition(";")[0]}
