package io.flinkyarn.hadoop.fs;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A cluster's file systems, as one user. Paths are URIs in Hadoop's spelling.
 *
 * <p>An {@link IOException} means that there was no usable answer; absence is never reported so,
 * except where a method says otherwise.
 */
public interface Storage {
  /**
   * A file or folder.
   *
   * @param path fully qualified
   * @param modified in milliseconds since the epoch, by the file system's clock; 0 for a folder
   *     that is not on HDFS
   * @param foreign it is known to belong to another user
   */
  record Entry(String path, boolean folder, long size, long modified, boolean foreign) {

    public Entry(String path, boolean folder, long size, long modified) {
      this(path, folder, size, modified, false);
    }

    public String name() {
      return path.substring(path.lastIndexOf('/') + 1);
    }
  }

  /**
   * False if the operator has no file system for the path, though Flink may have a plugin for it.
   */
  boolean supports(String path) throws IOException;

  Optional<Entry> stat(String path) throws IOException;

  /** A folder's children; none if the folder is absent. */
  List<Entry> list(String folder) throws IOException;

  /** The first {@code limit} bytes of a file; empty if it is absent. */
  Optional<byte[]> read(String path, int limit) throws IOException;

  /** The same for its last bytes. */
  default Optional<byte[]> readEnd(String path, int limit) throws IOException {
    return read(path, Integer.MAX_VALUE)
        .map(all -> Arrays.copyOfRange(all, Math.max(0, all.length - limit), all.length));
  }

  /**
   * Makes a file appear whole, unless it exists. Only its owner may read it. It never makes a
   * folder, so deleting the folder shuts out a writer that comes late.
   *
   * @return whether this call made the file
   * @throws FileNotFoundException if the folder is absent
   */
  boolean create(String path, byte[] content) throws IOException;

  /** Makes a folder and its parents, for this user alone. */
  void makeFolder(String path) throws IOException;

  /** Deletes a file, or a folder with all in it. Absence is not an error. */
  void delete(String path) throws IOException;

  /** The bytes of all files under a folder. */
  long size(String folder) throws IOException;
}
