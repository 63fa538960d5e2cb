package io.flinkyarn.lifecycle.scaling;

import io.flinkyarn.api.AutoscalerStatus;
import io.flinkyarn.lifecycle.message.Text;
import io.flinkyarn.lifecycle.observation.JobLayout;
import java.util.Comparator;
import java.util.List;

/** Puts advice, and the load behind it, into status. */
public final class Figures {
  private static final int VERTICES_SHOWN = 20;

  private Figures() {}

  public static AutoscalerStatus of(Situation situation, Advice advice) {
    JobLayout layout = situation.layout();
    Demand demand = situation.demandOver(situation.policy().metricsWindow());

    return new AutoscalerStatus(
        advice.verdict(),
        advice.limit(),
        Text.line(advice.why()),
        situation.history().newest().time(),
        layout.slotsFor(layout.parallelism()),
        layout.slotsFor(advice.parallelism()),
        situation.history().newest().backlog().orElse(null),
        situation.history().samples().size() < 2
            ? List.of()
            : layout.vertices().stream()
                .map(vertex -> of(vertex, demand, advice))
                .sorted(Comparator.comparingInt(AutoscalerStatus.Vertex::utilization).reversed())
                .limit(VERTICES_SHOWN)
                .toList());
  }

  private static AutoscalerStatus.Vertex of(JobLayout.Vertex vertex, Demand demand, Advice advice) {
    Flow flow = demand.flow(vertex);
    return new AutoscalerStatus.Vertex(
        vertex.id(),
        vertex.name(),
        vertex.parallelism(),
        advice.parallelism().getOrDefault(vertex.id(), vertex.parallelism()),
        (int) Math.round(100 * flow.utilization(vertex.parallelism())),
        Math.round(flow.rate()),
        Math.round(demand.requiredRate(vertex)),
        flow.busy() > 0 && flow.rate() > 0 ? Math.round(flow.rate() / flow.busy()) : null);
  }
}
