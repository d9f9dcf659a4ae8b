"""A pytest fixture for Mullion's control socket. It needs only the standard library.

Run the tests on a display of their own:

    mullion run --host headless --control --accessibility -- pytest
"""

import base64
import json
import os
import socket
import subprocess

import pytest


class MullionError(Exception):
    """A request failed. The message says what stood in the way."""


class Mullion:
    """Each method of the socket is a method of this object: `mullion.click(role="button", name="OK")`."""

    def __init__(self, path):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(path)
            self._stream = connection.makefile("rwb")
        self._programs = []

    def __getattr__(self, method):
        return lambda **params: self.call(method, params)

    def call(self, method, params):
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
        self._stream.write(json.dumps(request).encode() + b"\n")
        self._stream.flush()
        reply = json.loads(self._stream.readline())
        if "error" in reply:
            raise MullionError(reply["error"]["message"])
        return reply["result"]

    def start(self, *command):
        """Starts a program, which is ended with the test."""
        self._programs.append(subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8"))
        return self._programs[-1]

    def save_screenshot(self, path, **params):
        path.write_bytes(base64.b64decode(self.call("screenshot", params)["png"]))

    def finish(self):
        self._stream.close()
        statuses = [program.poll() for program in self._programs]
        for program in self._programs:
            program.kill()
            program.communicate()
        assert all(status is None or status >= 0 for status in statuses), "a program was killed by a signal"


@pytest.fixture
def mullion():
    if "MULLION_CONTROL" not in os.environ:
        pytest.fail("Run pytest under `mullion run --control --accessibility`.", pytrace=False)
    control = Mullion(os.environ["MULLION_CONTROL"])
    yield control
    control.finish()
