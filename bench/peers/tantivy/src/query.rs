//! Reads a query of the benchmark: terms and "phrases", each perhaps after a + or a -.

use tantivy::Term;
use tantivy::query::{BooleanQuery, Occur, PhraseQuery, Query, TermQuery};
use tantivy::schema::{Field, IndexRecordOption};

pub fn parse(field: Field, line: &str) -> Box<dyn Query> {
    let mut clauses = Vec::new();
    let mut rest = line;
    while !rest.is_empty() {
        let (occur, unsigned) = match rest.split_at_checked(1) {
            Some(("+", after)) => (Occur::Must, after),
            Some(("-", after)) => (Occur::MustNot, after),
            _ => (Occur::Should, rest),
        };
        let (words, after) = match unsigned.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
            None => unsigned.split_once(' ').unwrap_or((unsigned, "")),
        };
        clauses.push((occur, term_or_phrase(field, words)));
        rest = after.trim_start();
    }
    match clauses[..] {
        [(Occur::Must | Occur::Should, _)] => clauses.remove(0).1,
        _ => Box::new(BooleanQuery::new(clauses)),
    }
}

fn term_or_phrase(field: Field, words: &str) -> Box<dyn Query> {
    let mut terms: Vec<Term> = words.split(' ').map(|word| Term::from_field_text(field, word)).collect();
    match terms.len() {
        1 => Box::new(TermQuery::new(terms.remove(0), IndexRecordOption::WithFreqs)),
        _ => Box::new(PhraseQuery::new(terms)),
    }
}
