/** The counter with switches that make it misbehave, for the demo and the tests. */
@NullMarked
package io.flinkyarn.samples.faults;

import org.jspecify.annotations.NullMarked;
