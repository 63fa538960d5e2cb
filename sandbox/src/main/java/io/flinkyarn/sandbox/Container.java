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

  public String log() throws IOException {
    return Logs.read(logs.resolve(isJobManager() ? "jobmanager.log" : "taskmanager.log"));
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
