package io.flinkyarn.submission.launch;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.RestorePoint;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.flink.options.Option;
import io.flinkyarn.flink.options.OptionNames;
import io.flinkyarn.hadoop.cluster.HadoopCluster;
import io.flinkyarn.hadoop.fs.FileSystemNotAllowedException;
import io.flinkyarn.hadoop.fs.HadoopStorage;
import io.flinkyarn.hadoop.fs.Storage;
import io.flinkyarn.hadoop.yarn.Submission;
import io.flinkyarn.submission.packaging.JobLogin;
import io.flinkyarn.submission.source.Blob;
import io.flinkyarn.submission.store.RevisionDescriptor;
import io.flinkyarn.submission.store.RevisionFolders;
import io.flinkyarn.submission.store.SharedFiles;
import io.flinkyarn.submission.store.StatePaths;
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
public record Staging(
    HadoopCluster hadoop, SharedFiles shared, StatePaths statePaths, Deployment deployment) {

  public Submission run() throws Refusal, IOException {
    RevisionDescriptor descriptor =
        new RevisionFolders(hadoop).read(statePaths, deployment.revision());
    SortedMap<String, Submission.File> files = new TreeMap<>();
    addShared(descriptor, files);
    addProvided(descriptor, files);
    addStored(descriptor, files);
    files.put(descriptor.spoken().configFile(), writeConfig(descriptor));
    String[] hadoopClassPath =
        hadoop
            .configuration()
            .getTrimmedStrings(
                YarnConfiguration.YARN_APPLICATION_CLASSPATH,
                YarnConfiguration.DEFAULT_YARN_APPLICATION_CLASSPATH);
    Submission submission =
        new SubmissionContext(statePaths, deployment, descriptor, files)
            .submission(hadoop.user(), List.of(hadoopClassPath));
    boolean asksYarnByToken =
        deployment.lease().isPresent() && !descriptor.options().containsKey(OptionNames.KEYTAB);
    return hadoop.secure()
        ? submission.withTokens(hadoop.tokensFor(placesInUse(descriptor, files), asksYarnByToken))
        : submission;
  }

  private void addShared(RevisionDescriptor descriptor, Map<String, Submission.File> files)
      throws Refusal, IOException {
    SortedMap<String, FileStatus> found = new TreeMap<>();
    for (Map.Entry<String, Blob> file : descriptor.shared().entrySet()) {
      found.put(
          file.getKey(),
          shared
              .find(file.getKey(), file.getValue())
              .orElseThrow(() -> lost(shared.path(file.getKey(), file.getValue()).toString())));
    }
    boolean open = shared.isOpenToAll();
    found.forEach((path, file) -> files.put(path, inPlace(file, open)));
  }

  private void addProvided(RevisionDescriptor descriptor, Map<String, Submission.File> files)
      throws Refusal, IOException {
    Map<Path, Boolean> open = new HashMap<>();
    for (Map.Entry<String, String> file : descriptor.provided().entrySet()) {
      Path path = new Path(file.getValue());
      try {
        FileSystem fileSystem = hadoop.fileSystem(path);
        if (!open.containsKey(path.getParent())) {
          open.put(path.getParent(), SharedFiles.isOpenToAll(fileSystem, path.getParent()));
        }
        files.put(
            file.getKey(),
            inPlace(fileSystem.getFileStatus(path), open.getOrDefault(path.getParent(), false)));
      } catch (FileNotFoundException | FileSystemNotAllowedException e) {
        throw lost(file.getValue());
      }
    }
  }

  private static Submission.File inPlace(FileStatus file, boolean folderIsOpen) {
    return new Submission.File(
        SharedFiles.entry(file),
        folderIsOpen && file.getPermission().getOtherAction().implies(FsAction.READ));
  }

  private void addStored(RevisionDescriptor descriptor, Map<String, Submission.File> files)
      throws Refusal, IOException {
    Map<String, Storage.Entry> whole =
        new RevisionFolders(hadoop).requireWhole(statePaths, deployment.revision(), descriptor);
    files.put(
        descriptor.jarKey(),
        new Submission.File(requireNonNull(whole.get(descriptor.jarName())), false));
    descriptor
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

  private Submission.File writeConfig(RevisionDescriptor descriptor) throws IOException {
    String path = statePaths.staging(deployment.number()) + "/" + descriptor.spoken().configFile();
    hadoop
        .storage()
        .create(
            path,
            new ContainerConfig(statePaths, withQualifiedState(), descriptor)
                .text()
                .getBytes(US_ASCII));
    hadoop.fileSystem(new Path(path)).setPermission(new Path(path), HadoopStorage.OWNER_ONLY);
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
                start.nonce(),
                start.acceptedChanges()));
  }

  /** One path on each file system that the containers, or the nodes for them, are known to need. */
  private Collection<String> placesInUse(
      RevisionDescriptor descriptor, Map<String, Submission.File> files) throws IOException {
    Revision revision = deployment.revision();
    List<String> paths =
        new ArrayList<>(
            List.of(
                "/",
                statePaths.path(),
                revision.checkpointDir(),
                revision.savepointDir(),
                statePaths.archive(deployment)));
    files.values().forEach(file -> paths.add(file.entry().path()));
    if (revision.highAvailability() != null) {
      paths.add(revision.highAvailability().storageDir());
    }
    Start start = deployment.start();
    if (start != null && start.state().path() != null) {
      paths.add(start.state().path());
    }
    new Option(descriptor.options().getOrDefault(JobLogin.OTHER_FILE_SYSTEMS, ""), "")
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
