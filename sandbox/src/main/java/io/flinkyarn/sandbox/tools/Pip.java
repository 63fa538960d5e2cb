package io.flinkyarn.sandbox.tools;

import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Folders;
import io.flinkyarn.sandbox.process.SandboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Downloads a package with the user's own pip, so its mirrors and proxies apply. */
final class Pip {
  private Pip() {}

  static Path download(String requirement, Path scratch, String... options) throws IOException {
    Path folder = Files.createTempDirectory(scratch, "pip");
    pip(requirement)
        .args(List.of("download", "--no-deps", "--no-cache-dir", "--disable-pip-version-check"))
        .args(List.of(options))
        .args(List.of("--dest", folder, requirement))
        .slow()
        .run()
        .orThrow();
    return Folders.list(folder).get(0);
  }

  private static Command pip(String requirement) throws IOException {
    Optional<Path> pip = Command.onPath("pip3").or(() -> Command.onPath("pip"));
    if (pip.isPresent()) {
      return new Command(pip.get());
    }
    Optional<Path> python = Command.onPath("python3");
    if (python.isPresent() && new Command(python.get(), "-m", "pip", "-V").run().exitCode() == 0) {
      return new Command(python.get(), "-m", "pip");
    }
    throw new SandboxException(
        "pip is missing, and is needed to download "
            + requirement
            + ". Install it: `apt-get install python3-pip`, or `brew install python`.");
  }
}
