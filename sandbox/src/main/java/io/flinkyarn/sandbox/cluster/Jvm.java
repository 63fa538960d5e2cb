package io.flinkyarn.sandbox.cluster;

import io.flinkyarn.sandbox.Checkout;
import io.flinkyarn.sandbox.process.Command;
import java.io.IOException;
import java.nio.file.Path;

/** Commands for servers that live for minutes, and so are tuned to start soon. */
final class Jvm {

  static final Path OWN_JAVA = Path.of(System.getProperty("java.home"));

  private Jvm() {}

  static Command of(Path javaHome, String classPath) {
    return new Command(
            javaHome.resolve("bin/java"),
            "-Xmx384m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:+IgnoreUnrecognizedVMOptions",
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote",
            "--add-opens=java.base/java.lang=ALL-UNNAMED",
            "-cp",
            classPath)
        .env("JAVA_HOME", javaHome);
  }

  /** The servers' jars, of the Hadoop that the operator is built with. */
  static String currentHadoop() throws IOException {
    return Checkout.built("sandbox/hadoop/target/hadoop.jar").toString();
  }
}
