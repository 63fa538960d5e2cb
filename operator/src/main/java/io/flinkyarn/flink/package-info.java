/**
 * Flink, without any Flink library: its REST API, configuration, memory model and distributions.
 */
@NullMarked
package io.flinkyarn.flink;

import org.jspecify.annotations.NullMarked;
