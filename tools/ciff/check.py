"""Holds our CIFF against ciff-toolkit and PISA, on Cranfield. `make check-ciff` runs it."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import ir_measures as measures
import pandas
import pyterrier_pisa as pisa
from ciff_toolkit import ciff_pb2 as messages
from ciff_toolkit import read as reading
from ciff_toolkit import write as writing

K1, B = 1.2, 0.75
TOLERANCE = 0.01

Texts = dict[str, list[str]]  # tokens by id
Lists = dict[str, list[tuple[int, int]]]  # documents and frequencies by term
Run = dict[str, dict[str, float]]  # scores by query and document


def command(*words: object) -> str:
    arguments = [str(word) for word in words]
    done = subprocess.run(arguments, check=False, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(arguments)}: {done.stderr}")
    return done.stdout


def report(claim: str, *, holds: bool) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}")


def tokens(text: str) -> list[str]:
    return re.findall(r"[a-z0-9]+", text.lower())


def invert(docs: Texts) -> Lists:
    lists: Lists = defaultdict(list)
    for doc, words in enumerate(docs.values()):
        for term, freq in Counter(words).items():
            lists[term].append((doc, freq))
    return lists


def as_messages(docs: Texts) -> tuple[list[object], list[object]]:
    """Returns the postings lists and the doc records, made without ftsblob."""
    lists = []
    for term, postings in sorted(invert(docs).items()):
        total = sum(freq for _, freq in postings)
        message = messages.PostingsList(term=term, df=len(postings), cf=total)
        last = 0
        for doc, freq in postings:
            message.postings.add(docid=doc - last, tf=freq)
            last = doc
        lists.append(message)
    records = [
        messages.DocRecord(docid=doc, collection_docid=name, doclength=len(words))
        for doc, (name, words) in enumerate(docs.items())
    ]
    return lists, records


def check_toolkit(docs: Texts, binaries: Path, work: Path) -> None:
    lists, records = as_messages(docs)
    total = sum(len(words) for words in docs.values())
    header = messages.Header(
        version=1,
        num_postings_lists=len(lists),
        total_postings_lists=len(lists),
        num_docs=len(docs),
        total_docs=len(docs),
        total_terms_in_collection=total,
        average_doclength=total / len(docs),
    )
    for name in ("ours.ciff", "ours.ciff.gz"):
        with reading.CiffReader(work / name) as reader:
            reader.header.ClearField("description")
            found = (
                reader.header,
                list(reader.read_postings_lists()),
                list(reader.read_documents()),
            )
        report(f"ciff-toolkit reads {name}", holds=found == (header, lists, records))

    for name, step in (("theirs.ciff", 1), ("backwards.ciff.gz", -1)):
        with writing.CiffWriter(work / name) as writer:
            writer.write_header(header)
            writer.write_postings_lists(lists[::step])
            writer.write_documents(records[::step])
        command(binaries / "ftsblob", "build", work / name, "-o", work / "theirs.fts")
        same = (work / "theirs.fts").read_bytes() == (work / "ours.fts").read_bytes()
        report(f"ciff-toolkit's {name} gives the blob of the text", holds=same)


def search_ours(queries: Texts, binaries: Path, work: Path) -> Run:
    lines = [f"{name}\t{' '.join(words)}\n" for name, words in queries.items()]
    (work / "queries.tsv").write_text("".join(lines))
    flags = ("--queries", work / "queries.tsv", "--json", "--k1", K1, "--b", B)
    found = command(binaries / "ftsblob", "search", work / "ours.fts", "-k", 10, *flags)
    run: Run = defaultdict(dict)
    for hit in map(json.loads, found.splitlines()):
        run[hit["query"]][hit["id"]] = hit["score"]
    return run


def search_pisa(queries: Texts, ciff2pisa: Path, work: Path) -> Run:
    folder = work / "pisa"
    folder.mkdir()
    command(ciff2pisa, "-g", "-c", work / "ours.ciff", "-o", folder / "inv")
    # pyterrier-pisa looks for these under other names.
    for part in ("documents", "terms", "doclex", "termlex"):
        (folder / f"inv.{part}").rename(folder / f"fwd.{part}")
    meta = {"type": "sparse_index", "format": "pisa", "stemmer": "none"}
    (folder / "pt_meta.json").write_text(json.dumps(meta))
    index = pisa.PisaIndex(str(folder), stemmer="none", stops="none")
    texts = [" ".join(words) for words in queries.values()]
    topics = pandas.DataFrame({"qid": list(queries), "query": texts})
    run: Run = defaultdict(dict)
    for hit in index.bm25(k1=K1, b=B, num_results=10)(topics).itertuples():
        run[hit.qid][hit.docno] = float(hit.score)
    return run


def ndcg(run: Run, qrels: Path) -> float:
    measure = measures.nDCG @ 10
    return float(measure.calc_aggregate(measures.read_trec_qrels(str(qrels)), run))


def build_and_export(docs: Texts, binaries: Path, work: Path) -> None:
    records = [{"id": name, "body": " ".join(words)} for name, words in docs.items()]
    (work / "docs.jsonl").write_text("\n".join(map(json.dumps, records)))
    blob = work / "ours.fts"
    flags = ("--id", "id", "--analyzer", "whitespace")
    command(binaries / "ftsblob", "build", work / "docs.jsonl", "-o", blob, *flags)
    for file in (work / "ours.ciff", work / "ours.ciff.gz"):
        command(binaries / "blob-dump", "export", blob, "--format", "ciff", "-o", file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binaries", type=Path, help="has ftsblob and blob-dump")
    parser.add_argument("ciff2pisa", type=Path, help="PISA's converter")
    parser.add_argument("cranfield", type=Path)
    args = parser.parse_args()
    lines = (args.cranfield / "docs.jsonl").read_text().splitlines()
    docs = {doc["id"]: tokens(doc["body"]) for doc in map(json.loads, lines)}
    lines = (args.cranfield / "queries.tsv").read_text().splitlines()
    queries = {name: tokens(text) for name, text in (x.split("\t") for x in lines)}

    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        build_and_export(docs, args.binaries, work)
        check_toolkit(docs, args.binaries, work)
        qrels = args.cranfield / "qrels.txt"
        ours = ndcg(search_ours(queries, args.binaries, work), qrels)
        theirs = ndcg(search_pisa(queries, args.ciff2pisa, work), qrels)
    claim = f"nDCG@10 of {ours:.4f}, and PISA's of {theirs:.4f}, are within {TOLERANCE}"
    report(claim, holds=ours > 0 and abs(ours - theirs) <= TOLERANCE)


if __name__ == "__main__":
    main()
