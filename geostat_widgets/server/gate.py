"""The token of a shared server. One rule comes before every route, so none can be left open."""

import hashlib
import hmac
from urllib.parse import parse_qsl, urlencode

from tornado.httputil import HTTPServerRequest
from tornado.routing import Matcher, Rule
from tornado.web import RequestHandler

from .notice import send_notice

DAYS = 30  # for which a browser is remembered
FORM = """<form>
<label>Token <input name="token" type="password" required autofocus></label><button>Open</button>
</form>"""


def gate(token: str) -> Rule:
    strangers = Strangers(token)
    return Rule(strangers, GateHandler, {"strangers": strangers})


class Strangers(Matcher):
    """Matches a request that lacks the token, and a browser that brings it in the address."""

    def __init__(self, token: str) -> None:
        self._token = token
        # The cookie depends on the token alone, so readers stay in over a restart. Its name does
        # too, as the servers of one machine share their cookies.
        digest = hashlib.pbkdf2_hmac("sha256", token.encode(), b"geostat-widgets", 50_000).hex()
        self.cookie, self.pass_ = f"geostat-{digest[:8]}", digest[8:]

    def match(self, request: HTTPServerRequest) -> dict | None:
        if self.is_in_address(request):
            is_page = request.method == "GET" and "text/html" in request.headers.get("Accept", "")
            return {} if is_page else None
        cookie = request.cookies.get(self.cookie)
        is_known = _same(cookie.value if cookie else "", self.pass_)
        is_signed = _same(request.headers.get("Authorization", ""), f"token {self._token}")
        return None if is_known or is_signed else {}

    def is_in_address(self, request: HTTPServerRequest) -> bool:
        return _same(dict(parse_qsl(request.query)).get("token", ""), self._token)


class GateHandler(RequestHandler):
    def initialize(self, strangers: Strangers) -> None:
        self._strangers = strangers

    def prepare(self) -> None:
        if self._strangers.is_in_address(self.request):
            return self._admit()
        self.set_status(403)
        text = "Whoever runs it can give you the token, or a link that holds it."
        if "token" in self.request.query_arguments:
            text = f"That is not the token. {text}"
        return send_notice(self, "This server needs a token", text, FORM)

    def _admit(self) -> None:
        """Remember the browser, and take the token out of its address bar."""
        name, value = self._strangers.cookie, self._strangers.pass_
        self.set_cookie(name, value, expires_days=DAYS, httponly=True, samesite="Lax")
        query = urlencode([pair for pair in parse_qsl(self.request.query) if pair[0] != "token"])
        path = "/" + self.request.path.lstrip("/\\")  # two slashes would name another site
        self.redirect(f"{path}?{query}" if query else path)


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(), secret.encode())
