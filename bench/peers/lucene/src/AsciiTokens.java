import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.BytesTermAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.util.BytesRef;

/**
 * The tokens of ftsblob's ascii analyzer. They are lower-cased where they lie and handed over as
 * bytes, which spares Lucene the trip through UTF-16.
 */
final class AsciiTokens extends TokenStream {
  /** What each byte becomes inside a token, or 0 if it ends one. High bytes are negative. */
  private static final byte[] FOLDED = new byte[256];

  static {
    for (int b = 0; b < FOLDED.length; b++) {
      if (b >= 0x80) {
        FOLDED[b] = (byte) b;
      } else if (Character.isLetterOrDigit(b)) {
        FOLDED[b] = (byte) Character.toLowerCase(b);
      }
    }
  }

  private final BytesRef term = new BytesRef();
  private final PositionIncrementAttribute step;
  private int position;

  AsciiTokens() {
    addAttribute(BytesTermAttribute.class).setBytesRef(term);
    // This comes second, or it would bring a term attribute of its own, which stays empty.
    step = addAttribute(PositionIncrementAttribute.class);
  }

  /** Starts on the line at the given offset, which must end in a newline. */
  void setLine(byte[] text, int start) {
    term.bytes = text;
    position = start;
  }

  /** Valid once the line's tokens have been consumed. */
  int nextLineStart() {
    return position + 1;
  }

  @Override
  public boolean incrementToken() {
    byte[] text = term.bytes;
    int at = position;
    int words = 0; // one that is dropped takes a position too
    while (text[at] != '\n') {
      if (FOLDED[text[at] & 0xff] == 0) {
        at++;
        continue;
      }
      words++;
      while (text[at] < 0) {
        at++;
      }
      int start = at;
      int seen = 0;
      for (byte folded; (folded = FOLDED[text[at] & 0xff]) != 0; at++) {
        text[at] = folded;
        seen |= folded;
      }
      if (seen > 0 && at - start <= IndexWriter.MAX_TERM_LENGTH) {
        step.setPositionIncrement(words);
        term.offset = start;
        term.length = at - start;
        position = at;
        return true;
      }
    }
    position = at;
    return false;
  }

  /** The default would clear the term attribute, which is set only once. */
  @Override
  public void end() {
    step.setPositionIncrement(0);
  }
}
