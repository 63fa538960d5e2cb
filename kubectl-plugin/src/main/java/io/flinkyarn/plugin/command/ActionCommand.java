package io.flinkyarn.plugin.command;

import io.flinkyarn.api.JobSpec;
import io.flinkyarn.api.Phase;
import io.flinkyarn.api.Words;
import io.flinkyarn.api.Workload;
import io.flinkyarn.lifecycle.manifest.Manifest;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Mixin;

/** A command that asks something of one resource or of many, and waits until that is done. */
abstract class ActionCommand extends Subcommand {
  @Mixin private Selection selection = new Selection();
  @Mixin private ApiOptions kubernetes = new ApiOptions();
  @Mixin private ResourceWaiter waiter = new ResourceWaiter();
  @Mixin private Pace pace = new Pace();

  /** Asks for it. */
  abstract Request ask(Api api, Workload resource) throws Exit;

  /** Why a resource that was selected, and not named, is left alone. */
  abstract Optional<String> reasonToSkip(Workload resource);

  Pace.Sessions order() {
    return Pace.Sessions.LAST;
  }

  @Override
  final void run() throws Exit, InterruptedException {
    boolean waits = waiter.wanted();
    try (Api api = kubernetes.open()) {
      List<Workload> resources = selection.toChange(api);
      if (selection.isOneName()) {
        out().println(waiter.until(ask(api, resources.get(0)).followed(waits), err()));
      } else {
        List<Errand> errands =
            resources.stream().map(resource -> errand(api, resource.key(), waits)).toList();
        pace.run(errands, order(), waiter, this);
      }
    }
  }

  /** The resource is read again, since its turn may come much later. */
  private Errand errand(Api api, Workload.Key key, boolean waits) {
    return new Errand(
        key,
        () -> {
          Workload resource = api.require(key);
          Optional<String> reason =
              resource.isMarkedForDeletion()
                  ? Optional.of("is being deleted")
                  : reasonToSkip(resource);
          if (reason.isPresent() && !selection.isByName()) {
            throw new Errand.Inapplicable(reason.get());
          }
          return ask(api, resource).followed(waits);
        });
  }

  /** Says so if the spec asks for no job or only for scheduled runs, or if the job has finished. */
  static Optional<String> idleness(Workload resource) {
    JobSpec.State state = Manifest.of(resource).state();
    if (state != JobSpec.State.RUNNING) {
      return Optional.of("is " + Words.of(state));
    }
    if (Manifest.of(resource).scheduled()) {
      return Optional.of("runs on a schedule");
    }
    return resource.statusOrBlank().phase() == Phase.FINISHED
        ? Optional.of("has finished")
        : Optional.empty();
  }
}
