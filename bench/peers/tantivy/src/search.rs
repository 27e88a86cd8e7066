//! Makes a timed pass over a file for each request on standard input.

use std::hint::black_box;
use std::time::Instant;

use tantivy::collector::{Count, TopDocs};
use tantivy::query::Query;
use tantivy::schema::{Field, Value};
use tantivy::{DocAddress, DocId, Index, ReloadPolicy, Searcher, TantivyDocument};

use crate::lines::Result;
use crate::{FIELD, query};

pub fn serve(dir: &str) -> Result {
    let reader = Index::open_in_dir(dir)?.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
    let searcher = reader.searcher();
    let field = searcher.schema().get_field(FIELD)?;
    for request in std::io::stdin().lines() {
        let request = request?;
        let (mode, path) = request.split_once(' ').ok_or("a request is a mode and a file")?;
        let text = std::fs::read_to_string(path)?;
        if mode == "FETCH" {
            let lists = text.lines().map(parse_documents).collect::<Result<Vec<_>>>()?;
            time_each(&lists, |docs| fetch(&searcher, field, docs))?;
        } else {
            let queries: Vec<_> = text.lines().map(|line| query::parse(field, line)).collect();
            time_each(&queries, |query| search(&searcher, mode, query.as_ref()))?;
        }
    }
    Ok(())
}

fn time_each<T>(jobs: &[T], answer: impl Fn(&T) -> Result<usize>) -> Result {
    let mut nanoseconds = Vec::with_capacity(jobs.len());
    let mut answers = Vec::with_capacity(jobs.len());
    for job in jobs {
        let start = Instant::now();
        answers.push(answer(job)?);
        nanoseconds.push(start.elapsed().as_nanos());
    }
    println!(r#"{{"nanoseconds":{nanoseconds:?},"answers":{answers:?}}}"#);
    Ok(())
}

/// Gives the number of matches if the mode counts them, and else the number of hits.
fn search(searcher: &Searcher, mode: &str, query: &dyn Query) -> Result<usize> {
    let top = |k| TopDocs::with_limit(k).order_by_score();
    Ok(match mode {
        "TOP_10" => black_box(searcher.search(query, &top(10))?).len(),
        "TOP_100" => black_box(searcher.search(query, &top(100))?).len(),
        "COUNT" => query.count(searcher)?,
        "TOP_10_COUNT" => black_box(searcher.search(query, &(top(10), Count))?).1,
        "TOP_10_THEN_COUNT" => {
            black_box(searcher.search(query, &top(10))?);
            query.count(searcher)?
        }
        _ => return Err(format!("no mode {mode}").into()),
    })
}

fn parse_documents(line: &str) -> Result<Vec<DocId>> {
    line.split(' ').map(|number| Ok(number.parse()?)).collect()
}

/// Reads the documents' stored text, and gives its length in bytes.
fn fetch(searcher: &Searcher, field: Field, docs: &[DocId]) -> Result<usize> {
    let mut bytes = 0;
    for &doc in docs {
        let stored: TantivyDocument = searcher.doc(DocAddress::new(0, doc))?;
        bytes += stored.get_first(field).and_then(|value| value.as_str()).ok_or("no stored text")?.len();
    }
    Ok(bytes)
}
