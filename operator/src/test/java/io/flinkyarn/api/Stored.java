package io.flinkyarn.api;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The resources that releases have stored. */
public final class Stored {
  private Stored() {}

  public static Stream<String> lines() throws IOException {
    List<String> lines = new ArrayList<>();
    try (Stream<Path> releases = Files.list(Path.of("src/test/resources/stored/releases"))) {
      for (Path release : releases.sorted().toList()) {
        lines.addAll(Files.readAllLines(release.resolve("resources.jsonl")));
      }
    }
    return lines.stream();
  }

  public static Workload parse(String json) throws IOException {
    String kind = new ObjectMapper().readTree(json).path("kind").asText();
    return new KubernetesSerialization()
        .unmarshal(
            json,
            Arrays.stream(Workload.Kind.values())
                .filter(each -> each.word().equals(kind))
                .findFirst()
                .orElseThrow()
                .type());
  }
}
