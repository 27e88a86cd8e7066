"""A standalone Spark cluster on loopback, and drivers that use it."""

import contextlib
import ipaddress
import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import pyspark
from processes import (
    FTSBLOB,
    LOOPBACK,
    ROOT,
    Started,
    free_port,
    is_listening,
    start,
)
from storage import credentials

SPARK_HOME = Path(pyspark.__file__).parent
PROGRAM = ROOT / "cmd" / "ftsblob-spark" / "ftsblob-spark.py"
WORKERS = 2

# These short-lived JVMs start sooner without the optimizing compiler.
JVM_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def spark_environment() -> dict[str, str]:
    return credentials() | {
        "SPARK_HOME": str(SPARK_HOME),
        "SPARK_SCALA_VERSION": "2.13",  # a worker cannot tell it from pip's layout
        "SPARK_LOCAL_IP": LOOPBACK,
        "SPARK_LOCAL_HOSTNAME": LOOPBACK,
        "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
        "SPARK_DAEMON_JAVA_OPTS": JVM_OPTIONS,
        "SPARK_SUBMIT_OPTS": JVM_OPTIONS,
        "PYSPARK_PYTHON": sys.executable,
    }


@dataclass
class Driver(Started):
    def succeed(self) -> None:
        assert self.wait() == 0, self.output()

    def events(self, kind: str) -> list[Any]:
        """The events of one kind in Spark's event log, once the driver has ended."""
        (log,) = (self.log.parent / "events").glob("[!.]*")
        events = map(json.loads, log.read_text().splitlines())
        return [event for event in events if event["Event"] == "SparkListener" + kind]

    def task_endings(self, stage: int) -> list[tuple[int, str]]:
        """The task and Spark's reason, for each attempt in a stage."""
        return [
            (event["Task Info"]["Index"], event["Task End Reason"]["Reason"])
            for event in self.events("TaskEnd")
            if event["Stage ID"] == stage
        ]


@contextlib.contextmanager
def submit(
    master: str, endpoint: str, folder: Path, words: Iterable[object]
) -> Iterator[Driver]:
    """Runs spark-submit. The keys reach the tasks only by the workers' environment."""
    (folder / "events").mkdir(parents=True)
    settings = {
        "spark.executorEnv.AWS_ENDPOINT_URL": endpoint,
        "spark.executor.extraJavaOptions": JVM_OPTIONS,
        "spark.local.dir": folder,
        "spark.ui.port": 0,
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": folder / "events",
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }
    command: list[object] = [SPARK_HOME / "bin" / "spark-submit", "--master", master]
    for name, value in settings.items():
        command += ["--conf", f"{name}={value}"]
    environment = spark_environment() | {"AWS_ENDPOINT_URL": endpoint}
    with start([*command, *words], environment, folder / "driver.log") as started:
        yield Driver(started.process, started.log)


class Cluster:
    """A master and its workers, of one core each."""

    def __init__(self, folder: Path, stack: contextlib.ExitStack) -> None:
        self.folder = folder
        self.stack = stack
        self.workers: list[Started] = []
        port = free_port()
        self.url = f"spark://{LOOPBACK}:{port}"
        self.master = self.start_daemon("master.Master", "master", "--port", port)
        self.master.wait_until(lambda: is_listening(port), "the master listens")

    def start_daemon(self, java_class: str, name: str, *words: object) -> Started:
        command: list[object] = [SPARK_HOME / "bin" / "spark-class"]
        command += [f"org.apache.spark.deploy.{java_class}"]
        command += ["--host", LOOPBACK, "--webui-port", free_port(), *words]
        local = str(self.folder / f"{name}-local")
        environment = spark_environment() | {"SPARK_LOCAL_DIRS": local}
        log = self.folder / f"{name}.log"
        return self.stack.enter_context(start(command, environment, log))

    def live_workers(self) -> list[Started]:
        return [worker for worker in self.workers if worker.process.poll() is None]

    def fill(self) -> None:
        """Starts the workers that are missing."""
        while len(self.live_workers()) < WORKERS:
            name = f"worker{len(self.workers)}"
            words = ["--cores", 1, "--memory", "2g", "--work-dir", self.folder / name]
            worker = self.start_daemon("worker.Worker", name, *words, self.url)
            self.workers.append(worker)
        for worker in self.live_workers():
            wait_for_registration(worker)

    def index(
        self, endpoint: str, folder: Path, *arguments: object
    ) -> contextlib.AbstractContextManager[Driver]:
        words = [PROGRAM, "--ftsblob", FTSBLOB, *arguments]
        return submit(self.url, endpoint, folder, words)


def wait_for_registration(worker: Started) -> None:
    line = "Successfully registered with master"
    worker.wait_until(lambda: line in worker.output(), "a worker has registered")


def tasks_under(*parents: Started) -> list[psutil.Process]:
    """The running `ftsblob task` processes."""
    tasks = []
    for parent in parents:
        for process in parent.family():
            with contextlib.suppress(psutil.NoSuchProcess):
                if process.cmdline()[1:2] == ["task"]:
                    tasks.append(process)
    return tasks


def listens_beyond_loopback(process: psutil.Process) -> bool:
    for connection in process.net_connections("tcp"):
        if connection.status == psutil.CONN_LISTEN and connection.laddr:
            address = connection.laddr.ip.removeprefix("::ffff:")
            if not ipaddress.ip_address(address).is_loopback:
                return True
    return False
