//! The tokens of ftsblob's `ascii` analyzer, in one pass and without allocating.

use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

pub const NAME: &str = "ascii";

/// What each byte becomes inside a token, or 0 if it ends one.
static FOLDED: [u8; 256] = {
    let mut table = [0; 256];
    let mut i = 0;
    while i < table.len() {
        let byte = i as u8;
        if byte.is_ascii_alphanumeric() || !byte.is_ascii() {
            table[i] = byte.to_ascii_lowercase();
        }
        i += 1;
    }
    table
};

#[derive(Clone, Default)]
pub struct AsciiTokenizer(Token);

pub struct AsciiStream<'a> {
    rest: &'a [u8],
    token: &'a mut Token,
}

impl Tokenizer for AsciiTokenizer {
    type TokenStream<'a> = AsciiStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> AsciiStream<'a> {
        self.0.reset();
        self.0.position = 0; // positions are not indexed
        AsciiStream { rest: text.as_bytes(), token: &mut self.0 }
    }
}

impl TokenStream for AsciiStream<'_> {
    #[inline]
    fn advance(&mut self) -> bool {
        // SAFETY: a token starts at an ASCII byte and ends before one, so it is whole characters.
        let text = unsafe { self.token.text.as_mut_vec() };
        while let Some(start) = self.rest.iter().position(|&b| matches!(FOLDED[b as usize], 1..0x80)) {
            let rest = &self.rest[start..];
            let mut seen = 0;
            text.clear();
            for folded in rest.iter().map(|&b| FOLDED[b as usize]).take_while(|&b| b != 0) {
                seen |= folded;
                text.push(folded);
            }
            self.rest = &rest[text.len()..];
            if seen.is_ascii() {
                return true;
            }
        }
        false
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}
