package io.flinkyarn.samples;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Arguments as {@code --name value}, up to a lone {@code --}. Flink's own ParameterTool changed its
 * package in 2.0, so one jar cannot use it on both lines.
 */
public final class Arguments {
  private final Map<String, String> values = new HashMap<>();

  public Arguments(String[] args, Set<String> known) {
    for (int i = 0; i < args.length && !args[i].equals("--"); i += 2) {
      if (!known.contains(args[i])) {
        throw new IllegalArgumentException(
            "Unknown argument " + args[i] + "; use one of " + new TreeSet<>(known));
      }
      if (i + 1 == args.length) {
        throw new IllegalArgumentException(args[i] + " needs a value");
      }
      values.put(args[i], args[i + 1]);
    }
  }

  public static Set<String> names(String... names) {
    return Collections.unmodifiableSet(new TreeSet<>(Arrays.asList(names)));
  }

  public Optional<String> text(String name) {
    return Optional.ofNullable(values.get(name));
  }

  public Optional<Integer> number(String name) {
    Optional<String> text = text(name);
    if (text.isPresent() && !text.get().matches("\\d{1,9}")) {
      throw new IllegalArgumentException(name + " needs a whole number, not " + text.get());
    }
    return text.map(Integer::valueOf);
  }
}
