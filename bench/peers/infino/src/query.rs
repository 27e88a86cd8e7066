use std::hint::black_box;
use std::time::{Duration, Instant};

use futures::executor::block_on;
use infino::superfile::fts::reader::{BoolMode, FtsReader};
use infino::superfile::fts::tokenize::{AsciiLowerTokenizer, Tokenizer};

use crate::lines::{Result, for_each_line};

const TOP: usize = 10;

type Hits = Vec<(u32, f32)>;

/// Prints each query with its hits and, when timing, its median time in nanoseconds.
pub fn run(reader: &FtsReader, queries: &str, timing: Option<Duration>) -> Result {
    for_each_line(queries, |line| {
        let [column, operator, text, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("want column, operator and text: {line}").into());
        };
        let mode = match operator {
            "or" => BoolMode::Or,
            "and" => BoolMode::And,
            _ => return Err(format!("want or or and: {line}").into()),
        };
        let search = || search(reader, column, text, mode);

        let hits: Vec<_> = search()?.iter().map(|(doc, score)| format!("{doc}:{score:.4}")).collect();
        print!("{column}\t{operator}\t{text}\t{}", hits.join(" "));
        if let Some(duration) = timing {
            print!("\t{}", median_time(duration, search)?.as_nanos());
        }
        println!();
        Ok(())
    })
}

fn search(reader: &FtsReader, column: &str, text: &str, mode: BoolMode) -> Result<Hits> {
    let mut tokens = Vec::new();
    AsciiLowerTokenizer.tokenize_each_query(text, &mut |token| tokens.push(token));
    let terms: Vec<&str> = tokens.iter().map(AsRef::as_ref).collect();
    Ok(block_on(reader.search(column, &terms, TOP, mode))?)
}

fn median_time(duration: Duration, search: impl Fn() -> Result<Hits>) -> Result<Duration> {
    let mut times = Vec::new();
    let deadline = Instant::now() + duration;
    while times.is_empty() || Instant::now() < deadline {
        let start = Instant::now();
        black_box(search()?);
        times.push(start.elapsed());
    }
    times.sort_unstable();
    Ok(times[times.len() / 2])
}
