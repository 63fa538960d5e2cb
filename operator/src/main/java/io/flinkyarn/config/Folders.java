package io.flinkyarn.config;

import io.flinkyarn.api.Refusal;
import io.flinkyarn.flink.Distribution;
import io.flinkyarn.flink.Option;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Folders on the operator's machine that its config names. A relative one starts at a base. */
final class Folders {
  private Folders() {}

  static Path existing(Option setting, Path base) throws Refusal {
    Path folder;
    try {
      folder = base.resolve(setting.value());
    } catch (InvalidPathException e) {
      throw setting.mustBe("a path that this machine's locale can spell; try LC_ALL=C.UTF-8");
    }
    if (!Files.isDirectory(folder)) {
      String fault = Files.exists(folder) ? "is not a folder" : "does not exist";
      String hint = setting.value().matches("~.*|.*\\$.*") ? "; ~ and $ are not expanded" : "";
      throw new Refusal("%s names %s, which %s%s".formatted(setting.source(), folder, fault, hint));
    }
    return folder;
  }

  static Path hadoopConf(Option setting, Path base) throws Refusal {
    Path folder = existing(setting, base);
    if (Stream.of("core-site.xml", "yarn-site.xml").map(folder::resolve).noneMatch(Files::exists)) {
      throw new Refusal(
          "%s names %s, which has neither core-site.xml nor yarn-site.xml"
              .formatted(setting.source(), folder));
    }
    return folder;
  }

  static Distribution distribution(Option setting, Path base) throws Refusal {
    Path folder = existing(setting, base);
    try {
      return Distribution.load(folder);
    } catch (Refusal e) {
      throw new Refusal(setting.source() + ": " + e.getMessage());
    }
  }
}
