package io.flinkyarn.controller;

import io.flinkyarn.flink.JobManagers;
import io.flinkyarn.yarn.ResourceManager;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the agents of all resources share. */
public final class Fleet {
  private final Sites sites;
  private final JobManagers jobManagers;
  private final Kubernetes kubernetes;
  private final InstantSource clock;
  private final Map<ResourceManager, Census> censuses = new ConcurrentHashMap<>();
  private final Map<String, Turns> turns = new ConcurrentHashMap<>();

  public Fleet(Sites sites, JobManagers jobManagers, Kubernetes kubernetes, InstantSource clock) {
    this.sites = sites;
    this.jobManagers = jobManagers;
    this.kubernetes = kubernetes;
    this.clock = clock;
  }

  /** Lists the applications of each cluster and hands out turns to launch. Call it every second. */
  public void tick() {
    censuses.values().forEach(Census::tick);
    turns.values().forEach(each -> each.tick(now()));
  }

  Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  Sites sites() {
    return sites;
  }

  JobManagers jobManagers() {
    return jobManagers;
  }

  Kubernetes kubernetes() {
    return kubernetes;
  }

  Census census(Sites.Site site) {
    return censuses.computeIfAbsent(site.yarn(), yarn -> new Census(site, this::now));
  }

  Turns turns(Sites.Site site) {
    return turns.computeIfAbsent(
        site.cluster(), cluster -> new Turns(site.launchesPerMinute(), now()));
  }
}
