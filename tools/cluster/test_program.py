"""What ftsblob-spark.py adds to a plan: the binary, cores, messages and clean ends."""

import json
import shutil
from pathlib import Path

from cluster import PROGRAM, Cluster, submit, tasks_under
from processes import FTSBLOB, ftsblob, is_alive, wait_until
from proxy import Fault, Request, start_proxy
from storage import Storage, url

DATAFRAME = """
import sys
from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
frame = spark.range(3000, numPartitions=3).selectExpr(
    "concat('doc-', id) AS id",
    "concat('harbour ', id % 7) AS title",
    "concat('ferry ', repeat('night ', int(id % 5)), 'n', id) AS body",
)
frame.write.parquet(sys.argv[1])
"""


def write_records(file: Path, count: int, last_line: str = "") -> Path:
    records = ({"id": f"doc-{n}", "body": f"harbour n{n}"} for n in range(count))
    file.write_text(
        "".join(json.dumps(record) + "\n" for record in records) + last_line
    )
    return file


def test_failed_task_shows_its_own_message(
    cluster: Cluster, storage: Storage, tmp_path: Path
) -> None:
    records = write_records(tmp_path / "in.jsonl", 20_000, '{"id": "x", "body": oops\n')
    arguments = [records, "--id", "id", "--columns", "body", "--part-bytes", "256KiB"]
    arguments += ["-o", url("failed/")]
    with cluster.index(storage.endpoint, tmp_path / "driver", *arguments) as driver:
        assert driver.wait() == 1
    output = driver.output()
    *_, heading, message = output.splitlines()
    assert heading.startswith("stage 0, task ") and heading.endswith(" failed:")
    assert message.startswith("ftsblob: ") and "in.jsonl" in message
    assert "Traceback" not in output and "\tat " not in output
    assert "failed/ftsblob.manifest" not in storage.keys("failed/")


def test_local_mode(storage: Storage, tmp_path: Path) -> None:
    """The binary lies beside the program, without its executable bit, as a zip leaves it."""
    unpacked = tmp_path / "un packed"
    unpacked.mkdir()
    for file in [PROGRAM, FTSBLOB]:
        shutil.copyfile(file, unpacked / file.name)
    records = write_records(tmp_path / "in.jsonl", 20_000, '{"id": "x", "body": oops\n')
    flags = [records, "--id", "id", "--columns", "body", "--skip-bad"]
    words = [unpacked / PROGRAM.name, *flags, "--part-bytes", "256KiB", "--single"]
    words += ["-o", "spark.fts"]
    with submit("local[2]", storage.endpoint, tmp_path / "driver", words) as driver:
        driver.succeed()
    ftsblob(storage.environment, "build", *flags, "-o", tmp_path / "one.fts")
    built = (tmp_path / "driver" / "spark.fts").read_bytes()
    assert built == (tmp_path / "one.fts").read_bytes()

    lines = driver.output().splitlines()
    assert any("warning" in line and "in.jsonl" in line for line in lines)
    titles = [line for line in lines if line.startswith("stage ")]
    assert titles[0].endswith("tasks of 1 thread")
    assert titles[-1].endswith("1 task of 2 threads"), "the last task has all cores"


def test_killed_task_leaves_no_process(storage: Storage, tmp_path: Path) -> None:
    """Spark ends a task by a SIGKILL to its Python worker. The binary comes by --files."""

    def stall_blobs(request: Request, _: list[Request]) -> Fault | None:
        return Fault.STALL if request.publishes and ".fts" in request.key else None

    words = ["--files", FTSBLOB, PROGRAM, write_records(tmp_path / "in.jsonl", 100)]
    words += ["-o", url("killed/"), "--threads", "2"]
    with (
        start_proxy(storage.port, stall_blobs) as proxy,
        submit("local[2,2]", proxy.endpoint, tmp_path / "driver", words) as driver,
    ):
        driver.wait_until(lambda: proxy.struck(Fault.STALL), "a task is stalled")
        (task,) = tasks_under(driver)
        arguments = task.cmdline()
        assert arguments[arguments.index("--threads") + 1] == "2"
        scratch = Path(arguments[arguments.index("--scratch") + 1])
        assert scratch.is_relative_to(tmp_path / "driver"), "it is in spark.local.dir"
        python_worker = task.parent()
        assert python_worker
        python_worker.kill()
        wait_until(lambda: not is_alive(task), "no ftsblob is left", seconds=60)
        proxy.release()
        driver.succeed()
    assert "stage 0, task 0 took 2 attempts" in driver.output()
    settings = driver.events("EnvironmentUpdate")[0]["Spark Properties"]
    assert settings["spark.task.cpus"] == "2"


def test_dataframe_by_way_of_parquet(
    cluster: Cluster, storage: Storage, tmp_path: Path
) -> None:
    script, table = tmp_path / "frame.py", tmp_path / "table"
    script.write_text(DATAFRAME)
    with submit("local[2]", storage.endpoint, tmp_path / "frame", [script, table]) as d:
        d.succeed()
    storage.upload(table, "table/")  # with Spark's _SUCCESS and .crc files
    flags = ["--id", "id", "--columns", "title,body", "--store=title"]
    arguments = [url("table/"), *flags, "--part-bytes", "16KiB", "-o", url("frame/")]
    with cluster.index(storage.endpoint, tmp_path / "driver", *arguments) as driver:
        driver.succeed()

    def search(*words: str) -> str:
        return ftsblob(storage.environment, "search", url("frame/"), *words)

    assert search("harbour", "--count").split() == ["3000"]
    hit = json.loads(search("n2999", "--show", "title", "--json"))
    assert (hit["id"], hit["fields"]) == ("doc-2999", {"title": "harbour 3"})
