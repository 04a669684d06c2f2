"""The `watchbill` command, run in this process, because starting an interpreter takes most of a second.

Tests of signals, terminals, imports and the output of native code start a real process with `testbed.service.COMMAND`.
"""

import io
import os
import sys
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from testbed.service import environment
from watchbill import cli


def run(*arguments, given="", **settings):
    """`given` is the standard input, as text or bytes. `settings` become `WATCHBILL_*` variables."""
    argv = ["watchbill", *map(str, arguments)]
    contents = (given if isinstance(given, bytes) else given.encode(), b"", b"")
    stdin, stdout, stderr = (io.TextIOWrapper(io.BytesIO(each), "utf-8", write_through=True) for each in contents)
    with (
        patch.dict(os.environ, environment(**settings), clear=True),
        patch.multiple(sys, argv=argv, stdin=stdin, stdout=stdout, stderr=stderr),
        pytest.raises(SystemExit) as ended,
    ):
        cli.main()
    return CompletedProcess(argv, ended.value.code, *(each.buffer.getvalue().decode() for each in (stdout, stderr)))
