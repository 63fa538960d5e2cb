package io.flinkyarn.sandbox.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Local folders that other processes may be changing. */
public final class Folders {
  private Folders() {}

  /** The entries, sorted; none if there is no such folder. */
  public static List<Path> list(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    } catch (NoSuchFileException e) {
      return List.of();
    }
  }

  public static void copy(Path folder, Path target) throws IOException {
    Files.createDirectories(target);
    for (Path entry : list(folder)) {
      if (Files.isDirectory(entry)) {
        copy(entry, target.resolve(entry.getFileName()));
      } else {
        Files.copy(entry, target.resolve(entry.getFileName()));
      }
    }
  }

  /** Deletes a tree without following links. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      // YARN makes the folders of localized files read-only.
      path.toFile().setWritable(true);
      for (Path entry : list(path)) {
        delete(entry);
      }
    }
    Files.deleteIfExists(path);
  }
}
