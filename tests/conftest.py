import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("LNSEXP_DATA")
    if not folder:
        pytest.skip("needs the public benchmark files: set LNSEXP_DATA to their folder")
    return Path(folder)
