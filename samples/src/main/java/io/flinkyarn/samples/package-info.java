/** A stateful job whose output shows whether a record was lost or counted twice. */
package io.flinkyarn.samples;
