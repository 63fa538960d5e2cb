package io.flinkyarn.sandbox;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContainerTest {
  @Test
  void aRolledLogIsReadWholeAndInOrder(@TempDir Path logs) throws IOException {
    Files.writeString(logs.resolve("taskmanager.log.1"), "first\n");
    Files.writeString(logs.resolve("taskmanager.log.2"), "second\n");
    Files.writeString(logs.resolve("taskmanager.log"), "third\n");

    assertThat(new Container("container_1", logs, logs.resolve("pid")).log())
        .isEqualTo("first\nsecond\nthird\n");
  }
}
