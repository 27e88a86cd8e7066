"""The servers and the corpus that the tests share. `make test-cluster` runs them."""

import contextlib
import os
import signal
from collections.abc import Iterator
from pathlib import Path

import pytest

pytest.register_assert_rewrite("cluster", "corpus", "processes")

from cluster import Cluster
from corpus import Corpus, lines_of, made_up_lines
from storage import Storage, start_storage

# Like Ctrl-C, a SIGTERM ends the fixtures, and so the servers.
signal.signal(signal.SIGTERM, signal.default_int_handler)

# boto3 reads these itself.
os.environ.pop("AWS_PROFILE", None)
os.environ["AWS_CONFIG_FILE"] = os.environ["AWS_SHARED_CREDENTIALS_FILE"] = os.devnull
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"


@pytest.fixture(scope="session")
def storage(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Storage]:
    with start_storage("versitygw", tmp_path_factory.mktemp("storage")) as started:
        yield started


@pytest.fixture(scope="session")
def corpus(tmp_path_factory: pytest.TempPathFactory, storage: Storage) -> Corpus:
    """The file that CORPUS names, or else a made-up one, under inputs/ in the bucket."""
    file = os.environ.get("CORPUS")
    lines = lines_of(Path(file)) if file else made_up_lines(50_000)
    made = Corpus(lines, tmp_path_factory.mktemp("corpus"), storage)
    storage.upload(made.inputs, "inputs/")
    return made


@pytest.fixture(scope="session")
def shared_cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    with contextlib.ExitStack() as stack:
        yield Cluster(tmp_path_factory.mktemp("cluster"), stack)


@pytest.fixture
def cluster(shared_cluster: Cluster) -> Cluster:
    shared_cluster.fill()  # an earlier test may have killed a worker
    return shared_cluster
