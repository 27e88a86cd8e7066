"""From S3 to S3 on a cluster, a plan gives what one build gives, whatever fails."""

import itertools
import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest
from cluster import WORKERS, Cluster, Driver, listens_beyond_loopback, tasks_under
from corpus import FLAGS, PARTS, Corpus
from processes import is_alive, wait_until
from proxy import Fault, Proxy, Request, start_proxy
from storage import ACCESS_KEY, SECRET_KEY, Storage, url

FINISHED_BEFORE_THE_KILL = 6


@dataclass
class Build:
    """One output, and the drivers that work on it."""

    cluster: Cluster
    storage: Storage
    corpus: Corpus
    folder: Path
    single: bool

    @property
    def prefix(self) -> str:
        return self.folder.name + "/"

    @property
    def output(self) -> str:
        return self.prefix + ("index.fts" if self.single else "index/")

    @property
    def last_key(self) -> str:
        """The key by which the output appears."""
        return self.output if self.single else self.output + "ftsblob.manifest"

    def submit(self, endpoint: str, name: str) -> AbstractContextManager[Driver]:
        arguments = [url("inputs/"), "-o", url(self.output), *FLAGS, "--json"]
        arguments += ["--part-bytes", str(self.corpus.part_bytes)]
        arguments += ["--single"] if self.single else []
        return self.cluster.index(endpoint, self.folder / name, *arguments)

    def check(self) -> None:
        assert self.last_key in self.storage.keys(self.prefix)
        assert self.corpus.search(url(self.output)) == self.corpus.hits
        if self.single:
            assert self.storage.digest(self.output) == self.corpus.digest
            blobs = [k for k in self.storage.keys(self.prefix) if k.endswith(".fts")]
            assert blobs == [self.output], "the parts are cleared"


@pytest.fixture(params=["folder", "single"])
def build(
    request: pytest.FixtureRequest,
    cluster: Cluster,
    storage: Storage,
    corpus: Corpus,
    tmp_path: Path,
) -> Build:
    return Build(cluster, storage, corpus, tmp_path, request.param == "single")


def stages_of(driver: Driver) -> list[int]:
    (summary,) = (line for line in driver.output().splitlines() if line.startswith("{"))
    return list(json.loads(summary)["stages"])


def test_without_faults(build: Build) -> None:
    with build.submit(build.storage.endpoint, "driver") as driver:
        driver.succeed()
    build.check()

    stages = stages_of(driver)
    assert stages[0] >= PARTS // 2
    jobs = [job["Properties"] for job in driver.events("JobStart")]
    assert len(jobs) == len(stages)
    for number, job in enumerate(jobs):
        assert job["spark.job.description"].startswith(f"stage {number} of s3://")
    executors = {end["Task Info"]["Executor ID"] for end in driver.events("TaskEnd")}
    assert len(executors) == WORKERS

    # The driver's log and events, and the logs of the master, workers and executors.
    logs = [*build.folder.glob("driver/events/*"), driver.log]
    logs += [*build.cluster.folder.glob("*.log"), *build.cluster.folder.rglob("stderr")]
    for log in logs:
        text = log.read_text(errors="replace")
        assert SECRET_KEY not in text and ACCESS_KEY not in text, log


def is_blob_write(request: Request) -> bool:
    return request.publishes and request.key.endswith(".fts")


def stall_in_mid_run(request: Request, earlier: list[Request]) -> Fault | None:
    """Lets some parts finish, and then stalls each task as it hands in its blob."""
    finished = sum(map(is_blob_write, earlier))
    stalls = is_blob_write(request) and finished >= FINISHED_BEFORE_THE_KILL
    return Fault.STALL if stalls else None


def wait_for_mid_run(build: Build, driver: Driver, proxy: Proxy) -> None:
    def all_are_stalled() -> bool:
        return len({request.key for request in proxy.struck(Fault.STALL)}) == WORKERS

    driver.wait_until(all_are_stalled, "each worker is in the middle of a task")
    assert blob_writes(proxy).total() == FINISHED_BEFORE_THE_KILL
    assert len(tasks_under(*build.cluster.live_workers())) == WORKERS


def blob_writes(proxy: Proxy) -> Counter[str]:
    """How often the server has stored each blob."""
    return Counter(
        r.key for r in proxy.requests if is_blob_write(r) and r.status == 200
    )


def wait_for_end(tasks: list[psutil.Process]) -> None:
    """The tasks are stalled, so they cannot end by finishing."""
    assert tasks
    wait_until(lambda: not any(map(is_alive, tasks)), "no ftsblob is left", seconds=60)


def test_killed_worker(build: Build) -> None:
    with (
        start_proxy(build.storage.port, stall_in_mid_run) as proxy,
        build.submit(proxy.endpoint, "driver") as driver,
    ):
        wait_for_mid_run(build, driver, proxy)
        ours = psutil.Process().children(recursive=True)
        assert not list(filter(listens_beyond_loopback, filter(is_alive, ours)))
        worker = build.cluster.live_workers()[0]
        tasks = tasks_under(worker)
        with worker.killed():
            wait_for_end(tasks)
        proxy.release()
        driver.succeed()
    build.check()

    reasons = Counter(reason for _, reason in driver.task_endings(stage=0))
    assert reasons.pop("Success") == stages_of(driver)[0]
    assert reasons.total() >= 1, "Spark saw the loss"
    assert "attempts" in driver.output()
    assert set(blob_writes(proxy).values()) == {1}, "no finished part ran again"


def test_killed_driver(build: Build) -> None:
    with start_proxy(build.storage.port, stall_in_mid_run) as proxy:
        with build.submit(proxy.endpoint, "first") as driver:
            wait_for_mid_run(build, driver, proxy)
            tasks = tasks_under(*build.cluster.live_workers())
            with driver.killed():
                wait_for_end(tasks)
        assert build.last_key not in build.storage.keys(build.prefix)
        proxy.release()
        with build.submit(proxy.endpoint, "second") as driver:
            driver.succeed()
    build.check()
    assert set(blob_writes(proxy).values()) == {1}, "no finished part ran again"


def test_one_request_in_twenty_fails(build: Build) -> None:
    kinds = [Fault.LOST_REPLY, Fault.ERROR, Fault.RESET, Fault.SLOW_DOWN]
    turns = defaultdict[str, Iterator[Fault]](lambda: itertools.cycle(kinds))
    turns["GET"] = itertools.cycle([Fault.CUT_BODY, *kinds])

    def commits(request: Request) -> bool:
        return request.publishes and request.key == build.last_key

    def policy(request: Request, earlier: list[Request]) -> Fault | None:
        # The worst reply to lose is not left to chance.
        if commits(request) and not any(map(commits, earlier)):
            return Fault.LOST_REPLY
        return next(turns[request.method]) if len(earlier) % 20 == 19 else None

    with (
        start_proxy(build.storage.port, policy) as proxy,
        build.submit(proxy.endpoint, "driver") as driver,
    ):
        driver.succeed()
    build.check()

    assert all(proxy.struck(kind) for kind in [Fault.CUT_BODY, *kinds])
    assert any(commits(r) and r.status == 200 for r in proxy.struck(Fault.LOST_REPLY))
    assert "attempts" not in driver.output(), "ftsblob needed no retry by Spark"
