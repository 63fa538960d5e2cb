package io.flinkyarn.launcher.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Parts a script at the semicolons that are in no string, name or comment. */
final class Splitter {

  /** A hint looks like a comment, and is none. */
  private static final Pattern COMMENT = Pattern.compile("--|//|/\\*(?!\\+)");

  private Splitter() {}

  static List<Statement> split(String script) throws ScriptException {
    List<Statement> statements = new ArrayList<>();
    StringBuilder bare = new StringBuilder();
    int start = 0;
    int line = 1;
    for (int at = 0; at <= script.length(); ) {
      if (at == script.length() || script.charAt(at) == ';') {
        statements.add(new Statement(line, script.substring(start, at), bare.toString()));
        line += breaksIn(bare);
        bare.setLength(0);
        start = ++at;
        continue;
      }
      int end = endOfToken(script, at);
      if (end < 0) {
        throw new ScriptException(
            line + breaksIn(bare), "a quote or a comment is opened here and never closed");
      }
      String token = script.substring(at, end);
      bare.append(COMMENT.matcher(token).lookingAt() ? token.replaceAll("[^\n]", " ") : token);
      at = end;
    }
    statements.removeIf(Statement::isEmpty);
    return statements;
  }

  /** A doubled quote is read as two strings in a row, which comes to the same. */
  private static int endOfToken(String script, int at) {
    char first = script.charAt(at);
    if (script.startsWith("--", at) || script.startsWith("//", at)) {
      int end = script.indexOf('\n', at);
      return end < 0 ? script.length() : end;
    }
    if (script.startsWith("/*", at)) {
      return script.startsWith("/*+", at) ? at + 3 : after(script, "*/", at + 2);
    }
    if (script.startsWith("*/", at)) {
      return at + 2;
    }
    return first == '\'' || first == '`' || first == '"'
        ? after(script, String.valueOf(first), at + 1)
        : at + 1;
  }

  private static int after(String script, String closing, int from) {
    int found = script.indexOf(closing, from);
    return found < 0 ? -1 : found + closing.length();
  }

  private static int breaksIn(CharSequence text) {
    return (int) text.chars().filter(c -> c == '\n').count();
  }
}
