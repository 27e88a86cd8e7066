//! Builds and searches an index with tantivy. The arguments are described in ../README.md.

mod ascii;
mod build;
#[path = "../../fold.rs"]
mod fold;
#[path = "../../lines.rs"]
mod lines;
mod query;
mod search;

use tantivy::Index;
use tantivy::schema::{IndexRecordOption, TextFieldIndexing, TextOptions};

use lines::Result;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FIELD: &str = "body";
const USAGE: &str =
    "usage: build CORPUS DIR THREADS MEMORY_MIB [positions] [store] [default] | count DIR | search DIR";

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build", corpus, dir, threads, mib, ref words @ ..] => {
            build::build(corpus, dir, parse_settings(words)?, threads.parse()?, mib.parse::<usize>()? << 20)
        }
        ["count", dir] => count(dir),
        ["search", dir] => search::serve(dir),
        _ => Err(USAGE.into()),
    }
}

fn parse_settings(words: &[&str]) -> Result<TextOptions> {
    let mut options = TextOptions::default();
    let mut indexing = TextFieldIndexing::default()
        .set_tokenizer(ascii::NAME)
        .set_index_option(IndexRecordOption::WithFreqs);
    for &word in words {
        match word {
            "positions" => indexing = indexing.set_index_option(IndexRecordOption::WithFreqsAndPositions),
            "default" => indexing = indexing.set_tokenizer("default"),
            "store" => options = options.set_stored(),
            _ => return Err(USAGE.into()),
        }
    }
    Ok(options.set_indexing_options(indexing))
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
