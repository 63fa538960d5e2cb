/**
 * The decisions: pure functions of manifest, ledger, observation and time. Nothing here does I/O,
 * reads a clock or draws a random number. {@code Lifecycle} is the way in.
 */
@NullMarked
package io.flinkyarn.lifecycle;

import org.jspecify.annotations.NullMarked;
