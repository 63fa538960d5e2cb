package io.flinkyarn.revision;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.flinkyarn.api.ledger.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlScriptTest {

  private static final String SCRIPT = "-- café\nINSERT INTO a SELECT 1;\n";

  @TempDir Path root;
  private Bench bench;

  @BeforeEach
  void open() throws IOException {
    bench = new Bench(root);
  }

  @AfterEach
  void close() throws IOException {
    bench.close();
  }

  private Revision fromFile(byte[] content) throws Exception {
    Files.write(bench.local("/jobs/a.sql"), content);
    return bench.prepare("job: {jarURI: null, sql: {uri: /jobs/a.sql}}");
  }

  @Test
  void aScriptIsTheSameHoweverItWasSaved() throws Exception {
    Revision inline =
        bench.prepare(
            "job: {jarURI: null, sql: {script: \"" + SCRIPT.replace("\n", "\\n") + "\"}}");
    String windows = "\uFEFF" + SCRIPT.replace("\n", "\r\n");

    for (byte[] saved :
        List.of(SCRIPT.getBytes(UTF_8), windows.getBytes(UTF_8), windows.getBytes(UTF_16LE))) {
      assertThat(fromFile(saved).jarDigest()).isEqualTo(inline.jarDigest());
    }
    assertThat(bench.stage(Bench.deployment(inline)).environment())
        .containsEntry("FLINKYARN_ENTRY_CLASS", SqlScript.ENTRY_CLASS);
  }

  @Test
  void aScriptThatCannotBeReadIsNamed() {
    assertThatThrownBy(() -> fromFile(SCRIPT.getBytes(ISO_8859_1)))
        .hasMessageContainingAll("job.sql.uri", "not UTF-8");
    assertThatThrownBy(() -> fromFile(new byte[(1 << 20) + 1]))
        .hasMessageContainingAll("job.sql.uri", "limit of 1 MiB");
    assertThatThrownBy(() -> fromFile(" \n".getBytes(UTF_8))).hasMessageContaining("is empty");
    assertThatThrownBy(
            () -> bench.prepare("job: {jarURI: null, sql: {configMapKeyRef: {name: a, key: b}}}"))
        .hasMessageContaining("ConfigMap a, which this namespace does not have");
  }
}
