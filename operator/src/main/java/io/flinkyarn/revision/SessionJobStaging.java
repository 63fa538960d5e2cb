package io.flinkyarn.revision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.flink.FlinkClusters;
import io.flinkyarn.flink.FlinkOptions;
import io.flinkyarn.flink.OptionNames;
import io.flinkyarn.flink.ReservedOptions;
import io.flinkyarn.yarn.HadoopCluster;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;

/**
 * Writes the order by which the launcher runs a stored revision in a session; see {@code
 * docs/launcher.md}.
 */
record SessionJobStaging(
    HadoopCluster hadoop, SharedFiles shared, Home home, Deployment deployment) {

  FlinkClusters.Upload run() throws Refusal, IOException {
    Revision revision = deployment.revision();
    RevisionFolders folders = new RevisionFolders(hadoop);
    Recipe recipe = folders.read(home, revision);
    String folder = home.revision(revision);
    folders.requireWhole(home, revision, recipe);
    Blob blob = requireNonNull(recipe.shared().get(Recipe.LAUNCHER));
    String launcher = shared.path(Recipe.LAUNCHER, blob).toString();
    byte[] content =
        hadoop
            .storage()
            .read(launcher, (int) blob.size())
            .orElseThrow(() -> RevisionFolders.lost(revision, launcher));

    Properties order = new Properties();
    order.setProperty("launcher", launcher);
    order.setProperty("jar", folder + "/" + recipe.jarName());
    order.setProperty("entryClass", recipe.entryClass());
    order.setProperty("reports", home.reports(deployment.number()));
    order.setProperty("word", home.word(deployment.number()));
    order.setProperty("standby", String.valueOf(deployment.warm()));
    for (int i = 0; i < recipe.args().size(); i++) {
      order.setProperty("arg." + i, recipe.args().get(i));
    }
    recipe
        .carried()
        .forEach((path, file) -> order.setProperty("file." + path, folder + "/" + file.fileName()));
    addOptions(recipe, order);

    StringWriter text = new StringWriter();
    order.store(text, null);
    hadoop.storage().create(home.order(deployment.number()), text.toString().getBytes(UTF_8));
    return new FlinkClusters.Upload(
        "flink-yarn-launcher-" + blob.digest().substring(0, 16) + ".jar", content);
  }

  /** The session may be of any version, so each option goes by all its names. */
  private void addOptions(Recipe recipe, Properties order) {
    FlinkOptions written = recipe.flinkOptions();
    Layers.checkpointing(written, home)
        .values()
        .forEach(
            (name, value) -> {
              if (!written.has(name)) {
                order.setProperty("default." + String.join(" ", OptionNames.all(name)), value);
              }
            });
    Map<String, String> options = new TreeMap<>(recipe.options());
    if (recipe.confidential() != null) {
      options.putAll(recipe.confidential().options());
    }
    options.putAll(ReservedOptions.fixedForState());
    options.put(OptionNames.JOB_ID, deployment.jobId());
    options.forEach(
        (name, value) ->
            OptionNames.all(name).forEach(each -> order.setProperty("option." + each, value)));
  }
}
