import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.document.FeatureField;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.util.BytesRef;

/** Adds one thread's share of JSON Lines: each record's id, and a FeatureField for each term. */
final class Vectors {
  private static final JsonFactory JSON =
      JsonFactory.builder().disable(JsonFactory.Feature.INTERN_FIELD_NAMES).build();

  // All fields are reused from one document to the next.
  private final Field id = new StringField("id", "", Field.Store.YES);
  private final List<FeatureField> features = new ArrayList<>();
  private final List<Field> document = new ArrayList<>();

  static void add(LineChunks lines, IndexWriter writer) throws IOException {
    var vectors = new Vectors();
    // One parser for all chunks keeps its table of keys, so that a known term makes no new string.
    try (var parser = JSON.createParser(new ChunkStream(lines))) {
      while (parser.nextToken() == JsonToken.START_OBJECT) {
        writer.addDocument(vectors.readRecord(parser));
      }
    }
  }

  private List<Field> readRecord(JsonParser parser) throws IOException {
    document.clear();
    for (String key; (key = parser.nextFieldName()) != null; ) {
      parser.nextToken();
      switch (key) {
        case "id" -> id.setStringValue(parser.getText());
        case "vector" -> readVector(parser);
        default -> parser.skipChildren();
      }
    }
    document.add(id);
    return document;
  }

  private void readVector(JsonParser parser) throws IOException {
    for (String term; (term = parser.nextFieldName()) != null; ) {
      if (document.size() == features.size()) {
        features.add(new FeatureField(Indexer.FIELD, term, 1));
      }
      var feature = features.get(document.size());
      feature.setStringValue(term);
      feature.setFeatureValue(parser.nextIntValue(0));
      document.add(feature);
    }
  }

  /** The chunks that one thread is dealt, one after another. */
  private static final class ChunkStream extends InputStream {
    private final LineChunks lines;
    private final BytesRef chunk = new BytesRef();
    private int taken;

    ChunkStream(LineChunks lines) {
      this.lines = lines;
    }

    @Override
    public int read(byte[] into, int offset, int most) throws IOException {
      if (taken == chunk.length) {
        taken = 0;
        if (!lines.next(chunk)) {
          chunk.length = 0;
          return -1;
        }
      }
      int count = Math.min(most, chunk.length - taken);
      System.arraycopy(chunk.bytes, taken, into, offset, count);
      taken += count;
      return count;
    }

    @Override
    public int read() throws IOException {
      var one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }
  }
}
