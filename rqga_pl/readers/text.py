"""Turn bytes into clean text, whichever program saved them."""

import codecs
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import suppress

from rqga_pl.errors import InputError, RQGAWarning
from rqga_pl.readers import limits
from rqga_pl.readers.problems import error_at, line_at, located

_WIDE_ENCODINGS = {  # by byte-order mark, or else by the zero bytes of two ASCII characters
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}
_XML_ENCODING = re.compile(rb"<\?xml[^>]{0,99}encoding=[\"']([\w-]+)")
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
# Western text has few accents in a row, and none of the bytes that start Japanese kana.
_NOT_WESTERN = re.compile("[\udc80-\udcff]{3}|[\udc81-\udc83]")
_SIGNS_IN_A_ROW = re.compile(r"[^\w\0-\u02ff]{9,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_CODE_FENCE = re.compile(r"\A\s*+```.*+((?s:.*))```\s*+\Z")


def decode(data: bytes) -> str:
    """Return the text with composed accents and ``\\n`` line ends, its lines where they were."""
    text = _decode_wide(data) or _decode_narrow(data)
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL.search(text):
        cause = f"it has the control character {control[0]!r}, so it is binary or damaged"
        raise error_at(line_at(text, control.start()), cause)
    if fenced := _CODE_FENCE.match(text):
        text = fenced[1]
    if not text or text.isspace():
        raise InputError("it is empty")
    return composed(text)


def composed(text: str) -> str:
    # Normalizing takes quadratic time in the number of accents on one letter.
    for run in _SIGNS_IN_A_ROW.finditer(text):
        limits.ACCENTS.check(sum(unicodedata.category(sign)[0] == "M" for sign in run[0]))
    return unicodedata.normalize("NFC", text)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not blank, with their numbers, and without holding them all."""
    for number, line in enumerate(re.finditer(r".*\n?", text), 1):
        if content := line[0].rstrip():
            yield number, content


def _decode_wide(data: bytes) -> str | None:
    for start, encoding in _WIDE_ENCODINGS.items():
        if re.match(start, data):
            try:
                return data.decode(encoding)
            except UnicodeError as error:
                raise InputError(f"it is binary, or damaged {encoding.upper()} text") from error
    return None


def _decode_narrow(data: bytes) -> str:
    with suppress(UnicodeError):
        return data.decode()
    if declared := _XML_ENCODING.match(data.removeprefix(codecs.BOM_UTF8)):
        with suppress(UnicodeError, LookupError):
            return data.decode(declared[1].decode())
    text = data.decode(errors="surrogateescape")
    if (foreign := _NOT_WESTERN.search(text)) and not _CONTROL.search(text):
        cause = (
            "the text is in an unknown code page and was read as Windows-1252, so labels may be "
            "garbled; save the file as UTF-8."
        )
        warnings.warn(located(line_at(text, foreign.start()), cause), RQGAWarning, stacklevel=2)
    return text.translate(_WINDOWS_1252)
