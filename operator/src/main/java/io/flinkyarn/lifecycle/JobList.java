package io.flinkyarn.lifecycle;

import io.flinkyarn.api.FlinkApplicationStatus.JobStatus;
import io.flinkyarn.api.ledger.Deployment;
import io.flinkyarn.api.ledger.End;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.facts.Answer;
import io.flinkyarn.lifecycle.facts.JobManagerReport;
import io.flinkyarn.lifecycle.facts.JobReport;
import io.flinkyarn.lifecycle.facts.Sighting;
import java.util.List;
import java.util.Optional;

/** The jobs that status shows. */
final class JobList {
  private static final String UNKNOWN = "UNKNOWN";

  private JobList() {}

  static List<JobStatus> of(Situation s, Deployment current, List<JobStatus> before) {
    return current.revision().whole() ? all(s, current, before) : one(s, current, before);
  }

  private static List<JobStatus> all(Situation s, Deployment current, List<JobStatus> before) {
    boolean session = current.revision().is(Revision.Form.SESSION);
    Answer<JobManagerReport> answer = s.sighting(current).jobManager();
    if (session && current.settled()) {
      return List.of();
    }
    List<JobStatus> known =
        answer.value() == null
            ? (current.reached(Deployment.Stage.RUNNING) || current.end() != null
                ? before
                : List.of())
            : answer.value().jobs().stream()
                .filter(job -> !session || !job.ended())
                .map(
                    job ->
                        new JobStatus(
                            job.id(), job.name(), job.state(), session ? null : job.restarts()))
                .toList();
    return known.stream()
        .map(
            job ->
                JobReport.isEnd(job.state())
                    ? job
                    : new JobStatus(
                        job.id(), job.name(), state(s, current, job.state()), job.restarts()))
        .toList();
  }

  private static List<JobStatus> one(Situation s, Deployment current, List<JobStatus> before) {
    Sighting sighting = s.sighting(current);
    JobReport job = sighting.lastJob();
    Optional<JobStatus> known =
        job != null
            ? Optional.of(new JobStatus(job.id(), job.name(), job.state(), job.restarts()))
            : before.stream().filter(old -> old.id().equals(current.jobId())).findFirst();
    return known
        .map(
            old ->
                new JobStatus(old.id(), old.name(), state(s, current, old.state()), old.restarts()))
        .stream()
        .toList();
  }

  private static String state(Situation s, Deployment current, String lastKnown) {
    End end = current.end();
    if (end != null && end.jobState() != null) {
      return end.jobState();
    }
    if (end != null && current.settled()) {
      return switch (end.outcome()) {
        case STOPPED, FINISHED, BROKEN_OFF -> JobReport.FINISHED;
        case CANCELLED, ABANDONED -> JobReport.CANCELED;
        case FAILED -> JobReport.FAILED;
        case UNKNOWN -> UNKNOWN;
      };
    }
    Sighting sighting = s.sighting(current);
    return sighting.jobManager().lost(s.now())
            || ((end != null || sighting.jobManager().current() != null) && sighting.job() == null)
        ? UNKNOWN
        : lastKnown;
  }
}
