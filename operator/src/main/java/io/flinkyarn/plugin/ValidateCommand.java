package io.flinkyarn.plugin;

import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.Refusal;
import io.flinkyarn.plugin.manifest.Document;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "validate",
    description = "Check manifests offline, also for what kubectl would silently change.")
final class ValidateCommand extends Subcommand {
  @Option(
      names = {"-f", "--filename"},
      paramLabel = "FILE",
      required = true,
      description = "A manifest, a folder of them, or - for standard input.")
  private List<Path> files = new ArrayList<>();

  @Override
  void run() throws Exit, Refusal, IOException {
    List<Document> documents = Document.in(files);
    if (documents.isEmpty()) {
      throw new Exit(Exit.NO, "there is no manifest of " + FlinkApplication.GROUP + " in " + files);
    }
    List<String> problems =
        documents.stream().flatMap(document -> document.check().problems().stream()).toList();
    problems.forEach(problem -> out().println(Terminal.safe(problem)));
    if (!problems.isEmpty()) {
      throw new Exit(Exit.NO, problems.size() + (problems.size() == 1 ? " problem" : " problems"));
    }
    out()
        .println(
            documents.size()
                + (documents.size() == 1 ? " manifest is valid" : " manifests are valid"));
  }
}
