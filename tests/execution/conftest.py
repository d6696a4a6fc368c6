import shutil
import subprocess

import pytest


@pytest.fixture(scope="module")
def namespace():
    """The prefix that runs a command in a network namespace with no interface but loopback."""
    if not all(map(shutil.which, ("unshare", "nsenter", "ip"))):
        pytest.skip("needs unshare, nsenter and ip")
    command = ["unshare", "--net", "--map-root-user", "sh", "-c", "ip link set lo up && echo up && read _"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout.readline():
            pytest.skip("needs permission to make a network namespace")
        yield ["nsenter", f"--target={holder.pid}", "--user", "--net", "--preserve-credentials"]
