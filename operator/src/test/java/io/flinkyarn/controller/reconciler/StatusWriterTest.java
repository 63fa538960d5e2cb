package io.flinkyarn.controller.reconciler;

import static io.flinkyarn.model.Behaviour.HEALTHY;
import static org.assertj.core.api.Assertions.assertThat;

import io.flinkyarn.api.FlinkApplicationStatus;
import io.flinkyarn.controller.context.OperatorContext;
import io.flinkyarn.controller.throttle.ConcurrencyLimiter;
import io.flinkyarn.lifecycle.message.Readiness;
import io.flinkyarn.lifecycle.message.Reason;
import io.flinkyarn.lifecycle.status.StatusReport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Who writes first when many resources want to. */
class StatusWriterTest {
  private final List<String> woken = new ArrayList<>();
  private final Desk desk = new Desk(HEALTHY, "");
  private final OperatorContext services =
      new OperatorContext(
          (namespace, cluster) -> Desk.clients(desk.world, Runnable::run),
          desk.world.jobManagers,
          desk,
          desk.world::now);

  @Test
  void whatWasBegunFirstGoesFirstAfterALongWait() {
    assertThat(firstAfterAWait(Readiness.working(Reason.STOPPING, "Waiting for a lease")))
        .isEqualTo("early");
  }

  @Test
  void aResourceThatCameToRestGoesToTheBack() {
    assertThat(firstAfterAWait(Readiness.ready(Reason.STABLE, "All is well"))).isEqualTo("late");
  }

  /** One resource commits, another does minutes later, and then both find every lane taken. */
  private String firstAfterAWait(Readiness readiness) {
    StatusReport report =
        new StatusReport(
            FlinkApplicationStatus.BLANK.withConditions(
                readiness.conditions(List.of(), 1, services.now())),
            List.of());
    StatusWriter first = new StatusWriter(services, () -> woken.add("early"));
    StatusWriter second = new StatusWriter(services, () -> woken.add("late"));
    assertThat(commit(first, report)).isTrue();
    desk.world.advance(Duration.ofMinutes(5));
    assertThat(commit(second, report)).isTrue();
    desk.world.advance(Duration.ofSeconds(1));
    Runnable holder = takeEveryLane();

    assertThat(commit(second, report)).isFalse();
    assertThat(commit(first, report)).isFalse();
    services.statusWrites().leave(holder, services.now());

    assertThat(woken).hasSize(1);
    return woken.get(0);
  }

  private boolean commit(StatusWriter writer, StatusReport report) {
    boolean written = writer.commit(writer.begin(desk.resource()), report, false).isPresent();
    writer.end();
    return written;
  }

  /** Gives one of the holders. */
  private Runnable takeEveryLane() {
    List<Runnable> holders = new ArrayList<>();
    while (true) {
      String name = "holder " + holders.size();
      Runnable next = () -> woken.add(name);
      if (!services
          .statusWrites()
          .enter(next, ConcurrencyLimiter.Kind.OTHER, services.now(), services.now())) {
        services.statusWrites().leave(next, services.now());
        return holders.get(0);
      }
      holders.add(next);
    }
  }
}
