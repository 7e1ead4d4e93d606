"""The one place where the bytes of a user's file become text."""

import codecs
import re

from campaign.errors import InputError

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Without a mark, a wide encoding shows in which of every four bytes are mostly zero.
_ZERO_BYTES: dict[tuple[int, ...], str] = {
    (1, 2, 3): "utf-32-le",
    (0, 1, 2): "utf-32-be",
    (1, 3): "utf-16-le",
    (0, 2): "utf-16-be",
}
# Fixed-width exports pad with a few NULs. A long run of them is lost data, and other controls mean binary.
_NOT_TEXT = re.compile(r"\x00{256}|[\x01-\x08\x0e-\x19]")
_DOS_END_OF_FILE = "\x1a"
# The start of a file is enough to show its pattern of zero bytes.
_SAMPLE_BYTES = 4096


def decode(data: bytes) -> str:
    """Returns the text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, and finds out which it is.

    Every line end becomes a line feed. Byte-order marks, padding NULs and a DOS end-of-file mark are dropped.
    Raises InputError if the bytes are damaged or are not text.
    """
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            raise InputError(
                f"the file is {encoding.upper()} but is damaged at byte {error.start}; save it again as UTF-8"
            ) from None
        text = _decode_narrow(data)
    if "\0" in text:
        if _NOT_TEXT.search(text):
            raise InputError("the file is not text, or is damaged; save it as plain text in UTF-8")
        text = text.replace("\0", "")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)


def is_legacy(data: bytes) -> bool:
    """Whether `decode` has to assume Windows-1252 for some of the bytes."""
    if _wide_encoding(data):
        return False
    try:
        data.decode()
    except UnicodeDecodeError:
        return True
    return False


def _decode_narrow(data: bytes) -> str:
    """Reads what is not UTF-8 as Windows-1252, byte by byte, since joined files can hold both."""

    def letter(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")

    return re.sub("[\udc80-\udcff]+", letter, data.decode(errors="surrogateescape"))


def _wide_encoding(data: bytes) -> str | None:
    """Returns the name of the UTF-16 or UTF-32 encoding that the bytes are in, or None if it is neither."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    columns = [data[offset:_SAMPLE_BYTES:4] for offset in range(4)]
    return _ZERO_BYTES.get(tuple(i for i, column in enumerate(columns) if 2 * column.count(0) > len(column)))
