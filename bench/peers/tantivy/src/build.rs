use tantivy::indexer::NoMergePolicy;
use tantivy::schema::{Schema, TextOptions};
use tantivy::store::Compressor;
use tantivy::{Index, IndexSettings, TantivyDocument};

use crate::lines::{Result, for_each_line};
use crate::{FIELD, ascii};

pub fn build(corpus: &str, dir: &str, options: TextOptions, threads: usize, memory: usize) -> Result {
    let index = create_index(dir, options)?;
    let field = index.schema().get_field(FIELD)?;
    let mut writer = index.writer_with_num_threads(threads, memory)?;
    // One merge at the end writes each posting twice at most.
    writer.set_merge_policy(Box::new(NoMergePolicy));

    for_each_line(corpus, |line| {
        let mut doc = TantivyDocument::with_capacity(line.len() + 8);
        doc.add_text(field, line);
        writer.add_document(doc)?;
        Ok(())
    })?;
    writer.commit()?;

    let segments = index.searchable_segment_ids()?;
    if segments.len() > 1 {
        writer.merge(&segments).wait()?;
        writer.garbage_collect_files().wait()?;
    }
    Ok(writer.wait_merging_threads()?)
}

fn create_index(dir: &str, options: TextOptions) -> Result<Index> {
    let mut settings = IndexSettings::default();
    if !options.is_stored() {
        // An empty store needs neither compression nor a thread.
        settings.docstore_compression = Compressor::None;
        settings.docstore_compress_dedicated_thread = false;
    }
    let mut schema = Schema::builder();
    schema.add_text_field(FIELD, options);
    let index = Index::builder().schema(schema.build()).settings(settings).create_in_dir(dir)?;
    index.tokenizers().register(ascii::NAME, ascii::AsciiTokenizer::default());
    Ok(index)
}
