import pytest

from lnsexp.errors import InputError, InputWarning
from lnsexp.text import MAX_LINE_LENGTH, MAX_LINES, Line, read_lines, read_text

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
    with pytest.warns(InputWarning, match="line 1: this is not UTF-8"):
        assert read_text(path) == TEXT


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"\x89PNG\0\0\0\xff", "not a text file"), (TEXT.encode("utf-16")[:-1], "starts as utf-16"), (b"1" * 31, "limit")],
)
def test_bad_files_are_refused(path, data, message):
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"some text.txt: .*{message}"):
        read_text(path, max_bytes=30)


def test_one_stray_byte_spoils_nothing_else(path):
    path.write_bytes(TEXT.encode() + TEXT.encode("cp1252"))
    with pytest.warns(InputWarning, match="line 3: this is not UTF-8"):
        assert read_text(path) == 2 * TEXT


def test_lines_keep_their_numbers(path):
    path.write_text("# a\n\n 1 2 # b\n\t\n3")
    assert [(line.number, line.text, line.ended) for line in read_lines(path)] == [(3, "1 2", True), (5, "3", False)]
    assert [line.number for line in read_lines(path, comments=True)] == [1, 3, 5]


@pytest.mark.parametrize("text", ["\n" * (MAX_LINES + 1), "1" * (MAX_LINE_LENGTH + 1)], ids=["lines", "length"])
def test_limits_on_lines(path, text):
    path.write_text(text)
    with pytest.raises(InputError, match="than the limit"):
        list(read_lines(path))


@pytest.mark.parametrize("raw", ["12 -3", "12,-3,,", '"12","-3","",""', "12,0;-3,00", "1.2e+01\t\N{MINUS SIGN}3."])
def test_spellings_of_whole_numbers(path, raw):
    assert Line(path, 1, raw).whole_numbers() == [12, -3]


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        ("1 12.000", "thousands separators"),
        ('1,"1,002"', "thousands separators"),
        ("1;1\N{NO-BREAK SPACE}002", "thousands separators"),
        ("1,,2", "an empty cell"),
        ("1 1_0", "not a whole number"),
        ("1 1000000000001", "a weight must be at most 1,000,000,000,000"),
        ("1 0", "a weight must be at least 1"),
    ],
)
def test_doubtful_numbers_are_refused(path, raw, cause):
    with pytest.raises(InputError, match=f"line 7: .*{cause}"):
        Line(path, 7, raw).whole_numbers("a weight", minimum=1)


def test_a_missing_file_is_named(path):
    with pytest.raises(InputError, match=r"some text\.txt: No such file"):
        read_text(path)
