package io.flinkyarn.flink;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes what Flink reads as YAML. All of it is quoted ASCII, so that neither a charset nor YAML's
 * guesses at types can change it.
 */
public final class YamlText {
  private YamlText() {}

  /** The content of a {@code config.yaml}, from options by their newest names. */
  public static String configFile(Map<String, String> options) {
    StringBuilder file = new StringBuilder();
    new TreeMap<>(options)
        .forEach(
            (key, value) -> {
              for (String name : OptionNames.written(key)) {
                file.append(quoted(name)).append(": ").append(quoted(value)).append('\n');
              }
            });
    return file.toString();
  }

  /** An option's value. Flink holds a list as YAML in a string, and parses it when it is used. */
  public static String value(Object value) {
    if (value instanceof Number number) {
      return new BigDecimal(number.toString()).stripTrailingZeros().toPlainString();
    }
    if (value instanceof List<?> list) {
      return list.stream().map(YamlText::element).collect(joining(", ", "[", "]"));
    }
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(entry -> element(entry.getKey()) + ": " + element(entry.getValue()))
          .collect(joining(", ", "{", "}"));
    }
    return value.toString();
  }

  private static String element(@Nullable Object element) {
    if (element == null) {
      return "\"\"";
    }
    return element instanceof String text ? quoted(text) : value(element);
  }

  static String quoted(String text) {
    StringBuilder quoted = new StringBuilder("\"");
    for (int c : text.codePoints().toArray()) {
      if (c == '"' || c == '\\') {
        quoted.append('\\').append((char) c);
      } else if (c >= ' ' && c <= '~') {
        quoted.append((char) c);
      } else if (Character.isBmpCodePoint(c)) {
        quoted.append("\\u").append(HexFormat.of().toHexDigits((char) c));
      } else {
        quoted.append("\\U").append(HexFormat.of().toHexDigits(c));
      }
    }
    return quoted.append('"').toString();
  }
}
