import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.store.FSDirectory;

/** Makes a timed pass over a file of queries for each request on standard input. */
final class Searches {
  static void serve(Path dir) throws IOException {
    try (var directory = FSDirectory.open(dir);
        var reader = DirectoryReader.open(directory);
        var requests = new BufferedReader(new InputStreamReader(System.in))) {
      var searcher = new IndexSearcher(reader);
      searcher.setQueryCache(null);
      for (String request; (request = requests.readLine()) != null; ) {
        String[] modeAndFile = request.split(" ", 2);
        var lines = Files.readAllLines(Path.of(modeAndFile[1]));
        timeEach(searcher, modeAndFile[0], lines.stream().map(Queries::parse).toList());
      }
    }
  }

  private static void timeEach(IndexSearcher searcher, String mode, List<Query> queries)
      throws IOException {
    var nanoseconds = new long[queries.size()];
    var answers = new long[queries.size()];
    for (int i = 0; i < queries.size(); i++) {
      long start = System.nanoTime();
      answers[i] = search(searcher, mode, queries.get(i));
      nanoseconds[i] = System.nanoTime() - start;
    }
    System.out.printf(
        "{\"nanoseconds\":%s,\"answers\":%s}%n", Arrays.toString(nanoseconds), Arrays.toString(answers));
  }

  /** Gives the number of matches if the mode counts them, and else the number of hits. */
  private static long search(IndexSearcher searcher, String mode, Query query) throws IOException {
    return switch (mode) {
      case "TOP_10" -> top(searcher, query, 10, 10).scoreDocs.length;
      case "TOP_100" -> top(searcher, query, 100, 100).scoreDocs.length;
      case "COUNT" -> searcher.count(query);
      case "TOP_10_COUNT" -> top(searcher, query, 10, Integer.MAX_VALUE).totalHits.value();
      case "TOP_10_THEN_COUNT" -> {
        top(searcher, query, 10, 10);
        yield searcher.count(query);
      }
      default -> throw new IOException("no mode " + mode);
    };
  }

  /** Lucene skips documents only once it has counted countUpTo, which is 1,000 unless it is told. */
  private static TopDocs top(IndexSearcher searcher, Query query, int k, int countUpTo)
      throws IOException {
    return searcher.search(query, new TopScoreDocCollectorManager(k, countUpTo));
  }
}
