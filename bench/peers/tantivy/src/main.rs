//! Builds an index with tantivy. The arguments are described in ../README.md.

mod ascii;
mod build;
#[path = "../../lines.rs"]
mod lines;

use tantivy::Index;

use lines::Result;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const FIELD: &str = "body";
const USAGE: &str = "usage: build CORPUS DIR THREADS MEMORY_MIB [default] | count DIR";

fn main() -> Result {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build", corpus, dir, threads, mib, ref tokenizer @ ..] => {
            let tokenizer = tokenizer.first().unwrap_or(&ascii::NAME);
            build::build(corpus, dir, tokenizer, threads.parse()?, mib.parse::<usize>()? << 20)
        }
        ["count", dir] => count(dir),
        _ => Err(USAGE.into()),
    }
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
