use std::fs::File;
use std::io::BufWriter;
use std::sync::Arc;

use infino::superfile::fts::{builder::FtsBuilder, tokenize::AsciiLowerTokenizer};

use crate::lines::{Result, for_each_line};
use crate::{COLUMN, blob_in};

/// On large inputs, infino's spilling path is faster than its in-RAM map.
const EARLY_THRESHOLD: usize = 1 << 20;

pub fn build(corpus: &str, dir: &str, memory: u64, spill_early: bool) -> Result {
    let mut builder = FtsBuilder::new(Arc::new(AsciiLowerTokenizer));
    if spill_early {
        builder.set_spill_threshold_bytes(EARLY_THRESHOLD);
    }
    builder.set_max_partition_bytes(memory);
    let column = builder.register_column(COLUMN.into())?;

    let mut doc = 0;
    for_each_line(corpus, |line| {
        builder.add_doc(column, doc, line)?;
        doc += 1;
        Ok(())
    })?;

    let mut out = BufWriter::with_capacity(1 << 20, File::create(blob_in(dir))?);
    builder.finish_to(&mut out)?;
    out.into_inner()?.sync_all()?;
    Ok(File::open(dir)?.sync_all()?)
}
