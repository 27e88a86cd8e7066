//! Line reading for the Rust drivers.

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader};

pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// Hands over each line of a file. Only a line that spans two reads is copied.
pub fn for_each_line(path: &str, mut each: impl FnMut(&str) -> Result) -> Result {
    let mut reader = BufReader::with_capacity(256 << 10, File::open(path)?);
    let mut spanning = Vec::new();
    loop {
        let buffer = reader.fill_buf()?;
        if buffer.is_empty() {
            return Ok(());
        }
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', buffer) {
            each(str::from_utf8(&buffer[start..end])?)?;
            start = end + 1;
        }
        reader.consume(start);

        spanning.clear();
        if reader.read_until(b'\n', &mut spanning)? > 0 {
            each(str::from_utf8(&spanning)?.trim_end_matches('\n'))?;
        }
    }
}
