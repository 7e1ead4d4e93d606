"""The bytes of a word list, from a file or standard input, within the limit on size."""

import gzip
import io
import os
import sys
import zlib
from typing import BinaryIO

from campaign.errors import InputError

# A list is read into memory whole, so its size is capped, also after unpacking.
MAX_BYTES = 512 * 2**20
STANDARD_INPUT = "-"

# Reading in pieces lets an oversized stream be refused before it fills the memory.
_CHUNK = 2**20
_GZIP = b"\x1f\x8b"


def read_bytes(path: str) -> bytes:
    """Returns the content of a file, or of standard input for `-`, unpacked if it is gzipped.

    Raises InputError if it cannot be read or has more than `MAX_BYTES`.
    """
    try:
        if path == STANDARD_INPUT:
            data = _read_capped(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                check_size(os.fstat(file.fileno()).st_size)
                data = _read_capped(file)
        return _read_capped(gzip.GzipFile(fileobj=io.BytesIO(data))) if data.startswith(_GZIP) else data
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged ({error}); compress the list again") from None
    except OSError as error:
        raise InputError(f"cannot read it ({error.strerror}); give the path of a word list") from None


def check_size(size: int) -> None:
    """Raises InputError if a word list of this many bytes is over the limit."""
    if size > MAX_BYTES:
        raise InputError(f"it holds more than {MAX_BYTES >> 20} MiB, the limit for a word list; split it")


def _read_capped(stream: BinaryIO | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_size(content.tell() + len(chunk))
        content.write(chunk)
    return content.getvalue()
