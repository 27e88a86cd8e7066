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
    boolean positions = args.length == 6 && args[5].equals("positions");
    if ((args.length == 5 || positions) && args[0].equals("build")) {
      var kept = positions ? IndexOptions.DOCS_AND_FREQS_AND_POSITIONS : IndexOptions.DOCS_AND_FREQS;
      build(Path.of(args[1]), Path.of(args[2]), Integer.parseInt(args[3]), Integer.parseInt(args[4]), kept);
    } else if (args.length == 2 && args[0].equals("count")) {
      count(Path.of(args[1]));
    } else if (args.length == 2 && args[0].equals("search")) {
      Searches.serve(Path.of(args[1]));
    } else {
      System.err.println("usage: build CORPUS DIR THREADS MEMORY_MIB [positions] | count DIR | search DIR");
      System.exit(2);
    }
  }

  /** Prints its own times, so that starting the JVM is not counted. */
  private static void build(Path corpus, Path dir, int threads, int memoryMiB, IndexOptions kept)
      throws Exception {
    Duration cpuBefore = cpuTime();
    long start = System.nanoTime();
    Indexer.build(corpus, dir, threads, memoryMiB, kept);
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
