"""Files and listings over HTTP(S) and FTP. A password goes to its own server, and nowhere else."""

import ftplib
import io
import netrc
import os
import re
import sys
import time
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, BinaryIO, TypeVar
from urllib.parse import quote, unquote, urlsplit

import requests
import tenacity
import urllib3
from tqdm import tqdm

from ..base.errors import DataError, InputError
from ..base.files import replacing
from ..base.packing import MAX_BYTES

T = TypeVar("T")

_PATIENCE = 30
"""A whole download may take this many time-outs, so that a trickle ends too."""
_TRIES, _FIRST_WAIT, _GROWTH = 5, 0.3, 3
_CONNECTING = 10.0
"""Seconds. A server that is busy still accepts a connection, so no network fails quickly."""
_LONGEST_LISTING = 1 << 25
_LOGIN = "a web page came in place of the data; if it is a login page, put the account in ~/.netrc"


class Absent(DataError):
    """The server has no such file."""


class Unreachable(DataError):
    """The server does not answer, or does not let us in, whatever is asked."""


class _Passing(DataError):
    """Another try may go through."""


class _Stalled(_Passing):
    """The server took the request, and then sent nothing."""


@dataclass(frozen=True)
class Address:
    url: str
    """With no name and password in it."""
    login: tuple[str, str] | None = field(default=None, repr=False)

    @staticmethod
    def of(text: str) -> "Address":
        scheme, _, rest = text.partition("://")
        login, at, place = rest.rpartition("@")
        url = f"{scheme.lower()}://{place}".rstrip("/")
        with suppress(ValueError):
            if (
                scheme.lower() in ("https", "http", "ftp")
                and urlsplit(url).hostname
                and urlsplit(url).port != 0
            ):
                name, _, password = login.partition(":")
                return Address(url, (unquote(name), unquote(password)) if at else None)
        shown = url if rest else text.rpartition("@")[2]
        raise InputError(
            f"{shown}: an address must start with https://, http:// or ftp://, and a host"
        )

    def __truediv__(self, path: str) -> "Address":
        return replace(self, url=f"{self.url}/{quote(path.strip('/'))}")

    @property
    def server(self) -> tuple[str, ...]:
        return tuple(urlsplit(self.url)[:2])

    def login_at(self, url: str) -> tuple[str, str] | None:
        """A `.netrc`'s default entry is not used, as it would go to any server."""
        if self.login and urlsplit(url)[:2] == self.server:
            return self.login
        if self.server[0] == "https" and urlsplit(url).scheme != "https":
            return None
        for path in filter(None, (os.environ.get("NETRC"), "~/.netrc", "~/_netrc")):
            with suppress(OSError, RuntimeError, netrc.NetrcParseError, KeyError):
                hosts = netrc.netrc(Path(path).expanduser()).hosts  # so named, any mode will do
                name, account, password = hosts[urlsplit(url).hostname or ""]
                return name or account or "", password or ""
            if path == os.environ.get("NETRC"):
                break
        return None


def fetch(
    address: Address,
    target: Path,
    timeout: float,
    check: Callable[[Path], object],
    progress: bool = False,
) -> Path:
    """`target` changes only when the whole download has passed `check`."""

    def attempt(scratch: Path) -> None:
        with scratch.open("wb") as stream:
            _transfer(address, stream, timeout, progress, MAX_BYTES)
        with scratch.open("rb") as stream:
            if re.match(rb"(?i)\s*<(!doctype\s+html|html)", stream.read(1000)):
                raise DataError(_LOGIN)
        try:
            check(scratch)
        except (ValueError, zipfile.BadZipFile, zlib.error) as error:
            raise (_Passing if "truncated" in str(error) else DataError)(str(error)) from None

    with replacing(target) as scratch:
        target.parent.mkdir(parents=True, exist_ok=True)
        _tried(address, lambda: attempt(scratch), progress)
    return target


def listing(address: Address, timeout: float, progress: bool = False) -> list[str]:
    """The entries of a folder, as the server gives them."""

    def over_ftp() -> list[str]:
        with _ftp(address, timeout) as (server, path):
            server.cwd(path or "/")
            return [name.removeprefix("./") for name in server.nlst()]

    def page(tail: str) -> str:
        _transfer(
            replace(address, url=address.url + tail),
            stream := io.BytesIO(),
            timeout,
            False,
            _LONGEST_LISTING,
        )
        return stream.getvalue().decode(errors="replace")

    def over_http() -> list[str]:
        try:
            text = page("/")
        except Absent:
            text = ""
        if names := _linked(text, urlsplit(address.url).path):
            return names
        try:
            plain = page("/*?list")  # as CDDIS has it
        except Absent:
            if not text:
                raise
            plain = ""
        if re.search(r"(?i)<html|<!doctype", plain) or re.search(r"(?i)password|log.?in", text):
            raise Unreachable(_LOGIN)
        return [line.split()[0] for line in plain.splitlines() if line.strip() and line[0] != "#"]

    return _tried(address, over_ftp if address.server[0] == "ftp" else over_http, progress)


def _linked(page: str, folder: str) -> list[str]:
    """The links of an index page, less those that only lead about the site."""
    if re.search(r"(?i)type\s*=\s*[\"']?password", page):
        return []
    links = (unquote(link) for link in re.findall(r"(?i)href\s*=\s*[\"']([^\"'?#]+)[\"']", page))
    names = (
        link.removeprefix(f"{unquote(folder)}/").removeprefix("./").rstrip("/") for link in links
    )
    return [name for name in names if re.search(r"\d", name.rpartition("/")[2])]


def _tried(address: Address, work: Callable[[], T], progress: bool) -> T:
    def tell(state: tenacity.RetryCallState) -> None:
        """A stall has taken long already. Other faults are told only on a terminal."""
        is_stall = bool(state.outcome and isinstance(state.outcome.exception(), _Stalled))
        if progress and (is_stall or sys.stderr.isatty()):
            print(
                f"{address.url}: try {state.attempt_number} of {_TRIES} failed; trying again",
                file=sys.stderr,
            )

    retrying = tenacity.Retrying(
        retry=tenacity.retry_if_exception_type(_Passing),
        stop=tenacity.stop_after_attempt(_TRIES),
        wait=tenacity.wait_exponential(_FIRST_WAIT, exp_base=_GROWTH),
        before_sleep=tell,
        reraise=True,
    )
    try:
        return retrying(work)
    except DataError as error:
        cause, (_, password) = (
            " ".join(str(error).split()),
            address.login_at(address.url) or ("", ""),
        )
        kind = DataError if isinstance(error, _Passing) else type(error)
        kind = Unreachable if isinstance(error, _Stalled) else kind
        raise kind(
            f"{address.url}: {cause.replace(password, '***') if password else cause}"
        ) from None


def _transfer(
    address: Address, stream: BinaryIO, timeout: float, progress: bool, most: int
) -> None:
    if not timeout > 0:
        raise InputError(f"the time-out must be a positive number of seconds, not {timeout}")
    deadline, name = time.monotonic() + _PATIENCE * timeout, unquote(address.url.rpartition("/")[2])
    with (_from_ftp if address.server[0] == "ftp" else _from_http)(address, timeout) as (
        size,
        chunks,
    ):
        with tqdm(
            desc=name,
            total=size or None,
            unit="B",
            unit_scale=True,
            leave=False,
            disable=None if progress else True,
        ) as bar:
            for chunk in chunks:
                bar.update(stream.write(chunk))
                if max(size, stream.tell()) > most:
                    raise DataError("larger than the limit on size")
                if time.monotonic() > deadline:
                    raise DataError("timed out")
        if stream.tell() < size:
            raise _Passing(f"cut off after {stream.tell()} of {size} bytes")


class _Session(requests.Session):
    """It follows a redirection with the login of the new server, if there is one."""

    def __init__(self, address: Address) -> None:
        super().__init__()
        self._address, self.auth = address, self._sign
        self.headers.update({"User-Agent": "orekit-doris", "Accept-Encoding": "identity"})

    def _sign(self, request: Any) -> Any:
        request.headers.pop("Authorization", None)
        login = self._address.login_at(request.url)
        return (
            requests.auth.HTTPBasicAuth(*(part.encode() for part in login))(request)
            if login
            else request
        )

    def rebuild_auth(self, prepared_request: Any, response: Any) -> None:
        self._sign(prepared_request)


@contextmanager
def _from_http(address: Address, timeout: float) -> Iterator[tuple[int, Iterator[bytes]]]:
    try:
        with (
            _Session(address) as session,
            session.get(
                address.url, timeout=(min(timeout, _CONNECTING), timeout), stream=True
            ) as answer,
        ):
            if (status := answer.status_code) in (401, 403):
                raise DataError(f"HTTP {status}: it wants a login, which goes in ~/.netrc")
            if status != 200:
                kind = (
                    Absent
                    if status in (404, 410)
                    else _Passing
                    if status >= 500 or status == 429
                    else DataError
                )
                raise kind(
                    f"HTTP {status}: {'there is no such file' if kind is Absent else answer.reason}"
                )
            size = answer.headers.get("Content-Length", "")
            yield int(size) if size.isdigit() else 0, iter(lambda: answer.raw.read1(1 << 20), b"")
    except requests.ConnectTimeout:
        raise Unreachable("cannot be reached (timed out)") from None
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise _Stalled("timed out") from None
    except urllib3.exceptions.HTTPError:
        raise _Passing("cut off") from None
    except requests.RequestException as error:
        if "Connection aborted" in str(error):
            raise _Passing("the server hung up") from None
        cause = re.search(r"\[Errno -?\d+\] ([^'\")]+)|(certificate verify failed)", str(error))
        raise Unreachable(
            f"cannot be reached ({(cause[1] or cause[2]) if cause else type(error).__name__})"
        ) from None


@contextmanager
def _ftp(address: Address, timeout: float) -> Iterator[tuple[ftplib.FTP, str]]:
    server, parts = ftplib.FTP(timeout=timeout, encoding="latin-1"), urlsplit(address.url)
    try:
        try:
            server.connect(parts.hostname or "", parts.port or 21, min(timeout, _CONNECTING))
            server.timeout = timeout
            assert server.sock
            server.sock.settimeout(timeout)
            server.login(*address.login_at(address.url) or ())
        except ftplib.error_perm:
            raise Unreachable(
                "the login is refused; it goes in the address, or in ~/.netrc"
            ) from None
        except OSError as error:
            if isinstance(error, TimeoutError) and server.sock:
                raise
            raise Unreachable(f"cannot be reached ({error.strerror or error})") from None
        yield server, unquote(parts.path)
    except ftplib.error_perm as error:
        if not str(error).startswith("550") or re.search(
            r"(?i)permi|denied|privileg|too many", str(error)
        ):
            raise DataError(f"the server refuses ({error})") from None
        raise Absent(f"there is no such file ({error})") from None
    except TimeoutError:
        raise _Stalled("timed out") from None
    except (ftplib.Error, EOFError, ConnectionError) as error:
        raise _Passing(f"cut off ({error or 'the server hung up'})") from None
    finally:
        server.close()


@contextmanager
def _from_ftp(address: Address, timeout: float) -> Iterator[tuple[int, Iterator[bytes]]]:
    with _ftp(address, timeout) as (server, path):
        server.voidcmd("TYPE I")
        size = 0
        with suppress(ftplib.error_perm):
            size = server.size(path) or 0
        with server.transfercmd(f"RETR {path}") as data:
            yield size, iter(lambda: data.recv(1 << 20), b"")
        server.voidresp()
