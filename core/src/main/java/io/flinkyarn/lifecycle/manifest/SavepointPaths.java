package io.flinkyarn.lifecycle.manifest;

import java.util.regex.Pattern;

/** The spellings of a savepoint's path and name. */
public final class SavepointPaths {
  private static final Pattern ENDING = Pattern.compile("(/_metadata|/+)$");

  private SavepointPaths() {}

  /** A path has many spellings, but Flink gives each savepoint's folder a name of its own. */
  public static String keyOfPath(String path) {
    String folder = folderOf(path);
    return folder.substring(folder.lastIndexOf('/') + 1);
  }

  /** People name a savepoint by its folder or by the file in it. */
  public static String folderOf(String path) {
    return ENDING.matcher(path.strip()).replaceFirst("");
  }

  public static String keyOfName(String namespace, String name) {
    return namespace + "/" + name;
  }
}
