"""Writes the same made-up rows as JSON Lines and as Parquet files.

Run it in this folder, after: pip install pyarrow duckdb
"""

import datetime
import decimal
import json
import random

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

WORDS = [
    "harbour",
    "lights",
    "night",
    "train",
    "ship",
    "café",
    "Zoë",
    "港",
    "quay",
    "tide",
    "rope",
    "🚢",
]
rng = random.Random(1)


def words(most: int) -> list[str]:
    return [rng.choice(WORDS) for _ in range(rng.randint(0, most))]


def sometimes(value: object) -> object:
    return value if rng.random() < 0.8 else None


rows = [
    {
        "id": f"d{n}",
        "title": sometimes(" ".join(words(3))) if n else None,
        "body": " ".join(words(8)),
        # One list is longer than a batch of values.
        "tags": ["quay", "tide"] * 150
        if n == 20
        else sometimes([sometimes(w) for w in words(3)]),
        "meta": sometimes({"port": sometimes(rng.choice(WORDS)), "berth": n}),
        "crew": [{"name": w} for w in words(2)],
        "tons": sometimes(rng.randint(-8, 400) / 4),
        "moored": n % 3 == 0,
    }
    for n in range(48)
]
with open("rows.jsonl", "w", encoding="utf-8") as out:
    out.writelines(json.dumps(row, ensure_ascii=False) + "\n" for row in rows)

ships = pa.Table.from_pylist(rows)
variants: dict[str, dict[str, object]] = {
    "snappy": {"row_group_size": 20},
    "gzip-plain": {"compression": "gzip", "use_dictionary": False},
    "brotli": {"compression": "brotli", "use_compliant_nested_type": False},
    "lz4": {"compression": "lz4", "write_page_checksum": True},
    "zstd-v2": {"compression": "zstd", "data_page_version": "2.0"},
    "small-pages": {"compression": "none", "data_page_size": 64, "write_batch_size": 8},
    "delta": {
        "use_dictionary": False,
        "column_encoding": {
            "title": "DELTA_BYTE_ARRAY",
            "body": "DELTA_LENGTH_BYTE_ARRAY",
            "meta.berth": "DELTA_BINARY_PACKED",
            "tons": "BYTE_STREAM_SPLIT",
        },
    },
}
for name, options in variants.items():
    pq.write_table(
        ships,
        f"rows-pyarrow-{name}.parquet",
        store_schema=False,
        write_statistics=False,
        **options,
    )
duckdb.sql("COPY (FROM ships) TO 'rows-duckdb-snappy.parquet'")
duckdb.sql(
    "COPY (FROM ships) TO 'rows-duckdb-zstd-v2.parquet' (COMPRESSION zstd, PARQUET_VERSION v2)"
)
pq.write_table(ships.slice(0, 0), "no-rows.parquet", store_schema=False)

moment = datetime.datetime(2024, 2, 29, 13, 5, 9, 250000)
types = {
    "date": pa.array([moment.date()]),
    "time": pa.array([moment.time()]),
    "local": pa.array([moment], pa.timestamp("ms")),
    "utc": pa.array([moment], pa.timestamp("ns", "UTC")),
    "decimal": pa.array([decimal.Decimal("-0.05")], pa.decimal128(20, 2)),
    "unsigned": pa.array([2**64 - 1], pa.uint64()),
    "small": pa.array([-7], pa.int8()),
    "float": pa.array([0.1], pa.float32()),
    "uuid": pa.array([bytes(range(16))], pa.uuid()),
    "binary": pa.array([b"raw bytes"]),
    "null": pa.array([None]),
    "map": pa.array([[("colour", "red")]], pa.map_(pa.string(), pa.string())),
}
pq.write_table(
    pa.table(types), "types.parquet", store_schema=False, write_statistics=False
)
pq.write_table(
    pa.table({"local": types["local"]}),
    "int96.parquet",
    store_schema=False,
    use_deprecated_int96_timestamps=True,
)
