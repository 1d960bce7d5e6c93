"""The judges' page through Flask's client."""

import html
import io
import re
import tomllib

from jinja2 import BytecodeCache
from werkzeug.datastructures import MultiDict

from adjudicator.page.server import make_app

PENALTY = {"form": "log", "call": "RX4OG", "penalty_points": "7", "reason": "Splatter"}


def words(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def box(markup, name="outcome"):
    return re.search(rf'(?s)<section[^>]*id="{name}".*?</section>', markup)[0]


def link(markup, start):
    return html.unescape(re.search(rf'href="({re.escape(start)}[^"]*)"', markup)[1])


def forms(markup):
    return re.findall(r'(?s)<form method="post".*?</form>', markup)


class _CompiledOnce(BytecodeCache):
    """Each test makes a new app, which would compile the templates again."""

    def __init__(self):
        self._code = {}

    def load_bytecode(self, bucket):
        bucket.code = self._code.get((bucket.key, bucket.checksum))

    def dump_bytecode(self, bucket):
        self._code[bucket.key, bucket.checksum] = bucket.code


_TEMPLATES = _CompiledOnce()


class Page:
    def __init__(self, start):
        self.setup, self.app = start, make_app(start, "secret", 80)
        self.app.jinja_env.bytecode_cache = _TEMPLATES
        self.client = self.app.test_client()
        self.client.get("/?token=secret")

    def settled(self, response):
        while 'id="running"' in response.text:
            if job := self.app.extensions["wsem"].jobs.running():
                job.wait()
            response = self.client.get(response.request.full_path)
        assert response.status_code == 200
        return response.text

    def get(self, address):
        return self.settled(self.client.get(address))

    def named(self, form):
        """As from a tab that shows the contest that is open."""
        work = self.app.extensions["wsem"].opened
        return {"of": work.setup.name, **form} if work else form

    def post(self, address, **form):
        form = form if address in ("/open", "/language") else self.named(form)
        return self.settled(self.client.post(address, data=form, follow_redirects=True))

    def press(self, markup, *texts, **typed):
        """Send the first form that has all these words, by its first button."""
        form = next(each for each in forms(markup) if all(text in words(each) for text in texts))
        tags = [*re.findall(r"<input[^>]*>", form), re.search(r"<button[^>]*>", form)[0]]
        pairs = (re.search(r'name="([^"]*)" value="([^"]*)"', tag) for tag in tags)
        data = MultiDict((pair[1], html.unescape(pair[2])) for pair in pairs if pair and pair[1] not in typed)
        data.update(typed)
        action = re.search(r'action="([^"]*)"', form)[1]
        return self.settled(self.client.post(action, data=data, follow_redirects=True))

    def upload(self, name, data):
        return self.post("/upload", files=(io.BytesIO(data), name))

    def decided(self):
        return tomllib.loads(self.setup.decisions.read_text("utf-8-sig"))
