"""Posting to an online scoreboard: its address, and its verdict. The password is in no message."""

import base64
import html
import http.client
import json
import re
import urllib.error
import urllib.parse
import urllib.request

from wsem_base import text
from wsem_base.errors import WsemError, reason
from wsem_base.i18n import _

_MAX_REPLY_BYTES = 65_536
_MAX_SHOWN = 160
_ACCEPTED = ("200", "OK", "CFM")  # contestonlinescore.com's, and HamScore's
_LOGIN_FORM = re.compile(r"""(?i)type\s*=\s*["']?password""")
_LOGIN_WORDS = re.compile(r"(?i)\b(log ?in|sign ?in|password|unauthori[sz]ed|вход|войти|пароль)\b")

_SURE_HOST = r"(?:[\w-]+(?:\.[\w-]+)+|localhost|\[[0-9A-Fa-f:.]+\])(?::[0-9]+)?"
# An address as the standard has it. After the host, an @ may stand only in the query.
_USUAL = re.compile(rf"(?:([^/?#]*)@)?({_SURE_HOST}(?:/[^@?]*(?:\?[\w.-]+=.*)?)?)")
_PLACE = re.compile(r"((?:[\w.-]+|\[[0-9A-Fa-f:.]+\])(?::[0-9]{1,5})?)([/?][^#]*)?(?:#.*)?")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would follow with a GET that has no score in it, and call that a success."""

    def redirect_request(self, *_details: object, **_named: object) -> None:
        return None


class Board:
    """A name and password in the address go as HTTP Basic authentication."""

    def __init__(self, address: str) -> None:
        scheme, _slashes, rest = address.strip().partition("://")
        if scheme.lower() not in ("http", "https"):
            raise WsemError(_("The scoreboard's address must begin with http:// or https://"))
        typed, place = _login_and_place(rest)
        if not (parts := _PLACE.fullmatch(place)):
            raise WsemError(_("The scoreboard's address must be like https://CALL:PASSWORD@host/path"))
        path = urllib.parse.quote(parts[2] or "", "%/?&=@:+,;!$'()*[]", errors="replace")
        self._url = f"{scheme.lower()}://{parts[1]}{path}"
        login = _unescaped(typed)
        self._login = base64.b64encode(login.encode(errors="replace")).decode()
        password = login.partition(":")[2]
        spellings = (typed.partition(":")[2], password, urllib.parse.quote(password, "", errors="replace"))
        self._secrets = sorted({self._login, *spellings} - {""}, key=len, reverse=True)

    def post(self, document: bytes) -> str:
        """Why the board did not take it, or ""."""
        try:
            problem = self._exchange(document)
        except (OSError, ValueError, http.client.HTTPException) as error:
            problem = reason(error)
        for secret in self._secrets:  # a server may quote what it refuses
            problem = problem.replace(secret, "***")
        return " ".join(text.plain(problem).split())[:_MAX_SHOWN]

    def _exchange(self, document: bytes) -> str:
        request = urllib.request.Request(self._url, document, {"Content-Type": "text/xml; charset=utf-8"})
        if self._login:
            request.add_header("Authorization", f"Basic {self._login}")
        try:
            with urllib.request.build_opener(_NoRedirects).open(request, timeout=20) as reply:
                body = reply.read(_MAX_REPLY_BYTES)
                return _refusal(body) or _no_verdict(body)
        except urllib.error.HTTPError as error:
            with error:
                if 300 <= error.code < 400 and (location := error.headers["Location"]):
                    moved = re.sub(r"(?<=//)[^/]*@|[?#].*", "", urllib.parse.urljoin(self._url, location))
                    return _("the scoreboard redirects to {address}", address=moved)
                return _refusal(error.read(_MAX_REPLY_BYTES)) or f"HTTP {error.code} {error.reason}"
        except urllib.error.URLError as error:
            return reason(error.reason) if isinstance(error.reason, OSError) else str(error.reason)


def _login_and_place(address: str) -> tuple[str, str]:
    """People write a password as it is, with any `#`, `/`, `?` or `@` in it."""
    if usual := _USUAL.fullmatch(address):
        return usual[1] or "", usual[2]
    login, _at, place = address.rpartition("@")
    if ":" not in login and "/" in login:  # no password, and an @ in the path
        return "", address
    if re.search(rf"(?:^|@){_SURE_HOST}[/?#]", login):  # a guess could send the password to a stranger
        raise WsemError(_("The scoreboard's host is unclear: write @ as %40, and in the password / as %2F"))
    return login, place


def _unescaped(login: str) -> str:
    try:
        return urllib.parse.unquote(login, errors="strict")
    except UnicodeError:  # so the % is the password's own
        return login


def _refusal(body: bytes) -> str:
    """Boards give their verdict in the body even under HTTP 200, as JSON that may stand inside markup."""
    page = text.decode(body)
    words = _words(page)
    verdict = _verdict(page) or _verdict(words)
    if not verdict:
        return words if re.match(r"(?i)error|fail", words) else ""
    status = str(verdict["status"])
    if status.upper() in _ACCEPTED:
        return ""
    detail = next((verdict[key] for key in ("status_message", "description") if verdict.get(key)), "")
    return f"{status} {detail}"


def _no_verdict(body: bytes) -> str:
    """A login form, or the page of a hotel's Wi-Fi, also comes under HTTP 200."""
    page = text.decode(body)
    words = _words(page)
    if _verdict(page) or _verdict(words):
        return ""
    if _LOGIN_FORM.search(page) or _LOGIN_WORDS.search(words):
        return _("the answer is a login page: check the address, the call and the password")
    if re.search(r"(?i)<(html|form|script|meta)\b", page) and not re.match(r"(?i)(ok|cfm)\b", words):
        return _("the answer is a web page that does not say the score was taken")
    return ""


def _words(page: str) -> str:
    return html.unescape(re.sub(r"<[^<>]*>", " ", page)).strip()


def _verdict(page: str) -> dict[str, object]:
    """The first JSON object that has a status, with its keys in small letters."""
    for start in re.finditer(r'\{\s*"', page):
        try:
            found, _end = json.JSONDecoder(strict=False).raw_decode(page, start.start())
        except (ValueError, RecursionError):
            continue
        fields = {key.lower(): value for key, value in found.items()}
        if "status" in fields:
            return fields
    return {}
