/** A stateful job whose output shows whether a record was lost or counted twice. */
@NullMarked
package io.flinkyarn.samples;

import org.jspecify.annotations.NullMarked;
