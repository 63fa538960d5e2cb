package io.flinkyarn.revision;

import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import java.util.List;
import java.util.SortedMap;

/**
 * All that it takes to launch a revision. This is a stored format.
 *
 * @param jarName of the job's jar, in the revision's folder and in a container
 * @param options by their newest names; those that go into a shell script are quoted for it
 * @param distJar the key of Flink's main jar among the shared files
 * @param shared the distribution and the launcher, by their path in a container
 */
@JsonPropertyOrder("format")
record Recipe(
    int format,
    String jarName,
    Blob jar,
    String entryClass,
    List<String> args,
    List<String> tags,
    SortedMap<String, String> options,
    String distJar,
    SortedMap<String, Blob> shared) {
  static final int FORMAT = 1;
  static final String LAUNCHER = "launcher/flink-yarn-launcher.jar";

  /** Options and arguments may be secrets. */
  @Override
  public String toString() {
    return "a recipe for " + jarName;
  }
}
