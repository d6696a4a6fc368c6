import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGES = {"lnsexp": "lnsexp", "analysis": "lnsexp/analysis", "conf": "lnsexp/conf", "sweeps": "lnsexp/sweeps"}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True)
    return next(source.glob("dist/*.whl"))


def test_the_wheel_has_every_file(wheel):
    source = wheel.parents[1]
    expected = {
        f"{installed}/{path.relative_to(source / name)}".replace("lnsexp/cli/plugin", "hydra_plugins/lnsexp_sweeper")
        for name, installed in PACKAGES.items()
        for path in (source / name).rglob("*.*")
    }
    assert expected - set(zipfile.ZipFile(wheel).namelist()) == set()


def test_a_study_runs_from_the_wheel_outside_the_checkout(wheel, tmp_path):
    venv.create(tmp_path / "env")
    packages = next(tmp_path.glob("env/lib/*/site-packages"))
    zipfile.ZipFile(wheel).extractall(packages)
    # Borrows the dependencies. A folder added this way does not bring its editable install along.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    arguments = (
        "run -m problem=jobshop instances=ta11..ta12 seeds=2 algorithm=dispatch algorithm.rule=spt,mwkr out=first"
    )
    subprocess.run([tmp_path / "env/bin/python", "-m", "lnsexp", *arguments.split()], cwd=tmp_path, check=True)
    assert "rule" in (tmp_path / "first/report/anova.csv").read_text()
