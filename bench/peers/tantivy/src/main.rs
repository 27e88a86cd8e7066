//! Builds an index with tantivy. The arguments are described in ../README.md.

mod ascii;
mod build;
#[path = "../../fold.rs"]
mod fold;
#[path = "../../lines.rs"]
mod lines;

use tantivy::Index;
use tantivy::schema::{IndexRecordOption, TextFieldIndexing};

use lines::Result;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FIELD: &str = "body";
const USAGE: &str = "usage: build CORPUS DIR THREADS MEMORY_MIB [positions] [default] | count DIR";

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build", corpus, dir, threads, mib, ref words @ ..] => {
            build::build(corpus, dir, parse_indexing(words)?, threads.parse()?, mib.parse::<usize>()? << 20)
        }
        ["count", dir] => count(dir),
        _ => Err(USAGE.into()),
    }
}

fn parse_indexing(words: &[&str]) -> Result<TextFieldIndexing> {
    let mut indexing = TextFieldIndexing::default()
        .set_tokenizer(ascii::NAME)
        .set_index_option(IndexRecordOption::WithFreqs);
    for &word in words {
        indexing = match word {
            "positions" => indexing.set_index_option(IndexRecordOption::WithFreqsAndPositions),
            "default" => indexing.set_tokenizer("default"),
            _ => return Err(USAGE.into()),
        };
    }
    Ok(indexing)
}

fn count(dir: &str) -> Result {
    let searcher = Index::open_in_dir(dir)?.reader()?.searcher();
    let [segment] = searcher.segment_readers() else {
        return Err("the index is not one segment".into());
    };
    let field = searcher.schema().get_field(FIELD)?;
    println!(
        r#"{{"version":"{}","documents":{},"terms":{}}}"#,
        tantivy::version_string().trim_start_matches("tantivy "),
        segment.num_docs(),
        segment.inverted_index(field)?.terms().num_terms()
    );
    Ok(())
}
