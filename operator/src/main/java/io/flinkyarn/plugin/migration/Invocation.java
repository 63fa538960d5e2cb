package io.flinkyarn.plugin.migration;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.plugin.migration.Flags.Meaning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@code flink run}, {@code flink run-application} or {@code yarn-session.sh} command, taken
 * apart.
 *
 * @param rest the jar, unless a flag names the program, and then its arguments
 */
record Invocation(boolean session, Map<Meaning, List<String>> flags, List<String> rest) {
  private static final Pattern JOINED =
      Pattern.compile("(?s)(-y?D)(.+)|(--?[A-Za-z]+)=(.*)|(-p)([0-9]+)");

  /** Empty if it is another command. */
  static Optional<Invocation> of(List<String> words) throws Refusal {
    if (!words.isEmpty() && words.get(0).matches("echo|printf|logger")) {
      return Optional.empty();
    }
    for (int i = 0; i < words.size(); i++) {
      if (words.get(i).matches("(.*/)?(flink-)?yarn-session(\\.sh)?")) {
        return Optional.of(parse(true, words.subList(i + 1, words.size())));
      }
      if (words.get(i).matches("run|run-application")
          && (i == 0 || words.get(i - 1).matches("(?i)(.*/)?flink|\\$.*flink.*"))) {
        return Optional.of(parse(false, words.subList(i + 1, words.size())));
      }
    }
    return Optional.empty();
  }

  private static Invocation parse(boolean session, List<String> words) throws Refusal {
    Map<Meaning, List<String>> flags = new EnumMap<>(Meaning.class);
    int at = 0;
    while (at < words.size() && words.get(at).startsWith("-")) {
      String word = words.get(at++);
      List<String> parts = Flags.of(word, session).isPresent() ? List.of(word) : split(word);
      Optional<Meaning> meaning = Flags.of(parts.get(0), session);
      if (meaning.isEmpty()) {
        // As in Flink, the first word that is no flag of its own begins the arguments, if the
        // program is known by then.
        if (Stream.of(Meaning.JAR, Meaning.PYTHON, Meaning.PYTHON_MODULE)
            .anyMatch(flags::containsKey)) {
          at -= word.equals("--") ? 0 : 1;
          break;
        }
        throw new Refusal(
            "%s is no flag of %s that is known here, so it cannot be told whether a value follows; remove it"
                .formatted(parts.get(0), session ? "yarn-session.sh" : "flink run"));
      }
      if (meaning.get().takesValue() && parts.size() == 1 && at == words.size()) {
        throw new Refusal(word + " needs a value");
      }
      String value =
          !meaning.get().takesValue() ? "" : parts.size() > 1 ? parts.get(1) : words.get(at++);
      flags.computeIfAbsent(meaning.get(), first -> new ArrayList<>()).add(value);
    }
    List<String> rest = words.subList(at, words.size());
    if (!rest.isEmpty()
        && rest.get(0).startsWith("$")
        && !rest.get(0).endsWith(".jar")
        && rest.stream().anyMatch(word -> word.matches("(?s).*\\.jar|-c|--class"))) {
      throw new Refusal(
          rest.get(0)
              + " stands among Flink's flags, and only a shell could tell its value; write it out");
    }
    return new Invocation(session, flags, rest);
  }

  /** A flag with its value in one word, as the two. */
  private static List<String> split(String word) {
    Matcher joined = JOINED.matcher(word);
    return joined.matches()
        ? IntStream.rangeClosed(1, joined.groupCount())
            .mapToObj(joined::group)
            .filter(Objects::nonNull)
            .toList()
        : List.of(word);
  }

  List<String> all(Meaning meaning) {
    return flags.getOrDefault(meaning, List.of());
  }

  /** The values of a flag that takes several, parted by commas. */
  List<String> listed(Meaning meaning) {
    return all(meaning).stream()
        .flatMap(value -> Arrays.stream(value.split(",", -1)))
        .filter(item -> !item.isBlank())
        .toList();
  }

  /** Flink takes the first of a flag that is repeated. */
  Optional<String> one(Meaning meaning) {
    return all(meaning).stream().findFirst();
  }
}
