"""What holds for every parser: for each problem's, the sweep files' and the result tables'."""

import random

import pytest

from lnsexp.errors import InputError
from lnsexp.study.identity import digest
from tests.support.parsers import GENERATED, PARSERS, PROBLEMS, generated, mutated, parse, samples

pytestmark = pytest.mark.filterwarnings("ignore::lnsexp.errors.InputWarning")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mes données.txt"


def resaved(text, rng, title):
    """The same content, as another editor and another person would leave it."""
    noise = ["", "  ", "\t", '# Größe, 3; "x', "#"]
    lines = [each for line in text.splitlines() for each in [line + rng.choice(["", " ", "\t"]), *rng.sample(noise, 1)]]
    head = rng.sample(noise, 2) + [title] * rng.randint(0, 1)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
    return rng.choice(["\n", "\r\n", "\r"]).join([*head, *lines, ""]).encode(encoding)


@pytest.mark.parametrize("parser", PARSERS)
def test_a_file_means_the_same_however_it_was_saved(path, parser):
    rng = random.Random(parser)
    for text in samples(parser):
        path.write_text(text, "utf-8")
        clean = parse(parser, path)
        for _ in range(15):
            path.write_bytes(resaved(text, rng, "Données de mai, version 2"))
            assert parse(parser, path) == clean, path.read_bytes()


@pytest.mark.parametrize("parser", GENERATED)
def test_what_a_problem_writes_it_reads_back(path, parser):
    for seed in range(1, 21):
        instance, text = generated(parser, seed)
        path.write_text(text, "utf-8")
        assert list(parse(parser, path).values()) == [instance]


@pytest.mark.parametrize("parser", GENERATED)
def test_a_file_cut_before_its_last_number_is_refused(path, parser):
    text = generated(parser, 1)[1].rstrip().rstrip("0123456789")
    for end in range(max(0, len(text) - 150), len(text)):
        path.write_text(text[:end], "utf-8")
        with pytest.raises(InputError, match=path.name):
            parse(parser, path)


@pytest.mark.parametrize("parser", PARSERS)
def test_a_damaged_file_is_read_or_is_refused_by_name(path, parser):
    rng, texts, refusals = random.Random(parser), samples(parser), 0
    tries = 100 if parser == "table" else 250
    for _ in range(tries):
        path.write_bytes(mutated(rng.choice(texts), rng))
        try:
            result = parse(parser, path)
        except InputError as error:
            assert str(error).startswith(str(path)), path.read_bytes()
            refusals += 1
        else:
            assert parser not in PROBLEMS or all(map(digest, result.values())), path.read_bytes()
    assert tries / 10 < refusals < tries
