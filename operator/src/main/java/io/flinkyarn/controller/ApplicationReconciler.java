package io.flinkyarn.controller;

import io.fabric8.kubernetes.client.informers.ResourceEventHandler;
import io.flinkyarn.api.FlinkApplication;
import io.flinkyarn.api.FlinkSavepoint;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.inbound.SimpleInboundEventSource;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Gives each {@code FlinkApplication} an {@link Agent}, and runs it on the SDK's work queue. */
final class ApplicationReconciler
    implements Reconciler<FlinkApplication>, Cleaner<FlinkApplication> {
  static final String FINALIZER = FlinkApplication.GROUP + "/finalizer";

  private record Assignment(String uid, Agent agent) {}

  private final Fleet fleet;
  private final ApiServer apiServer;
  private final Applications applications;
  private final SimpleInboundEventSource<FlinkApplication> wakeUps =
      new SimpleInboundEventSource<>("wake-ups");
  private final Map<ResourceID, Assignment> agents = new ConcurrentHashMap<>();

  ApplicationReconciler(Fleet fleet, ApiServer apiServer, Applications applications) {
    this.fleet = fleet;
    this.apiServer = apiServer;
    this.applications = applications;
  }

  @Override
  public List<EventSource<?, FlinkApplication>> prepareEventSources(
      EventSourceContext<FlinkApplication> context) {
    applications.readFrom(context.getPrimaryCache());
    return List.of(wakeUps);
  }

  @Override
  public UpdateControl<FlinkApplication> reconcile(
      FlinkApplication resource, Context<FlinkApplication> context) {
    return UpdateControl.<FlinkApplication>noUpdate()
        .rescheduleAfter(((Agent.Outcome.Again) agentOf(resource).reconcile(resource)).delay());
  }

  @Override
  public DeleteControl cleanup(FlinkApplication resource, Context<FlinkApplication> context) {
    Agent.Outcome outcome = agentOf(resource).reconcile(resource);
    if (outcome instanceof Agent.Outcome.Again again) {
      return DeleteControl.noFinalizerRemoval().rescheduleAfter(again.delay());
    }
    apiServer.tellNow(resource, ((Agent.Outcome.Release) outcome).notice());
    return DeleteControl.defaultDelete();
  }

  /** Drops the agents of resources that are gone, however they went. */
  void dismissIdleAgents() {
    agents.forEach(
        (id, assignment) -> {
          if (applications.find(id).isEmpty() && agents.remove(id, assignment)) {
            assignment.agent().close();
          }
        });
  }

  /** Has an application reconciled whenever one of its savepoints changes. */
  ResourceEventHandler<FlinkSavepoint> savepointListener() {
    return new ResourceEventHandler<>() {
      @Override
      public void onAdd(FlinkSavepoint savepoint) {
        wake(
            new ResourceID(
                savepoint.getSpec().application(), savepoint.getMetadata().getNamespace()));
      }

      @Override
      public void onUpdate(FlinkSavepoint before, FlinkSavepoint savepoint) {
        onAdd(savepoint);
      }

      @Override
      public void onDelete(FlinkSavepoint savepoint, boolean stateUnknown) {
        onAdd(savepoint);
      }
    };
  }

  private void wake(ResourceID id) {
    if (agents.containsKey(id)) {
      wakeUps.propagateEvent(id);
    }
  }

  private Agent agentOf(FlinkApplication resource) {
    String uid = resource.getMetadata().getUid();
    return agents
        .compute(
            ResourceID.fromResource(resource),
            (id, before) -> {
              if (before != null && before.uid().equals(uid)) {
                return before;
              }
              if (before != null) {
                before.agent().close();
              }
              return new Assignment(uid, new Agent(fleet, () -> wake(id)));
            })
        .agent();
  }
}
