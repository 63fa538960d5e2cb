package io.flinkyarn.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;

/** The sandbox's HDFS, by path or URI. */
public record Hdfs(FileSystem fileSystem) {
  public boolean exists(String path) throws IOException {
    return fileSystem.exists(new Path(path));
  }

  /** The paths of all files below a folder; none if there is no such folder. */
  public List<String> files(String folder) throws IOException {
    List<String> files = new ArrayList<>();
    try {
      for (FileStatus entry : fileSystem.listStatus(new Path(folder))) {
        String path = entry.getPath().toUri().getPath();
        files.addAll(entry.isDirectory() ? files(path) : List.of(path));
      }
    } catch (FileNotFoundException e) {
      return List.of();
    }
    return files;
  }

  public String read(String path) throws IOException {
    try (InputStream in = fileSystem.open(new Path(path))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  public void upload(java.nio.file.Path file, String path) throws IOException {
    fileSystem.copyFromLocalFile(new Path(file.toUri()), new Path(path));
  }

  public void write(String path, String text) throws IOException {
    try (OutputStream out = fileSystem.create(new Path(path))) {
      out.write(text.getBytes(UTF_8));
    }
  }

  /** Makes a folder of a user's, with a mode such as 700. */
  public void makeFolder(String path, String owner, String mode) throws IOException {
    // Flink's client makes /user with the mode of its own staging folder.
    FileSystem.mkdirs(fileSystem, new Path(path).getParent(), new FsPermission("755"));
    FileSystem.mkdirs(fileSystem, new Path(path), new FsPermission(mode));
    fileSystem.setOwner(new Path(path), owner, null);
  }

  public FileStatus status(String path) throws IOException {
    return fileSystem.getFileStatus(new Path(path));
  }
}
