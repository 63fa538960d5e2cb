package io.flinkyarn.sandbox.process;

import static org.awaitility.Awaitility.await;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds processes by recorded id or by descent, never by name. */
public final class Processes {
  /** The kernel's start times are coarse. */
  private static final Duration CLOCK_SLACK = Duration.ofSeconds(5);

  private static boolean exiting;

  private Processes() {}

  static synchronized Process launch(ProcessBuilder builder) throws IOException {
    if (exiting) {
      throw new SandboxException("Interrupted");
    }
    return builder.start();
  }

  public static synchronized boolean isExiting() {
    return exiting;
  }

  private static synchronized void refuseLaunches() {
    exiting = true;
  }

  /**
   * When this JVM exits, also by Ctrl-C, kills all that it started and then closes the argument.
   * Running the result calls that off.
   */
  public static Runnable endWithThisJvm(Closeable afterwards) {
    Thread hook =
        new Thread(
            () -> {
              refuseLaunches();
              ProcessHandle.current().children().forEach(Processes::kill);
              try {
                afterwards.close();
              } catch (IOException e) {
                System.err.println("Could not clean up: " + e);
              }
            });
    Runtime.getRuntime().addShutdownHook(hook);
    return () -> Runtime.getRuntime().removeShutdownHook(hook);
  }

  /** The process in a pid file. One that is younger than the file has only reused the id. */
  public static Optional<ProcessHandle> recordedIn(Path pidFile) throws IOException {
    try {
      String pid = Files.readString(pidFile).strip();
      Instant latestStart = Files.getLastModifiedTime(pidFile).toInstant().plus(CLOCK_SLACK);
      return Optional.of(pid)
          .filter(text -> text.matches("[1-9]\\d{0,9}"))
          .flatMap(text -> ProcessHandle.of(Long.parseLong(text)))
          .filter(Processes::isRunning)
          .filter(
              process -> process.info().startInstant().orElse(Instant.MAX).isBefore(latestStart));
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  /** {@code kill -9} for a process and its descendants; returns once they are gone. */
  public static void kill(ProcessHandle root) {
    if (!root.isAlive()) {
      return;
    }
    List<ProcessHandle> tree = Stream.concat(Stream.of(root), root.descendants()).toList();
    tree.forEach(ProcessHandle::destroyForcibly);
    await("the end of processes " + tree)
        .pollInSameThread()
        .dontCatchUncaughtExceptions()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(30))
        .until(() -> tree.stream().noneMatch(Processes::isRunning));
  }

  /** A dead process stays "alive" until it is reaped, which a container's init may never do. */
  public static boolean isRunning(ProcessHandle process) {
    try {
      String stat = Files.readString(Path.of("/proc", Long.toString(process.pid()), "stat"));
      return process.isAlive() && !stat.startsWith(") Z", stat.lastIndexOf(')'));
    } catch (IOException e) {
      return process.isAlive();
    }
  }
}
