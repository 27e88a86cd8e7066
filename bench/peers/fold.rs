//! What ftsblob's `ascii` analyzer makes of a byte, for the Rust drivers' tokenizers.

/// Gives a byte in lower case, or zero if it ends a token. Bytes outside ASCII stay, since they
/// spoil the token that they follow. It has no branches, so that a loop over it is vectorized.
pub fn fold(byte: u8) -> u8 {
    let in_token = ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte >= 0x80);
    byte.to_ascii_lowercase() * u8::from(in_token)
}
