//! Builds and searches blobs with infino. The arguments are described in ../README.md.

mod build;
#[path = "../../lines.rs"]
mod lines;
mod query;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bytes::Bytes;
use infino::superfile::fts::reader::FtsReader;
use serde_json::{Value, json};

use lines::Result;

const COLUMN: &str = "body";
const USAGE: &str =
    "usage: build CORPUS DIR THREADS MEMORY_MIB [early] | count DIR | query BLOB COLUMNS QUERIES [MILLIS]";

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        // infino builds one blob on one thread.
        ["build", corpus, dir, _threads, mib, ref rest @ ..] if matches!(rest, [] | ["early"]) => {
            build::build(corpus, dir, mib.parse::<u64>()? << 20, !rest.is_empty())
        }
        ["count", dir] => count(dir),
        ["query", blob, columns, queries] => query::run(&open(blob, columns)?, queries, None),
        ["query", blob, columns, queries, millis] => {
            let timing = Duration::from_millis(millis.parse()?);
            query::run(&open(blob, columns)?, queries, Some(timing))
        }
        _ => Err(USAGE.into()),
    }
}

fn blob_in(dir: &str) -> PathBuf {
    Path::new(dir).join("infino.blob")
}

fn open(blob: impl AsRef<Path>, columns: &str) -> Result<FtsReader> {
    // SAFETY: nothing writes to a finished blob.
    let mapped = unsafe { memmap2::Mmap::map(&File::open(blob)?)? };
    let columns: Value = columns.split(',').map(|name| json!({"name": name})).collect();
    Ok(FtsReader::open(Bytes::from_owner(mapped), &columns.to_string())?)
}

fn count(dir: &str) -> Result {
    let reader = open(blob_in(dir), COLUMN)?;
    let (documents, terms) = (reader.n_docs(), reader.n_terms());
    let version = infino::BUILDER_ID.split(['/', '+']).nth(1);
    println!("{}", json!({"version": version, "documents": documents, "terms": terms}));
    Ok(())
}
