//! The tokens of ftsblob's `ascii` analyzer, found 16 bytes at a time and without allocating.

use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use crate::fold::fold;

pub const NAME: &str = "ascii";

const WINDOW: usize = 16;
const HIGH_BITS: u128 = u128::from_ne_bytes([0x80; WINDOW]);
const LOW_BITS: u128 = u128::from_ne_bytes([0x01; WINDOW]);

#[derive(Clone, Default)]
pub struct AsciiTokenizer {
    /// The text in lower case, with a zero for each byte that ends a token, and a window of zeros.
    folded: Vec<u8>,
    token: Token,
}

pub struct AsciiStream<'a> {
    rest: &'a [u8],
    token: &'a mut Token,
}

impl Tokenizer for AsciiTokenizer {
    type TokenStream<'a> = AsciiStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> AsciiStream<'a> {
        self.folded.clear();
        self.folded.extend(text.bytes().map(fold));
        self.folded.extend([0; WINDOW]);
        self.token.reset();
        AsciiStream { rest: &self.folded, token: &mut self.token }
    }
}

/// Copies the token that `folded` starts with, and tells whether it is all ASCII. Whole windows
/// are stored, since tantivy would stall on reading back single bytes.
fn copy_token(folded: &[u8], token: &mut Vec<u8>) -> bool {
    let mut seen = 0;
    token.clear();
    for window in folded.as_chunks::<WINDOW>().0 {
        let bytes = u128::from_le_bytes(*window);
        let zeros = bytes.wrapping_sub(LOW_BITS) & !bytes & HIGH_BITS;
        seen |= bytes & zeros.wrapping_sub(1) & !zeros;
        token.extend_from_slice(window);
        if zeros != 0 {
            token.truncate(token.len() - WINDOW + zeros.trailing_zeros() as usize / 8);
            break;
        }
    }
    seen & HIGH_BITS == 0
}

impl TokenStream for AsciiStream<'_> {
    #[inline]
    fn advance(&mut self) -> bool {
        // SAFETY: a token starts at an ASCII byte and ends before one, so it is whole characters.
        let text = unsafe { self.token.text.as_mut_vec() };
        while let Some(mut start) = self.rest.iter().position(|&byte| byte != 0) {
            // A word that is dropped takes a position too. A token that was reset stands just before 0.
            self.token.position = self.token.position.wrapping_add(1);
            while !self.rest[start].is_ascii() {
                start += 1;
            }
            let is_ascii = copy_token(&self.rest[start..], text);
            self.rest = &self.rest[start + text.len()..];
            if is_ascii && !text.is_empty() {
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
