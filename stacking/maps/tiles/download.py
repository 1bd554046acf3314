"""The only code that uses the network: one GET, bounded in time and in size."""

import base64
import http.client
import io
import ipaddress
import os
import socket
import ssl
import string
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache, partial
from importlib import metadata
from typing import Any, NamedTuple
from urllib.parse import SplitResult, quote, unquote, urljoin, urlsplit

from stacking.maps.tiles.address import is_web_address
from stacking.maps.tiles.problems import (
    LARGEST,
    BusyError,
    MissingError,
    NotAskedError,
    TileError,
    check_size,
)

AT_ONCE = 4
"""The most requests to one host, from all the plots of a process."""
SILENCE = 6.0
"""The seconds for which a server may send nothing."""
LONGEST = 15.0
"""The seconds that one download may take, however steadily it comes."""

_MOST_REDIRECTS = 4
_slots: dict[str, threading.Semaphore] = {}


class Response(NamedTuple):
    status: int
    headers: dict[str, str]
    """Their names are in lower case."""
    body: bytes


def download(url: str, headers: Mapping[str, str], may_ask: Callable[[], bool]) -> Response:
    """A response of 200, 204 or 304. While it waits for its turn, `may_ask` can call it off."""
    if not is_web_address(url):
        raise TileError("the address is not http or https")
    with _slot(urlsplit(url), may_ask):
        deadline = time.monotonic() + LONGEST
        for _ in range(_MOST_REDIRECTS + 1):
            with _plain_errors():
                response = _get(urlsplit(url), headers, deadline)
                if response.status not in (301, 302, 303, 307, 308):
                    return _accepted(response)
                url = _redirected(url, response.headers.get("location", ""))
    raise TileError("too many redirects")


def with_login(url: str, earlier: str) -> str:
    """A URL that `earlier` led to, with its user and password if it is on the same server."""
    new, old = urlsplit(url), urlsplit(earlier)
    same = (new.scheme, new.netloc) == (old.scheme, old.netloc.rpartition("@")[2])
    return new._replace(netloc=old.netloc).geturl() if same else url


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


@contextmanager
def _slot(parts: SplitResult, may_ask: Callable[[], bool]) -> Iterator[None]:
    slots = _slots.setdefault(parts.netloc.rpartition("@")[2], threading.Semaphore(AT_ONCE))
    while may_ask():
        if slots.acquire(timeout=0.05):
            try:
                yield
            finally:
                slots.release()
            return
    raise NotAskedError("timed out")


@contextmanager
def _plain_errors() -> Iterator[None]:
    """The libraries' own messages may quote the URL."""
    try:
        yield
    except (OSError, http.client.HTTPException, ValueError) as error:
        cause = error.reason if isinstance(error, urllib.error.URLError) else error
        if isinstance(cause, TimeoutError):
            raise BusyError("timed out") from None
        if isinstance(cause, socket.gaierror):
            raise TileError("the host was not found; is there a network?") from None
        if isinstance(cause, ssl.SSLCertVerificationError):
            raise TileError("the server's certificate is not trusted") from None
        if isinstance(cause, ConnectionRefusedError):
            raise TileError("the connection was refused") from None
        raise TileError(f"the connection failed: {type(cause).__name__}") from None


def _accepted(response: Response) -> Response:
    status = response.status
    if status in (200, 204, 304):
        return response
    text = f"HTTP {status} {http.client.responses.get(status, '')}".strip()
    if status in (404, 410):
        raise MissingError(f"missing: {text}")
    if status in (401, 403):
        raise TileError(f"refused: {text}; a key may be needed")
    raise BusyError(text) if status == 429 else TileError(text)


def _redirected(url: str, location: str) -> str:
    target = urljoin(url, location)
    if not is_web_address(target):
        raise TileError("redirected to an address that is not http or https")
    if (urlsplit(url).scheme, urlsplit(target).scheme) == ("https", "http"):
        raise TileError("redirected from https to http")
    return with_login(target, url)


def _get(parts: SplitResult, headers: Mapping[str, str], deadline: float) -> Response:
    is_near = is_loopback(parts.hostname or "")
    if not is_near and os.environ.get("DOTSTACK_OFFLINE", "0") not in ("", "0"):
        raise TileError("DOTSTACK_OFFLINE is set")
    sent = {"User-Agent": _agent(), "Accept-Encoding": "gzip", **headers}
    if parts.username is not None:
        login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
        sent["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"
    path, query = (quote(text, string.punctuation) for text in (parts.path, parts.query))
    url = SplitResult(parts.scheme, parts.netloc.rpartition("@")[2], path, query, "").geturl()
    # Only these handlers, so that no other scheme opens and no redirect is followed unseen.
    opener = urllib.request.OpenerDirector()
    opener.add_handler(urllib.request.ProxyHandler({} if is_near else None))
    opener.add_handler(_Handler(deadline))
    opener.add_handler(urllib.request.UnknownHandler())
    with opener.open(urllib.request.Request(url, headers=sent), timeout=SILENCE) as answer:
        body = b""
        if answer.status == 200:
            check_size(answer.length or 0)
            body = answer.read(LARGEST + 1)
            check_size(len(body))
            if answer.length:
                raise TileError("corrupt: it is cut short")
        told = {name.lower(): value for name, value in answer.headers.items()}
        return Response(answer.status, told, body)


class _Handler(urllib.request.AbstractHTTPHandler):
    http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

    def __init__(self, deadline: float) -> None:
        super().__init__()
        self._deadline = deadline

    def http_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        return self.do_open(partial(self._connection, http.client.HTTPConnection), request)

    def https_open(self, request: urllib.request.Request) -> http.client.HTTPResponse:
        secure = partial(http.client.HTTPSConnection, context=_trust())
        return self.do_open(partial(self._connection, secure), request)

    def _connection(self, kind: Any, host: str, **options: Any) -> Any:
        connection = kind(host, **options)
        connection.response_class = self._response
        return connection

    def _response(self, *arguments: Any, **options: Any) -> http.client.HTTPResponse:
        response = http.client.HTTPResponse(*arguments, **options)
        response.fp = io.BufferedReader(_TimedStream(response.fp.detach(), self._deadline))
        return response


class _TimedStream(io.RawIOBase):
    """A socket's own timeout starts again with each byte, so it never ends a slow drip."""

    def __init__(self, stream: Any, deadline: float) -> None:
        self._stream, self._deadline = stream, deadline

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if time.monotonic() > self._deadline:
            raise TimeoutError
        return self._stream.readinto(buffer)

    def close(self) -> None:
        self._stream.close()
        super().close()


@cache
def _trust() -> ssl.SSLContext:
    """The system's authorities, and certifi's for the Pythons that come with none."""
    import certifi

    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    return context


@cache
def _agent() -> str:
    try:
        version = metadata.version("dotstack")
    except metadata.PackageNotFoundError:
        version = "unknown"
    return f"dotstack/{version} (Python plotting library)"
