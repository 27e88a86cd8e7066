"""An S3 server on loopback, with one bucket."""

import contextlib
import hashlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path

import boto3
from botocore.config import Config
from processes import LOOPBACK, free_port, is_listening, start

BUCKET = "bucket"
ACCESS_KEY = "made-up-access-key"
SECRET_KEY = "made-up-secret-key"
REGION = "us-east-1"


def credentials() -> dict[str, str]:
    """An environment with made-up keys, and none of the user's own settings."""
    kept = ["PATH", "HOME", "JAVA_HOME", "TMPDIR"]
    return {name: os.environ[name] for name in kept if name in os.environ} | {
        "AWS_ACCESS_KEY_ID": ACCESS_KEY,
        "AWS_SECRET_ACCESS_KEY": SECRET_KEY,
        "AWS_REGION": REGION,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        # Nothing listens here, so a process that is given no endpoint reaches no cloud.
        "AWS_ENDPOINT_URL": f"http://{LOOPBACK}:{free_port()}",
    }


def url(key: str) -> str:
    return f"s3://{BUCKET}/{key}"


class Storage:
    def __init__(self, port: int) -> None:
        self.port = port
        self.endpoint = f"http://{LOOPBACK}:{port}"
        self.environment = credentials() | {"AWS_ENDPOINT_URL": self.endpoint}
        self.client = boto3.client(
            "s3",
            endpoint_url=self.endpoint,
            aws_access_key_id=ACCESS_KEY,
            aws_secret_access_key=SECRET_KEY,
            region_name=REGION,
            config=Config(proxies={}, defaults_mode="legacy"),
        )

    def upload(self, folder: Path, prefix: str) -> None:
        for file in folder.iterdir():
            self.client.upload_file(str(file), BUCKET, prefix + file.name)

    def keys(self, prefix: str) -> list[str]:
        pages = self.client.get_paginator("list_objects_v2")
        return [
            entry["Key"]
            for page in pages.paginate(Bucket=BUCKET, Prefix=prefix)
            for entry in page.get("Contents", [])
        ]

    def digest(self, key: str) -> str:
        digest = hashlib.sha256()
        body = self.client.get_object(Bucket=BUCKET, Key=key)["Body"]
        for chunk in body.iter_chunks(1 << 20):
            digest.update(chunk)
        return digest.hexdigest()


@contextlib.contextmanager
def start_storage(server: str, folder: Path) -> Iterator[Storage]:
    port = free_port()
    environment = credentials()
    command: list[object]
    if server == "moto":
        command = [sys.executable, "-m", "moto.server", "-H", LOOPBACK, "-p", port]
    else:
        (folder / "buckets").mkdir()
        environment |= {"ROOT_ACCESS_KEY": ACCESS_KEY, "ROOT_SECRET_KEY": SECRET_KEY}
        command = [os.environ["VERSITYGW"], "--port", f"{LOOPBACK}:{port}"]
        command += ["--keep-alive", "posix", folder / "buckets"]
    with start(command, environment, folder / f"{server}.log") as started:
        started.wait_until(lambda: is_listening(port), f"{server} listens")
        storage = Storage(port)
        storage.client.create_bucket(Bucket=BUCKET)
        yield storage
