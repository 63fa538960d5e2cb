package io.flinkyarn.revision;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.RestorePoint;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.flink.Option;
import io.flinkyarn.yarn.HadoopCluster;
import io.flinkyarn.yarn.OutOfReachException;
import io.flinkyarn.yarn.Storage;
import io.flinkyarn.yarn.Submission;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/** Turns a stored revision into the submission of one deployment. */
record Staging(HadoopCluster hadoop, SharedFiles shared, Home home, Deployment deployment) {

  Submission run() throws Refusal, IOException {
    Recipe recipe = new RevisionFolders(hadoop).read(home, deployment.revision());
    SortedMap<String, Submission.File> files = new TreeMap<>();
    addShared(recipe, files);
    addProvided(recipe, files);
    addStored(recipe, files);
    files.put(recipe.spoken().configFile(), writeConfig(recipe));
    String[] hadoopClassPath =
        hadoop
            .configuration()
            .getTrimmedStrings(
                YarnConfiguration.YARN_APPLICATION_CLASSPATH,
                YarnConfiguration.DEFAULT_YARN_APPLICATION_CLASSPATH);
    Submission submission =
        new Launch(home, deployment, recipe, files)
            .submission(hadoop.user(), List.of(hadoopClassPath));
    return hadoop.secure()
        ? submission.withTokens(hadoop.tokensFor(placesInUse(recipe, files)))
        : submission;
  }

  private void addShared(Recipe recipe, Map<String, Submission.File> files)
      throws Refusal, IOException {
    SortedMap<String, FileStatus> found = new TreeMap<>();
    for (Map.Entry<String, Blob> file : recipe.shared().entrySet()) {
      found.put(
          file.getKey(),
          shared
              .find(file.getKey(), file.getValue())
              .orElseThrow(() -> lost(shared.path(file.getKey(), file.getValue()).toString())));
    }
    boolean open = shared.isOpenToAll();
    found.forEach((path, file) -> files.put(path, inPlace(file, open)));
  }

  private void addProvided(Recipe recipe, Map<String, Submission.File> files)
      throws Refusal, IOException {
    Map<Path, Boolean> open = new HashMap<>();
    for (Map.Entry<String, String> file : recipe.provided().entrySet()) {
      Path path = new Path(file.getValue());
      try {
        FileSystem fileSystem = hadoop.fileSystem(path);
        if (!open.containsKey(path.getParent())) {
          open.put(path.getParent(), SharedFiles.isOpenToAll(fileSystem, path.getParent()));
        }
        files.put(
            file.getKey(),
            inPlace(fileSystem.getFileStatus(path), open.getOrDefault(path.getParent(), false)));
      } catch (FileNotFoundException | OutOfReachException e) {
        throw lost(file.getValue());
      }
    }
  }

  private static Submission.File inPlace(FileStatus file, boolean folderIsOpen) {
    return new Submission.File(
        SharedFiles.entry(file),
        folderIsOpen && file.getPermission().getOtherAction().implies(FsAction.READ));
  }

  private void addStored(Recipe recipe, Map<String, Submission.File> files)
      throws Refusal, IOException {
    Map<String, Storage.Entry> whole =
        new RevisionFolders(hadoop).requireWhole(home, deployment.revision(), recipe);
    files.put(
        recipe.jarKey(), new Submission.File(requireNonNull(whole.get(recipe.jarName())), false));
    recipe
        .carried()
        .forEach(
            (path, file) ->
                files.put(
                    path,
                    new Submission.File(
                        requireNonNull(whole.get(file.fileName())),
                        false,
                        file.archive() != null)));
  }

  private Submission.File writeConfig(Recipe recipe) throws IOException {
    String path = home.staging(deployment.number()) + "/" + recipe.spoken().configFile();
    hadoop
        .storage()
        .create(
            path,
            new ContainerConfig(home, withQualifiedState(), recipe).text().getBytes(US_ASCII));
    hadoop.fileSystem(new Path(path)).setPermission(new Path(path), RevisionFolders.OWNER_ONLY);
    return new Submission.File(
        hadoop.storage().stat(path).orElseThrow(() -> new FileNotFoundException(path)), false);
  }

  /** Flink would look for a path without a scheme on its node's disk. */
  private Deployment withQualifiedState() {
    Start start = deployment.start();
    String path = start == null ? null : start.state().path();
    return start == null || path == null || !path.startsWith("/")
        ? deployment
        : deployment.withStart(
            new Start(
                start.kind(),
                RestorePoint.at(hadoop.qualify(path)),
                start.allowNonRestoredState(),
                start.nonce()));
  }

  /** One path on each file system that the containers, or the nodes for them, are known to need. */
  private Collection<String> placesInUse(Recipe recipe, Map<String, Submission.File> files)
      throws IOException {
    Revision revision = deployment.revision();
    List<String> paths =
        new ArrayList<>(
            List.of(
                "/",
                home.path(),
                revision.checkpointDir(),
                revision.savepointDir(),
                home.archive(deployment)));
    files.values().forEach(file -> paths.add(file.entry().path()));
    if (revision.highAvailability() != null) {
      paths.add(revision.highAvailability().storageDir());
    }
    Start start = deployment.start();
    if (start != null && start.state().path() != null) {
      paths.add(start.state().path());
    }
    new Option(recipe.options().getOrDefault(JobLogin.OTHER_FILE_SYSTEMS, ""), "")
        .elements()
        .forEach(other -> paths.add(other.value() + "/"));
    Map<String, String> byFileSystem = new TreeMap<>();
    for (String path : paths) {
      if (hadoop.storage().supports(path)) {
        URI uri = new Path(hadoop.qualify(path) + "/").toUri();
        byFileSystem.putIfAbsent(uri.getScheme() + "://" + uri.getAuthority(), path);
      }
    }
    return byFileSystem.values();
  }

  private Refusal lost(String file) {
    return RevisionFolders.lost(deployment.revision(), file);
  }
}
