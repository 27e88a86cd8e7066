//! Builds a blob with infino's newest release. The arguments are described in ../README.md.

mod ascii;
mod build;
#[path = "../../fold.rs"]
mod fold;
#[path = "../../lines.rs"]
mod lines;

use std::fs::File;
use std::path::{Path, PathBuf};

use bytes::Bytes;
use infino::superfile::fts::{bm25::Bm25Params, reader::FtsReader};
use serde_json::json;

use build::Settings;
use lines::Result;

const COLUMN: &str = "body";
const USAGE: &str =
    "usage: build CORPUS DIR THREADS MEMORY_MIB [positions] [default] [early] [partitions=N] | count DIR";

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        // infino builds one blob on one thread.
        ["build", corpus, dir, _threads, mib, ref words @ ..] => {
            build::build(corpus, dir, mib.parse::<u64>()? << 20, &parse_settings(words)?)
        }
        ["count", dir] => count(dir),
        _ => Err(USAGE.into()),
    }
}

fn parse_settings(words: &[&str]) -> Result<Settings> {
    let mut settings = Settings::default();
    for &word in words {
        match word {
            "positions" => settings.positions = true,
            "default" => settings.default_tokenizer = true,
            "early" => settings.spill_early = true,
            _ => settings.partitions = Some(word.strip_prefix("partitions=").ok_or(USAGE)?.parse()?),
        }
    }
    Ok(settings)
}

fn blob_in(dir: &str) -> PathBuf {
    Path::new(dir).join("infino.blob")
}

fn count(dir: &str) -> Result {
    // SAFETY: nothing writes to a finished blob.
    let mapped = unsafe { memmap2::Mmap::map(&File::open(blob_in(dir))?)? };
    let columns = json!([{"name": COLUMN, "k1": Bm25Params::STANDARD.k1, "b": Bm25Params::STANDARD.b}]);
    let reader = FtsReader::open(Bytes::from_owner(mapped), &columns.to_string())?;
    let version = infino::BUILDER_ID.split(['/', '+']).nth(1);
    println!("{}", json!({"version": version, "documents": reader.n_docs(), "terms": reader.n_terms()}));
    Ok(())
}
