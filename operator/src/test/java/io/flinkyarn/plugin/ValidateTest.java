package io.flinkyarn.plugin;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ValidateTest {
  @TempDir Path folder;

  @Test
  void everySampleIsValid() {
    Shell result = Shell.run("validate", "-f", "../samples", "-f", "../samples/gitops/base");

    assertThat(result.out()).endsWith("manifests are valid\n");
    assertThat(result.code()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          | args: [--hour, 08] | :6: spec.job.args is 08, which kubectl reads as 8; quote it
          | args: [--mode, 0644] | is 0644, which kubectl reads as 420
          | args: [--country, NO] | is NO, which kubectl reads as false
          | args: [--rate, 1.5] | is 1.5, which kubectl does not read as text
          | args: [--id, 1_000] | reads as 1000
          | args: [--id, 12345678901234567890123] | which kubectl reads as
          | args: [~] | has an item with no value
          | parallelism: 010 | reads as 8; write it in plain digits
          | parallelism: "2" | must be a whole number
          | parallelism: 0 | must be at least 1
          | upgradeMode: laststate | must be one of last-state, savepoint, stateless
          | multipleJobs: true | needs upgradeMode: stateless
          | jarURI: /other.jar | is set twice
          flinkVersion: 1.20 | | :5: spec.flinkVersion is 1.20, which kubectl reads as 1.2
          flinkVersion: 2.3 | | does not read as text
          flinkConfiguration: {app.version: 1.10} | | reads as 1.1
          flinkConfiguration: {app: {on: start}} | | has the key on, which kubectl reads as true
          flinkConfiguration: {app.name: } | | kubectl drops it
          flinkConfiguration: {execution.target: yarn-per-job} | | with the isolation that per-job mode had
          taskManager: {memory: lots} | | must be a size such as
          handOver: warm | | spec.handOver is unknown
          savepoints: {schedule: hourly} | | is not a cron expression
          env: [{value: a}] | | needs the key name
          """)
  void aMistakeIsNamedWithItsLine(String spec, String job, String words) throws IOException {
    Shell result = validate(manifest(spec, job).getBytes(UTF_8));

    assertThat(result.out()).contains(words).hasLineCount(1);
    assertThat(result.code()).isEqualTo(1);
  }

  @Test
  void aFileAsPeopleSaveItIsAsGoodAsACleanOne() throws IOException {
    String text =
        "---\nkind: ConfigMap\n---\n"
            + manifest("flinkVersion: '1.20'", "args: ['08', 订单, -1], allowNonRestoredState: yes")
            + "---\n";

    assertThat(
            List.of(
                text.getBytes(UTF_8),
                ("\uFEFF" + text.replace("\n", "\r\n")).getBytes(UTF_8),
                text.getBytes(UTF_16)))
        .allSatisfy(
            saved ->
                assertThat(validate(saved)).isEqualTo(new Shell(0, "1 manifest is valid\n", "")));
  }

  @Test
  void aFileThatCannotBeReadAndOneWithNothingToCheckDoNotPass() throws IOException {
    assertThat(Shell.run("validate", "-f", "missing.yaml"))
        .isEqualTo(new Shell(2, "", "error: missing.yaml does not exist\n"));
    assertThat(validate("a:\n\tb: 1".getBytes(UTF_8)).err()).contains(":2: not valid YAML");
    assertThat(validate("kind: ConfigMap".getBytes(UTF_8)).code()).isEqualTo(1);
  }

  private static String manifest(String spec, String job) {
    return "apiVersion: flinkyarn.io/v1beta1\nkind: FlinkApplication\nmetadata: {name: typed}\nspec:\n  %s\n  job: {jarURI: /job.jar, %s}\n"
        .formatted(requireNonNullElse(spec, ""), requireNonNullElse(job, ""));
  }

  private Shell validate(byte[] content) throws IOException {
    return Shell.run("validate", "-f", Files.write(folder.resolve("job.yaml"), content).toString());
  }
}
