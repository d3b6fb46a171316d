"""A proxy on this machine whose line can be cut."""

import contextlib
import socket
import threading


class Proxy:
    """While it is cut it passes nothing and refuses nothing, as when a laptop sleeps."""

    def __init__(self, port):
        self._port, self._pairs, self._is_cut = port, [], False
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self._is_cut = True

    def mend(self):
        """The connections that were open have lost data, so they end."""
        self._hang_up()
        self._is_cut = False

    def close(self):
        _end(self._listener)
        self._hang_up()

    def _hang_up(self):
        pairs, self._pairs = self._pairs, []
        for pair in pairs:
            _end(*pair)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                try:
                    far = socket.create_connection(("127.0.0.1", self._port))
                except OSError:
                    _end(near)
                    continue
                self._pairs.append((near, far))
                for ends in ((near, far), (far, near)):
                    ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pass, args=ends, daemon=True).start()

    def _pass(self, source, target):
        with contextlib.suppress(OSError):
            while data := source.recv(1 << 16):
                if not self._is_cut:
                    target.sendall(data)
        if not self._is_cut:
            _end(source, target)


def _end(*sockets):
    for each in sockets:
        with contextlib.suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()
