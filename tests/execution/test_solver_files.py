"""What a node makes of a solver's files. test_cluster.py has the same on real hosts."""

import os
from pathlib import Path

import pytest

from lnsexp.errors import InputError
from lnsexp.execution.solver_files import FileCheck, WorkingFolder
from tests.support.commands import plan
from tests.support.records import command

pytestmark = pytest.mark.usefixtures("project")


def program(path, text="#!/bin/sh\n"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)
    Path(path).chmod(0o755)
    return path


def cells(*words):
    return plan("instances=random:3x3", *command(*words)).cells.values()


def test_only_the_users_own_files_under_the_working_folder_travel(tmp_path):
    for name in ("bin/solver", "my settings", "env/pyvenv.cfg", "env/bin/python", "../outside"):
        program(name)
    folder = WorkingFolder.packed(cells("./bin/solver", "--config=my settings", "env/bin/python", "../outside"))
    assert folder.unpacked(tmp_path / "copy") == Path.cwd()
    Path("my settings").write_text("as on a node with an older checkout")
    copy = folder.unpacked(tmp_path / "copy")
    assert {str(path.relative_to(copy)) for path in copy.rglob("*") if path.is_file()} == {"bin/solver", "my settings"}
    assert (copy / "my settings").read_text() == "#!/bin/sh\n"
    assert os.access(copy / "bin/solver", os.X_OK)


def test_a_node_is_judged_by_the_program_that_its_own_path_finds(tmp_path, monkeypatch):
    def admit(first_on_path):
        monkeypatch.setenv("PATH", f"{tmp_path / first_on_path}:/usr/bin")
        FileCheck(str).admit(planned)

    for place, text in [("driver", "new"), ("elsewhere", "new"), ("stale", "old")]:
        program(tmp_path / place / "solver", text)
    monkeypatch.setenv("PATH", f"{tmp_path / 'driver'}:/usr/bin")
    planned = cells("solver")
    admit("elsewhere")
    with pytest.raises(InputError, match=r"has a different version of .*solver from the study's"):
        admit("stale")
    with pytest.raises(InputError, match=r"lacks .*solver"):
        admit("nowhere")
