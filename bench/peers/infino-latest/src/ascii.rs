//! The tokens of ftsblob's `ascii` analyzer, found 64 bytes at a time and without allocating.
//! infino's only tokenizer cuts words by Unicode's rules, and so gives other terms.

use std::any::Any;
use std::cell::RefCell;

use infino::superfile::fts::tokenize::Tokenizer;
use wide::u8x16;

use crate::fold::fold;

const WINDOW: usize = 64;
const VECTOR: usize = 16;

thread_local! {
    /// The folded text, and then zeros to the end of a window. A tokenizer may not change itself.
    static FOLDED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub struct AsciiTokenizer;

impl Tokenizer for AsciiTokenizer {
    fn name(&self) -> &'static str {
        "ascii"
    }

    fn tokenize<'a>(&'a self, text: &'a str) -> Box<dyn Iterator<Item = String> + 'a> {
        let mut tokens = Vec::new();
        for_each_token(text, |token| tokens.push(token.to_owned()));
        Box::new(tokens.into_iter())
    }

    fn tokenize_each(&self, text: &str, each: &mut dyn FnMut(&str)) {
        for_each_token(text, each);
    }

    /// The trait's own would make two indirect calls for a token.
    fn tokenize_each_positioned(&self, text: &str, each: &mut dyn FnMut(&str, u64)) {
        let mut position = 0;
        for_each_token(text, |token| {
            each(token, position);
            position += 1;
        });
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}

fn for_each_token(text: &str, mut each: impl FnMut(&str)) {
    FOLDED.with_borrow_mut(|folded| {
        folded.clear();
        folded.extend(text.bytes().map(fold));
        folded.resize((text.len() + 1).next_multiple_of(WINDOW), 0);
        let all_ascii = text.is_ascii();
        for_each_run(folded, |run| {
            if let Some(token) = if all_ascii { Some(run) } else { token_in(run) } {
                // SAFETY: the token is all ASCII.
                each(unsafe { str::from_utf8_unchecked(token) });
            }
        });
    });
}

/// A token starts at a run's first ASCII byte, and is dropped if a byte outside ASCII follows.
fn token_in(run: &[u8]) -> Option<&[u8]> {
    let token = &run[run.iter().position(u8::is_ascii)?..];
    token.is_ascii().then_some(token)
}

/// Hands over each run of bytes that are not zero. The text must end in a zero.
fn for_each_run(folded: &[u8], mut each: impl FnMut(&[u8])) {
    let mut open_run = None;
    for (index, window) in folded.as_chunks::<WINDOW>().0.iter().enumerate() {
        let inside = !zeros_in(window);
        let mut edges = inside ^ (inside << 1 | u64::from(open_run.is_some()));
        while edges != 0 {
            let edge = index * WINDOW + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            match open_run.take() {
                Some(start) => each(&folded[start..edge]),
                None => open_run = Some(edge),
            }
        }
    }
}

/// Sets a bit for each byte that is zero.
fn zeros_in(window: &[u8; WINDOW]) -> u64 {
    let mut zeros = 0;
    for (index, &bytes) in window.as_chunks::<VECTOR>().0.iter().enumerate() {
        let found = u8x16::new(bytes).simd_eq(u8x16::splat(0)).to_bitmask();
        zeros |= u64::from(found) << (index * VECTOR);
    }
    zeros
}
