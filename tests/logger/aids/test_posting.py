import base64

import pytest

from logger.aids.posting import Board
from support.servers import WebServer
from wsem_base.errors import WsemError

LOGIN_PAGE = "the answer is a login page: check the address, the call and the password"


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.mark.parametrize(
    ("status", "body", "problem"),
    [
        (200, "", ""),
        (200, '{"status": 200, "status_message": "OK-Full"}', ""),
        (200, '{"Status": "CFM"}', ""),
        (200, '{"status": 404, "status_message": "Contest is closed"}', "404 Contest is closed"),
        (200, "<style>p {}</style><p>{&quot;status&quot;: &quot;404&quot;}</p>", "404"),
        (200, '{"Status": "Error", "Description": "Unknown\\u001b call"}', "Error Unknown call"),
        (200, '{"Status": "ResyncLog"}', "ResyncLog"),
        (200, "<b>ERROR</b> UA3AAA:secret is unknown", "ERROR UA3AAA:*** is unknown"),
        (401, '{"status": 401, "status_message": "Wrong PIN"}', "401 Wrong PIN"),
        (403, "", "HTTP 403 Forbidden"),
        (403, "<html>Log in</html>", "HTTP 403 Forbidden"),
        (200, "<html><body>OK</body></html>", ""),
        (200, "<form><input type=password></form>", LOGIN_PAGE),
        (200, "Please sign in", LOGIN_PAGE),
        (200, "<html>Hotel Wi-Fi</html>", "the answer is a web page that does not say the score was taken"),
    ],
)
def test_the_verdict_is_in_the_body(status, body, problem):
    with WebServer(status, body=body) as server:
        assert Board(f"http://UA3AAA:secret@{server.address}/").post(b"<x/>") == problem


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_told_and_not_followed(status):
    with WebServer() as other, WebServer(status, f"http://{other.address}/new?pin=1") as server:
        problem = Board(f"http://UA3AAA:secret@{server.address}/").post(b"<x/>")
    assert (problem, other.paths) == (f"the scoreboard redirects to http://{other.address}/new", [])


@pytest.mark.parametrize("path", ["", "/post/?a=1"])
@pytest.mark.parametrize("password", ["a#b", "12/b", "a?b=c", "p@ss/w", "[a b]:", "100%ab", "пароль"])
def test_a_password_works_as_it_is_written(password, path):
    with WebServer() as server:
        assert Board(f"http://UA3AAA/P:{password}@{server.address}{path}").post(b"<x/>") == ""
    login = base64.b64decode(server.posts[0][0]["Authorization"].removeprefix("Basic "))
    assert (login.decode(), server.paths) == (f"UA3AAA/P:{password}", [path or "/"])


def test_escapes_and_an_at_sign_in_the_query_are_as_the_standard_has_them():
    with WebServer() as server:
        assert Board(f"http://me:a%23b@{server.address}/?mail=me@localhost").post(b"<x/>") == ""
    assert (server.posts[0][0]["Authorization"], server.paths) == ("Basic bWU6YSNi", ["/?mail=me@localhost"])


@pytest.mark.parametrize(
    "address",
    [
        "me:secret@localhost",
        "http://me:secret",
        "http://me:secret/x",
        "http://me:secret@",
        "http://me:secret#@localhost/a@localhost",
    ],
)
def test_an_unclear_address_is_refused_unquoted(address):
    with pytest.raises(WsemError) as refusal:
        Board(address)
    assert "secret" not in str(refusal.value)
