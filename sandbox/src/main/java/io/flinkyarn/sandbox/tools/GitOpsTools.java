package io.flinkyarn.sandbox.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/** Helm, and a program around the kstatus library, built once. */
public final class GitOpsTools {
  private GitOpsTools() {}

  public static Path folder(Path goModule, Cache cache) throws IOException {
    String sources =
        Files.readString(goModule.resolve("go.mod"))
            + Files.readString(goModule.resolve("kstatus/main.go"));
    return cache.get(
        "gitops-" + UUID.nameUUIDFromBytes(sources.getBytes(UTF_8)).toString().substring(0, 8),
        (result, scratch) -> {
          System.out.println("Building helm and kstatus (about 2 minutes, once)");
          KubernetesBinaries.buildTools(goModule, "-s -w", result, scratch, cache);
        });
  }
}
