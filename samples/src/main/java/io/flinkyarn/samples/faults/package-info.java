/** The counter with switches that make it misbehave, for the demo and the tests. */
package io.flinkyarn.samples.faults;
