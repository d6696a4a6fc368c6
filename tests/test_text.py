import pytest

from lnsexp.errors import InputError, InputWarning
from lnsexp.text import read_text

TEXT = "café\n1 2\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "some text.txt"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings_and_line_ends(path, encoding, end):
    path.write_bytes(TEXT.replace("\n", end).encode(encoding))
    assert read_text(path) == TEXT


def test_joined_files_and_the_dos_end_mark(path):
    path.write_bytes(2 * TEXT.encode("utf-8-sig") + b"\x1a")
    assert read_text(path) == 2 * TEXT


def test_a_legacy_code_page_is_read_with_a_warning(path):
    path.write_bytes(TEXT.encode("cp1252"))
    with pytest.warns(InputWarning, match="line 1: not UTF-8"):
        assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"\x89PNG\0\0\0\xff", "not a text file"), (TEXT.encode("utf-16")[:-1], "starts as utf-16"), (b"1" * 31, "limit")],
)
def test_bad_files_are_refused(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"some text.txt: .*{message}"):
        read_text(path, max_bytes=30)


def test_a_missing_file_is_named(path):
    with pytest.raises(InputError, match=r"some text\.txt: No such file"):
        read_text(path)
