package io.flinkyarn.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.Properties;
import java.util.UUID;
import org.apache.flink.core.fs.FileSystem;
import org.apache.flink.core.fs.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The folder in which the launcher tells the operator what happened. */
final class Reports {
  private static final Logger LOG = LoggerFactory.getLogger(Reports.class);

  private final Path folder;

  Reports(Path folder) {
    this.folder = folder;
  }

  /** Claims the deployment's one start. The job must not run unless this returns. */
  void program(Properties program) throws IOException {
    write("program", program);
  }

  void failure(Throwable failure) {
    tell("failure", "stackTrace", StackTrace.bounded(failure));
  }

  void unheld(String reason) {
    tell("unheld", "reason", reason);
  }

  void primed(String outcome) {
    tell("primed", "outcome", outcome);
  }

  Path primingFolder() {
    return new Path(folder, "priming");
  }

  private void tell(String name, String key, String value) {
    Properties report = new Properties();
    report.setProperty(key, value);
    // An interrupt that main left behind would abort the write.
    boolean interrupted = Thread.interrupted();
    try {
      write(name, report);
    } catch (IOException | RuntimeException e) {
      LOG.warn("Could not write the report {} in {}", name, folder, e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void write(String name, Properties report) throws IOException {
    FileSystem files = folder.getFileSystem();
    Path target = new Path(folder, name);
    // Creating a file would bring back a folder that the operator has deleted.
    if (!files.exists(folder)) {
      throw new IOException(folder + " is gone: the operator gave this deployment up");
    }
    if (files.exists(target)) {
      throw new IOException(
          target
              + " was written by an earlier JobManager, and a deployment starts only once;"
              + " the operator starts a new one");
    }
    Path draft = new Path(folder, "." + name + "-" + UUID.randomUUID());
    try (Writer out =
        new OutputStreamWriter(files.create(draft, FileSystem.WriteMode.NO_OVERWRITE), UTF_8)) {
      report.store(out, null);
    }
    if (!files.rename(draft, target)) {
      files.delete(draft, false);
      throw new IOException("could not rename " + draft + " to " + target);
    }
  }
}
