"""One polite HTTP client for every source: timeouts, a rate limit, retries and a size limit."""

import logging
import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any
from urllib.parse import quote_plus, urlsplit

import requests
import tenacity
from pyrate_limiter import Limiter, Rate
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from pipelines.errors import FileError, SourceDownError, SourceError, UserError
from pipelines.reading import limits

ATTEMPTS = 8
UNREACHABLE_ATTEMPTS = 5
LONGEST_RETRY_AFTER_SECONDS = 900
# In units of the backoff. Doubling from 5 s, the waits outlast a limit of 5 minutes or a ban of 10.
_FIRST_THROTTLED_WAIT = 20
_SHORTEST_SECRET = 8  # anything shorter is a placeholder, and could be part of sound data
_URL_LOGGERS = ("urllib3.connection", "urllib3.connectionpool")  # they log whole URLs


@dataclass(frozen=True)
class Reply:
    status: int
    body: bytes
    content: Any = None  # what the check made of a 200's body


class _PassingError(Exception):
    """A failure that the next attempt may not meet."""

    def __init__(self, cause: str, *, is_unreachable: bool = False, is_throttled: bool = False):
        super().__init__(cause)
        self.is_unreachable, self.is_throttled = is_unreachable, is_throttled


class _UntimedLimitError(Exception):
    """A 429 that does not say how long to wait."""


def number_from_environment(name: str, default: float) -> float:
    text = os.environ.get(name, "").strip()
    try:
        value = float(text) if text else default
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise UserError(f"{name} must be a number above 0, not {text!r}.")
    return value


def secret_from_environment(name: str, advice: str) -> str:
    """`advice` says who needs it, and how to get one."""
    secret = os.environ.get(name, "").strip()
    if not secret:
        raise SourceDownError(advice)
    if not (secret.isascii() and secret.isprintable()):
        raise SourceDownError(f"{name} holds characters that no token has")
    return secret


class Http:
    """Shared by a source's threads, so that they keep one rate and wait together."""

    def __init__(
        self,
        title: str,
        base_url: str,
        requests_per_second: float,
        secret_headers: Mapping[str, str] | None = None,
        secret_parameters: Mapping[str, str] | None = None,
    ) -> None:
        self.title, self.base_url = title, base_url.rstrip("/")
        self.stopped = threading.Event()
        self.accept = "*/*"
        # Told of every attempt's route before it is made. It raises QuotaError to refuse one.
        self.count_call: Callable[[str], None] = lambda route: None
        self._secret_headers = dict(secret_headers or {})
        self._secret_parameters = dict(secret_parameters or {})
        secrets = (*self._secret_headers.values(), *self._secret_parameters.values())
        self._secrets = {form for secret in secrets for form in (secret, quote_plus(secret))}
        if secret_parameters:
            for name in _URL_LOGGERS:
                logging.getLogger(name).addFilter(self._without_secrets)
        self._timeout_seconds = number_from_environment("IMBALANCE_TIMEOUT_SECONDS", 90)
        self._backoff_seconds = number_from_environment("IMBALANCE_BACKOFF_SECONDS", 0.25)
        rate = number_from_environment("IMBALANCE_REQUESTS_PER_SECOND", requests_per_second)
        burst = math.ceil(rate / 20)
        self._limiter = Limiter(Rate(burst, math.ceil(1000 * burst / rate)), buffer_ms=1)
        self._resume_at = 0.0
        self._answer_count = 0
        self._sessions: dict[int, requests.Session] = {}

    def close(self) -> None:
        self._limiter.close()
        for name in _URL_LOGGERS:
            logging.getLogger(name).removeFilter(self._without_secrets)
        for session in self._sessions.values():
            session.close()

    def get(
        self, route: str, check: Callable[[bytes], object], expected: tuple[int, ...] = ()
    ) -> Reply:
        """A whole reply. `check` raises FileError for a 200 that is not what was asked for.

        Any other status is an error, unless it is one of those `expected`.
        """
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_PassingError),
            wait=tenacity.wait_exponential(self._backoff_seconds, max=32 * self._backoff_seconds),
            stop=_has_tried_enough,
            sleep=self._sleep,
            reraise=True,
        )
        try:
            reply = retrying(self._when_allowed, route, check)
        except _PassingError as error:
            is_down = error.is_unreachable or error.is_throttled
            raise (SourceDownError if is_down else SourceError)(
                self._blame(route, str(error))
            ) from None
        if reply.status != 200 and reply.status not in expected:
            said = " ".join(reply.body[:200].decode(errors="replace").split())
            said = f": {said}" if said and not said.startswith("<") else ""
            raise SourceError(self._blame(route, f"answered HTTP {reply.status}{said}"))
        return reply

    def _when_allowed(self, route: str, check: Callable[[bytes], object]) -> Reply:
        """Wait out a limit of unknown length. It starts anew if another request takes the turn."""
        refusal_count, answer_count = 0, self._answer_count
        for _ in range(ATTEMPTS**2):
            with suppress(_UntimedLimitError):
                return self._attempt(route, check)
            if answer_count != self._answer_count:
                refusal_count, answer_count = 0, self._answer_count
            refusal_count += 1
            if refusal_count >= ATTEMPTS:
                break
            self._hold_all(_FIRST_THROTTLED_WAIT * self._backoff_seconds * 2 ** (refusal_count - 1))
        raise SourceDownError(self._blame(route, "answered HTTP 429"))

    def _attempt(self, route: str, check: Callable[[bytes], object]) -> Reply:
        self.count_call(route)
        self._sleep(self._resume_at - time.monotonic())
        while not self._limiter.try_acquire("request", timeout=1):
            self._sleep(0.1)  # a slow source's turn can be minutes away, and a stop must not wait
        self._sleep(self._resume_at - time.monotonic())
        try:
            with self._send(route) as response:
                if response.status_code == 429 or response.status_code >= 500:
                    raise self._refusal(response)
                reply = Reply(response.status_code, self._body(route, response))
        except requests.exceptions.SSLError:
            raise SourceDownError(self._blame(route, "failed the TLS check")) from None
        except requests.Timeout:
            raise _PassingError("did not answer in time", is_unreachable=True) from None
        except requests.ConnectionError:
            raise _PassingError("could not be reached", is_unreachable=True) from None
        except ValueError:
            raise SourceDownError(
                f"{self.title}'s base URL is not a valid http(s) address"
            ) from None
        except requests.RequestException:
            raise _PassingError("cut its reply short") from None
        self._answer_count += 1
        if reply.status == 200:
            try:
                return replace(reply, content=check(reply.body))
            except FileError as error:
                raise _PassingError(f"sent an unusable reply: {error}") from None
        return reply

    def _send(self, route: str, form: Mapping[str, str] | None = None) -> requests.Response:
        return self._session().request(
            "GET" if form is None else "POST",
            self.base_url + route,
            params=self._secret_parameters,
            data=form,
            headers={"Accept": self.accept} | self._secret_headers,
            timeout=(min(10, self._timeout_seconds), self._timeout_seconds),
            stream=True,
            # A redirect would carry the secret to wherever it points.
            allow_redirects=not (self._secret_headers or form),
        )

    def _body(self, route: str, response: requests.Response) -> bytes:
        declared = response.headers.get("Content-Length", "")
        if declared.isdecimal():
            self._refuse_if_too_large(route, int(declared))
        body, deadline = bytearray(), time.monotonic() + 5 * self._timeout_seconds
        for chunk in response.iter_content(2**16):
            body += chunk
            self._refuse_if_too_large(route, len(body))
            if time.monotonic() > deadline:
                raise requests.Timeout
        # A server may echo a secret back, and bodies go into errors and the archive.
        for secret in self._secrets:
            if len(secret) >= _SHORTEST_SECRET:
                body = body.replace(secret.encode(), b"***")
        return bytes(body)

    def _refuse_if_too_large(self, route: str, size_bytes: int) -> None:
        if size_bytes > limits.REPLY_BYTES:
            limit = limits.megabytes(limits.REPLY_BYTES)
            raise SourceError(self._blame(route, f"sent more than the limit of {limit}"))

    def _refusal(self, response: requests.Response) -> Exception:
        status = response.status_code
        try:
            seconds = Retry().parse_retry_after(response.headers.get("Retry-After", ""))
        except InvalidHeader:
            if status == 429:
                return _UntimedLimitError()
            seconds = 0
        if seconds > LONGEST_RETRY_AFTER_SECONDS:
            return SourceDownError(f"{self.title} asked for a wait of {seconds / 60:.0f} minutes")
        self._hold_all(seconds)
        return _PassingError(f"answered HTTP {status}", is_throttled=status == 429)

    def _hold_all(self, seconds: float) -> None:
        self._resume_at = max(self._resume_at, time.monotonic() + seconds)

    def _session(self) -> requests.Session:
        thread = threading.get_ident()
        if thread not in self._sessions:
            self._sessions[thread] = session = requests.Session()
            session.headers["User-Agent"] = f"imbalance-monitor/{version('imbalance-monitor')}"
        return self._sessions[thread]

    def _without_secrets(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = record.getMessage(), ()
        for secret in self._secrets:
            record.msg = record.msg.replace(secret, "***")
        return True

    def _sleep(self, seconds: float) -> None:
        if self.stopped.wait(max(seconds, 0)):
            raise SourceDownError(f"the fetch from {self.title} was stopped")

    def _blame(self, route: str, what: str) -> str:
        host = urlsplit(self.base_url).netloc.rpartition("@")[2]
        return f"{self.title} ({host}) {what}, for {route}"


def _has_tried_enough(state: tenacity.RetryCallState) -> bool:
    error = state.outcome.exception() if state.outcome else None
    is_unreachable = isinstance(error, _PassingError) and error.is_unreachable
    return state.attempt_number >= (UNREACHABLE_ATTEMPTS if is_unreachable else ATTEMPTS)
