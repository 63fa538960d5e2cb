package io.flinkyarn.revision;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.SqlSpec;
import io.flinkyarn.flink.Option;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Map;
import java.util.TreeSet;

/** Makes a job's jar of a SQL script. The launcher has the class that runs it. */
record SqlScript(Sources sources, ConfigMaps configMaps) {

  static final String JAR = "sql-script.jar";
  static final String ENTRY_CLASS = "io.flinkyarn.launcher.sql.Script";

  private static final String RESOURCE = "flinkyarn-script.sql";
  private static final int LARGEST = 1 << 20;

  /** The same for the same script, however its file was saved. */
  byte[] jar(SqlSpec sql) throws Refusal, IOException {
    String script = text(sql).replaceFirst("^\\uFEFF", "").replaceAll("\\r\\n?", "\n");
    if (script.isBlank()) {
      throw new Refusal("job.sql names a script that is empty");
    }
    return MainJar.holding(RESOURCE, script);
  }

  private String text(SqlSpec sql) throws Refusal, IOException {
    if (sql.configMapKeyRef() != null) {
      return fromConfigMap(sql.configMapKeyRef());
    }
    return sql.uri() != null
        ? fromFile(sources.find(new Option(sql.uri(), "job.sql.uri")))
        : requireNonNullElse(sql.script(), "");
  }

  private String fromConfigMap(SqlSpec.ConfigMapKeyRef reference) throws Refusal, IOException {
    Map<String, String> data =
        configMaps
            .read(reference.name())
            .orElseThrow(
                () ->
                    new Refusal(
                        "job.sql.configMapKeyRef names ConfigMap %s, which this namespace does not have; create it"
                            .formatted(reference.name())));
    String script = data.get(reference.key());
    if (script == null) {
      throw new Refusal(
          "job.sql.configMapKeyRef names key %s, but ConfigMap %s has only these: %s"
              .formatted(reference.key(), reference.name(), new TreeSet<>(data.keySet())));
    }
    return script;
  }

  private static String fromFile(Source source) throws Refusal, IOException {
    byte[] content;
    try (InputStream in = source.open(Long.MAX_VALUE)) {
      content = in.readNBytes(LARGEST + 1);
    }
    if (content.length > LARGEST) {
      throw source.refusal("is above the limit of 1 MiB for a script");
    }
    boolean utf16 =
        content.length >= 2 && (content[0] ^ content[1]) == 1 && (content[0] & 0xFE) == 0xFE;
    try {
      String text =
          (utf16 ? UTF_16 : UTF_8).newDecoder().decode(ByteBuffer.wrap(content)).toString();
      if (text.indexOf(0) < 0) {
        return text;
      }
    } catch (CharacterCodingException e) {
      // Refused below, with the rest.
    }
    throw source.refusal("is not UTF-8 text; save it as UTF-8");
  }
}
