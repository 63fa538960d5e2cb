package io.flinkyarn.revision;

import io.flinkyarn.yarn.Submission;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;

/** A container's class path, in the order that Flink's own client gives it. */
final class ClassPath {

  private ClassPath() {}

  /** Flink loads each plugin by itself. */
  static boolean isPlugin(String path) {
    return path.matches("(.*/)?plugins/.*");
  }

  /** A jar is there itself, and any other file by its folder. The launcher comes first. */
  static String of(Recipe recipe, SortedMap<String, Submission.File> files) {
    Set<String> system = new TreeSet<>(Set.of("."));
    Set<String> user = new TreeSet<>();
    files.forEach(
        (path, file) -> {
          boolean jar = path.endsWith(".jar");
          if (!file.archive()
              && !isPlugin(path)
              && !path.equals(recipe.distJar())
              && !path.equals(Recipe.LAUNCHER)
              && (jar || path.contains("/"))) {
            boolean users = path.equals(recipe.jarKey()) || path.startsWith("usrlib/");
            (users ? user : system).add(jar ? path : path.substring(0, path.lastIndexOf('/')));
          }
        });
    return (files.containsKey(Recipe.LAUNCHER) ? Recipe.LAUNCHER + ":" : "")
        + String.join(":", JarOrder.in(recipe.options()).arrange(system, user, recipe.distJar()));
  }
}
