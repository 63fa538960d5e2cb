package io.flinkyarn.yarn;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.security.PrivilegedExceptionAction;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.UserGroupInformation;

/**
 * One Hadoop cluster as one user. It has its own configuration and clients, so any number can live
 * in one process.
 */
public final class HadoopCluster implements AutoCloseable {
  private static final List<String> DEFAULTS =
      List.of("core-default.xml", "hdfs-default.xml", "yarn-default.xml");
  private static final List<String> SITE_FILES =
      List.of("core-site.xml", "hdfs-site.xml", "yarn-site.xml", "capacity-scheduler.xml");

  private final Configuration configuration;
  private final Configuration clientConfiguration;
  private final UserGroupInformation user;
  private final Map<String, FileSystem> fileSystems = new ConcurrentHashMap<>();
  private final Storage storage;
  private final YarnResourceManager resourceManager;

  private HadoopCluster(Configuration configuration, UserGroupInformation user) {
    this.configuration = configuration;
    this.clientConfiguration = ClientSettings.appliedTo(configuration);
    this.user = user;
    this.storage = new HadoopStorage(this::qualify, this::fileSystem);
    this.resourceManager = new YarnResourceManager(clientConfiguration, user);
  }

  /** Reads a Hadoop conf folder, to act as the process's user. The cluster need not be up. */
  public static HadoopCluster open(java.nio.file.Path confDir) throws IOException {
    if (!Files.isDirectory(confDir)) {
      throw new NoSuchFileException(confDir.toString(), null, "no such Hadoop conf folder");
    }
    // Without the usual defaults, site files on the class path cannot leak into this cluster.
    var configuration = new Configuration(false);
    DEFAULTS.forEach(configuration::addResource);
    for (String name : SITE_FILES) {
      java.nio.file.Path file = confDir.resolve(name).toAbsolutePath();
      if (Files.exists(file)) {
        configuration.addResource(file.toUri().toURL(), false);
      }
    }
    try {
      FileSystem.getDefaultUri(configuration);
    } catch (RuntimeException e) {
      throw new IOException(
          "cannot read the Hadoop configuration in " + confDir + ": " + e.getMessage(), e);
    }
    return new HadoopCluster(configuration, UserGroupInformation.getCurrentUser());
  }

  /** The short name, which is how YARN and HDFS show an owner. */
  public String user() {
    return user.getShortUserName();
  }

  /**
   * A path with its scheme and authority and no trailing slash. It asks no server.
   *
   * @throws IllegalArgumentException if the text is no path
   */
  public String qualify(String path) {
    var parsed = new Path(path);
    URI defaultUri = FileSystem.getDefaultUri(configuration);
    String scheme = parsed.toUri().getScheme();
    // Hadoop would lend the default file system's authority to any scheme that has none.
    if (scheme == null || scheme.equalsIgnoreCase(defaultUri.getScheme())) {
      String homes = configuration.getTrimmed("dfs.user.home.dir.prefix", "/user");
      parsed = parsed.makeQualified(defaultUri, new Path(homes, user()));
    }
    String text = parsed.toString();
    return text.endsWith("/") && parsed.toUri().getAuthority() != null
        ? text.substring(0, text.length() - 1)
        : text;
  }

  /** As the conf folder has it, without the operator's own time-outs. */
  public Configuration configuration() {
    return configuration;
  }

  /** The file system that holds a path. It is shared: do not close it. */
  public FileSystem fileSystem(Path path) throws IOException {
    URI uri = path.toUri();
    if (uri.getScheme() == null || uri.getAuthority() == null) {
      uri = new Path(qualify(path.toString())).toUri();
    }
    String key = uri.getScheme() + "://" + requireNonNullElse(uri.getAuthority(), "");
    FileSystem known = fileSystems.get(key);
    if (known != null) {
      return known;
    }
    // Made outside the map's lock, since resolving one dead host must not hold up the others.
    FileSystem made = newFileSystem(uri);
    FileSystem raced = fileSystems.putIfAbsent(key, made);
    if (raced == null) {
      return made;
    }
    made.close();
    return raced;
  }

  private FileSystem newFileSystem(URI uri) throws IOException {
    PrivilegedExceptionAction<FileSystem> make =
        () -> FileSystem.newInstance(uri, clientConfiguration);
    try {
      return user.doAs(make);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while opening " + uri);
    } catch (RuntimeException e) {
      throw new IOException("cannot open " + uri + ": " + e.getMessage(), e);
    }
  }

  public Storage storage() {
    return storage;
  }

  public YarnResourceManager resourceManager() {
    return resourceManager;
  }

  @Override
  public void close() throws IOException {
    resourceManager.close();
    for (FileSystem fileSystem : fileSystems.values()) {
      fileSystem.close();
    }
    fileSystems.clear();
  }
}
