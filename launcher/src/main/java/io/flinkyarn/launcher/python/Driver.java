package io.flinkyarn.launcher.python;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The main class of a Python job. Flink's own driver says only that Python has exited, and this
 * adds why.
 */
public final class Driver {
  private static final String FLINKS = "org.apache.flink.client.python.PythonDriver";

  private Driver() {}

  /**
   * The arguments are {@code script} or {@code module}, its path or name, and then the program's
   * own.
   */
  public static void main(String[] args) throws Throwable {
    Path folder = Files.createTempDirectory("flinkyarn-python-");
    Path starter = folder.resolve("flinkyarn_start.py");
    Path failure = folder.resolve("failure");
    try (InputStream in = requireNonNull(Driver.class.getResourceAsStream("start.py"))) {
      Files.copy(in, starter);
    }
    // Flink reads options of its own up to the first argument that is none.
    List<String> all =
        new ArrayList<>(Arrays.asList("-py", starter.toString(), failure.toString()));
    all.addAll(Arrays.asList(args));
    try {
      Class.forName(FLINKS)
          .getMethod("main", String[].class)
          .invoke(null, (Object) all.toArray(new String[0]));
    } catch (InvocationTargetException e) {
      throw Files.exists(failure)
          ? new PythonException(new String(Files.readAllBytes(failure), UTF_8))
          : e.getTargetException();
    }
  }

  /** Its message is Python's exception, and then the traceback. */
  static final class PythonException extends Exception {
    private static final long serialVersionUID = 1;

    PythonException(String message) {
      super(message, null, false, false);
    }

    @Override
    @SuppressWarnings("OverrideThrowableToString") // The name of this class would mislead.
    public String toString() {
      return String.valueOf(getMessage());
    }
  }
}
