package io.flinkyarn.lifecycle;

/** Fits other systems' words into a status message. */
final class Text {
  private static final int LONGEST = 1000;

  private Text() {}

  /** On one line, and cut to a length that a condition or an event can carry. */
  static String line(String text) {
    String flat = text.strip().replaceAll("\\s+", " ");
    if (flat.length() <= LONGEST) {
      return flat;
    }
    int end = LONGEST - 1;
    return flat.substring(0, Character.isLowSurrogate(flat.charAt(end)) ? end - 1 : end) + "…";
  }
}
