import pytest

from lnsexp.design.yaml_file import MAX_BYTES, read_yaml
from lnsexp.errors import InputError, InputWarning

CLEAN = {"budget": {"seconds": 2}, "claims": [{"kind": "bound", "at_most": [1, 2]}]}
TEXT = "budget:\n  seconds: 2\nclaims:\n  - kind: bound\n    at_most: [1, 2]\n"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "my sweep.yaml").write_text(text, "utf-8")
        return read_yaml(tmp_path / "my sweep.yaml")

    return read


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("  ", "\t"),
        TEXT.replace("\n  ", "\n\t"),
        TEXT.replace(": ", ":\t").replace(", ", ",\t").replace("\n", "\t# a comment\n"),
        TEXT.replace(" ", "\N{NO-BREAK SPACE}"),
    ],
)
def test_tabs_and_other_blanks(read, text):
    assert read(text) == CLEAN


def test_a_title_is_passed_over_with_a_warning(read):
    with pytest.warns(InputWarning, match="line 2: this line is read as a title"):
        assert read(f"# notes\nMy first sweep\n\n{TEXT}") == CLEAN


def test_a_merged_key_may_be_overridden_at_any_depth(read):
    assert read("a: {b: &b {<<: {x: 1}, x: 2}}\nc: {<<: *b}") == {"a": {"b": {"x": 2}}, "c": {"x": 2}}


def chain(first, link, length):
    """Anchors that each stand for a pattern of the one before."""
    return f"a0: &a0 {first}\n" + "".join(f"a{n + 1}: &a{n + 1} {link.replace('*', f'*a{n}')}\n" for n in range(length))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scales:\n  quick:\n\tseeds: 1\n", "line 3: the nesting depends on how wide a tab is"),
        (f"seeds 5\n{TEXT}", "line 2: mapping values are not allowed"),
        ("a: 1\nb: \x07", "line 2: unacceptable character"),
        ("a: !!bool maybe", "line 1: only text, numbers"),
        ("a: *b", "line 1: found undefined alias"),
        ("[a]: 1", "line 1: a key must be a name"),
        (chain("{x: 1}", f"{{<<: [{'*, ' * 10}]}}", 12), "line 6: the file has more than 50,000 values"),
        (chain("x" * 100_000, f"[{'*, ' * 10}]", 2), "line 3: the file has more than 50,000 values"),
        (chain("1", "[*]", 40), "line 31: the values are nested more than 30 deep"),
        ("[" * 100_000, "line 1: the values are nested more than 30 deep"),
        ("- " * 100_000, "line 1: the values are nested more than 30 deep"),
        ("#" * (MAX_BYTES + 1), "larger than the limit"),
    ],
    ids=lambda value: value[:24],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=rf"my sweep\.yaml.*{message}"):
        read(text)
