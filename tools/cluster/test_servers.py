"""The commands against two S3 servers that others wrote, without Spark."""

import hashlib
import json
import random
from collections.abc import Iterator
from pathlib import Path

import pytest
from processes import ftsblob, try_ftsblob
from proxy import Fault, Request, start_proxy
from storage import BUCKET, Storage, start_storage, url


@pytest.fixture(scope="module", params=["moto", "versitygw"])
def server(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Storage]:
    with start_storage(request.param, tmp_path_factory.mktemp("server")) as started:
        yield started


def test_build_and_search(server: Storage, tmp_path: Path) -> None:
    """Random words do not compress, so the blob is uploaded in parts."""
    chance = random.Random(1)
    text = "".join(
        f"n{n} {chance.randbytes(400).hex(' ', 20)}\n" for n in range(20_000)
    )
    lines, blob = tmp_path / "lines.txt", tmp_path / "local.fts"
    lines.write_text(text)
    server.client.put_object(Bucket=BUCKET, Key="lines.txt", Body=text)
    ftsblob(server.environment, "build", lines, "--store", "-o", blob)
    far = url("far.fts")
    ftsblob(server.environment, "build", url("lines.txt"), "--store", "-o", far)

    assert server.digest("far.fts") == hashlib.sha256(blob.read_bytes()).hexdigest()
    version = server.client.head_object(Bucket=BUCKET, Key="far.fts")["ETag"]
    assert "-" in version, "an upload in parts has their number in its ETag"
    query = ["n7 n19999", "--snippets", "--json"]
    hits = ftsblob(server.environment, "search", far, *query)
    assert hits == ftsblob(server.environment, "search", blob, *query)
    assert len(hits.splitlines()) == 2


@pytest.mark.parametrize("output", ["new", "replaced"])
def test_manifest_is_written_on_condition(
    server: Storage, tmp_path: Path, output: str
) -> None:
    """A rival writes its manifest after the last task has looked, and before it writes."""
    manifest = f"{output}/ftsblob.manifest"
    rival = b"the manifest of another writer"

    def last_task(word: str) -> list[object]:
        """Plans a folder of one document, and runs all other tasks."""
        lines = tmp_path / f"{word}.txt"
        lines.write_text(word + "\n")
        words = ["plan", lines, "-o", url(output + "/"), "--json"]
        plan = json.loads(ftsblob(server.environment, *words))
        *tasks, last = (
            ["task", plan["plan"], stage, number]
            for stage, count in enumerate(plan["stages"])
            for number in range(count)
        )
        for task in tasks:
            ftsblob(server.environment, *task)
        return last

    def overtake(request: Request, _: list[Request]) -> Fault | None:
        if request.publishes and request.key == manifest:
            server.client.put_object(Bucket=BUCKET, Key=manifest, Body=rival)
        return None

    if output == "replaced":
        for word in ["first", "second"]:
            ftsblob(server.environment, *last_task(word))
            words = ["search", url(output + "/"), word, "--count"]
            assert ftsblob(server.environment, *words).split() == ["1"]
    with start_proxy(server.port, overtake) as proxy:
        environment = server.environment | {"AWS_ENDPOINT_URL": proxy.endpoint}
        done = try_ftsblob(environment, *last_task("late"))

    assert done.returncode == 1 and "has changed" in done.stderr
    assert any(r.key == manifest and r.status == 412 for r in proxy.requests)
    assert server.digest(manifest) == hashlib.sha256(rival).hexdigest()
