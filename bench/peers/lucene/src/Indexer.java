import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.FieldType;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.SerialMergeScheduler;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.BytesRef;

/** Indexes the lines of a file into one committed segment. */
final class Indexer {
  static final String FIELD = "body";

  /** Adds the documents of the chunks that one thread is dealt. */
  interface Feed {
    void add(LineChunks lines, IndexWriter writer) throws IOException;
  }

  static Feed text(IndexOptions kept) {
    return (lines, writer) -> addLines(lines, writer, kept);
  }

  static void build(Path corpus, Path dir, int threads, int memoryMiB, Feed feed)
      throws Exception {
    try (var lines = new LineChunks(corpus);
        var directory = FSDirectory.open(dir);
        var writer = new IndexWriter(directory, config(memoryMiB));
        var pool = Executors.newFixedThreadPool(threads)) {
      Callable<Void> worker =
          () -> {
            feed.add(lines, writer);
            writer.flushNextBuffer(); // or one thread would flush every thread's last buffer
            return null;
          };
      for (var result : pool.invokeAll(Collections.nCopies(threads, worker))) {
        result.get();
      }
      writer.forceMerge(1);
      writer.commit();
    }
  }

  private static IndexWriterConfig config(int memoryMiB) {
    // One merge at the end writes each posting twice at most.
    var mergeOnce = new LogDocMergePolicy();
    mergeOnce.setMergeFactor(10_000);
    mergeOnce.setNoCFSRatio(0);
    return new IndexWriterConfig()
        .setRAMBufferSizeMB(memoryMiB)
        .setUseCompoundFile(false)
        .setMergePolicy(mergeOnce)
        .setMergeScheduler(new SerialMergeScheduler());
  }

  private static void addLines(LineChunks lines, IndexWriter writer, IndexOptions kept)
      throws IOException {
    var type = new FieldType();
    type.setIndexOptions(kept);
    type.freeze();
    var tokens = new AsciiTokens();
    var document = List.of(new Field(FIELD, tokens, type));

    var chunk = new BytesRef();
    while (lines.next(chunk)) {
      for (int start = 0; start < chunk.length; start = tokens.nextLineStart()) {
        tokens.setLine(chunk.bytes, start);
        writer.addDocument(document);
      }
    }
  }
}
