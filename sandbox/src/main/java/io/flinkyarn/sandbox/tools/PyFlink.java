package io.flinkyarn.sandbox.tools;

import io.flinkyarn.sandbox.process.Command;
import io.flinkyarn.sandbox.process.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Python environments with PyFlink, on the machine's own Python. */
public final class PyFlink {
  private PyFlink() {}

  /**
   * Packs a virtual environment. Its packages stay in the cache, which spares each test the copying
   * of 850 MB.
   */
  public static Path archive(Flink flink, Cache cache) throws IOException {
    Path packages =
        cache.get(
            "pyflink-" + flink.version(),
            (result, scratch) -> {
              System.out.println("Installing PyFlink " + flink.version() + " (850 MB, once)");
              new Command(
                      "python3",
                      "-m",
                      "pip",
                      "install",
                      "--quiet",
                      "--no-compile",
                      "--target",
                      result,
                      "apache-flink==" + flink.version(),
                      "setuptools<81")
                  .slow()
                  .run()
                  .orThrow();
            });
    return cache
        .get(
            "pyflink-venv-" + flink.version(),
            (result, scratch) -> {
              Path venv = scratch.resolve("venv");
              // YARN sets the mode of every file that it unpacks, and would follow a link to do so.
              new Command("python3", "-m", "venv", "--copies", "--without-pip", venv)
                  .run()
                  .orThrow();
              Files.writeString(
                  Folders.list(venv.resolve("lib")).get(0).resolve("site-packages/pyflink.pth"),
                  packages + "\n");
              new Command("tar", "-czf", result.resolve("venv.tar.gz"), "-C", venv, ".")
                  .run()
                  .orThrow();
            })
        .resolve("venv.tar.gz");
  }
}
