package io.flinkyarn.sandbox.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.flinkyarn.sandbox.process.SandboxException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The programs in KUBEBUILDER_ASSETS, or else the tools of a Go module, built once. */
public final class KubernetesBinaries {
  public static final List<String> NAMES = List.of("etcd", "kube-apiserver", "kubectl");

  private KubernetesBinaries() {}

  public static Path folder(Path goModule, Cache cache) throws IOException {
    String assets = System.getenv().getOrDefault("KUBEBUILDER_ASSETS", "");
    return assets.isEmpty() ? built(goModule, cache) : provided(Path.of(assets).toAbsolutePath());
  }

  static Path provided(Path assets) throws SandboxException {
    for (String name : NAMES) {
      if (!Files.isExecutable(assets.resolve(name))) {
        throw new SandboxException(
            "KUBEBUILDER_ASSETS is %s, which has no executable %s. Add it, or unset the variable to have it built."
                .formatted(assets, name));
      }
    }
    return assets;
  }

  private static Path built(Path goModule, Cache cache) throws IOException {
    String goMod = Files.readString(goModule.resolve("go.mod"));
    String version = find("k8s\\.io/kubernetes (v\\S+)", goMod);
    String digest = UUID.nameUUIDFromBytes(goMod.getBytes(UTF_8)).toString().substring(0, 8);
    return cache.get(
        "kubernetes-" + version + "-" + digest,
        (result, scratch) -> {
          System.out.println(
              "Building etcd, kube-apiserver and kubectl " + version + " (5 to 7 minutes, once)");
          buildTools(goModule, linkerFlags(version), result, scratch, cache);
          Files.move(result.resolve("server"), result.resolve("etcd"));
        });
  }

  /** Builds the programs that a module lists as its tools. */
  static void buildTools(Path goModule, String linkerFlags, Path result, Path scratch, Cache cache)
      throws IOException {
    Go.atLeast(find("(?m)^go (\\S+)", Files.readString(goModule.resolve("go.mod"))), cache)
        // Without optimisation the build is a third shorter, and the servers fast enough.
        .args(List.of("build", "-v", "-buildvcs=false", "-gcflags=all=-N -l"))
        .args(List.of("-ldflags=" + linkerFlags, "-o", result + "/", "tool"))
        .env("CGO_ENABLED", 0)
        .env("GOTMPDIR", scratch)
        .in(goModule)
        .slow()
        .run()
        .orThrow();
  }

  /** Otherwise the server calls itself v0.0.0. */
  private static String linkerFlags(String version) {
    String set = " -X k8s.io/component-base/version.";
    return "-s -w"
        + (set + "gitVersion=" + version)
        + (set + "gitMajor=" + find("v(\\d+)", version))
        + (set + "gitMinor=" + find("\\.(\\d+)", version));
  }

  private static String find(String regex, String text) {
    Matcher matcher = Pattern.compile(regex).matcher(text);
    if (!matcher.find()) {
      throw new IllegalStateException("go.mod has nothing that matches " + regex);
    }
    return matcher.group(1);
  }
}
