package io.flinkyarn.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.Set;
import org.apache.flink.util.IOUtils;

/**
 * Finds what may be class names in serialised objects and in class files, without deserialising or
 * parsing either: both write a name as a two-byte length and its characters.
 */
final class ClassNames {
  private ClassNames() {}

  static Set<String> in(InputStream stream) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    IOUtils.copyBytes(stream, bytes, false);
    return in(bytes.toByteArray());
  }

  /** Leaves out the JDK's own, which would use up the limit on classes. */
  static Set<String> in(byte[] bytes) {
    Set<String> names = new LinkedHashSet<>();
    for (int start = 2; start < bytes.length; start++) {
      int length = bytes[start - 1] & 0xFF;
      if (bytes[start - 2] == 0 && length > 2 && isName(bytes, start, start + length)) {
        String name = new String(bytes, start, length, UTF_8).replace('/', '.');
        if (!name.startsWith("java.") && !name.startsWith("javax.")) {
          names.add(name);
        }
      }
    }
    return names;
  }

  private static boolean isName(byte[] bytes, int start, int end) {
    if (end > bytes.length) {
      return false;
    }
    boolean packaged = false;
    for (int i = start; i < end; i++) {
      char c = (char) bytes[i];
      if (c == '.' || c == '/') {
        packaged = true;
      } else if (c < '$' || c > 'z' || !Character.isJavaIdentifierPart(c)) {
        return false;
      }
    }
    return packaged && Character.isJavaIdentifierStart((char) bytes[start]);
  }
}
