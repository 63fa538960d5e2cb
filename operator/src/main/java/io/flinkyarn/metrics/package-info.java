/** What the operator tells Prometheus. */
@NullMarked
package io.flinkyarn.metrics;

import org.jspecify.annotations.NullMarked;
