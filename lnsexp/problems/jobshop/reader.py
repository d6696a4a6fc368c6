"""Reads job shop files."""

from pathlib import Path

from lnsexp.problems.jobshop.instance import JobShopInstance
from lnsexp.text import read_text


def read_instances(path: Path) -> dict[str, JobShopInstance]:
    lines = [line.partition("#")[0].split() for line in read_text(path).split("\n")]
    _, *rows = [[int(word) for word in words] for words in lines if words]
    return {"1": JobShopInstance(tuple(tuple(zip(row[::2], row[1::2], strict=True)) for row in rows))}
