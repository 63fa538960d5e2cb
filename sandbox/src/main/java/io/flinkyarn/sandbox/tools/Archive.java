package io.flinkyarn.sandbox.tools;

import io.flinkyarn.sandbox.process.SandboxException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** A Python wheel or source archive; pip may bring either. */
record Archive(Path file) {
  private static final int BUFFER = 1 << 16;
  private static final int OWNER_MAY_EXECUTE = 1 << 6;

  /** Unpacks each file whose name matches, to the path in the pattern's first group. */
  void unpack(Pattern wanted, Path target) throws IOException {
    if (file.toString().endsWith(".tar.gz")) {
      try (InputStream in = Files.newInputStream(file);
          TarArchiveInputStream tar = new TarArchiveInputStream(new GZIPInputStream(in, BUFFER))) {
        for (TarArchiveEntry entry = tar.getNextEntry();
            entry != null;
            entry = tar.getNextEntry()) {
          Matcher name = wanted.matcher(entry.getName());
          if (entry.isFile() && name.matches()) {
            write(tar, target, name.group(1), entry.getMode());
          }
        }
      }
      return;
    }
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        Matcher name = wanted.matcher(entry.getName());
        if (!entry.isDirectory() && name.matches()) {
          try (InputStream in = zip.getInputStream(entry)) {
            write(in, target, name.group(1), entry.getUnixMode());
          }
        }
      }
    }
  }

  private void write(InputStream content, Path target, String name, int mode) throws IOException {
    Path path = target.resolve(name).normalize();
    if (!path.startsWith(target.normalize())) {
      throw new SandboxException(file + " has an entry outside its own folder: " + name);
    }
    Files.createDirectories(path.getParent());
    Files.copy(content, path);
    path.toFile().setExecutable((mode & OWNER_MAY_EXECUTE) != 0, false);
  }
}
