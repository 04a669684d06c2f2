"""Finds the encoding of a text file."""

import io
import json
import re
from itertools import islice

import charset_normalizer

from app.timetables.faults import refuse

_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 932, 949, 950)] + ["gbk"]


def opened(content: bytes, encoding: str, errors: str = "replace") -> io.TextIOWrapper:
    """Return the file as a stream of text, so that a large file is not held in memory twice."""
    return io.TextIOWrapper(io.BytesIO(content), encoding, errors, newline="")


def encoding_of(content: bytes, given: str | None, warnings: list[str]) -> str:
    """Return the `given` encoding, or else UTF-8, UTF-16 or a Windows code page. A code page adds to `warnings`.

    Raises an `invalid_request` problem if the encoding is unknown, or the file is not valid in it.
    """
    encoding = given or json.detect_encoding(content)
    try:
        for line in opened(content, encoding, "strict"):
            line.encode()  # A few codecs let halves of surrogate pairs through, and this refuses them.
        return encoding
    except UnicodeError:
        if given or encoding != "utf-8":
            refuse(f"The file is not valid {encoding}.")
    except (LookupError, ValueError):
        refuse(f"There is no encoding {encoding[:40]!r}. Windows code pages are named like cp1252.")
    text = content.decode(errors="replace")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * text.count("\ufffd"):
        number = text.count("\n", 0, text.index("\ufffd")) + 1
        refuse(f"The file is mostly UTF-8, but not in line {number}. Correct that line, or give the file's `encoding`.")
    sample = b"\n".join(islice((line for line in content.splitlines() if not line.isascii()), 500))
    # Scattered accents fit many code pages, and the library misreads most Western European tables. So it is asked
    # only about tables that have whole words in another script.
    other_script = re.search(rb"[\x80-\xff]{3}", sample)
    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best() if other_script else None
    encoding = best.encoding if best else "cp1252"
    warnings.append(f"The file is not UTF-8 and was read as {encoding}. If names look wrong, give its `encoding`.")
    return encoding
