package io.flinkyarn.plugin;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.api.Workload;
import io.flinkyarn.plugin.manifest.Document;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "wait",
    description = "Wait until the newest generation is Ready; fail if it stalls or is rolled back.")
final class WaitCommand extends Subcommand {
  @Parameters(paramLabel = "NAME", description = "Resources, as status takes them.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = {"-f", "--filename"},
      paramLabel = "FILE",
      description = "A manifest, a folder of them, or - for standard input.")
  private List<Path> files = new ArrayList<>();

  @Mixin private ApiOptions kubernetes = new ApiOptions();
  @Mixin private Patience patience = new Patience();

  @Override
  void run() throws Exit, Refusal, IOException, InterruptedException {
    try (Api api = kubernetes.open()) {
      List<Workload.Key> keys = new ArrayList<>();
      for (String name : names) {
        keys.add(api.find(name).key());
      }
      for (Document document : Document.in(files)) {
        document.key(api.namespace()).ifPresent(keys::add);
      }
      if (keys.isEmpty()) {
        throw new Exit(
            Exit.USAGE,
            "there is nothing to wait for; name a resource, or give -f a manifest that has one");
      }
      for (Workload.Key key : keys) {
        out().println(patience.untilReady(api, key, err()));
      }
    }
  }
}
