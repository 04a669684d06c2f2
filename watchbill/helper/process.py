"""One helper process, as its caller sees it."""

import os
import socket
import subprocess
import sys
from pathlib import Path

from watchbill import packages
from watchbill.helper import wire
from watchbill.json_object import Json
from watchbill.problems import Problem

# The helper takes the very `watchbill` that the caller has. What the caller added to its path comes last, where it
# can supply a missing dependency and hides none.
_PROGRAM = """\
import sys
root, *added = sys.argv[1:]
sys.path.insert(0, root)
from watchbill import packages
if root in sys.path[1:]:
    del sys.path[0]
sys.path += [entry for entry in added if entry not in sys.path]
packages.prefer_own()
from watchbill.helper.main import serve
serve()
"""


class Helper:
    """One running helper process, and the socket to it."""

    def __init__(self) -> None:
        self.used = False
        path = [entry for entry in sys.path if isinstance(entry, str) and entry]
        flags = ["-E"] * sys.flags.ignore_environment + ["-s"] * sys.flags.no_user_site
        self._channel, theirs = socket.socketpair()
        self._channel.setblocking(True)
        try:
            self._process = subprocess.Popen(
                [_python(), *flags, "-P", "-c", _PROGRAM, packages.ROOT, *path],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                # One solve is one core's work, as on the service.
                env={"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **os.environ},
                # Ctrl-C goes to the caller alone, which decides what it means.
                process_group=0,
            )
        except OSError as error:
            self._channel.close()
            raise Problem("solver_failed", f"The solver's process could not be started: {error}.") from None
        finally:
            theirs.close()

    def ask(self, message: Json, attachment: bytes = b"") -> tuple[Json, bytes]:
        """Send a message, and return the reply and its attachment. Raises `wire.Closed` if the process is gone."""
        wire.send(self._channel, message, attachment)
        return wire.receive(self._channel)

    def loss(self) -> Problem:
        """Return the problem that says why the process ended, after `ask` has raised `wire.Closed`."""
        try:
            code = self._process.wait(1)
        except subprocess.TimeoutExpired:
            return Problem("solver_failed", "The solver's process stopped answering.")
        how = f"was ended by signal {-code}" if code < 0 else f"ended with exit code {code}"
        hint = " The system may have run out of memory." if code == -9 else ""
        return Problem("solver_failed", f"The solver's process {how} before it had an answer.{hint}")

    def end(self) -> None:
        self._process.kill()
        self._channel.close()
        self._process.wait()

    def disown(self) -> None:
        """Let go of the helper in a fork of the caller, which must not use it, end it or keep it alive."""
        self._channel.close()
        self._process.poll()  # It is no child of this process, so `subprocess` takes it as ended.


def _python() -> str:
    """Return the path of Python. Under a server that embeds it, such as uWSGI, `sys.executable` is the server."""
    installed = Path(sys.exec_prefix, "bin", f"python{sys.version_info.major}.{sys.version_info.minor}")
    embedded = not Path(sys.executable or "").name.lower().startswith("python")
    return str(installed) if embedded and installed.exists() else sys.executable
