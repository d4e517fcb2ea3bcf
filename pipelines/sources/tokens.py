"""Sources that exchange a client's id and secret for a short-lived token (OAuth 2)."""

import threading
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from urllib.parse import quote_plus, urlsplit

import requests

from pipelines.errors import FileError, SourceDownError, SourceError
from pipelines.sources.http import Http, Reply, secret_from_environment
from pipelines.sources.request import require_json


@dataclass(frozen=True)
class Credentials:
    client_id: str = field(repr=False)
    client_secret: str = field(repr=False)


@dataclass(frozen=True)
class SignIn:
    """Where a publisher gives out tokens."""

    url: str
    prefix: str  # of the variables PREFIX_CLIENT_ID and PREFIX_CLIENT_SECRET
    how_to_register: str
    is_basic: bool = False  # the credentials go in a header, and not in the form

    @property
    def advice(self) -> str:
        names = f"{self.prefix}_CLIENT_ID and {self.prefix}_CLIENT_SECRET"
        return f"{self.how_to_register}, and set {names}"

    def credentials(self, title: str) -> Credentials:
        advice = f"{title} needs free credentials: {self.advice}"
        names = (f"{self.prefix}_CLIENT_{part}" for part in ("ID", "SECRET"))
        return Credentials(*(secret_from_environment(name, advice) for name in names))


class _Issuer(Http):
    """The server that gives tokens. It is asked with a form, under the usual retries and limits."""

    def __init__(self, title: str, base_url: str, sign_in: SignIn) -> None:
        given = sign_in.credentials(title)
        basic = b64encode(f"{given.client_id}:{given.client_secret}".encode()).decode()
        super().__init__(title, base_url, requests_per_second=1)
        self._secrets |= {basic, given.client_secret, quote_plus(given.client_secret)}
        self._form = {"grant_type": "client_credentials"}
        if sign_in.is_basic:
            self._secret_headers["Authorization"] = f"Basic {basic}"
        else:
            self._form |= vars(given)

    def _send(self, route: str, form: Mapping[str, str] | None = None) -> requests.Response:
        return super()._send(route, self._form)


class SignedInHttp(Http):
    """It gets a token for its first request, and another whenever the source refuses that one."""

    def __init__(
        self, title: str, base_url: str, rate: float, sign_in: SignIn, issuer_url: str | None
    ) -> None:
        usual = urlsplit(sign_in.url)
        self._issuer = _Issuer(title, issuer_url or f"{usual.scheme}://{usual.netloc}", sign_in)
        super().__init__(title, base_url, rate)
        self._issuer.stopped, self._secrets = self.stopped, set(self._issuer._secrets)
        self._token_route, self._advice = usual.path, sign_in.advice
        self._renewal_count, self._renewing = 0, threading.Lock()

    def close(self) -> None:
        self._issuer.close()
        super().close()

    def get(
        self, route: str, check: Callable[[bytes], object], expected: tuple[int, ...] = ()
    ) -> Reply:
        refused = 0
        for _ in range(3):  # a token can run out again while a request waits for its turn
            refused = self._renew_if_still(refused)
            reply = super().get(route, check, (*expected, 401, 403))
            if reply.status not in (401, 403):
                return reply
        raise SourceDownError(
            f"{self.title} refused its own token (HTTP {reply.status}); check that your account"
            f" may use this data: {self._advice}"
        )

    def _renew_if_still(self, renewal_count: int) -> int:
        """Of several threads that met the same refusal, only the first renews."""
        with self._renewing:
            if self._renewal_count == renewal_count:
                token = self._new_token()
                self._secrets = self._secrets | {token}
                self._secret_headers = {"Authorization": f"Bearer {token}"}
                self._renewal_count += 1
            return self._renewal_count

    def _new_token(self) -> str:
        try:
            reply = self._issuer.get(self._token_route, _token_in, expected=(400, 401, 403))
        except SourceError as error:
            raise SourceDownError(str(error)) from None
        if reply.status != 200:
            raise SourceDownError(f"{self.title} refused the credentials: {self._advice}")
        return str(reply.content)


def _token_in(body: bytes) -> str:
    content = require_json(body)
    token = content.get("access_token") if isinstance(content, dict) else None
    if not (isinstance(token, str) and token.isascii() and token.isprintable() and token.strip()):
        raise FileError("it holds no token")
    return token.strip()
