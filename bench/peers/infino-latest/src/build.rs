use std::fs::File;
use std::io::BufWriter;
use std::sync::Arc;

use infino::superfile::fts::bm25::Bm25Params;
use infino::superfile::fts::builder::FtsBuilder;
use infino::superfile::fts::tokenize::{StandardTokenizer, Tokenizer};

use crate::ascii::AsciiTokenizer;
use crate::lines::{Result, for_each_line};
use crate::{COLUMN, blob_in};

/// infino's spilling path is faster than its in-RAM map.
const EARLY_THRESHOLD: usize = 1 << 20;

#[derive(Default)]
pub struct Settings {
    pub positions: bool,
    pub default_tokenizer: bool,
    pub spill_early: bool,
    pub partitions: Option<usize>,
}

pub fn build(corpus: &str, dir: &str, memory: u64, settings: &Settings) -> Result {
    let mut builder = new_builder(memory, settings)?;
    let tokenizer: Arc<dyn Tokenizer> =
        if settings.default_tokenizer { Arc::new(StandardTokenizer) } else { Arc::new(AsciiTokenizer) };
    let column = builder.register_column_with_tokenizer(
        COLUMN.into(),
        settings.positions,
        tokenizer,
        Bm25Params::STANDARD,
    )?;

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

fn new_builder(memory: u64, settings: &Settings) -> Result<FtsBuilder> {
    let mut builder = FtsBuilder::new();
    builder.set_max_partition_bytes(memory);
    builder.set_spill_threshold_bytes(if settings.spill_early {
        EARLY_THRESHOLD
    } else {
        memory.try_into()?
    });
    if let Some(partitions) = settings.partitions {
        builder.set_spill_partitions(partitions)?;
    }
    Ok(builder)
}
