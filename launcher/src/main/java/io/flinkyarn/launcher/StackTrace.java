package io.flinkyarn.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;

/** A stack trace of bounded size that still shows its root cause. */
final class StackTrace {
  /** Escaping at most doubles it, so the report's file stays under 64 KB as well. */
  private static final int MAX_BYTES = 31_000;

  private StackTrace() {}

  static String bounded(Throwable failure) {
    String whole = print(failure);
    if (whole.getBytes(UTF_8).length <= MAX_BYTES) {
      return whole;
    }
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    Throwable root = failure;
    while (seen.add(root) && root.getCause() != null) {
      root = root.getCause();
    }
    return seen.size() == 1
        ? head(whole, MAX_BYTES)
        : head(whole, MAX_BYTES / 2) + "\n\t...\nCaused by: " + head(print(root), MAX_BYTES / 2);
  }

  private static String print(Throwable failure) {
    StringWriter text = new StringWriter();
    failure.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  private static String head(String text, int bytes) {
    byte[] encoded = text.getBytes(UTF_8);
    int end = Math.min(bytes, encoded.length);
    while (end < encoded.length && (encoded[end] & 0xC0) == 0x80) {
      end--;
    }
    return new String(encoded, 0, end, UTF_8);
  }
}
