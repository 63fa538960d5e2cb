package io.flinkyarn.sandbox.process;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.awaitility.core.ConditionTimeoutException;

/** A server known by its files {@code name.pid} and {@code name.log}, so any JVM can stop it. */
public record Daemon(Path folder, String name) {
  public Path log() {
    return folder.resolve(name + ".log");
  }

  private Path pidFile() {
    return folder.resolve(name + ".pid");
  }

  public Optional<ProcessHandle> process() throws IOException {
    return Processes.recordedIn(pidFile());
  }

  public void start(Command command) throws IOException {
    ProcessBuilder builder =
        command
            .builder()
            .directory(folder.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectErrorStream(true)
            .redirectOutput(Redirect.appendTo(log().toFile()));
    // In a session of its own it outlives a later Ctrl-C in the script that started the sandbox.
    Command.onPath("setsid").ifPresent(setsid -> builder.command().add(0, setsid.toString()));
    Files.writeString(pidFile(), Processes.launch(builder).pid() + "\n");
  }

  public void awaitReady(Callable<Boolean> ready) throws IOException {
    try {
      await()
          .pollInSameThread()
          .dontCatchUncaughtExceptions()
          .atMost(Duration.ofMinutes(3))
          .until(() -> process().isEmpty() || ready.call());
    } catch (ConditionTimeoutException e) {
      throw new SandboxException(name + " was not ready in 3 minutes. " + logTail(), e);
    }
    if (process().isEmpty()) {
      throw new SandboxException(name + " ended while starting. " + logTail());
    }
  }

  public String logTail() throws IOException {
    return "The end of " + log() + ":\n" + Logs.tail(Logs.read(log()), 40);
  }

  /** {@code kill -9}, descendants included. */
  public void kill() throws IOException {
    process().ifPresent(Processes::kill);
    Files.deleteIfExists(pidFile());
  }

  /** Sends a signal such as STOP or CONT to the process alone. */
  public void signal(String signal) throws IOException {
    new Command("kill", "-" + signal, process().orElseThrow().pid()).run().orThrow();
  }
}
