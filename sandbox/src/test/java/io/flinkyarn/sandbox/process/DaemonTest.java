package io.flinkyarn.sandbox.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DaemonTest {
  @TempDir Path folder;

  @Test
  void killEndsItsDescendantsToo() throws IOException {
    Daemon daemon = new Daemon(folder, "server");
    daemon.start(new Command("sh", "-c", "sleep 60 & echo ready; wait"));
    daemon.awaitReady(() -> Logs.read(daemon.log()).contains("ready"));
    ProcessHandle child = daemon.process().orElseThrow().children().findFirst().orElseThrow();

    new Daemon(folder, "server").kill();

    assertThat(Processes.isRunning(child)).isFalse();
  }

  @Test
  void aProcessThatReusedTheIdIsLeftAlone() throws IOException {
    Daemon daemon = new Daemon(folder, "server");
    daemon.start(new Command("sleep", 60));
    ProcessHandle process = daemon.process().orElseThrow();
    Files.setLastModifiedTime(folder.resolve("server.pid"), FileTime.fromMillis(0));

    daemon.kill();

    assertThat(Processes.isRunning(process)).isTrue();
    Processes.kill(process);
  }

  @Test
  void aFailedStartShowsTheLog() throws IOException {
    Daemon daemon = new Daemon(folder, "server");
    daemon.start(new Command("sh", "-c", "echo no such port; exit 1"));

    assertThatThrownBy(() -> daemon.awaitReady(() -> false))
        .hasMessageContainingAll("server ended while starting", "no such port");
  }
}
