package io.flinkyarn.plugin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Help.Ansi;

class PluginTest {
  @Test
  void theHelpThatTheScriptPrintsIsTheProgramsOwn() {
    assertThat(Path.of("src/dist/libexec/help.txt"))
        .hasContent(Plugin.commandLine().getUsageMessage(Ansi.OFF));
  }
}
