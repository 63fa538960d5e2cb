package io.flinkyarn.launcher.sql;

import java.util.Collections;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One statement of a script. */
final class Statement {

  private static final Pattern VARIABLE = Pattern.compile("\\$\\{env:(\\w+)}");

  /** What Flink's SQL client needs around several INSERTs. Here they all make one job anyway. */
  private static final Pattern GROUPING =
      Pattern.compile(
          "(?i)\\s*(BEGIN\\s+STATEMENT\\s+SET\\s*$|END\\s*$|(EXECUTE\\s+)?STATEMENT\\s+SET\\s+BEGIN\\b|EXECUTE(?=\\s+INSERT\\b))");

  private final int firstLine;
  private final String text;
  private final String bare;

  /** The bare text is the same with its comments blanked out. */
  Statement(int firstLine, String text, String bare) {
    Matcher grouping = GROUPING.matcher(bare);
    int skipped = grouping.lookingAt() ? grouping.end() : 0;
    String blank = text.substring(0, skipped).replaceAll("[^\n]", " ");
    this.firstLine = firstLine;
    this.text = blank + text.substring(skipped);
    this.bare = blank + bare.substring(skipped);
  }

  boolean isEmpty() {
    return bare.trim().isEmpty();
  }

  /** Matches it whole, without its comments and whatever the case. */
  Matcher against(String pattern) {
    return Pattern.compile(pattern, Pattern.CASE_INSENSITIVE | Pattern.DOTALL).matcher(bare.trim());
  }

  /** The line of its first word. */
  int line() {
    return firstLine
        + (int) bare.substring(0, bare.indexOf(bare.trim())).chars().filter(c -> c == '\n').count();
  }

  /** For Flink, after as many line breaks as make its line numbers the script's. */
  String sql(Map<String, String> environment) {
    StringBuilder sql =
        new StringBuilder(String.join("", Collections.nCopies(firstLine - 1, "\n")));
    int copied = 0;
    for (Matcher variable = VARIABLE.matcher(bare); variable.find(); copied = variable.end()) {
      if (bare.substring(0, variable.start())
              .replaceAll("'[^']*'|`[^`]*`|\"[^\"]*\"", "")
              .indexOf('\'')
          < 0) {
        throw new IllegalArgumentException(variable.group() + " must be inside a quoted string");
      }
      sql.append(text, copied, variable.start())
          .append(valueOf(variable, environment).replace("'", "''"));
    }
    return sql.append(text.substring(copied)).toString();
  }

  /** A quoted string's own text, with its variables filled in. */
  static String literal(String quoted, Map<String, String> environment) {
    StringBuffer filled = new StringBuffer();
    Matcher variable = VARIABLE.matcher(quoted.replaceAll("(?s)^'(.*)'$", "$1").replace("''", "'"));
    while (variable.find()) {
      variable.appendReplacement(filled, Matcher.quoteReplacement(valueOf(variable, environment)));
    }
    return variable.appendTail(filled).toString();
  }

  private static String valueOf(Matcher variable, Map<String, String> environment) {
    String value = environment.get(variable.group(1));
    if (value == null) {
      throw new IllegalArgumentException(
          variable.group() + " is not set; add it to the manifest's env");
    }
    // A Secret that was made from a file usually ends in a line break.
    return value.replaceFirst("\\r?\\n\\z", "");
  }
}
