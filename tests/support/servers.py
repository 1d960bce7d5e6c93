"""Servers of our own on loopback, for the logger's network links."""

import contextlib
import http.server
import socket
import threading


def spot_line(call, khz, comment="CW 25 dB 28 WPM CQ"):
    return f"DX de R0AAA-#:  {khz:9.1f}  {call:<13}{comment:<30} 1601Z\r\n"


class ClusterServer:
    """Asks each client for its call. `received` has the lines that clients sent."""

    def __init__(self):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.received = []
        self.clients = []

    def __enter__(self):
        threading.Thread(target=self._serve, daemon=True).start()
        return self

    def __exit__(self, *_):
        for link in (self._listener, *self.clients):
            with contextlib.suppress(OSError):
                link.shutdown(socket.SHUT_RDWR)
            link.close()

    def _serve(self):
        while True:
            try:
                client, _address = self._listener.accept()
            except OSError:
                return
            self.clients.append(client)
            with contextlib.suppress(OSError), client.makefile("rb") as lines:
                client.sendall(b"\xff\xfb\x01Welcome\r\nPlease enter your call: ")
                for line in lines:
                    self.received.append(line.decode().strip())

    def send(self, data):
        self.clients[-1].sendall(data.encode() if isinstance(data, str) else data)

    def drop(self):
        self.clients[-1].shutdown(socket.SHUT_RDWR)


class SpiderServer(ClusterServer):
    """Logs in as DXSpider does: no `/`, and a second login ends the first. `users` are on now."""

    def __init__(self):
        super().__init__()
        self.users = {}

    def _serve(self):
        with contextlib.suppress(OSError):
            while True:
                self.clients.append(client := self._listener.accept()[0])
                client.sendall(b"login: ")
                with client.makefile("rb") as lines:
                    self.received.append(call := lines.readline().decode().strip())
                if "/" in call:
                    self._part(client, f"Sorry {call} is an invalid callsign")
                    continue
                if call in self.users:
                    self._part(
                        self.users[call], f"Reconnected as {call} at 127.0.0.1, this instance is disconnected"
                    )
                self.users[call] = client

    def _part(self, client, words):
        client.sendall(f"{words}\r\n".encode())
        client.shutdown(socket.SHUT_RDWR)


class WebServer:
    """`posts` has each POST's headers and body, `gets` each GET's headers. A redirect needs `location`."""

    def __init__(self, status=200, location=None, body=""):
        posts = self.posts = []
        gets = self.gets = []
        paths = self.paths = []

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_POST(self):
                posts.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
                self.answer()

            def do_GET(self):
                gets.append(self.headers)
                self.answer()

            def answer(self):
                paths.append(self.path)
                self.send_response(status)
                if location:
                    self.send_header("Location", location)
                self.end_headers()
                self.wfile.write(body.encode())

            def log_message(self, *_):
                pass

        self._server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
        self.address = f"127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()
