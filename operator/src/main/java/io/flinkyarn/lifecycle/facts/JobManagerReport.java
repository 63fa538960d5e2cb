package io.flinkyarn.lifecycle.facts;

import org.jspecify.annotations.Nullable;

/**
 * A JobManager's answer.
 *
 * @param taskManagers how many have registered
 * @param job the job that was asked about, if this JobManager has it
 */
public record JobManagerReport(int taskManagers, @Nullable JobReport job) {}
