package io.flinkyarn.plugin.migration;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Refusal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits a shell script into commands and their words. It runs nothing, and fills in only variables
 * that the script itself sets.
 */
public final class ShellScript {
  private static final Pattern VARIABLE =
      Pattern.compile("\\$(?:([A-Za-z_]\\w*)|\\{([A-Za-z_]\\w*)})");
  private static final Pattern UNKNOWABLE =
      Pattern.compile("\\$\\((?:[^()]|\\([^()]*\\))*+\\)|\\$\\{[^}]*}|\\$[0-9@*#?$]|`[^`]*`");
  private static final Pattern ASSIGNMENT = Pattern.compile("(?s)([A-Za-z_]\\w*)(\\+?)=(.*)");
  private static final Pattern HERE_DOCUMENT = Pattern.compile("<<-?[ \\t]*[\"'\\\\]?(\\w+)");
  private static final Pattern REDIRECT =
      Pattern.compile("(?:&>>?|[<>]{1,3}&?)[ \\t]*(?:\"[^\"]*\"|[^\\s;&|]*)");

  /**
   * One command.
   *
   * @param unknown what only a shell could fill in, and so stands in the words as it was written
   */
  public record Command(List<String> words, List<String> unknown) {}

  private final String text;
  private final Variables variables = new Variables();
  private final Set<String> unknown = new LinkedHashSet<>();
  private final List<Command> commands = new ArrayList<>();
  private final List<String> words = new ArrayList<>();
  private @Nullable StringBuilder word;
  private int at;

  /** The word that ends a here-document which begins on the next line. */
  private @Nullable String hereEnd;

  /** The command follows {@code &&} or {@code ||}, and so may not run. */
  private boolean conditional;

  private ShellScript(String text) {
    this.text = text;
  }

  public static List<Command> commands(String text) throws Refusal {
    ShellScript script = new ShellScript(text);
    while (script.at < text.length()) {
      script.step();
    }
    script.endCommand();
    return script.commands;
  }

  private void step() throws Refusal {
    char c = text.charAt(at);
    Matcher redirect = REDIRECT.matcher(text).region(at, text.length());
    if (c == '\\') {
      escape();
    } else if (c == '\'' || c == '"') {
      quoted(c);
    } else if (c == '#' && word == null) {
      at = text.indexOf('\n', at) < 0 ? text.length() : text.indexOf('\n', at);
    } else if (redirect.lookingAt()) {
      word = word != null && word.toString().matches("[0-9]") ? null : word;
      endWord();
      Matcher here = HERE_DOCUMENT.matcher(redirect.group());
      hereEnd = here.lookingAt() ? here.group(1) : hereEnd;
      at = redirect.end();
    } else if ("\n;&|".indexOf(c) >= 0) {
      separator();
    } else if (c == ' ' || c == '\t') {
      endWord();
      at++;
    } else if ("\u2018\u2019\u201c\u201d\u00a0".indexOf(c) >= 0
        || (word == null && (c == '\u2013' || c == '\u2014'))) {
      throw refusal(
          "U+%04X is a word processor's, and no quote, space or hyphen to a shell; type it again"
              .formatted((int) c));
    } else if (!expand(false)) {
      word().append(text.charAt(at++));
    }
  }

  private void separator() {
    endCommand();
    if (text.startsWith(";;", at)) {
      variables.follow(";;");
    } else if (text.startsWith("&&", at) || text.startsWith("||", at)) {
      conditional = true;
    } else if (text.charAt(at) == '\n' && hereEnd != null) {
      Matcher end = Pattern.compile("(?m)^\\t*" + hereEnd + "$").matcher(text);
      at = end.find(at) ? end.end() - 1 : text.length();
      hereEnd = null;
    }
    at++;
  }

  private void escape() throws Refusal {
    if (Pattern.compile("\\\\[ \\t]+\\n").matcher(text).region(at, text.length()).lookingAt()) {
      throw refusal(
          "a space follows the \\ at its end, so a shell would end the command there; remove the"
              + " space");
    }
    if (at + 1 < text.length() && text.charAt(at + 1) != '\n') {
      word().append(text.charAt(at + 1));
    }
    at += 2;
  }

  private void quoted(char quote) throws Refusal {
    int start = at++;
    word();
    while (at < text.length() && text.charAt(at) != quote) {
      if (quote == '"'
          && text.charAt(at) == '\\'
          && at + 1 < text.length()
          && "\"\\$`\n".indexOf(text.charAt(at + 1)) >= 0) {
        escape();
      } else if (quote == '\'' || !expand(true)) {
        word().append(text.charAt(at++));
      }
    }
    if (at++ == text.length()) {
      at = start;
      throw refusal("a " + quote + " is never closed");
    }
  }

  /** Returns whether something to fill in begins here. */
  private boolean expand(boolean inQuotes) {
    Matcher variable = VARIABLE.matcher(text).region(at, text.length());
    Matcher found =
        variable.lookingAt() ? variable : UNKNOWABLE.matcher(text).region(at, text.length());
    if (!found.lookingAt()) {
      return false;
    }
    String value =
        variable.lookingAt()
            ? variables.get(requireNonNullElse(variable.group(1), variable.group(2)))
            : null;
    at = found.end();
    if (value == null) {
      unknown.add(found.group());
      word().append(found.group());
    } else if (inQuotes || (word != null && ASSIGNMENT.matcher(word).matches() && isAssigning())) {
      word().append(value);
    } else {
      value
          .chars()
          .forEach(
              c -> {
                if (Character.isWhitespace(c)) {
                  endWord();
                } else {
                  word().append((char) c);
                }
              });
    }
    return true;
  }

  private boolean isAssigning() {
    return words.stream()
        .allMatch(
            each -> each.matches("export|readonly|local") || ASSIGNMENT.matcher(each).matches());
  }

  private StringBuilder word() {
    word = word == null ? new StringBuilder() : word;
    return word;
  }

  private void endWord() {
    if (word != null) {
      if (!words.isEmpty() || !variables.follow(word.toString())) {
        words.add(word.toString());
      }
      word = null;
    }
  }

  private void endCommand() {
    endWord();
    if (isAssigning()) {
      words.stream().map(ASSIGNMENT::matcher).filter(Matcher::matches).forEach(this::assign);
    } else {
      commands.add(new Command(List.copyOf(words), List.copyOf(unknown)));
    }
    conditional &= words.isEmpty();
    words.clear();
  }

  private void assign(Matcher assignment) {
    String name = assignment.group(1);
    String before = assignment.group(2).isEmpty() ? "" : variables.get(name);
    variables.set(name, conditional || before == null ? null : before + assignment.group(3));
  }

  private Refusal refusal(String cause) {
    return new Refusal(
        "line " + (1 + text.chars().limit(at).filter(c -> c == '\n').count()) + ": " + cause);
  }
}
