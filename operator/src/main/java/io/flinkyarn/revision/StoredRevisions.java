package io.flinkyarn.revision;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.RestorePoint;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.api.ledger.Start;
import io.flinkyarn.config.OperatorConfig;
import io.flinkyarn.config.Policy;
import io.flinkyarn.flink.Distribution;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.Option;
import io.flinkyarn.flink.OptionNames;
import io.flinkyarn.yarn.HadoopCluster;
import io.flinkyarn.yarn.Submission;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.permission.FsAction;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Revisions in the state folder of one cluster. What a namespace may use is looked up by its {@link
 * Home}.
 */
public record StoredRevisions(
    OperatorConfig config,
    String cluster,
    HadoopCluster hadoop,
    Scheduler scheduler,
    SharedFiles shared,
    Path launcherJar)
    implements Revisions {
  private static final int LARGEST_SPEC = 256 * 1024;
  private static final ObjectMapper JSON = new ObjectMapper();

  @Override
  public Revision prepare(Home home, Order order) throws Refusal, IOException {
    FlinkApplicationSpec spec = order.spec();
    checkSize(spec);
    Policy policy = config.policy(home.namespace());
    Distribution distribution = config.distribution(spec.flinkVersion());
    FlinkOptions options =
        Layers.resolve(distribution.options(), config.defaults().layer(), spec, home);
    JarOrder.check(options);
    List<String> tags = Tags.of(options);
    Containers containers = Containers.of(options);

    String queue = queue(options, policy, home);
    Revision.Size smallest = scheduler.smallestContainer();
    Revision.Size largest = scheduler.largestContainer();
    Revision.Size jobManager = containers.jobManager().grantedBy(cluster, smallest, largest);
    Revision.Size taskManager = containers.taskManager().grantedBy(cluster, smallest, largest);

    Places places = new Places(hadoop);
    SortedMap<String, String> values = storedOptions(options, places);
    if (order.seed() != null) {
      boolean byName = spec.job().initialSavepointName() != null;
      places.checkSavepoint(
          new Option(order.seed(), "job.initialSavepoint" + (byName ? "Name" : "Path")));
    }

    try (JobJar jar = new JarSource(places, policy.localPaths()).fetch(spec.job().jarURI())) {
      String entryClass = jar.entryClass(spec.job().entryClass(), distribution);
      SortedMap<String, Path> files = distribution.files();
      files.put(Recipe.LAUNCHER, launcherJar);
      Recipe recipe =
          new Recipe(
              Recipe.FORMAT,
              jar.name(),
              jar.blob(),
              entryClass,
              spec.job().arguments(),
              tags,
              values,
              distribution.distJar(),
              shared.publish(files));
      return new Revision(
          new RevisionFolders(hadoop).write(home, order.number(), recipe, jar),
          order.fingerprint(),
          order.generation(),
          jar.blob().digest(),
          distribution.version().toString(),
          queue,
          jobManager,
          taskManager,
          containers.parallelism(),
          containers.slots(),
          requireNonNull(values.get(OptionNames.CHECKPOINT_DIR)),
          requireNonNull(values.get(OptionNames.SAVEPOINT_DIR)),
          values.get(OptionNames.ARCHIVE_DIR));
    }
  }

  private static void checkSize(FlinkApplicationSpec spec) throws Refusal, IOException {
    int size = JSON.writeValueAsBytes(spec).length;
    if (size > LARGEST_SPEC) {
      throw new Refusal(
          "spec is %d bytes as JSON, above the limit of %d KiB; move long values of job.args and"
                  .formatted(size, LARGEST_SPEC / 1024)
              + " flinkConfiguration into a file that the job reads");
    }
  }

  private @Nullable String queue(FlinkOptions options, Policy policy, Home home)
      throws Refusal, IOException {
    Optional<Option> option = options.get(OptionNames.QUEUE);
    String queue = option.map(Option::value).orElse(null);
    if (!policy.allowsQueue(queue)) {
      throw new Refusal(
          "%s, but namespace %s may use only these queues: %s; set yarn.queue to one of them"
              .formatted(
                  option.map(it -> it.source() + " is " + queue).orElse("yarn.queue is not set"),
                  home.namespace(),
                  policy.queues()));
    }
    if (queue != null) {
      scheduler.checkQueue(queue);
    }
    return queue;
  }

  /** Folders are qualified, and what differs from one deployment to the next is left out. */
  private static SortedMap<String, String> storedOptions(FlinkOptions options, Places places)
      throws Refusal, IOException {
    SortedMap<String, String> values = options.values();
    values.remove(OptionNames.PRIORITY);
    values.remove(OptionNames.DROP_STATE);
    for (String name :
        List.of(OptionNames.CHECKPOINT_DIR, OptionNames.SAVEPOINT_DIR, OptionNames.ARCHIVE_DIR)) {
      Optional<Option> folder = options.get(name);
      if (folder.isPresent()) {
        values.put(name, places.folder(folder.get()));
      }
    }
    return values;
  }

  /** Flink would look for a path without a scheme on its node's disk. */
  private Deployment withQualifiedState(Deployment deployment) {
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

  @Override
  public Submission stage(Home home, Deployment deployment) throws Refusal, IOException {
    Revision revision = deployment.revision();
    RevisionFolders folders = new RevisionFolders(hadoop);
    Recipe recipe = folders.read(home, revision);
    Launch launch = new Launch(home, withQualifiedState(deployment), recipe);

    SortedMap<String, Submission.File> files = sharedFiles(revision, recipe);
    String folder = home.revision(revision);
    var jar =
        folders
            .jar(folder, recipe)
            .orElseThrow(() -> RevisionFolders.lost(revision, folder + "/" + recipe.jarName()));
    files.put(launch.jarKey(), new Submission.File(jar, false));

    String path = home.staging(deployment.number()) + "/" + Launch.CONFIG;
    hadoop.storage().create(path, launch.config().getBytes(US_ASCII));
    var written = hadoop.storage().stat(path).orElseThrow(() -> new FileNotFoundException(path));
    files.put(Launch.CONFIG, new Submission.File(written, false));

    String[] hadoopClassPath =
        hadoop
            .configuration()
            .getTrimmedStrings(
                YarnConfiguration.YARN_APPLICATION_CLASSPATH,
                YarnConfiguration.DEFAULT_YARN_APPLICATION_CLASSPATH);
    return launch.submission(hadoop.user(), List.of(hadoopClassPath), files);
  }

  private SortedMap<String, Submission.File> sharedFiles(Revision revision, Recipe recipe)
      throws Refusal, IOException {
    SortedMap<String, FileStatus> found = new TreeMap<>();
    for (Map.Entry<String, Blob> file : recipe.shared().entrySet()) {
      String path = shared.path(file.getKey(), file.getValue()).toString();
      found.put(
          file.getKey(),
          shared
              .find(file.getKey(), file.getValue())
              .orElseThrow(() -> RevisionFolders.lost(revision, path)));
    }
    boolean open = shared.isOpenToAll();
    SortedMap<String, Submission.File> files = new TreeMap<>();
    found.forEach(
        (key, file) -> {
          boolean readable = file.getPermission().getOtherAction().implies(FsAction.READ);
          files.put(key, new Submission.File(SharedFiles.entry(file), open && readable));
        });
    return files;
  }
}
