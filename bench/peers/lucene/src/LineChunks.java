import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;

/** Deals a file out to threads in chunks of whole lines, each ending in a newline. */
final class LineChunks implements Closeable {
  private static final int READ_SIZE = 256 << 10;

  private final RandomAccessFile file;

  LineChunks(Path path) throws IOException {
    file = new RandomAccessFile(path.toFile(), "r");
  }

  /** Fills the chunk, and tells whether the file had more. */
  synchronized boolean next(BytesRef chunk) throws IOException {
    chunk.length = 0;
    while (true) {
      int start = chunk.length;
      chunk.bytes = ArrayUtil.grow(chunk.bytes, start + READ_SIZE);
      int read = file.read(chunk.bytes, start, READ_SIZE);
      if (read < 0) {
        chunk.bytes[chunk.length++] = '\n';
        return start > 0;
      }
      chunk.length += read;
      for (int end = chunk.length; end > start; end--) {
        if (chunk.bytes[end - 1] == '\n') {
          file.seek(file.getFilePointer() - (chunk.length - end));
          chunk.length = end;
          return true;
        }
      }
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
