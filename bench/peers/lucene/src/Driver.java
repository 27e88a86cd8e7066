import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexOptions;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.util.Version;

/** Builds and searches an index with Lucene. The arguments are described in ../../README.md. */
public final class Driver {
  public static void main(String[] args) throws Exception {
    Indexer.Feed feed = args.length == 5 || args.length == 6 ? feed(args.length == 6 ? args[5] : "") : null;
    if (feed != null && args[0].equals("build")) {
      build(Path.of(args[1]), Path.of(args[2]), Integer.parseInt(args[3]), Integer.parseInt(args[4]), feed);
    } else if (args.length == 2 && args[0].equals("count")) {
      count(Path.of(args[1]));
    } else if (args.length == 2 && args[0].equals("search")) {
      Searches.serve(Path.of(args[1]));
    } else {
      System.err.println("usage: build CORPUS DIR THREADS MEMORY_MIB [positions|weights] | count DIR | search DIR");
      System.exit(2);
    }
  }

  /** Returns null for a setting that is not known. */
  private static Indexer.Feed feed(String setting) {
    return switch (setting) {
      case "" -> Indexer.text(IndexOptions.DOCS_AND_FREQS);
      case "positions" -> Indexer.text(IndexOptions.DOCS_AND_FREQS_AND_POSITIONS);
      case "weights" -> Vectors::add;
      default -> null;
    };
  }

  /** Prints its own times, so that starting the JVM is not counted. */
  private static void build(Path corpus, Path dir, int threads, int memoryMiB, Indexer.Feed feed)
      throws Exception {
    Duration cpuBefore = cpuTime();
    long start = System.nanoTime();
    Indexer.build(corpus, dir, threads, memoryMiB, feed);
    double wall = (System.nanoTime() - start) / 1e9;
    double cpu = cpuTime().minus(cpuBefore).toNanos() / 1e9;
    System.out.printf("{\"wall_seconds\":%s,\"cpu_seconds\":%s}%n", wall, cpu);
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }

  private static void count(Path dir) throws IOException {
    try (var directory = FSDirectory.open(dir);
        var reader = DirectoryReader.open(directory)) {
      if (reader.leaves().size() != 1) {
        throw new IOException("the index is not one segment");
      }
      long terms = reader.leaves().getFirst().reader().terms(Indexer.FIELD).size();
      System.out.printf(
          "{\"version\":\"%s on Java %s\",\"documents\":%s,\"terms\":%s}%n",
          Version.LATEST, Runtime.version(), reader.numDocs(), terms);
    }
  }
}
