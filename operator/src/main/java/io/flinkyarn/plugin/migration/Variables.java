package io.flinkyarn.plugin.migration;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The values that a script is sure to have set. One that a branch sets holds in it alone. */
final class Variables {
  private final Map<String, String> values = new HashMap<>();

  /** For each open branch, the names that it has set. */
  private final Deque<Set<String>> branches = new ArrayDeque<>();

  @Nullable String get(String name) {
    return values.get(name);
  }

  /** With no value, it is unknown from now on. */
  void set(String name, @Nullable String value) {
    values.compute(name, (same, before) -> value);
    branches.forEach(branch -> branch.add(name));
  }

  /** Takes note of a command's first word. Returns whether the command begins only after it. */
  boolean follow(String word) {
    switch (word) {
      case "if", "case", "for", "while", "until" -> branches.push(new HashSet<>());
      case "elif", "else", ";;" -> forgetBranch();
      case "fi", "esac", "done" -> {
        forgetBranch();
        branches.poll();
      }
      default -> {}
    }
    boolean casePattern = !branches.isEmpty() && word.matches("[^=(]*\\)");
    return casePattern || word.matches("if|then|elif|else|fi|while|until|do|done|esac|[{}!]");
  }

  private void forgetBranch() {
    if (!branches.isEmpty()) {
      values.keySet().removeAll(branches.element());
    }
  }
}
