"""`lnsexp fetch` against a server on loopback, the only address that these tests can reach."""

import http.server
import io
import signal
import socket
import threading
import zipfile
from pathlib import Path

import pytest

from lnsexp.problems.jobshop.problem import JobShop
from lnsexp.problems.protocol import PublicSet
from lnsexp.text import MAX_FILE_BYTES
from tests.support.commands import lnsexp, plan

pytestmark = pytest.mark.usefixtures("project")


def spelled(instance):
    jobs = "".join(" ".join(f"{machine} {time}" for machine, time in route) + "\n" for route in instance.jobs)
    return f"{len(instance.jobs)} {instance.machines}\n{jobs}".encode()


def collection(**instances):
    return b"".join(b" ++++\n instance %s\n ++++\n%s" % (name.encode(), text) for name, text in instances.items())


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


TA01, SMALL, OTHER = spelled(JobShop().builtin("ta01")), b"1 2\n0 5 1 7\n", b"1 2\n0 5 1 8\n"
BOTH = collection(big=TA01, small=SMALL)
PAIR = {"pair/a1.txt": SMALL, "pair/a2.txt": OTHER}


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.files.get(self.path)
        if callable(answer):
            answer(self)
        elif answer is None:
            self.send_error(404)
        else:
            self.send(answer, len(answer))

    def send(self, body, length=None):
        self.send_response(200)
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.asked = {"/both.txt": BOTH, "/pair.zip": zipped(PAIR)}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        resolve = socket.getaddrinfo

        def only_the_server(host, port, *more):
            assert (host, port) == server.server_address
            return resolve(host, port, *more)

        monkeypatch.setattr(socket, "getaddrinfo", only_the_server)
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setenv("LNSEXP_MIRROR", server.url)
        monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "share"))
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        yield server
        server.shutdown()


@pytest.fixture
def data(server, monkeypatch, tmp_path):
    """The default folder of a job shop whose sets are the server's."""
    both = PublicSet("both", "", f"{server.url}/both.txt", instances=2, recognised=1, entries=("big", "small"))
    pair = PublicSet("pair", "", f"{server.url}/pair.zip", members=("a1.txt", "a2.txt"), folder="pair")
    monkeypatch.setattr(JobShop, "public_sets", (both, pair))
    return tmp_path / "share" / "lnsexp" / "jobshop"


def stored(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def names(*arguments):
    return [each.record.name for each in plan(*arguments).instances.values()]


def test_fetch_then_run_with_no_setting(server, data, monkeypatch):
    monkeypatch.setenv("LNSEXP_MIRROR", "")
    for name in ("big", "a1..a2", "both.txt@2", "a*", "pair"):
        assert "`lnsexp fetch jobshop` downloads it" in lnsexp("plan", f"instances={name}").err
    assert lnsexp("fetch", "jobshop").code == 0
    assert stored(data) == {"both.txt": BOTH, **PAIR}
    assert names("instances=[big,a1..a2]") == ["big", "a1", "a2"]
    assert lnsexp("fetch", "jobshop").out.count("already") == 2
    assert server.asked == ["/both.txt", "/pair.zip"]


def test_the_list_and_the_ways_to_name_a_set(server, data):
    assert lnsexp("fetch", "small").code == 0
    listed = {line.split()[0]: line.split()[1:3] for line in lnsexp("fetch").out.splitlines() if line}
    assert (listed["both"], listed["pair"], listed["wt40"]) == (["jobshop", "yes"], ["jobshop", "no"], ["smtwtp", "no"])
    assert "Did you mean pair?" in lnsexp("fetch", "pair", "piar").err
    assert "built in" in lnsexp("fetch", "ta11").err
    assert "starts with http" in lnsexp("fetch", "pair", "--mirror", "here").err
    assert server.asked == ["/both.txt"]


def test_another_folder_and_another_mirror(server, data, monkeypatch):
    assert (
        "`lnsexp fetch jobshop --data-dir 'mes données'`" in lnsexp("plan", "instances=a1", "data_dir=mes données").err
    )
    server.files["/copy/pair.zip"] = server.files.pop("/pair.zip")
    assert lnsexp("fetch", "pair", "--data-dir", "mes données", "--mirror", f"{server.url}/copy/").code == 0
    monkeypatch.setenv("LNSEXP_DATA", "mes données")
    Path("both.txt").write_bytes(BOTH)
    assert lnsexp("fetch", "both", "--mirror", Path.cwd().as_uri()).code == 0
    assert stored(Path("mes données/jobshop")) == {"both.txt": BOTH, **PAIR}
    assert not data.exists()


FAULTS = {
    "answered 404": ("both.txt", None),
    "broke off after 100 of": ("both.txt", lambda handler: handler.send(BOTH[:100], len(BOTH))),
    "both.txt, line 5: the data ends": ("both.txt", lambda handler: handler.send(BOTH[: BOTH.index(b"\n", 50)])),
    "download failed": ("both.txt", lambda handler: None),
    "a web page": ("both.txt", b"\n<!DOCTYPE html><title>Sign in</title>"),
    "has 2 instances, but this one has 1": ("both.txt", collection(big=TA01)),
    "an instance small, but this one does not": ("both.txt", collection(big=TA01, tiny=SMALL)),
    "numbers are not those": ("both.txt", BOTH.replace(b" 94 ", b" 95 ", 1)),
    "download is larger": ("both.txt", lambda handler: handler.send(b"", 10**12)),
    "not a readable zip": ("pair.zip", zipped(PAIR)[:-30]),
    "Bad CRC": ("pair.zip", zipped(PAIR, zipfile.ZIP_STORED).replace(b"1 8", b"1 9")),
    "has no a2.txt": ("pair.zip", zipped({"a1.txt": SMALL})),
    "different files called a1.txt": ("pair.zip", zipped(PAIR | {"old/a1.txt": OTHER})),
    "other than deflate": ("pair.zip", zipped(PAIR, zipfile.ZIP_BZIP2)),
    "unpacked, the files are larger": (
        "pair.zip",
        lambda handler: handler.send(zipped(PAIR | {"pair/a2.txt": bytes(MAX_FILE_BYTES)})),
    ),
    "a2.txt, line 2": ("pair.zip", zipped(PAIR | {"pair/a2.txt": OTHER[:-3]})),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_bad_download_is_named_and_leaves_nothing(server, data, cause):
    name, server.files[f"/{name}"] = FAULTS[cause]
    outcome = lnsexp("fetch", Path(name).stem)
    assert outcome.code == 2
    assert outcome.err.startswith(f"error: {server.url}/{name}: ")
    assert cause in outcome.err
    assert not data.parent.exists()


def test_the_paths_in_an_archive_are_not_followed(server, data, tmp_path):
    before = stored(tmp_path)
    outside = {"../../a1.txt": SMALL, str(tmp_path / "a2.txt"): OTHER, "../unasked.txt": SMALL}
    server.files["/pair.zip"] = zipped(outside)
    assert lnsexp("fetch", "pair").code == 0
    assert stored(tmp_path) == before | {f"share/lnsexp/jobshop/{name}": content for name, content in PAIR.items()}


def test_ctrl_c_during_the_download_leaves_nothing(server, data):
    def interrupt(handler):
        handler.send(BOTH[:100], len(BOTH))
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        handler.rfile.read()

    server.files["/both.txt"] = interrupt
    assert lnsexp("fetch", "both").code == 130
    assert not data.exists()


def test_ctrl_c_between_two_files_leaves_neither(data, monkeypatch):
    def replace_and_interrupt(draft, path):
        draft.rename(path)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Path, "replace", replace_and_interrupt)
    assert lnsexp("fetch", "pair").code == 130
    assert list((data / "pair").iterdir()) == []


@pytest.mark.parametrize(("name", "public"), [("both.txt", "both"), ("pair/a1.txt", "pair")])
def test_a_different_file_is_never_replaced(data, name, public):
    (data / "pair").mkdir(parents=True)
    (data / name).write_bytes(OTHER)
    outcome = lnsexp("fetch", public)
    assert outcome.code == 2
    assert outcome.err.startswith(f"error: {data / name}: ")
    assert stored(data) == {name: OTHER}


def test_a_set_is_completed_around_a_file_with_the_same_instance(data):
    (data / "pair").mkdir(parents=True)
    (data / "pair/a1.txt").write_bytes(b"# my notes\n" + SMALL)
    assert lnsexp("fetch", "pair").code == 0
    assert stored(data) == PAIR | {"pair/a1.txt": b"# my notes\n" + SMALL}


def test_a_folder_that_cannot_be_written_is_named(data):
    Path("taken").write_text("")
    assert lnsexp("fetch", "both", "--data-dir", "taken").err.startswith("error: taken/jobshop: Not a directory")


@pytest.mark.filterwarnings("ignore:.*no ratios are given")
def test_the_published_sets_verify_and_their_names_resolve(data_dir, server):
    entries = {name: data_dir / "jobshop" / name for name in JobShop.public_sets[0].entries}
    jobshop = {name: path.read_bytes() if path.exists() else SMALL for name, path in entries.items()}
    server.files["/jobshop1.txt"] = collection(**jobshop)
    for path in [*data_dir.glob("smtwtp/wt*.txt"), data_dir / "carseq/data.txt"]:
        server.files[f"/{path.name}"] = path.read_bytes()
    for name, pattern in {"ProblemDataSet200to400": "carseq/**/pb_*", "instances1_24": "rostering/*.txt"}.items():
        files = {f"{name}/{path.name}": path.read_bytes() for path in data_dir.glob(pattern)}
        server.files[f"/{name}.zip"] = zipped(files)
    outcome = lnsexp("fetch", "jobshop", "smtwtp", "carseq", "rostering")
    assert (outcome.code, outcome.err) == (0, "")
    assert [each.record.best_known for each in plan("instances=[ft06,la01..la02]").instances.values()] == [55, 666, 655]
    assert names("problem=smtwtp", "algorithm=ils", "instances=wt100@42") == ["wt100@42"]
    cars = names("problem=carseq", "algorithm=cpsat", "instances=[data.txt@60-01,data.txt@4/72,pb_200_01..pb_200_02]")
    assert cars == ["data@60-01", "data@4/72", "pb_200_01", "pb_200_02"]
    assert names("problem=rostering", "algorithm=cpsat", "instances=Instance1") == ["Instance1"]
