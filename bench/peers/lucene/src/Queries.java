import java.util.regex.Pattern;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;

/** Reads a query of the benchmark: terms and "phrases", each perhaps after a + or a -. */
final class Queries {
  private static final Pattern CLAUSE = Pattern.compile("([+-]?)(\"[^\"]+\"|\\S+)");

  static Query parse(String line) {
    var builder = new BooleanQuery.Builder();
    for (var clause = CLAUSE.matcher(line); clause.find(); ) {
      builder.add(termOrPhrase(clause.group(2).replace("\"", "").split(" ")), occur(clause.group(1)));
    }
    BooleanQuery query = builder.build();
    var first = query.clauses().getFirst();
    return query.clauses().size() == 1 && !first.isProhibited() ? first.query() : query;
  }

  private static Query termOrPhrase(String[] words) {
    return words.length == 1
        ? new TermQuery(new Term(Indexer.FIELD, words[0]))
        : new PhraseQuery(Indexer.FIELD, words);
  }

  private static Occur occur(String sign) {
    return switch (sign) {
      case "+" -> Occur.MUST;
      case "-" -> Occur.MUST_NOT;
      default -> Occur.SHOULD;
    };
  }
}
