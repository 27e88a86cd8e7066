"""The tests' documents, and what one `ftsblob build` makes of them."""

import hashlib
import itertools
import json
import random
import re
import string
from collections.abc import Iterator
from pathlib import Path

from processes import ftsblob
from storage import Storage

FLAGS = ["--id", "id", "--positions", "--store"]
SMALL_FILES = 6
PARTS = 20  # about
QUERIED_DOCUMENTS = 20


def made_up_lines(count: int) -> Iterator[str]:
    chance = random.Random(1)
    words = [
        "".join(chance.choices(string.ascii_lowercase, k=chance.randint(2, 10)))
        for _ in range(50_000)
    ]
    zipf = list(itertools.accumulate(1 / rank for rank in range(1, len(words) + 1)))
    for _ in range(count):
        length = chance.randint(0, 120)
        yield " ".join(chance.choices(words, cum_weights=zipf, k=length))


def lines_of(file: Path) -> Iterator[str]:
    with file.open("rb") as lines:
        for line in lines:
            yield line.rstrip(b"\n").decode(errors="replace")


def write_inputs(lines: Iterator[str], folder: Path) -> list[str]:
    """Writes small files for a plan to join, and a large one for it to split.

    Returns an even sample of passages, from the middle since documents often start alike.
    """
    folder.mkdir()
    passages = []
    numbered = enumerate(lines)
    for index, size in enumerate([50] * SMALL_FILES + [None]):
        with (folder / f"{index}.jsonl").open("w") as file:
            for number, line in itertools.islice(numbered, size):
                record = {"id": f"doc-{number}", "title": line[:40], "body": line}
                print(json.dumps(record), file=file)
                passage = line[len(line) // 2 :][:80]
                if len(words_of(passage)) >= 3:
                    passages.append(passage)
    return passages[:: max(1, len(passages) // QUERIED_DOCUMENTS)]


def words_of(text: str) -> list[str]:
    return re.findall("[a-z]+", text.lower())[1:]  # the first may be cut


def write_queries(passages: list[str], file: Path) -> None:
    queries = []
    for passage in passages:
        a, b, c = words_of(passage)[:3]
        queries += [f"{a} {b} {c}", f"+{a} +body:{c}", f'"{a} {b}"', f"title:{c}*"]
    file.write_text("".join(f"{n}\t{query}\n" for n, query in enumerate(queries)))


class Corpus:
    def __init__(self, lines: Iterator[str], folder: Path, storage: Storage) -> None:
        self.environment = storage.environment
        self.inputs = folder / "inputs"
        self.queries = folder / "queries.tsv"
        write_queries(write_inputs(lines, self.inputs), self.queries)
        files = sorted(self.inputs.iterdir())
        self.part_bytes = sum(file.stat().st_size for file in files) // PARTS
        blob = folder / "one.fts"
        ftsblob(self.environment, "build", *files, *FLAGS, "-o", blob)
        with blob.open("rb") as file:
            self.digest = hashlib.file_digest(file, "sha256").hexdigest()
        self.hits = self.search(blob)
        assert len(self.hits) > QUERIED_DOCUMENTS

    def search(self, source: object) -> list[str]:
        """Each query's hits, with their numbers, ids, scores and stored titles."""
        flags = ["--queries", self.queries, "--syntax", "--show", "title", "--json"]
        return ftsblob(self.environment, "search", source, *flags).splitlines()
