package io.flinkyarn.plugin.command;

import static java.util.Objects.requireNonNullElse;

import io.flinkyarn.api.FlinkApplicationSpec;
import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Words;
import io.flinkyarn.api.Workload;
import io.flinkyarn.lifecycle.manifest.Manifest;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;

/** A command that changes a spec, and waits until that has been carried out. */
public abstract class EditCommand extends ActionCommand {
  /** The fields to merge into the spec. */
  abstract Map<String, ?> change(Workload resource) throws Exit;

  @Override
  final Request ask(Api api, Workload resource) throws Exit {
    Workload.Key key = resource.key();
    api.patchSpec(resource, change(resource));
    return new Request(key + " was changed", () -> ResourceWaiter.readiness(api.require(key)));
  }

  private static Map<String, ?> state(Workload resource, String state) {
    return resource.role().isSession()
        ? Map.of("state", state)
        : Map.of("job", Map.of("state", state));
  }

  @Command(
      name = "suspend",
      description = "Stop a job with a savepoint, or a session with all its jobs.")
  public static final class Suspend extends EditCommand {
    @Override
    Map<String, ?> change(Workload resource) {
      return state(resource, "suspended");
    }

    /** One that is suspended already is waited for, as an earlier call may have been cut short. */
    @Override
    Optional<String> reasonToSkip(Workload resource) {
      Manifest manifest = Manifest.of(resource);
      return manifest.state() == JobSpec.State.SUSPENDED
              || (manifest.scheduled() && manifest.wantsJob())
          ? Optional.empty()
          : idleness(resource);
    }
  }

  @Command(name = "resume", description = "Start what was suspended or cancelled, from its state.")
  public static final class Resume extends EditCommand {
    @Override
    Map<String, ?> change(Workload resource) {
      return state(resource, "running");
    }

    @Override
    Optional<String> reasonToSkip(Workload resource) {
      return Manifest.of(resource).state() == JobSpec.State.RUNNING
          ? Optional.of("is neither suspended nor cancelled")
          : Optional.empty();
    }

    @Override
    Pace.Sessions order() {
      return Pace.Sessions.FIRST;
    }
  }

  @Command(name = "restart", description = "Redeploy as upgradeMode says, reading the jar again.")
  public static final class Restart extends EditCommand {
    @Override
    Map<String, ?> change(Workload resource) throws Exit {
      FlinkApplicationSpec spec = resource.asApplication();
      if (spec.job().state() != null && spec.job().state() != JobSpec.State.RUNNING) {
        throw new Exit(
            Exit.NO, resource.key() + " is " + Words.of(spec.job().state()) + "; use resume");
      }
      return Map.of("restartNonce", requireNonNullElse(spec.restartNonce(), 0L) + 1);
    }

    @Override
    Optional<String> reasonToSkip(Workload resource) {
      return idleness(resource);
    }
  }
}
