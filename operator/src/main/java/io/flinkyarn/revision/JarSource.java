package io.flinkyarn.revision;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.Option;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.security.AccessControlException;

/**
 * Fetches a job's jar into a temporary file. Whatever then happens to the source, the bytes that
 * are checked are the bytes that are stored.
 *
 * @param localPaths the folders of this machine that a jar may come from
 */
record JarSource(Places places, List<Path> localPaths) {
  static final long LARGEST = 1L << 30;

  JobJar fetch(String uri) throws Refusal, IOException {
    Option field = new Option(uri, "job.jarURI");
    org.apache.hadoop.fs.Path source = places.qualify(field);
    Path copy = Files.createTempFile("flink-yarn-", ".jar");
    try (InputStream in = Places.isLocal(source) ? openLocal(source) : open(field, source);
        OutputStream out = Files.newOutputStream(copy)) {
      Blob blob = Blob.copy(in, out, LARGEST);
      checkSize(source, blob.size());
      return new JobJar(source, copy, blob);
    } catch (Refusal | IOException | RuntimeException e) {
      Files.deleteIfExists(copy);
      throw e;
    }
  }

  private InputStream open(Option field, org.apache.hadoop.fs.Path source)
      throws Refusal, IOException {
    FileStatus status = places.stat(field, source).orElseThrow(() -> missing(source));
    if (!status.isFile()) {
      throw notAFile(source);
    }
    checkSize(source, status.getLen());
    try {
      return places.hadoop().fileSystem(source).open(source);
    } catch (FileNotFoundException e) {
      throw missing(source);
    } catch (AccessControlException e) {
      throw places.denied(field, source, e);
    }
  }

  private InputStream openLocal(org.apache.hadoop.fs.Path source) throws Refusal, IOException {
    if (source.toUri().getAuthority() != null) {
      throw refusal(
          source, "has a host; a local path starts with three slashes, as in file:///opt");
    }
    try {
      Path file = allowed(source, Path.of(source.toUri().getPath()));
      if (!Files.exists(file)) {
        throw missing(source);
      }
      if (!Files.isRegularFile(file)) {
        throw notAFile(source);
      }
      checkSize(source, Files.size(file));
      return Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS);
    } catch (InvalidPathException e) {
      throw refusal(source, "the operator's locale cannot spell; rename it, or use LC_ALL=C.UTF-8");
    } catch (NoSuchFileException e) {
      throw missing(source);
    } catch (AccessDeniedException e) {
      throw refusal(source, "the operator's process may not read; change its permissions");
    }
  }

  /** The answer is the same whether or not a file outside exists, so it tells a tenant nothing. */
  private Path allowed(org.apache.hadoop.fs.Path source, Path file) throws Refusal, IOException {
    Path existing = file;
    while (existing.getParent() != null && !Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
      existing = existing.getParent();
    }
    if (Files.exists(existing)) {
      Path real = existing.toRealPath().resolve(existing.relativize(file)).normalize();
      for (Path folder : localPaths) {
        if (Files.exists(folder) && real.startsWith(folder.toRealPath())) {
          return real;
        }
      }
    }
    throw refusal(
        source,
        "leads outside the local folders that this namespace may use (%s); put the jar on HDFS, or"
                .formatted(localPaths.isEmpty() ? "none" : localPaths)
            + " add its folder to localPaths in the operator's config");
  }

  private static void checkSize(org.apache.hadoop.fs.Path source, long size) throws Refusal {
    if (size > LARGEST) {
      throw refusal(
          source, "is above the limit of 1 GiB; move libraries to the distribution's lib");
    }
  }

  private static Refusal missing(org.apache.hadoop.fs.Path source) {
    return refusal(source, "does not exist; upload the jar, or correct the path");
  }

  private static Refusal notAFile(org.apache.hadoop.fs.Path source) {
    return refusal(source, "is a folder or a device; name the jar itself");
  }

  static Refusal refusal(org.apache.hadoop.fs.Path source, String fault) {
    return new Refusal("job.jarURI names " + source + ", which " + fault);
  }
}
