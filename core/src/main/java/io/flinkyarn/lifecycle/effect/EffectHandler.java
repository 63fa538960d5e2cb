package io.flinkyarn.lifecycle.effect;

import io.flinkyarn.api.Failure;
import io.flinkyarn.api.ledger.Ledger;
import io.flinkyarn.api.ledger.Revision;
import io.flinkyarn.lifecycle.effect.Effect.Done;
import io.flinkyarn.lifecycle.observation.AdoptedJob;
import io.flinkyarn.lifecycle.observation.JobLayout;
import io.flinkyarn.lifecycle.observation.LauncherReports;
import io.flinkyarn.lifecycle.observation.SavepointProgress;
import io.flinkyarn.lifecycle.observation.SessionJobPresence;
import io.flinkyarn.lifecycle.observation.StoredSnapshots;
import io.flinkyarn.lifecycle.observation.Verdict;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/**
 * Carries effects out. It has a method for each, so a new effect does not compile until it is
 * handled.
 */
public interface EffectHandler {
  CompletionStage<Ledger> perform(Effect.LoadRecord effect);

  CompletionStage<Ledger> perform(Effect.SaveRecord effect);

  CompletionStage<Verdict<Revision>> perform(Effect.Prepare effect);

  CompletionStage<Revision.Size> perform(Effect.Headroom effect);

  CompletionStage<Done> perform(Effect.AwaitTurn effect);

  CompletionStage<String> perform(Effect.Reserve effect);

  CompletionStage<Verdict<Boolean>> perform(Effect.Launch effect);

  CompletionStage<Verdict<AdoptedJob>> perform(Effect.Adopt effect);

  CompletionStage<Done> perform(Effect.ReleaseClaim effect);

  CompletionStage<SessionJobPresence> perform(Effect.FindSessionJob effect);

  CompletionStage<Done> perform(Effect.ShutDownCluster effect);

  CompletionStage<Optional<String>> perform(Effect.LocateLogs effect);

  CompletionStage<Optional<String>> perform(Effect.ReadResult effect);

  CompletionStage<LauncherReports> perform(Effect.ReadReports effect);

  CompletionStage<Done> perform(Effect.OpenGate effect);

  CompletionStage<Done> perform(Effect.TriggerCheckpoint effect);

  CompletionStage<Effect.Done> perform(Effect.TakeCheckpoint effect);

  CompletionStage<List<String>> perform(Effect.FindSharedFiles effect);

  CompletionStage<SavepointProgress> perform(Effect.StopJob effect);

  CompletionStage<JobLayout> perform(Effect.ReadLayout effect);

  CompletionStage<Verdict<Done>> perform(Effect.RequireParallelism effect);

  CompletionStage<Done> perform(Effect.CancelJob effect);

  CompletionStage<Done> perform(Effect.Fence effect);

  CompletionStage<Boolean> perform(Effect.CallRoll effect);

  CompletionStage<Boolean> perform(Effect.ConfirmExits effect);

  CompletionStage<Done> perform(Effect.Kill effect);

  CompletionStage<StoredSnapshots> perform(Effect.InspectSnapshots effect);

  CompletionStage<Boolean> perform(Effect.FindSnapshot effect);

  CompletionStage<Boolean> perform(Effect.FindCheckpoints effect);

  CompletionStage<Optional<Failure>> perform(Effect.Diagnose effect);

  CompletionStage<Verdict<Done>> perform(Effect.SetPriority effect);

  CompletionStage<Done> perform(Effect.ShutDown effect);

  CompletionStage<Done> perform(Effect.Dispose effect);

  CompletionStage<Verdict<Done>> perform(Effect.RemoveHaData effect);

  CompletionStage<Done> perform(Effect.RemoveCheckpoints effect);

  CompletionStage<Boolean> perform(Effect.Sweep effect);

  CompletionStage<Done> perform(Effect.Publish effect);

  CompletionStage<Done> perform(Effect.RequestSavepoint effect);

  CompletionStage<Done> perform(Effect.Expire effect);
}
