package io.flinkyarn.cli;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientBuilder;
import io.flinkyarn.config.ConfigException;
import io.flinkyarn.config.OperatorConfig;
import io.flinkyarn.controller.ConfiguredSites;
import io.flinkyarn.controller.Controllers;
import io.flinkyarn.flink.RestJobManagers;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the operator until the process is ended. */
@Command(
    name = "run",
    description = "Run the operator, on the Kubernetes API that kubectl would use.")
final class Run implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(Run.class);

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description =
          "The operator's config. Without it, HADOOP_CONF_DIR and FLINK_HOME give one cluster and"
              + " one distribution.")
  private @Nullable Path config;

  @CommandLine.Spec private CommandLine.Model.@Nullable CommandSpec command;

  @Override
  public Integer call() throws InterruptedException {
    Path launcher =
        Path.of(System.getProperty("flinkyarn.home", "."), "launcher", "flink-yarn-launcher.jar");
    try {
      return run(OperatorConfig.load(config, System.getenv()), launcher);
    } catch (ConfigException e) {
      return fail(e.getMessage(), CommandLine.ExitCode.USAGE);
    }
  }

  private int run(OperatorConfig settings, Path launcher)
      throws ConfigException, InterruptedException {
    try (ConfiguredSites sites = new ConfiguredSites(settings, launcher);
        KubernetesClient client = new KubernetesClientBuilder().build();
        RestJobManagers jobManagers = new RestJobManagers(settings.restTls())) {
      Optional<String> obstacle = Preflight.obstacle(client);
      if (obstacle.isPresent()) {
        return fail(obstacle.get(), CommandLine.ExitCode.SOFTWARE);
      }
      Controllers controllers = new Controllers(client, sites, jobManagers, InstantSource.system());
      Runtime.getRuntime().addShutdownHook(new Thread(controllers::close, "shutdown"));
      controllers.start();
      LOG.info("Operator started, watching {}", client.getMasterUrl());
      Thread.currentThread().join();
      return CommandLine.ExitCode.OK;
    }
  }

  private int fail(String message, int exitCode) {
    requireNonNull(command).commandLine().getErr().println("flink-yarn-operator: " + message);
    return exitCode;
  }
}
