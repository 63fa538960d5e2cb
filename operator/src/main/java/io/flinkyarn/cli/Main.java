package io.flinkyarn.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The operator's executable. */
@Command(
    name = "flink-yarn-operator",
    description = "Runs Flink jobs on YARN as Kubernetes resources ask.",
    subcommands = Run.class,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Release.class,
    scope = CommandLine.ScopeType.INHERIT)
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new Main());
  }

  /** Reads the version from the jar. */
  public static final class Release implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "flink-yarn-operator " + Main.class.getPackage().getImplementationVersion()
      };
    }
  }
}
