package io.flinkyarn.hadoop.fs;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/** {@link Storage} on Hadoop's file systems. */
public final class HadoopStorage implements Storage {
  /** The mode of every file that may hold a manifest or a secret. */
  public static final FsPermission OWNER_ONLY = new FsPermission("600");

  private static final String UNFINISHED = ".flinkyarn-unfinished-";
  private static final FsPermission PRIVATE = new FsPermission("700");
  private static final FsPermission PASSABLE = new FsPermission("755");

  public interface Lookup {
    FileSystem holding(Path path) throws IOException;
  }

  private interface Call<T> {
    T on(FileSystem fileSystem, Path path) throws IOException;
  }

  private final String user;
  private final UnaryOperator<String> qualifier;
  private final Lookup fileSystems;

  public HadoopStorage(String user, UnaryOperator<String> qualifier, Lookup fileSystems) {
    this.user = user;
    this.qualifier = qualifier;
    this.fileSystems = fileSystems;
  }

  @Override
  public boolean supports(String path) throws IOException {
    try {
      return call(path, (fileSystem, file) -> true);
    } catch (IOException | RuntimeException e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof UnsupportedFileSystemException
            || cause instanceof ClassNotFoundException) {
          return false;
        }
      }
      throw e;
    }
  }

  @Override
  public Optional<Entry> stat(String path) throws IOException {
    return unlessAbsent(path, (fileSystem, file) -> entry(fileSystem.getFileStatus(file)));
  }

  @Override
  public List<Entry> list(String folder) throws IOException {
    return unlessAbsent(folder, this::children).orElse(List.of());
  }

  private List<Entry> children(FileSystem fileSystem, Path folder) throws IOException {
    return Arrays.stream(fileSystem.listStatus(folder))
        // Hadoop lists a file as its own child.
        .filter(child -> child.getPath().depth() > folder.depth())
        .filter(child -> !child.getPath().getName().startsWith(UNFINISHED))
        .sorted()
        .map(this::entry)
        .toList();
  }

  @Override
  public Optional<byte[]> read(String path, int limit) throws IOException {
    return unlessAbsent(
        path,
        (fileSystem, file) -> {
          try (var in = fileSystem.open(file)) {
            return in.readNBytes(limit);
          }
        });
  }

  @Override
  public Optional<byte[]> readEnd(String path, int limit) throws IOException {
    return unlessAbsent(
        path,
        (fileSystem, file) -> {
          long size = fileSystem.getFileStatus(file).getLen();
          try (var in = fileSystem.open(file)) {
            in.seek(Math.max(0, size - limit));
            return in.readNBytes(limit);
          }
        });
  }

  @Override
  public boolean create(String path, byte[] content) throws IOException {
    return call(path, (fileSystem, file) -> create(fileSystem, file, content));
  }

  private static boolean create(FileSystem fileSystem, Path file, byte[] content)
      throws IOException {
    var draft = new Path(file.getParent(), UNFINISHED + UUID.randomUUID());
    try {
      write(fileSystem, draft, content);
      if (publish(fileSystem, draft, file)) {
        return true;
      }
      fileSystem.delete(draft, false);
      return false;
    } catch (IOException e) {
      // A folder that goes in mid-write shows as a lost lease or a failed rename.
      if (!fileSystem.exists(file.getParent())) {
        throw new FileNotFoundException("the folder " + file.getParent() + " does not exist");
      }
      fileSystem.delete(draft, false);
      // HDFS has no exception of its own for a name that a folder has taken.
      if (fileSystem.exists(file) && fileSystem.getFileStatus(file).isDirectory()) {
        return false;
      }
      throw e;
    }
  }

  private static void write(FileSystem fileSystem, Path draft, byte[] content) throws IOException {
    if (fileSystem instanceof LocalFileSystem local) {
      // Hadoop's local create makes missing folders, whatever it is asked.
      var ownerOnly = PosixFilePermissions.fromString(OWNER_ONLY.toString());
      Files.write(
          Files.createFile(
              local.pathToFile(draft).toPath(), PosixFilePermissions.asFileAttribute(ownerOnly)),
          content);
      return;
    }
    short replication = fileSystem.getDefaultReplication(draft);
    long blockSize = fileSystem.getDefaultBlockSize(draft);
    try (var out =
        fileSystem.createNonRecursive(
            draft, OWNER_ONLY, false, 4096, replication, blockSize, null)) {
      out.write(content);
    }
  }

  /** Gives the draft its name, unless that is taken. */
  private static boolean publish(FileSystem fileSystem, Path draft, Path file) throws IOException {
    try {
      if (fileSystem instanceof DistributedFileSystem hdfs) {
        hdfs.rename(draft, file, Options.Rename.NONE);
      } else if (fileSystem instanceof LocalFileSystem local) {
        // A local rename overwrites; a link does not.
        Files.createLink(local.pathToFile(file).toPath(), local.pathToFile(draft).toPath());
        Files.delete(local.pathToFile(draft).toPath());
      } else if (fileSystem.exists(file) || !fileSystem.rename(draft, file)) {
        if (fileSystem.exists(file)) {
          return false;
        }
        throw new IOException("could not rename " + draft + " to " + file);
      }
      return true;
    } catch (FileAlreadyExistsException | java.nio.file.FileAlreadyExistsException e) {
      return false;
    }
  }

  @Override
  public void makeFolder(String path) throws IOException {
    call(path, (fileSystem, folder) -> makeFolder(fileSystem, folder, PRIVATE));
  }

  /** One level at a time, since file systems differ in what missing ancestors get. */
  private static Path makeFolder(FileSystem fileSystem, Path folder, FsPermission permission)
      throws IOException {
    Path parent = folder.getParent();
    if (parent != null && !fileSystem.exists(parent)) {
      makeFolder(fileSystem, parent, PASSABLE);
    }
    if (!fileSystem.mkdirs(folder, permission)) {
      throw new IOException("could not make the folder " + folder);
    }
    return folder;
  }

  @Override
  public void delete(String path) throws IOException {
    if (!call(
        path, (fileSystem, file) -> fileSystem.delete(file, true) || !fileSystem.exists(file))) {
      throw new IOException("could not delete " + path);
    }
  }

  @Override
  public long size(String folder) throws IOException {
    return unlessAbsent(
            folder, (fileSystem, path) -> fileSystem.getContentSummary(path).getLength())
        .orElse(0L);
  }

  private <T> Optional<T> unlessAbsent(String path, Call<T> call) throws IOException {
    try {
      return Optional.of(call(path, call));
    } catch (FileNotFoundException | NoSuchFileException e) {
      return Optional.empty();
    }
  }

  private <T> T call(String path, Call<T> call) throws IOException {
    try {
      var qualified = new Path(qualifier.apply(path));
      return call.on(fileSystems.holding(qualified), qualified);
    } catch (IllegalArgumentException | UnsupportedOperationException e) {
      throw new IOException("cannot use " + path + ": " + e.getMessage(), e);
    }
  }

  /** Object stores make their owners up, and S3A gives the present time as that of every folder. */
  private Entry entry(FileStatus status) {
    return new Entry(
        status.getPath().toString(),
        status.isDirectory(),
        status.getLen(),
        status.isDirectory() && !(status instanceof HdfsFileStatus)
            ? 0
            : status.getModificationTime(),
        status instanceof HdfsFileStatus && !status.getOwner().equals(user));
  }
}
