package io.flinkyarn.samples.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkyarn.samples.Arguments;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Map;
import java.util.Properties;
import java.util.Scanner;
import org.apache.flink.core.fs.FileSystem.WriteMode;
import org.apache.flink.core.fs.Path;

/** Writes down what {@code main} was given, as a properties file, which keeps every character. */
final class Echo {

  private Echo() {}

  /**
   * Its keys are {@code arg.0}, {@code config.KEY}, {@code env.NAME}, {@code file.PATH} and {@code
   * resource.PATH}.
   */
  static void write(String[] args, Arguments arguments, Map<String, String> config)
      throws IOException {
    Properties seen = new Properties();
    for (int i = 0; i < args.length; i++) {
      seen.setProperty("arg." + i, args[i]);
    }
    for (String key : listed(arguments, "--echo-config")) {
      if (config.containsKey(key)) {
        seen.setProperty("config." + key, config.get(key));
      }
    }
    for (String name : listed(arguments, "--echo-env")) {
      if (System.getenv(name) != null) {
        seen.setProperty("env." + name, System.getenv(name));
      }
    }
    for (String path : listed(arguments, "--echo-files")) {
      if (new File(path).isFile()) {
        seen.setProperty(
            "file." + path, new String(Files.readAllBytes(new File(path).toPath()), UTF_8));
      }
    }
    for (String name : listed(arguments, "--echo-files")) {
      try (InputStream in =
          name.isEmpty() ? null : Echo.class.getClassLoader().getResourceAsStream(name)) {
        if (in != null) {
          seen.setProperty(
              "resource." + name, new Scanner(in, UTF_8.name()).useDelimiter("\\A").next());
        }
      }
    }
    Path file = new Path(arguments.text("--echo").get());
    try (OutputStream out = file.getFileSystem().create(file, WriteMode.OVERWRITE)) {
      seen.store(out, null);
    }
  }

  private static String[] listed(Arguments arguments, String name) {
    return arguments.text(name).orElse("").split(",", -1);
  }
}
