import pytest

from campaign.errors import InputError
from campaign.text.decoding import decode

TEXT = "name: caf\u00e9 \u2013 1\nACGT\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_unicode_form_gives_the_same_text(encoding, mark, ending):
    assert decode((mark + TEXT.replace("\n", ending)).encode(encoding)) == TEXT


def test_bytes_that_are_not_utf8_are_read_as_the_windows_code_page():
    assert decode(TEXT.encode("cp1252") + b"\x1a") == TEXT


def test_a_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    assert decode(TEXT.encode() + b"# \xe9") == TEXT + "# \u00e9"


def test_the_marks_of_joined_files_are_removed():
    assert decode("AC\n".encode("utf-8-sig") * 2) == "AC\nAC\n"


def test_padding_is_dropped_but_a_block_of_lost_data_is_refused():
    assert decode(b"first\0\0\0,ACGTACGT\n") == "first,ACGTACGT\n"
    with pytest.raises(InputError, match="damaged"):
        decode(b"ACGT\n" * 1000 + bytes(512) + b"ACGT\n")


def test_an_empty_file_is_empty_text():
    assert decode(b"") == ""


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01", "not text"), (TEXT.encode("utf-16")[:-1], "damaged")],
)
def test_binary_or_cut_files_are_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data)
