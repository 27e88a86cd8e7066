"""Starts the tests' processes, and ends them with all that they started."""

import contextlib
import socket
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
FTSBLOB = ROOT / "bin" / "ftsblob"
LOOPBACK = "127.0.0.1"

# Only a hang takes this long, also with a large corpus.
PATIENCE_SECONDS = 900


@dataclass
class Started:
    process: subprocess.Popen[bytes]
    log: Path

    def output(self) -> str:
        return self.log.read_text(errors="replace")

    def family(self) -> list[psutil.Process]:
        """The process and its descendants."""
        if self.process.poll() is not None:
            return []
        head = psutil.Process(self.process.pid)
        return [head, *head.children(recursive=True)]

    def wait_until(self, condition: Callable[[], object], what: str) -> None:
        wait_until(lambda: condition() or self.process.poll() is not None, what)
        assert condition(), f"it ended before {what}:\n{self.output()}"

    def wait(self) -> int:
        return self.process.wait(PATIENCE_SECONDS)

    @contextlib.contextmanager
    def killed(self) -> Iterator[None]:
        """Kills only the process. What it leaves behind is killed after the block."""
        family = self.family()
        try:
            self.process.kill()
            self.process.wait()
            yield
        finally:
            for member in family:
                with contextlib.suppress(psutil.NoSuchProcess):
                    member.kill()


@contextlib.contextmanager
def start(
    command: Iterable[object], environment: Mapping[str, str], log: Path
) -> Iterator[Started]:
    with log.open("wb") as output:
        process = subprocess.Popen(
            [str(word) for word in command],
            env=environment,
            cwd=log.parent,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    started = Started(process, log)
    try:
        yield started
    finally:
        with started.killed():
            pass


def ftsblob(environment: Mapping[str, str], *words: object) -> str:
    done = try_ftsblob(environment, *words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def try_ftsblob(
    environment: Mapping[str, str], *words: object
) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [FTSBLOB, *map(str, words)],
        env=environment,
        check=False,
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


def wait_until(
    condition: Callable[[], object], what: str, seconds: float = PATIENCE_SECONDS
) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.1)


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as server:
        return int(server.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as client:
        return client.connect_ex((LOOPBACK, port)) == 0
