/** Starting processes, and ending exactly those that were started. */
@NullMarked
package io.flinkyarn.sandbox.process;

import org.jspecify.annotations.NullMarked;
