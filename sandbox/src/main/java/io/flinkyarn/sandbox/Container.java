package io.flinkyarn.sandbox;

import io.flinkyarn.sandbox.process.Logs;
import io.flinkyarn.sandbox.process.Processes;
import io.flinkyarn.sandbox.process.SandboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** A YARN container, as the NodeManager's own files describe it. */
public record Container(String id, Path logs, Path pidFile) {
  public boolean isJobManager() {
    return Files.exists(logs.resolve("jobmanager.out"));
  }

  public boolean isTaskManager() {
    return Files.exists(logs.resolve("taskmanager.out"));
  }

  /**
   * Its whole log. Even a short one can be in parts: Flink sets Log4j up twice as it starts, and
   * Log4j rolls a file whose creation time, rounded to a second, is before the JVM's start.
   */
  public String log() throws IOException {
    String name = isJobManager() ? "jobmanager.log" : "taskmanager.log";
    StringBuilder text = new StringBuilder();
    for (int part = 1; Files.exists(logs.resolve(name + "." + part)); part++) {
      text.append(Logs.read(logs.resolve(name + "." + part)));
    }
    return text.append(Logs.read(logs.resolve(name))).toString();
  }

  /** Its JVM, while that runs. The recorded process is the shell around it. */
  public Optional<ProcessHandle> process() throws IOException {
    return Processes.recordedIn(pidFile).map(shell -> shell.children().findFirst().orElse(shell));
  }

  /** {@code kill -9}, behind YARN's back. */
  public void kill() throws IOException {
    Processes.kill(process().orElseThrow(() -> new SandboxException(id + " is not running")));
  }
}
